import bpy
import numpy as np
import pytest
from mathutils.bvhtree import BVHTree

from curvesmith.addon.shapes.fit import fit_objects

ops = bpy.ops.curvesmith


def in_world(obj):
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    return [obj.matrix_world @ v.co for v in mesh.vertices], [p.vertices[:] for p in mesh.polygons]


def furthest(points, obj):
    tree = BVHTree.FromPolygons(*in_world(obj))
    return max(tree.find_nearest(point)[3] for point in points)


def test_a_mesh_gives_a_live_shape_that_lies_on_it():
    bpy.ops.mesh.primitive_cube_add(location=(5, 6, 7), rotation=(1, 2, 3))
    source = bpy.context.object
    source.scale, source.data.vertices[0].co = (-1, 0.8, 1.3), (-1.5, -1.5, -1.2)
    source.modifiers.new("Round", "SUBSURF").levels = 4
    bpy.ops.object.mode_set(mode="EDIT")
    assert ops.fit_shape() == {"FINISHED"}
    obj = bpy.context.object
    settings = obj.data.curvesmith
    assert (obj.name, obj.mode, settings.status) == ("Cube Fit", "OBJECT", "")
    assert settings.surface().patches.shape == (8, 4, 4, 3) and settings.resolution == 32
    assert max(furthest(in_world(source)[0], obj), furthest(in_world(obj)[0], source)) < 0.012

    fitted, moved = settings.control_net()[0], settings.control_net()[0]
    moved[14] *= 1.2
    settings.move_control_points(moved)
    before, knot, after = settings.control_net()[0][[24, 13, 14]]
    assert np.cross(knot - before, after - knot) == pytest.approx(0, abs=1e-5)
    ops.reset_control_points()
    assert settings.control_net()[0] == pytest.approx(fitted)
    settings.radius_z, settings.flat_base = 2, 0.1
    assert settings.status == "" and np.ptp([v.co.z for v in obj.data.vertices]) == pytest.approx(4)


@pytest.mark.parametrize("kind", ["curve", "edges", "face"])
def test_an_oval_gives_a_round_shape_about_its_long_axis(kind):
    if kind == "curve":
        bpy.ops.curve.primitive_bezier_circle_add()
        bpy.context.object.data.bevel_depth = 0.2
    else:
        bpy.ops.mesh.primitive_circle_add(
            vertices=128, fill_type="NGON" if kind == "face" else "NOTHING"
        )
    source = bpy.context.object
    source.location, source.rotation_euler, source.scale = (1, 2, 3), (1, 2, 3), (1.5, 1, 1)
    ops.fit_shape()
    obj = bpy.context.object
    bpy.context.view_layer.update()
    assert obj.dimensions[:] == pytest.approx((2, 2, 3), abs=3e-3)
    assert obj.location[:] == pytest.approx((1, 2, 3), abs=2e-3)
    assert abs(obj.matrix_world.col[2].dot(source.matrix_world.col[0])) == pytest.approx(1.5, 1e-4)
    assert (len(bpy.data.objects), len(bpy.data.curves)) == (2, kind == "curve")


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="meshes cannot yet become point clouds")
def test_a_point_cloud_object_is_fitted():
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=4, location=(1, 2, 3))
    bpy.ops.object.convert(target="POINTCLOUD")
    assert bpy.context.object.type == "POINTCLOUD"
    ops.fit_shape()
    assert bpy.context.object.location[:] == pytest.approx((1, 2, 3), abs=2e-3)


def test_a_source_is_fitted_again_only_once_it_has_changed():
    bpy.ops.mesh.primitive_circle_add(vertices=64)
    source = bpy.context.object
    first = fit_objects(bpy.context, [source])
    assert fit_objects(bpy.context, [source]) is first
    source.scale = (2, 2, 2)
    assert fit_objects(bpy.context, [source]).radii == pytest.approx(2 * first.radii, rel=0.01)


def test_an_open_curve_is_refused():
    bpy.ops.curve.primitive_bezier_curve_add()
    with pytest.raises(RuntimeError, match="open"):
        ops.fit_shape()
    assert (len(bpy.data.objects), len(bpy.data.curves), len(bpy.data.meshes)) == (1, 1, 0)
