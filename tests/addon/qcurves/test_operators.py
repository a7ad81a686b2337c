"""The q-curve tools keep the shape, or say why they cannot and change nothing."""

from math import radians

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from q_geometry import chain_points, dense, hausdorff
from q_objects import add, assert_follows, drawn

from curvesmith.addon.live import definition_of

ops = bpy.ops.curvesmith
CASES = [("Q_BEZIER", 0.6), ("Q_BEZIER", 1.2), ("Q_BEZIER", -0.4), ("LUPAS", 0.4), ("LUPAS", 5)]


@pytest.fixture(params=CASES, ids=str)
def bent(request):
    family, q = request.param
    obj, settings = add(family=family, q=q, degree=4)
    settings.points[1].co.z, settings.points[2].weight = 1, 1.5
    return obj, settings, settings.get_curve()


def test_add_is_placed_like_blenders_own():
    bpy.context.scene.cursor.location = (1, 2, 3)
    obj, settings = add(size=4)
    assert obj.location[:] == (1, 2, 3)
    assert obj.select_get()
    assert settings.points[0].co[:] == (-2, 0, 0)


@pytest.mark.parametrize("name", ["add_q_curve", "add_conic_arc", "add_q_family"])
def test_adding_aligns_to_the_cursor_and_leaves_an_edited_curve_alone(name):
    bpy.context.scene.cursor.rotation_euler = (0.5, 0, 0)
    bpy.ops.curve.primitive_bezier_curve_add(enter_editmode=True)
    edited = bpy.context.object
    getattr(ops, name)(align="CURSOR")
    assert bpy.context.object.rotation_euler.x == pytest.approx(0.5)
    assert_follows(bpy.context.object)
    assert (edited.mode, len(edited.data.splines)) == ("OBJECT", 1)


def test_elevate(bent):
    obj, settings, before = bent
    ops.elevate_q_curve()
    assert len(settings.points) == 6
    assert_follows(obj, before)


def test_reverse(bent):
    obj, settings, before = bent
    obj.data.splines[0].points[0].radius = 2
    ops.reverse_q_curve()
    assert_allclose(settings.get_curve().evaluate(0.25), before.evaluate(0.75), atol=1e-5)
    assert obj.data.splines[0].points[-1].radius == 2
    assert_follows(obj, before)


def test_split(bent):
    obj, _, before = bent
    twin = obj.copy()
    bpy.context.collection.objects.link(twin)
    ops.split_q_curve(t=0.3)
    (second,) = set(bpy.data.objects) - {obj, twin}
    assert_allclose(drawn(obj)[-1], before.evaluate(0.3), atol=1e-5)
    assert hausdorff(np.vstack([drawn(obj), drawn(second)]), dense(before)) < 3e-3
    assert_follows(second)
    assert_follows(twin, before)


@pytest.mark.parametrize("tolerance", [0.02, 1e-4])
def test_convert_stays_within_a_tolerance_in_world_units(bent, tolerance):
    obj, _, before = bent
    obj.scale = (1, 5, 2)
    ops.convert_q_curve(tolerance=tolerance)
    (spline,) = obj.data.splines
    chain = np.array([(p.handle_left, p.co, p.handle_right) for p in spline.bezier_points])
    samples = chain_points(chain.reshape(-1, 3)[1:-1])
    assert hausdorff(samples * obj.scale, dense(before) * obj.scale) <= tolerance
    assert definition_of(obj.data) is None


@pytest.mark.parametrize(
    ("options", "tool", "message"),
    [
        ({"degree": 63}, ops.elevate_q_curve, "degree"),
        ({"degree": 63}, ops.add_q_point, "degree"),
        ({"degree": 1}, ops.remove_q_point, "two"),
        ({"q": -1}, ops.elevate_q_curve, "q = -1"),
        ({"q": -1, "degree": 4}, ops.reverse_q_curve, "q = -1"),
        ({"q": 0.3, "degree": 30}, ops.reverse_q_curve, "shape"),
        ({"q": 0.01, "degree": 14, "family": "LUPAS"}, ops.split_q_curve, "shape"),
        ({}, lambda: ops.split_q_curve(t=0), "between the ends"),
        ({}, lambda: ops.convert_q_curve(tolerance=0), "tolerance"),
        ({"family": "LUPAS"}, lambda: ops.add_q_family(use_active=True, q_end=-1), "q above 0"),
    ],
)
def test_refusals_change_nothing(options, tool, message):
    _, settings = add(**options)
    settings.points[1].co.z = 1
    before = settings.rows()
    with pytest.raises(RuntimeError, match=message):
        tool()
    assert_allclose(settings.rows(), before, rtol=0)
    assert len(bpy.data.objects) == len(bpy.data.curves) == 1


