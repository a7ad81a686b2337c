"""A revolved shape follows its curve, and stays whole when that goes."""

import json

import bmesh
import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from q_objects import drawn

from curvesmith.addon.shapes.gizmos import grips

ops = bpy.ops.curvesmith
POINTS = [(0, 0), (1, 0), (1.5, 1), (0.8, 3)]


def add_curve(points=POINTS):
    data = bpy.data.curves.new("Profile", "CURVE")
    data.dimensions = "3D"
    spline = data.splines.new("POLY")
    spline.points.add(len(points) - 1)
    for point, (r, z) in zip(spline.points, points, strict=True):
        point.co = r, 0, z, 1
    curve = bpy.data.objects.new("Profile", data)
    bpy.context.scene.collection.objects.link(curve)
    select(curve)
    return curve


def select(*objects):
    for obj in bpy.context.scene.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def move(curve, index, r, z):
    curve.data.splines[0].points[index].co = r, 0, z, 1
    bpy.context.view_layer.update()


def box(obj):
    """The widest radius, the bottom and the top, as evaluated."""
    points = drawn(obj) + np.array(obj.location)
    return np.ptp(points[:, 0]) / 2, points[:, 2].min(), points[:, 2].max()


@pytest.fixture
def pair():
    curve = add_curve()
    ops.add_revolved(follow=True)
    return curve, bpy.context.object


def test_in_a_script_it_does_not_follow():
    curve = add_curve()
    ops.add_revolved()
    move(curve, 2, 2, 1)
    assert box(bpy.context.object) == pytest.approx((1.5, 0, 3)) and curve.users == 1


@pytest.mark.parametrize("options", [{}, {"origin": "BASE"}, {"thickness": 0.1}])
def test_it_stays_on_its_curve(options):
    curve = add_curve()
    ops.add_revolved(follow=True, **options)
    shape = bpy.context.object
    move(curve, 2, 2, 1)
    move(curve, 3, 2, 5)
    assert box(shape) == pytest.approx((2, 0, 5), abs=1e-4)


def test_it_follows_in_edit_mode_and_takes_new_knots(pair):
    curve, shape = pair
    ops.edit_control_points()
    assert bpy.context.object == curve and curve.mode == "EDIT"
    bpy.ops.curve.select_all(action="DESELECT")
    curve.data.splines[0].points[3].select = True
    bpy.ops.curve.extrude()
    bpy.ops.transform.translate(value=(2, 0, 1))
    assert box(shape) == pytest.approx((2.8, 0, 4), abs=1e-4)


def test_it_keeps_a_typed_scale_and_ignores_where_the_curve_is(pair):
    curve, shape = pair
    shape.data.curvesmith.width = 6
    curve.location, curve.rotation_euler = (5, 1, 2), (1, 0, 0)
    move(curve, 2, 2, 1)
    assert box(shape) == pytest.approx((4, 0, 3), abs=1e-4)


def test_it_follows_keyframes_in_a_render_too(pair, tmp_path):
    curve, shape = pair
    scene, point = bpy.context.scene, curve.data.splines[0].points[2]
    for frame, r in (1, 1.5), (3, 2.5):
        point.co.x = r
        point.keyframe_insert("co", frame=frame)
    scene.frame_set(3)
    assert box(shape)[0] == pytest.approx(2.5) and scene.render.use_lock_interface
    scene.frame_set(1)
    bpy.ops.object.camera_add(location=(0, -9, 1), rotation=(np.pi / 2, 0, 0))
    scene.camera, widths = bpy.context.object, []
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
    scene.render.resolution_x = scene.render.resolution_y = 48
    scene.render.film_transparent, scene.render.filepath, scene.frame_end = True, f"{tmp_path}/", 3
    bpy.ops.render.render(animation=True)
    for path in sorted(tmp_path.glob("*.png")):
        widths.append(np.count_nonzero(np.array(bpy.data.images.load(str(path)).pixels)[3::4]))
    assert widths[0] < widths[1] < widths[2]


def test_a_crossing_is_marked_and_the_mesh_waits(pair):
    curve, shape = pair
    move(curve, 3, 0.375, -0.5)
    settings = shape.data.curvesmith
    assert "crosses itself" in settings.status and box(shape) == pytest.approx((1.5, 0, 3))
    marks = np.array(json.loads(settings.marks)) + np.array(shape.location)
    assert_allclose(np.hypot(*marks.T[:2]), 0.75, atol=0.01)
    assert_allclose(marks[:, 2], 0, atol=0.01)
    move(curve, 3, 1, 4)
    assert (settings.status, settings.marks, box(shape)[2]) == ("", "", pytest.approx(4))


