"""Walls and light meshes on live shapes."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from mathutils.bvhtree import BVHTree
from q_objects import drawn

from curvesmith.addon import live

ops = bpy.ops.curvesmith


def add_vase(**values):
    ops.add_revolved(profile="VASE", **({"thickness": 0.06, "resolution": 24} | values))
    return bpy.context.object, bpy.context.object.data.curvesmith


def walls(obj):
    """Along the normal, from the vertices in the middle of its height."""
    tree = BVHTree.FromObject(obj, bpy.context.evaluated_depsgraph_get())
    middle = [v for v in obj.data.vertices if abs(v.co.z) < 0.35 * obj.dimensions.z][::23]
    return np.array([tree.ray_cast(v.co - 1e-5 * v.normal, -v.normal)[3] for v in middle])


@pytest.mark.parametrize("topology", ["GRID", "RINGS"])
def test_the_wall_stays_as_typed_when_it_is_resized_or_edited(topology):
    obj, settings = add_vase(topology=topology)
    settings.width, settings.height = 3, 2
    assert np.ptp(drawn(obj), axis=0) == pytest.approx((3, 3, 2), abs=1e-5)
    assert walls(obj) == pytest.approx(0.06, rel=0.05)
    before = settings.control_net()[0]
    after = before - (np.arange(len(before)) == 6)[:, None] * (0.4, 0, 0)
    with live.editing(obj.data):
        settings.move_control_points(after)
    settings.refresh()
    assert not settings.status and walls(obj) == pytest.approx(0.06, rel=0.05)
    np.testing.assert_allclose(settings.control_net()[0][::3], after[::3], atol=1e-5)


@pytest.mark.parametrize(("scale", "thickness"), [((0.05,) * 3, 0.003), ((1, 1, 2), 0.06)])
def test_an_applied_scale_leaves_the_mesh_as_it_is(scale, thickness):
    obj, settings = add_vase()
    expected = drawn(obj) * scale
    obj.data.transform(Matrix.Diagonal((*scale, 1)))
    settings.refresh()
    assert (settings.status, settings.thickness) == ("", pytest.approx(thickness, rel=1e-4))
    np.testing.assert_allclose(drawn(obj), expected, atol=1e-5)


def test_a_painted_light_mesh_keeps_its_rings_while_it_is_reshaped():
    ops.add_revolved(profile="PEAR", topology="RINGS")
    data = bpy.context.object.data
    data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    count = len(data.vertices)
    with live.editing(data) as settings:
        for point in settings.profile[5:8]:
            point.co[0] += 0.3
    assert (data.curvesmith.status, len(data.vertices)) == ("", count)
    data.curvesmith.resolution = 9
    assert data.curvesmith.waiting() == ["Resolution"] and data.curvesmith.is_as_set()
    data.curvesmith.resolution = 8
    ops.rebuild()
    assert len(data.vertices) != count


def test_sharp_rings_stay_sharp_under_subdivision():
    obj, settings = add_vase(topology="RINGS", origin="BASE", resolution=8)
    foot = np.hypot(*drawn(obj)[drawn(obj)[:, 2] < 1e-6, :2].T).max()
    obj.modifiers.new("Smooth", "SUBSURF").levels = 2
    assert np.hypot(*drawn(obj)[drawn(obj)[:, 2] < 1e-6, :2].T).max() > 0.99 * foot
    settings.resolution = 9  # the creases are not the user's work
    assert not settings.status


@pytest.mark.parametrize(("thickness", "resolution"), [(0.0015, 16), (0.004, 8)])
def test_a_light_mesh_keeps_a_thin_wall(thickness, resolution):
    bpy.ops.curvesmith.add_revolved(
        profile="VASE", height=0.4, thickness=thickness, topology="RINGS", resolution=resolution
    )
    obj = bpy.context.object
    faces = [face for face in obj.data.polygons if abs(face.center.z) < 0.17][::7]
    hits = [obj.ray_cast(face.center - 1e-6 * face.normal, -face.normal)[1] for face in faces]
    walls = [(hit - face.center).length for hit, face in zip(hits, faces, strict=True)]
    assert walls == pytest.approx([thickness] * len(faces), rel=0.05)
