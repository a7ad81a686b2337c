"""Arrays into and out of Blender's meshes."""

import zlib
from typing import Any

import bmesh
import bpy
import numpy as np

from ...core.arrays import Floats, Ints, expand
from ...core.shapes import Mesh
from .. import live
from ..arrays import read_array


def write_mesh(data: Any, mesh: Mesh, creases: bool = False) -> None:
    """Replace all of a Blender mesh's geometry. Its material slots and animation stay."""
    layout = mesh.layout
    if data.shape_keys:
        for obj in users(data):
            obj.shape_key_clear()
    bmesh.new().to_mesh(data)  # `clear_geometry` would also delete keyframes and drivers
    data.vertices.add(len(mesh.vertices))
    data.edges.add(len(layout.edges))
    data.loops.add(len(layout.corner_vertices))
    data.polygons.add(len(layout.face_starts) - 1)
    live.foreach_set(data.polygons, "loop_start", layout.face_starts[:-1])
    write(data, "position", "vector", mesh.vertices)
    write(data, ".edge_verts", "value", layout.edges)
    write(data, ".corner_vert", "value", layout.corner_vertices)
    write(data, ".corner_edge", "value", layout.corner_edges)
    write(data, data.uv_layers.new(do_init=False).name, "vector", layout.corner_uvs)
    if layout.sharp_edges.any():
        data.attributes.new("sharp_edge", "BOOLEAN", "EDGE")
        write(data, "sharp_edge", "value", layout.sharp_edges)
        if creases:  # which keep them sharp under Subdivision Surface
            data.attributes.new("crease_edge", "FLOAT", "EDGE")
            write(data, "crease_edge", "value", layout.sharp_edges.astype(np.float32))
    data.shade_smooth()
    data.update()


def write_positions(data: Any, vertices: Floats) -> None:
    """Move the vertices, and their shape keys with them. Everything else stays as it is."""
    if data.shape_keys:
        shift = vertices - read_positions(data)
        for key in data.shape_keys.key_blocks:
            live.foreach_set(key.data, "co", read_array(key.data, "co", np.float32, 3) + shift)
    write(data, "position", "vector", vertices)
    # Before Blender 5.0, only setting a vertex itself tells it that the mesh's bounds have changed.
    data.vertices[0].co = data.vertices[0].co
    data.update()


def read_positions(data: Any) -> Floats:
    return read(data, "position", "vector", np.float32, 3 * len(data.vertices)).reshape(-1, 3)


def has_layout_of(data: Any, mesh: Mesh) -> bool:
    """No two resolutions or topologies of one surface have the same counts."""
    return _counts(data)[:2] == (len(mesh.vertices), len(mesh.layout.face_starts) - 1)


def positions_checksum(data: Any) -> str:
    """Sums of bit patterns, since a CRC would take longer than rebuilding the shape.

    Summing both ways over a table of them notices vertices that merely change places.
    """
    bits = read_positions(data).ravel().view(np.uint32)
    width = 1021  # a prime, so that a column does not follow the shape's symmetry
    table = bits[: len(bits) // width * width].reshape(-1, width)
    sums = [table.sum(axis, dtype=np.uint32) for axis in (0, 1)]
    return _checksum([np.array(_counts(data), np.uint32), *sums, bits[table.size :]])


def layout_checksum(data: Any, flipped: bool = False) -> str:
    """Of what `write_mesh` writes besides positions; with `flipped`, as if each face were."""
    corners = _flipped_corners(data) if flipped else slice(None)
    parts = [read(data, ".corner_vert", "value", np.int32, len(data.loops))[corners]]
    for uv in data.uv_layers[:1]:
        uvs = read(data, uv.name, "vector", np.float32, 2 * len(data.loops))
        parts.append(uvs.reshape(-1, 2)[corners])
    parts.append(np.flatnonzero(read(data, "sharp_edge", "value", np.bool_, len(data.edges))))
    return _checksum(parts)


def users(data: Any) -> list[Any]:
    return [obj for obj in bpy.data.objects if obj.data == data]


def _flipped_corners(data: Any) -> Ints:
    """Blender keeps a face's first corner, and reverses the others."""
    starts = read_array(data.polygons, "loop_start", np.int32)
    sizes = np.diff(starts, append=len(data.loops))
    face, rank = expand(sizes)
    return starts[face] + -rank % sizes[face]


def _counts(data: Any) -> tuple[int, ...]:
    return len(data.vertices), len(data.polygons), len(data.edges)


def _checksum(arrays: list[Floats]) -> str:
    return f"{zlib.crc32(b''.join(array.tobytes() for array in arrays)):08x}"


def read(data: Any, attribute: str, field: str, dtype: type, size: int) -> Floats:
    """An attribute's values; Blender leaves out one that would be empty or all zero."""
    if attribute not in data.attributes:
        return np.zeros(size, dtype)
    values = np.empty(size, dtype)
    data.attributes[attribute].data.foreach_get(field, values)
    return values


def write(data: Any, attribute: str, field: str, values: Floats) -> None:
    live.foreach_set(data.attributes[attribute].data, field, values)
