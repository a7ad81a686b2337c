"""Arrays into and out of Blender's meshes."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.shapes import Mesh


def write_mesh(data: Any, mesh: Mesh) -> None:
    """Replace all of a Blender mesh's geometry. Its material slots stay."""
    layout = mesh.layout
    data.clear_geometry()
    data.vertices.add(len(mesh.vertices))
    data.edges.add(len(layout.edges))
    data.loops.add(len(layout.corner_vertices))
    data.polygons.add(len(layout.face_starts) - 1)
    data.polygons.foreach_set("loop_start", layout.face_starts[:-1])
    _write(data, "position", "vector", mesh.vertices)
    _write(data, ".edge_verts", "value", layout.edges)
    _write(data, ".corner_vert", "value", layout.corner_vertices)
    _write(data, ".corner_edge", "value", layout.corner_edges)
    _write(data, data.uv_layers.new(do_init=False).name, "vector", layout.corner_uvs)
    if layout.sharp_edges.any():
        data.attributes.new("sharp_edge", "BOOLEAN", "EDGE")
        _write(data, "sharp_edge", "value", layout.sharp_edges)
    data.shade_smooth()
    data.update()


def write_positions(data: Any, vertices: Floats) -> None:
    """Move the vertices and leave everything else as it is."""
    _write(data, "position", "vector", vertices)
    data.update()


def _write(data: Any, attribute: str, field: str, values: Floats) -> None:
    data.attributes[attribute].data.foreach_set(field, np.ravel(values))