@pytest.mark.parametrize("how", ["operator", "data", "switch"])
def test_without_its_curve_it_stays_as_it_is_and_has_control_points(pair, how):
    curve, shape = pair
    move(curve, 2, 2, 1)
    select(curve)
    if how == "switch":
        shape.data.curvesmith.follow = False
        move(curve, 2, 3, 1)
    else:
        bpy.ops.object.delete() if how == "operator" else bpy.data.objects.remove(curve)
    select(shape)
    shape.data.curvesmith.height = 6
    assert box(shape) == pytest.approx((2, -1.5, 4.5)) and not shape.data.curvesmith.status
    assert ops.add_ring() == ops.edit_control_points() == {"FINISHED"}
    assert bpy.context.object.parent == shape


def test_a_copy_follows_the_same_curve_or_the_copy_that_came_with_it(pair):
    curve, shape = pair
    bpy.ops.object.duplicate()
    alone = bpy.context.object
    select(shape, curve)
    bpy.ops.object.duplicate()
    other_curve, other = sorted(bpy.context.selected_objects, key=lambda obj: obj.type)
    move(curve, 2, 2, 1)
    move(other_curve, 2, 3, 1)
    assert [box(obj)[0] for obj in (shape, alone, other)] == pytest.approx([2, 2, 3])


@pytest.mark.parametrize("how", ["reload", "append", "link"])
def test_it_survives_files(pair, how, tmp_path):
    path = str(tmp_path / "vase.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    if how == "reload":
        bpy.ops.wm.open_mainfile(filepath=path)
    else:
        bpy.ops.wm.read_homefile(use_empty=True)
        getattr(bpy.ops.wm, how)(directory=f"{path}/Object/", filename="Profile Revolved")
    shape = bpy.data.objects["Profile Revolved"]
    assert box(shape) == pytest.approx((1.5, 0, 3)) and not shape.data.curvesmith.status
    if how != "link":
        move(bpy.data.objects["Profile"], 2, 2, 1)
        assert box(shape)[0] == pytest.approx(2)
        copy = shape.data.copy()
        bpy.data.objects.remove(bpy.data.objects["Profile"])
        assert shape.data.curvesmith.sources[0].curve is copy.curvesmith.sources[0].curve is None


def test_it_follows_the_spline_that_was_chosen():
    curve = add_curve()
    spline = curve.data.splines.new("POLY")
    spline.points.add(2)
    for point, (r, z) in zip(spline.points, [(0, 0), (2.5, 0), (2.5, 2)], strict=True):
        point.co, point.select = (r, 0, z, 1), True
    bpy.ops.object.mode_set(mode="EDIT")
    curve.data.splines.active = curve.data.splines[1]
    ops.add_revolved(follow=True)
    curve.data.splines[1].points[2].co.z = 2.2
    bpy.context.view_layer.update()
    assert box(bpy.context.object) == pytest.approx((2.5, 0, 2.2))


def test_a_waiting_size_is_named_and_has_no_gizmo():
    ops.add_revolved(profile="VASE", thickness=0.1)
    settings = bpy.context.object.data.curvesmith
    assert not settings.waiting() and grips(bpy.context)
    settings.width = 0.2
    assert "too thick" in settings.status and settings.waiting() == ["Width"]
    assert not settings.is_as_set() and not grips(bpy.context)


def test_it_follows_a_q_curve_whose_control_net_is_edited():
    add_curve()
    ops.add_q_curve_from_spline()
    curve = bpy.context.object
    ops.add_revolved(follow=True)
    shape = bpy.context.object
    before = np.ptp([v.co for v in shape.data.vertices], axis=0)
    select(curve)
    ops.edit_control_points()
    net = bpy.context.object.data
    for vertex in bmesh.from_edit_mesh(net).verts:
        vertex.co *= 2
    bmesh.update_edit_mesh(net)
    bpy.context.view_layer.update()
    assert_allclose(np.ptp([v.co for v in shape.data.vertices], axis=0), 2 * before, rtol=1e-3)
