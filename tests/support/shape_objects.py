"""Adding and reading shapes in Blender."""

import bmesh
import bpy
import numpy as np


def add(name, **values):
    assert getattr(bpy.ops.curvesmith, f"add_{name}")(**values) == {"FINISHED"}
    return bpy.context.object


def positions(mesh):
    return np.array([vertex.co for vertex in mesh.vertices])


def size(obj):
    """The outer size of what would be drawn."""
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return np.ptp(positions(evaluated.data), axis=0)


def assert_solid(mesh):
    assert not mesh.copy().validate()
    solid = bmesh.new()
    solid.from_mesh(mesh)
    assert all(edge.is_contiguous for edge in solid.edges)
    assert all(vertex.is_manifold for vertex in solid.verts)
    assert solid.calc_volume(signed=True) > 0
    assert min(face.calc_area() for face in solid.faces) > 0


def drag(index, step):
    """Move one control point of the active object as a user does, through Edit Control Points."""
    bpy.ops.curvesmith.edit_control_points()
    wire = bpy.context.object.data
    vertex = list(bmesh.from_edit_mesh(wire).verts)[index]
    vertex.co = np.add(vertex.co, step)
    bmesh.update_edit_mesh(wire)
    bpy.context.view_layer.update()
    bpy.ops.curvesmith.edit_control_points()
