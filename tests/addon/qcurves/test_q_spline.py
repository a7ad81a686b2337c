"""q-splines as Blender draws them, against the Lupaş formula."""

import bmesh
import bpy
import numpy as np
import pytest
from q_geometry import distance_to_polyline
from q_objects import drawn

ops = bpy.ops.curvesmith


def source(knots=5, cyclic=False):
    """A wavy ring of smooth knots, as the active object; returns its knots and handles."""
    data = bpy.data.curves.new("Path", "CURVE")
    data.dimensions = "3D"
    spline = data.splines.new("BEZIER")
    spline.bezier_points.add(knots - 1)
    spline.use_cyclic_u = cyclic
    for index, knot in enumerate(spline.bezier_points):
        angle = 2 * np.pi * index / knots
        co = np.array([np.cos(angle), np.sin(angle), 0.2 * np.sin(3 * angle)])
        ahead = np.array([-np.sin(angle), np.cos(angle), 0.3]) * 2.5 / knots
        knot.handle_left, knot.co, knot.handle_right = co - ahead, co, co + 0.7 * ahead
    obj = bpy.data.objects.new("Path", data)
    bpy.context.scene.collection.objects.link(obj)
    bpy.context.view_layer.objects.active = obj
    points = np.array([(k.handle_left, k.co, k.handle_right) for k in spline.bezier_points])
    points = np.roll(points.reshape(-1, 3), -1, axis=0)
    return points if cyclic else points[:-2]


def add(**options):
    assert ops.add_q_spline(**options) == {"FINISHED"}
    return bpy.context.object, bpy.context.object.data.curvesmith


def lupas_chain(points, q, weights=None):
    t, three = np.linspace(0, 1, 1500)[:, None], 1 + q + q * q
    basis = [1, three, three * q, q**3] * t ** np.arange(4) * (1 - t) ** np.arange(3, -1, -1)
    weights = np.ones(len(points)) if weights is None else weights
    chain = []
    for start in range(0, len(points) - 2, 3):
        span = np.arange(start, start + 4) % len(points)
        shares = basis * weights[span]
        chain.append(shares @ points[span] / shares.sum(axis=1, keepdims=True))
    return np.vstack(chain)