def test_add_and_remove_points_keep_keyframes_on_their_points():
    obj, settings = add()
    for index in (0, 3):
        settings.points[index].weight = 2 + index
        settings.points[index].keyframe_insert("weight")
    other = obj.data.copy()
    with pytest.raises(RuntimeError, match="animated"):
        ops.elevate_q_curve()

    settings.active_index = 3
    ops.add_q_point()
    settings.points[4].weight = 1
    settings.active_index = 1
    ops.add_q_point()
    assert_allclose(settings.points[2].co, (0, 0.75**0.5, 0), atol=1e-6)
    settings.active_index = 0
    ops.remove_q_point()
    bpy.context.collection.objects.link(bpy.data.objects.new("Other", other))
    other.curvesmith.points[3].weight = 1
    bpy.context.scene.frame_set(2)
    assert [point.weight for point in settings.points] == [1, 1, 1, 5, 1]
    assert [point.weight for point in other.curvesmith.points] == [2, 1, 1, 5]
    assert_follows(obj)


def test_family():
    ops.add_q_family(family="LUPAS", q_start=1, q_end=9, count=3, location=(1, 0, 0))
    family = bpy.context.selected_objects
    assert sorted(obj.data.curvesmith.q for obj in family) == [1, 5, 9]
    for obj in family:
        assert obj.location.x == 1
        assert_follows(obj)


def test_family_of_the_active_curve():
    source, settings = add(degree=5)
    source.data.bevel_depth = 0.25
    source.data.keyframe_insert("curvesmith.q")
    ops.add_q_family(use_active=True, q_start=0.25, q_end=1, count=2)
    bpy.context.scene.frame_set(2)
    family = [obj.data for obj in bpy.context.selected_objects]
    assert [(data.curvesmith.q, data.bevel_depth) for data in family] == [(0.25, 0.25), (1, 0.25)]
    assert_allclose(family[0].curvesmith.rows(), settings.rows())


@pytest.mark.parametrize("degrees", [90, 180, 300, 360])
@pytest.mark.parametrize(("family", "q"), [("Q_BEZIER", 1), ("Q_BEZIER", 0.5), ("LUPAS", 2)])
def test_a_circular_arc_is_exact(family, q, degrees):
    ops.add_conic_arc(radius=2, angle=radians(degrees), family=family, q=q)
    vertices = drawn(bpy.context.object)
    assert_allclose(np.linalg.norm(vertices, axis=1), 2, atol=1e-5)
    assert np.linalg.norm(np.diff(vertices, axis=0), axis=1).sum() == pytest.approx(
        2 * radians(degrees), rel=1e-3
    )


@pytest.mark.parametrize("conic", ["ELLIPSE", "PARABOLA", "HYPERBOLA"])
def test_conic_arcs_are_what_they_say(conic):
    ops.add_conic_arc(conic=conic, family="LUPAS", q=0.3)
    assert bpy.context.object.data.curvesmith.get_curve().conic_type() == conic


def test_from_a_bezier_spline():
    bpy.ops.curve.primitive_bezier_curve_add(location=(0, 0, 2))
    source = bpy.context.object
    ops.add_q_curve_from_spline()
    assert bpy.context.object.location.z == 2
    assert hausdorff(drawn(bpy.context.object), drawn(source)) < 0.01


def test_from_selected_points():
    bpy.ops.curve.primitive_nurbs_path_add(enter_editmode=True)
    points = bpy.context.object.data.splines[0].points
    points[1].weight = 3
    for point in points:
        point.select = False
    with pytest.raises(RuntimeError, match="Select"):
        ops.add_q_curve_from_spline()
    for point in points[1:4]:
        point.select = True
    ops.add_q_curve_from_spline(family="LUPAS", q=2)
    rows = bpy.context.object.data.curvesmith.rows()
    assert rows.tolist() == [[-1, 0, 0, 3], [0, 0, 0, 1], [1, 0, 0, 1]]


@pytest.mark.parametrize("use_handles", [False, True])
@pytest.mark.parametrize("kind", ["bezier", "nurbs"])
def test_from_a_cyclic_spline_it_is_closed(kind, use_handles):
    getattr(bpy.ops.curve, f"primitive_{kind}_circle_add")()
    ops.add_q_curve_from_spline(use_handles=use_handles)
    vertices = drawn(bpy.context.object)
    assert_allclose(vertices[0], vertices[-1], atol=1e-6)
    assert np.ptp(vertices[:, :2], axis=0).min() > 0.5


def test_from_a_selection_that_runs_through_the_start():
    bpy.ops.curve.primitive_nurbs_circle_add(enter_editmode=True)
    points = bpy.context.object.data.splines[0].points
    for index, point in enumerate(points):
        point.select = index in (7, 0, 1)
    expected = [points[index].co[:3] for index in (7, 0, 1)]
    ops.add_q_curve_from_spline()
    assert_allclose(bpy.context.object.data.curvesmith.rows()[:, :3], expected)
