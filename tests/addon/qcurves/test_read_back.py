"""Edits to the spline itself are read back into the definition."""

from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from q_objects import add, assert_follows, drawn

from curvesmith.core.qcurves import QCurve

FAMILIES = ["Q_BEZIER", "LUPAS"]


@contextmanager
def tab(obj, *selected):
    bpy.ops.object.mode_set(mode="EDIT")
    for index, point in enumerate(obj.data.splines[0].points):
        point.select = index in selected
    yield
    bpy.ops.object.mode_set(mode="OBJECT")


def spline_curve(obj):
    rows = np.array([point.co[:] for point in obj.data.splines[0].points])
    return QCurve(rows[:, :3], 1, rows[:, 3])


@pytest.mark.parametrize(("family", "degree"), [("Q_BEZIER", 3), ("LUPAS", 3), ("LUPAS", 6)])
def test_a_moved_point_keeps_the_shape_as_edited(family, degree):
    obj, settings = add(family=family, degree=degree)
    settings.points[2].weight = 2
    with tab(obj, 1):
        bpy.ops.transform.translate(value=(0.2, 0.5, 1))
        edited = spline_curve(obj)
    assert settings.q == 0.5
    assert settings.points[1].co.z > 0.9
    assert settings.points[2].weight / settings.points[0].weight == pytest.approx(2, rel=1e-5)
    assert_follows(obj, edited)
    assert_follows(obj)


@pytest.mark.parametrize("family", FAMILIES)
def test_added_and_deleted_points(family):
    obj, settings = add(family=family)
    with tab(obj, 3):
        bpy.ops.curve.extrude_move(TRANSFORM_OT_translate={"value": (1, 0, 1)})
    assert len(settings.points) == 5
    assert_allclose(settings.points[4].co, (2, 0, 1), atol=1e-6)
    assert_follows(obj)
    with tab(obj, 0, 1):
        bpy.ops.curve.delete(type="VERT")
    assert [point.weight for point in settings.points] == [1, 1, 1]
    assert settings.q == 0.5
    assert_follows(obj)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("count", [1, 6, 12])
def test_extruding_keeps_the_curve_that_was_shown_with_its_points_near(family, count):
    obj, settings = add(family=family)
    with tab(obj, 3):
        for step in range(count):
            bpy.ops.curve.extrude_move(TRANSFORM_OT_translate={"value": (0.5, (-1) ** step, 0)})
        shown, spline = spline_curve(obj), obj.data.splines[0]
        assert spline.order_u == len(spline.points) == 4 + count
    assert_follows(obj, shown)
    assert np.abs(settings.rows()[:, :3]).max() < 2 * np.ptp(shown.points)
    assert (settings.q, bool(settings.note)) in [(0.5, False), (1, True)]
    assert settings.q == 0.5 or (family == "Q_BEZIER" and count > 1)


def test_a_curve_that_edit_mode_cannot_show_says_so():
    obj, settings = add()
    settings.points[1].weight = 1000
    assert obj.data.splines[0].use_bezier_u
    with tab(obj, 2):
        bpy.ops.transform.translate(value=(0, 0, 1))
    assert "cannot show" in settings.note
    assert settings.points[2].co.z == 1


def test_the_origin_comes_back_from_far_away():
    obj, settings = add(family="LUPAS", degree=14, q=0.3, location=(300, 0, 0))
    before = settings.rows()
    bpy.ops.object.transform_apply()
    bpy.context.scene.cursor.location = (300, 0, 0)
    bpy.ops.object.origin_set(type="ORIGIN_CURSOR")
    assert_allclose(settings.rows(), before, atol=1e-4)
    assert_follows(obj)


def test_weights_and_keyframes_stay_on_their_points():
    obj, settings = add(family="LUPAS")
    settings.points[2].weight = 4
    settings.points[2].keyframe_insert("weight")
    with tab(obj, 1):
        bpy.ops.curve.delete(type="VERT")
    bpy.context.scene.frame_set(2)
    assert [point.weight for point in settings.points] == [1, 4, 1]


@pytest.mark.parametrize("degree", [3, 14])
def test_tab_without_an_edit_changes_nothing(degree):
    obj, settings = add(family="LUPAS", degree=degree, q=0.3)
    before = settings.rows()
    with tab(obj):
        pass
    assert_allclose(settings.rows(), before, rtol=0)
    assert_follows(obj)


def test_a_curve_of_several_spans_is_edited_by_its_own_points():
    obj, settings = add(family="LUPAS", degree=14, q=0.3)
    assert len(obj.data.splines[0].points) > 15
    with tab(obj, 7):
        assert len(obj.data.splines[0].points) == 15
        bpy.ops.transform.translate(value=(0, 0, 0.1))
    assert_allclose(settings.points[7].co, (0, 1, 0.1), atol=1e-6)
    assert_follows(obj)


def test_a_shape_that_q_cannot_give_is_kept_with_q_of_1():
    obj, settings = add(degree=30, q=0.3)
    with tab(obj, 12):
        bpy.ops.transform.translate(value=(0, 0, 1))
        edited = spline_curve(obj)
    assert settings.q == 1
    assert "q was set to 1" in settings.note
    assert_follows(obj, edited)
    settings.q = 0.9
    assert settings.note == ""


@pytest.mark.parametrize("family", FAMILIES)
def test_applying_a_transform_transforms_the_points(family):
    obj, settings = add(family=family, degree=14, q=0.3, location=(1, 2, 3))
    before = settings.rows()
    obj.scale = (2, 3, 1)
    bpy.ops.object.transform_apply()
    assert settings.q == pytest.approx(0.3)
    assert_allclose(settings.rows(), before * [2, 3, 1, 1] + [1, 2, 3, 0], atol=1e-5)
    assert_follows(obj)


def test_an_edit_while_q_has_no_curve():
    obj, settings = add(family="LUPAS")
    settings.q = -1
    with tab(obj, 1):
        bpy.ops.transform.translate(value=(0, 0, 1))
    settings.q = 2
    assert settings.points[1].co.z == pytest.approx(1)
    assert_follows(obj)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda: bpy.ops.curve.cyclic_toggle(), "cyclic"),
        (lambda: bpy.ops.curve.duplicate(), "one spline"),
        (lambda: bpy.ops.curve.spline_type_set(type="POLY"), "NURBS"),
        (lambda: bpy.ops.curve.subdivide(number_cuts=30), "degree"),
    ],
)
def test_edits_that_are_no_q_curve_are_kept_until_rebuild(edit, message):
    obj, settings = add()
    with tab(obj, 0, 1, 2, 3):
        edit()
    edited = drawn(obj)
    settings.q = 0.7
    assert settings.edited
    assert message in settings.status
    assert_allclose(drawn(obj), edited)
    assert not bpy.ops.curvesmith.elevate_q_curve.poll()
    bpy.ops.curvesmith.rebuild()
    assert not settings.edited
    assert_follows(obj)
