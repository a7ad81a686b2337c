"""What is on a shape's mesh outlives new faces, and nothing is offered where undo cannot follow."""

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from shape_objects import add, positions

from curvesmith.core.shapes.solids.catalogue import SHAPES


def test_a_uv_maps_name_and_whole_face_sets_outlive_new_faces():
    mesh = add("egg", resolution=2).data
    mesh.uv_layers[0].name = "Shell"
    face_sets = mesh.attributes.new(".sculpt_face_set", "INT", "FACE")
    face_sets.data.foreach_set("value", np.repeat([1, 2], 16))
    mesh.curvesmith.resolution = 3
    assert [uv.name for uv in mesh.uv_layers] == ["Shell"]
    assert [item.value for item in mesh.attributes[".sculpt_face_set"].data] == [1] * 36 + [2] * 36


def test_sizes_go_on_acting_while_a_resolution_waits():
    obj = add("sphere", resolution=2)
    obj.data.color_attributes.new("Paint", "BYTE_COLOR", "POINT")
    settings = obj.data.curvesmith
    for resolution, radius in ((4, 2), (4, 1), (4, 3), (2, 1)):
        settings.resolution, settings.radius = resolution, radius
        assert positions(obj.data).max() == pytest.approx(radius)
        assert (len(obj.data.polygons), "Paint" in settings.status) == (32, resolution == 4)


def test_a_triangulated_shape_keeps_its_triangles_and_its_settings():
    obj = add("sphere", resolution=2)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.quads_convert_to_tris()
    bpy.ops.object.mode_set(mode="OBJECT")
    settings = obj.data.curvesmith
    for resolution, radius in ((2, 2), (4, 3)):
        settings.resolution, settings.radius = resolution, radius
        assert positions(obj.data).max() == pytest.approx(radius)
        assert (len(obj.data.polygons), "faces" in settings.status) == (48, resolution == 4)


@pytest.mark.parametrize("parent_type", ["VERTEX", "VERTEX_3"])
def test_vertex_children_stay_where_they_are(parent_type):
    obj = add("apple", location=(1, 2, 3), rotation=(1, 0, 2))
    obj.scale = (1, 2, 3)
    bpy.ops.object.empty_add(location=(0.1, 0.2, 0.3))
    child = bpy.context.object
    child.parent, child.parent_type, child.parent_vertices = obj, parent_type, (200, 201, 207)
    bpy.context.view_layer.update()
    before, seat = np.array(child.matrix_world), positions(obj.data)[200]
    for resolution in (16, 3):
        obj.data.curvesmith.resolution = resolution
        bpy.context.view_layer.update()
        assert_allclose(child.matrix_world, before, atol=1e-4)
        assert np.linalg.norm(positions(obj.data)[child.parent_vertices[0]] - seat) < 0.4


@pytest.mark.parametrize("mode", ["SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT"])
@pytest.mark.parametrize("name", ["rebuild", "make_plain", "reset_control_points"])
def test_tools_are_not_offered_under_a_brush(mode, name):
    add("egg", resolution=2)
    bpy.ops.object.mode_set(mode=mode)
    with pytest.raises(RuntimeError, match="Leave"):
        getattr(bpy.ops.curvesmith, name)()


def test_settings_wait_until_sculpting_ends():
    mesh = add("egg", resolution=2).data
    bpy.ops.object.mode_set(mode="SCULPT")
    mesh.curvesmith.resolution = 3
    assert len(mesh.polygons) == 32 and "sculpted" in mesh.curvesmith.status
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(mesh.polygons) == 72 and not mesh.curvesmith.status


@pytest.mark.parametrize("name", SHAPES)
def test_reset_to_default_gives_the_shapes_own_value(name):
    settings = add(name).data.curvesmith
    for parameter in SHAPES[name].parameters:
        setattr(settings, parameter.name, 1.1 * parameter.default)
        setattr(settings, parameter.name, settings.bl_rna.properties[parameter.name].default)
        assert getattr(settings, parameter.name) == np.float32(parameter.default)


def test_another_shapes_default_can_be_typed():
    settings = add("apple").data.curvesmith
    settings.width = 1.5
    assert settings.width == 1.5
