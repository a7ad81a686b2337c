"""Making q-curve objects, and measuring what Blender draws for them."""

import bpy
import numpy as np
from q_geometry import dense, distance_to_polyline


def add(**options):
    bpy.ops.curvesmith.add_q_curve(**options)
    return bpy.context.object, bpy.context.object.data.curvesmith


def drawn(obj):
    """The vertices that Blender evaluates for an object."""
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    vertices = np.array([vertex.co[:] for vertex in evaluated.to_mesh().vertices])
    evaluated.to_mesh_clear()
    return vertices


def assert_follows(obj, curve=None):
    """Blender draws its vertices on `curve`, by default the object's own, and misses no part."""
    settings = obj.data.curvesmith
    assert settings.status == ""
    truth, vertices = dense(curve or settings.get_curve(), 12_000), drawn(obj)
    size = np.ptp(truth, axis=0).max()
    assert distance_to_polyline(vertices[:: len(vertices) // 200 + 1], truth) < 3e-5 * size
    assert distance_to_polyline(truth[::40], vertices) < 0.02 * size