def assert_draws(obj, truth, within=2e-4):
    vertices = drawn(obj)
    assert distance_to_polyline(vertices[:: len(vertices) // 100 + 1], truth) < within
    vertices = np.vstack([vertices, vertices[:1]]) if obj.data.splines[0].use_cyclic_u else vertices
    assert distance_to_polyline(truth[:: len(truth) // 100], vertices) < 0.02


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("knots", [2, 5, 40])
def test_it_follows_q_and_weights(knots, cyclic):
    points = source(knots, cyclic)
    obj, settings = add()
    assert obj.data.splines[0].use_cyclic_u == cyclic
    assert_draws(obj, lupas_chain(points, 1))
    settings.q, settings.points[0].weight, settings.points[2].weight = 0.2, 0.5, 3
    weights = np.ones(len(points))
    weights[[0, 2]] = 0.5, 3
    assert_draws(obj, lupas_chain(points, 0.2, weights))


def test_q_can_be_keyed():
    points = source(cyclic=True)
    obj, settings = add()
    for frame, q in ((1, 1), (9, 6)):
        settings.q = q
        settings.keyframe_insert("q", frame=frame)
    for frame, q in ((1, 1), (9, 6)):
        bpy.context.scene.frame_set(frame)
        assert_draws(obj, lupas_chain(points, q))


def test_it_takes_the_place_and_looks_of_its_source():
    source(4, cyclic=True)
    old = bpy.context.object
    old.location, old.data.bevel_depth = (1, 2, 3), 0.1
    old.data.materials.append(bpy.data.materials.new("Brass"))
    old.data.splines[0].bezier_points[3].radius = 4
    old.shape_key_add()
    obj, settings = add(q=2)
    assert (settings.status, obj.location, obj.active_material.name) == ("", old.location, "Brass")
    assert obj.data.bevel_depth == old.data.bevel_depth
    radii = [point.radius for point in obj.data.splines[0].points]
    assert radii == pytest.approx([1] * 7 + [2, 3, 4, 3, 2])
    assert old.data.shape_keys and len(old.data.splines[0].bezier_points) == 4


def test_each_selected_spline_gets_one():
    bpy.ops.object.text_add()
    bpy.context.object.data.body = "SL"
    bpy.ops.object.convert(target="CURVE")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT")
    add()
    assert [obj.data.curvesmith.is_spline for obj in bpy.context.selected_objects] == [True] * 2


def test_dragging_keeps_it_smooth():
    points = source(cyclic=True)
    _, settings = add(q=3)
    moved = settings.control_net()[0]
    moved[0] += 0.25
    moved[4, 2] += 0.5
    settings.move_control_points(moved)
    after = settings.control_net()[0]
    assert after[[-1, 0, 1]] == pytest.approx(points[[-1, 0, 1]] + 0.25, abs=1e-6)
    assert np.cross(after[4] - after[3], after[3] - after[2]) == pytest.approx(0, abs=1e-6)
    assert after[3:5] == pytest.approx(moved[3:5])
    assert after[5:-1] == pytest.approx(points[5:-1])


def test_edit_mode_is_read_back():
    points = source()
    obj, settings = add(q=4)
    settings.points[10].weight = 2
    settings.points[10].keyframe_insert("weight")
    bpy.ops.object.mode_set(mode="EDIT")
    for index, point in enumerate(obj.data.splines[0].points):
        point.select = index in (2, 3, 4)
    bpy.ops.curve.delete(type="VERT")
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.context.scene.frame_set(2)
    assert (settings.status, settings.q) == ("", 4)
    assert settings.rows()[:, 3].tolist() == [1] * 7 + [2, 1, 1]
    assert_draws(obj, lupas_chain(np.delete(points, [2, 3, 4], axis=0), 4, settings.rows()[:, 3]))


@pytest.mark.parametrize("operator", ["add_q_spline", "add_q_curve"])
def test_an_applied_transform_tells_of_keyed_points(operator):
    source()
    getattr(ops, operator)()
    obj = bpy.context.object
    obj.data.curvesmith.points[1].keyframe_insert("co")
    obj.location.x = 2
    bpy.ops.object.transform_apply()
    bpy.context.view_layer.update()
    assert "Keyframes" in obj.data.curvesmith.notice()


def test_half_a_cubic_stays_as_edited_and_says_so():
    source()
    obj, settings = add()
    obj.data.splines[0].points.add(1)
    settings.refresh()
    assert "two handles" in settings.status and len(obj.data.splines[0].points) == 14


@pytest.mark.parametrize("cyclic", [False, True])
def test_converting_to_bezier(cyclic):
    points = source(cyclic=cyclic)
    obj, _ = add(q=5)
    assert not ops.elevate_q_curve.poll()
    ops.convert_q_curve(tolerance=0.001)
    assert (obj.data.splines[0].type, obj.data.splines[0].use_cyclic_u) == ("BEZIER", cyclic)
    assert_draws(obj, lupas_chain(points, 5), within=0.0011)


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("index", [0, 5, 9])
def test_a_knot_is_added_on_the_path_and_removed_again(index, cyclic):
    points = source(4 if cyclic else 5, cyclic)
    obj, settings = add()
    settings.active_index = index
    ops.add_q_point()
    assert len(settings.points) == len(points) + 3
    assert settings.active_index == (index + 1) // 3 * 3 + 3
    assert_draws(obj, lupas_chain(points, 1))
    ops.remove_q_point()
    assert settings.rows()[:, :3] == pytest.approx(points, abs=1e-6)


def test_the_ends_gain_and_lose_knots():
    points = source(3)
    obj, settings = add(q=4)
    settings.active_index = 6
    ops.add_q_point()
    assert settings.points[9].co[:] == pytest.approx(4 * points[6] - 3 * points[5], abs=1e-6)
    ops.remove_q_point()
    settings.active_index = 0
    ops.remove_q_point()
    assert_draws(obj, lupas_chain(points[3:], 4))
    with pytest.raises(RuntimeError, match="at least two knots"):
        ops.remove_q_point()


def test_keys_and_radius_stay_on_their_knots_when_a_loop_loses_its_first():
    points = source(cyclic=True)
    obj, settings = add()
    obj.data.splines[0].points[6].radius = settings.points[6].weight = 3
    settings.points[6].keyframe_insert("weight")
    ops.remove_q_point()
    bpy.context.scene.frame_set(2)
    assert settings.rows()[::3, :3] == pytest.approx(points[3::3], abs=1e-6)
    radii = [point.radius for point in obj.data.splines[0].points]
    assert radii == settings.rows()[:, 3].tolist() == [1, 1, 1, 3] + [1] * 8


def test_the_point_selected_in_the_net_is_the_one_removed():
    points = source()
    obj, settings = add()
    ops.edit_control_points()
    assert obj.select_get()  # or it would be drawn black
    wire = bpy.context.object.data
    list(bmesh.from_edit_mesh(wire).verts)[6].select = True
    bmesh.update_edit_mesh(wire)
    bpy.context.view_layer.update()
    ops.remove_q_point()
    assert settings.rows()[::3, :3] == pytest.approx(points[[0, 3, 9, 12]], abs=1e-6)
    assert len(bmesh.from_edit_mesh(wire).verts) == 10
    obj.data.splines[0].points[0].tilt = 1
    with pytest.raises(RuntimeError, match="Finish editing"):
        ops.add_q_point()


def test_bad_input_changes_nothing():
    source()
    with pytest.raises(RuntimeError, match="q above 0"):
        ops.add_q_spline(q=0)
    obj, settings = add()
    before = drawn(obj)
    settings.points[1].weight = -1
    assert "above 0" in settings.status and np.array_equal(drawn(obj), before)
    with pytest.raises(RuntimeError, match="q-spline already"):
        ops.add_q_spline()
    assert len(bpy.data.objects) == 2
