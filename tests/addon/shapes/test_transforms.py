"""A shape stays live, and in place, through Apply Transform and Set Origin."""

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from shape_objects import add, assert_solid, drag, positions
from surfaces import bpt

TRANSFORMS = {
    "moved": {"location": (1, 2, 3)},
    "far": {"location": (200, 0, 0), "rotation_euler": (0, 1, 0)},
    "turned": {"rotation_euler": (1, 2, 3)},
    "squashed": {"scale": (2, 1, 1)},
    "mirrored": {"scale": (1, 1, -1)},
    "all": {"location": (1, 2, 3), "rotation_euler": (1, 2, 3), "scale": (-2, 0.5, 3)},
}


def in_world(obj, points=None):
    bpy.context.view_layer.update()
    matrix = np.array(obj.matrix_world)
    return (positions(obj.data) if points is None else points) @ matrix[:3, :3].T + matrix[:3, 3]


def transform(obj, name):
    for key, value in TRANSFORMS[name].items():
        setattr(obj, key, value)


@pytest.mark.parametrize("name", TRANSFORMS)
def test_it_goes_on_as_its_untouched_twin_does(name):
    twin, obj = add("peach", resolution=3), add("peach", resolution=3)
    for each in (twin, obj):
        transform(each, name)
    bpy.ops.object.transform_apply()
    for each in (twin, obj):
        settings = each.data.curvesmith
        settings.cleft, settings.resolution, settings.offsets[9].co.x = 1, 4, 0.2
        assert settings.status == ""
    assert_allclose(in_world(obj), in_world(twin), atol=2e-4)
    assert_solid(obj.data)
    nets = [in_world(each, each.data.curvesmith.control_net()[0]) for each in (obj, twin)]
    assert_allclose(*nets, atol=2e-4)
    volume = twin.data.curvesmith.volume * abs(np.prod(twin.scale))
    assert obj.data.curvesmith.volume == pytest.approx(volume, rel=1e-4)
    bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY")
    assert obj.data.curvesmith.status == ""
    bpy.ops.curvesmith.rebuild()
    assert_allclose(in_world(obj), in_world(twin), atol=2e-4)


def test_a_control_point_goes_where_it_is_dragged():
    obj = add("egg")
    transform(obj, "all")
    bpy.ops.object.transform_apply()
    before = obj.data.curvesmith.control_net()[0]
    drag(25, (0, 0, 1))
    assert_allclose(obj.data.curvesmith.control_net()[0][25], before[25] + (0, 0, 1), atol=1e-5)


@pytest.mark.parametrize(
    ("name", "scale", "sizes"),
    [
        ("sphere", (0.04, 0.04, 0.04), {"radius": 0.04}),
        ("ellipsoid", (2, 4, 5), {"radius_x": 2, "radius_y": 3, "radius_z": 3}),
        ("egg", (2, 2, 3), {"length": 6, "width": 3}),
        ("egg", (2, 1, 3), {"length": 6, "width": 1.5}),
        ("peach", (0.5, 0.5, 2), {"width": 1, "height": 3.9}),
    ],
)
@pytest.mark.parametrize("placing", ["moved", "turned"])
def test_apply_scale_becomes_the_sizes(name, scale, sizes, placing):
    obj = add(name)
    transform(obj, placing)
    obj.scale = scale
    settings, expected = obj.data.curvesmith, in_world(obj)
    bpy.ops.object.transform_apply()
    assert settings.status == ""
    assert {size: getattr(settings, size) for size in sizes} == pytest.approx(sizes, rel=1e-5)
    assert_allclose(in_world(obj), expected, atol=1e-5)


def test_a_keyed_size_keeps_an_applied_scale():
    obj = add("egg")
    obj.data.keyframe_insert("curvesmith.length")
    obj.scale = (2, 2, 2)
    expected = in_world(obj)
    bpy.ops.object.transform_apply()
    bpy.context.scene.frame_set(2)
    assert obj.data.curvesmith.status == ""
    assert_allclose(in_world(obj), expected, atol=1e-5)


def test_while_a_resolution_waits():
    obj = add("egg", location=(1, 0, 0))
    obj.shape_key_add()
    obj.data.curvesmith.resolution = 4
    bpy.ops.object.transform_apply()
    obj.data.curvesmith.resolution = 8
    assert obj.data.curvesmith.status == ""
    assert positions(obj.data)[:, 0].max() == pytest.approx(1.75)


@pytest.mark.parametrize("name", [None, "all"])
def test_a_sculpted_shape_is_rebuilt_where_it_is(name):
    obj = add("egg")
    if name:
        transform(obj, name)
    expected = in_world(obj)
    for vertex in obj.data.vertices[:120]:
        vertex.co *= 1.3
    bpy.ops.object.transform_apply()
    obj.data.curvesmith.refresh()
    assert obj.data.curvesmith.edited
    bpy.ops.curvesmith.rebuild()
    assert_allclose(in_world(obj), expected, atol=1e-4)


def test_a_flat_patch_stays_live(tmp_path):
    u, v = np.mgrid[:4, :4]
    (tmp_path / "flat.bpt").write_text(bpt(np.stack([u, v, 0 * u], axis=-1)[None] * 1.0))
    bpy.ops.curvesmith.import_patches(filepath=str(tmp_path / "flat.bpt"))
    obj = bpy.context.object
    transform(obj, "turned")
    expected = in_world(obj)
    bpy.ops.object.transform_apply()
    assert obj.data.curvesmith.status == ""
    assert_allclose(in_world(obj), expected, atol=1e-5)
    assert np.linalg.det(obj.data.curvesmith.matrix()) == pytest.approx(1)


@pytest.mark.parametrize("turn", [(0, 0, 0), (1, 2, 3)])
@pytest.mark.parametrize("scale", [(1, 0, 1), (2, 2, 0)])
def test_scaled_flat_it_stays_live(scale, turn):
    obj = add("egg")
    obj.scale, obj.rotation_euler, settings = scale, turn, obj.data.curvesmith
    expected, normal = in_world(obj), np.array(obj.rotation_euler.to_matrix())[:, scale.index(0)]
    bpy.ops.object.transform_apply()
    assert (settings.status, settings.hand_work()) == ("", [])
    assert_allclose(in_world(obj), expected, atol=1e-5)
    settings.width *= 2
    settings.length *= 2
    assert_allclose(in_world(obj), 2 * expected, atol=1e-4)

    points = settings.control_net()[0]
    points[26] *= 1.25
    settings.move_control_points(points + normal * (np.arange(62) == 26)[:, None])
    settings.resolution = 5
    assert_allclose(settings.control_net()[0][26], points[26], atol=1e-4)
    assert (settings.status, settings.volume) == ("", pytest.approx(0, abs=1e-4))
    assert_allclose(in_world(obj) @ normal, 0, atol=1e-4)


def test_scaled_to_a_point_it_is_an_edit_that_rebuild_takes_back():
    obj = add("egg")
    expected, obj.scale = in_world(obj), (0, 0, 0)
    bpy.ops.object.transform_apply()
    assert obj.data.curvesmith.edited
    bpy.ops.curvesmith.rebuild()
    assert_allclose(in_world(obj), expected, atol=1e-5)
