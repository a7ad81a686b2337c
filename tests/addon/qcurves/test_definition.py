"""A q-curve is an exact Blender curve that follows its settings."""

import bpy
import exact_q
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from q_geometry import dense, distance_to_polyline
from q_objects import add, assert_follows, drawn

from curvesmith.core import CurvesmithError
from curvesmith.core.qcurves import QCurve

CONIC = [(-1, 0), (0, 2), (1, 0)]


@pytest.mark.parametrize("degree", [1, 2, 7, 30])
@pytest.mark.parametrize(
    ("family", "q"),
    [("Q_BEZIER", q) for q in (-1, -0.5, 0.5, 1.1)] + [("LUPAS", q) for q in (0.3, 0.9, 9)],
)
def test_blender_draws_the_exact_curve(family, q, degree):
    obj, settings = add(family=family, q=q, degree=degree)
    assert len(settings.points) == degree + 1
    assert_follows(obj)


def test_the_highest_degree():
    assert_follows(add(degree=63, q=0.9)[0])


def test_every_setting_is_live_and_blenders_samples_are_the_papers():
    obj, settings = add(family="LUPAS")
    settings.family = "Q_BEZIER"
    settings.q = 1.2
    settings.points[1].co = (1, 2, 0.5)
    settings.points[1].weight = 3.0
    vertices = drawn(obj)
    assert_allclose(
        vertices, exact_q.points(settings.get_curve(), np.linspace(0, 1, len(vertices))), atol=1e-5
    )


def test_resolution_counts_samples_for_each_leg_in_every_blender():
    obj, settings = add(degree=5)
    obj.data.resolution_u = 10
    assert len(drawn(obj)) in (50, 51)
    obj.data.resolution_u = 20
    settings.points[1].co = (1, 2, 3)
    assert len(drawn(obj)) in (100, 101)
    assert settings.points[1].co[:] == (1, 2, 3)


@pytest.mark.parametrize("q", [0.1, 0.5, 0.9, 2])
def test_many_legs_get_few_samples_that_still_hug_the_curve(q):
    obj, settings = add(family="LUPAS", degree=30, q=q)
    vertices = drawn(obj)
    assert 250 < len(vertices) < 2500
    assert distance_to_polyline(dense(settings.get_curve(), 12_000)[::10], vertices) < 0.003


def test_a_low_resolution_is_not_thinned_further():
    obj, _ = add(degree=20)
    obj.data.resolution_u = 6
    assert len(drawn(obj)) in (120, 121)


def test_weights_near_1_are_exact_too():
    obj, settings = add(q=1)
    settings.points[1].weight = 1.002
    assert_follows(obj)


@pytest.mark.parametrize(("q", "weight"), [(-3, 2), (-4, 2), (1, 0), (1, 1000)])
def test_zero_negative_and_huge_bernstein_weights(q, weight):
    obj, settings = add()
    settings.set_curve(QCurve(CONIC, q, [1, weight, 1]))
    assert_follows(obj)


@pytest.mark.parametrize(
    ("family", "path", "value", "message"),
    [
        ("LUPAS", "q", 0, "q above 0"),
        ("LUPAS", "q", -1, "q above 0"),
        ("Q_BEZIER", "weight", -50, "denominator"),
        ("Q_BEZIER", "co", (float("nan"), 0, 0), "finite"),
        ("Q_BEZIER", "co", (1e30, 0, 0), "too large"),
    ],
)
def test_settings_with_no_curve_keep_the_last_geometry(family, path, value, message):
    obj, settings = add(family=family)
    owner = settings if path == "q" else settings.points[1]
    before, good = drawn(obj), np.array(getattr(owner, path))
    setattr(owner, path, value)
    assert message in settings.status
    assert_array_equal(drawn(obj), before)
    setattr(owner, path, good.tolist())
    assert_follows(obj)


def test_a_refused_curve_leaves_nothing_behind():
    with pytest.raises(RuntimeError, match="q above 0"):
        add(family="LUPAS", q=-1)
    with pytest.raises(RuntimeError, match="too large"):
        add(q=2, degree=30)
    assert not bpy.data.objects
    assert not bpy.data.curves

    obj, settings = add()
    before = settings.get_curve()
    with pytest.raises(CurvesmithError, match="too large"):
        settings.set_curve(QCurve([(0, 0), (1e300, 0)]))
    assert_follows(obj, before)


def test_scripts_can_change_the_collection_of_points():
    obj, settings = add()
    settings.points.add().co = (2, 0, 1)
    assert len(obj.data.splines[0].points) == 5
    settings.points.remove(0)
    settings.refresh()
    assert_follows(obj)
    settings.points.clear()
    settings.refresh()
    assert "degree" in settings.status


def test_bevel_materials_radius_and_modifiers_survive_a_new_point():
    obj, settings = add()
    obj.data.bevel_depth = 0.1
    obj.data.materials.append(None)
    obj.data.materials.append(bpy.data.materials.new("Ink"))
    obj.data.splines[0].material_index = 1
    obj.data.splines[0].points[-1].radius = 3
    obj.modifiers.new("Array", "ARRAY")
    bpy.ops.curvesmith.add_q_point()
    settings.q = 0.8
    spline = obj.data.splines[0]
    assert (spline.material_index, spline.points[0].radius, spline.points[-1].radius) == (1, 1, 3)
    assert drawn(obj)[:, 2].max() == pytest.approx(0.3, abs=1e-3)
    assert drawn(obj)[:, 0].max() > 3


def test_follow_path():
    obj, settings = add(family="LUPAS")
    rider = bpy.data.objects.new("Rider", None)
    bpy.context.collection.objects.link(rider)
    follow = rider.constraints.new("FOLLOW_PATH")
    follow.target, follow.use_fixed_location, follow.offset_factor = obj, True, 0.5
    settings.q = 9
    bpy.context.view_layer.update()
    assert_allclose(rider.matrix_world.translation, settings.get_curve().evaluate(0.1), atol=1e-3)


def test_shape_keys_stop_the_curve_with_a_reason():
    obj, settings = add()
    obj.shape_key_add()
    settings.q = 0.9
    assert "Shape keys" in settings.status
    obj.shape_key_clear()
    bpy.context.view_layer.update()
    assert_follows(obj)
