"""Tighten Path on each kind of spline, against what Blender drew before."""

import bpy
import numpy as np
import pytest
from q_geometry import distance_to_polyline
from q_objects import drawn

ops = bpy.ops.curvesmith
ZIGZAG = [(x, (-1) ** x, 0.1 * x * x) for x in range(7)]


def zigzag(kind, **settings):
    bpy.ops.curve.primitive_nurbs_path_add()
    spline = bpy.context.object.data.splines[0]
    spline.points.add(2)
    for point, place in zip(spline.points, ZIGZAG, strict=True):
        point.co, point.radius = (*place, 1), 1
    spline.type = kind
    for name, value in settings.items():
        setattr(spline, name, value)
    return bpy.context.object


def camera_on(path):
    """A function that gives the places and upward directions of a camera along the path."""
    camera = bpy.data.objects.new("Camera", None)
    bpy.context.scene.collection.objects.link(camera)
    follow = camera.constraints.new("FOLLOW_PATH")
    follow.target, follow.use_fixed_location, follow.use_curve_follow = path, True, True

    def at(share):
        follow.offset_factor = share
        bpy.context.view_layer.update()
        return [*camera.matrix_world.translation, *camera.matrix_world.col[2].xyz]

    return lambda: np.array([at(share) for share in np.linspace(0.1, 0.9, 9)])


@pytest.mark.parametrize("name", ["bezier_curve", "bezier_circle", "nurbs_curve", "nurbs_circle"])
def test_a_camera_keeps_its_ride_at_1_and_follows_q(name):
    getattr(bpy.ops.curve, f"primitive_{name}_add")()
    path = bpy.context.object
    for point in path.data.splines[0].points or path.data.splines[0].bezier_points:
        point.tilt = 0.5
    ride = camera_on(path)
    before = ride()
    ops.tighten_path(q=1)
    assert ride() == pytest.approx(before, abs=0.02)
    path.data.curvesmith.q = 20
    assert np.abs(ride() - before)[:, :3].max() > 0.025
    assert len(bpy.data.curves) == 1


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("order", [3, 4, 5])
def test_a_copy_of_a_nurbs_path_keeps_its_shape_in_few_segments(order, cyclic):
    obj = zigzag("NURBS", order_u=order, use_cyclic_u=cyclic, use_endpoint_u=not cyclic)
    obj.data.resolution_u = 64
    before = drawn(obj)
    ops.add_q_spline()
    after = drawn(bpy.context.object)
    assert distance_to_polyline(before[::9], np.vstack([after, after[:cyclic]])) < 0.007
    assert len(bpy.context.object.data.curvesmith.points) // 3 <= 2 * len(ZIGZAG)


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("kind", ["POLY", "NURBS"])
def test_a_path_is_rounded_and_q_leads_into_its_corners(kind, cyclic):
    obj = zigzag(kind, use_cyclic_u=cyclic, use_endpoint_u=not cyclic)
    obj.data.splines[0].points[3].radius = 5
    ops.tighten_path(q=1)
    assert distance_to_polyline(np.array(ZIGZAG[3:4]), drawn(obj)) > 0.2
    obj.data.curvesmith.q = 500
    assert distance_to_polyline(np.array(ZIGZAG), drawn(obj)) < 0.01
    thickest = max(obj.data.splines[0].points, key=lambda point: point.radius)
    assert (*thickest.co[:3], thickest.radius) == pytest.approx((*ZIGZAG[3], 5))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda obj: obj.data.splines.new("POLY"), "several splines"),
        (lambda obj: obj.modifiers.new("Hook", "HOOK"), "Hooks"),
        (lambda obj: obj.shape_key_add(), "keys"),
        (lambda obj: obj.data.splines[0].points[1].co.__setitem__(3, 0), "weight"),
        (lambda obj: ops.tighten_path(), "already"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(spoil, cause):
    obj = zigzag("NURBS")
    spoil(obj)
    before = drawn(obj)
    with pytest.raises(RuntimeError, match=cause):
        ops.tighten_path(q=9)
    assert np.array_equal(drawn(obj), before)


def test_a_nurbs_loop_starts_where_it_did():
    obj = zigzag("NURBS", order_u=3, use_cyclic_u=True, use_endpoint_u=False)
    start = drawn(obj)[0]
    ops.tighten_path()
    assert drawn(obj)[0] == pytest.approx(start, abs=1e-5)


def test_a_single_point_is_refused():
    obj = zigzag("POLY")
    obj.data.splines.clear()
    obj.data.splines.new("POLY")
    with pytest.raises(RuntimeError, match="two points or more"):
        ops.tighten_path()
