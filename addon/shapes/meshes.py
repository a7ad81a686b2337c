"""Arrays into and out of Blender's meshes, and what a user may have added to one."""

import zlib
from typing import Any

import bmesh
import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.shapes import Mesh
from .. import live

# Face attributes that can follow their patch into a new resolution, and their types.
_PER_PATCH = {"material_index": ("INT", np.int32), "sharp_face": ("BOOLEAN", np.bool_)}


def write_mesh(data: Any, mesh: Mesh) -> None:
    """Replace all of a Blender mesh's geometry. Its material slots and animation stay."""
    layout = mesh.layout
    if data.shape_keys:
        for obj in _users(data):
            obj.shape_key_clear()
    bmesh.new().to_mesh(data)  # `clear_geometry` would also delete keyframes and drivers
    data.vertices.add(len(mesh.vertices))
    data.edges.add(len(layout.edges))
    data.loops.add(len(layout.corner_vertices))
    data.polygons.add(len(layout.face_starts) - 1)
    live.foreach_set(data.polygons, "loop_start", layout.face_starts[:-1])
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
    """Move the vertices, and their shape keys with them. Everything else stays as it is."""
    if data.shape_keys:
        shift = (vertices - read_positions(data)).ravel()
        positions = np.empty_like(shift)
        for key in data.shape_keys.key_blocks:
            key.data.foreach_get("co", positions)
            live.foreach_set(key.data, "co", positions + shift)
    _write(data, "position", "vector", vertices)
    # Before Blender 5.0, only setting a vertex itself tells it that the mesh's bounds have changed.
    data.vertices[0].co = data.vertices[0].co
    data.update()


def read_positions(data: Any) -> Floats:
    return _read(data, "position", "vector", np.float32, 3 * len(data.vertices)).reshape(-1, 3)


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


def layout_checksum(data: Any) -> str:
    """Of what `write_mesh` writes besides positions."""
    parts = [_read(data, ".corner_vert", "value", np.int32, len(data.loops))]
    parts += [
        _read(data, uv.name, "vector", np.float32, 2 * len(data.loops)) for uv in data.uv_layers
    ]
    parts.append(np.flatnonzero(_read(data, "sharp_edge", "value", np.bool_, len(data.edges))))
    return _checksum(parts)


def additions(data: Any, patch_count: int) -> list[str]:
    """What the user has put on the mesh that belongs to its present vertices and faces."""
    users = _users(data)
    has_groups = any(obj.vertex_groups for obj in users)
    modifiers = [modifier for obj in users for modifier in obj.modifiers]
    seams = np.empty(len(data.edges), dtype=bool)
    data.edges.foreach_get("use_seam", seams)
    carried = read_per_patch(data, patch_count)
    found = {
        "shape keys": data.shape_keys,
        "vertex groups": has_groups and any(vertex.groups for vertex in data.vertices),
        "custom normals": data.has_custom_normals,
        "seams": seams.any(),
        "Multires levels": any(m.type == "MULTIRES" and m.total_levels for m in modifiers),
        "face materials": "material_index" in data.attributes and "material_index" not in carried,
        "flat faces": "sharp_face" in data.attributes and "sharp_face" not in carried,
    }
    covered = {"position", "sharp_edge", "uv_seam", "custom_normal", *_PER_PATCH}
    covered.update(uv.name for uv in data.uv_layers)
    names = (attribute.name for attribute in data.attributes)
    others = [name for name in names if name not in covered and not name.startswith(".")]
    return [name for name, present in found.items() if present] + [f'"{name}"' for name in others]


def read_per_patch(data: Any, patch_count: int) -> dict[str, Floats]:
    """The materials and flat shading of each patch, where they do not vary within one."""
    found = {}
    for name, (_, dtype) in _PER_PATCH.items():
        if name in data.attributes and len(data.polygons):
            values = _read(data, name, "value", dtype, len(data.polygons))
            per_patch = values[np.arange(patch_count) * len(values) // patch_count]
            if np.array_equal(values, _spread(per_patch, len(values))):
                found[name] = per_patch
    return found


def write_per_patch(data: Any, per_patch: dict[str, Floats]) -> None:
    for name, values in per_patch.items():
        data.attributes.new(name, _PER_PATCH[name][0], "FACE")
        _write(data, name, "value", _spread(values, len(data.polygons)))


def _spread(per_patch: Floats, face_count: int) -> Floats:
    """Faces come patch by patch, as many for each."""
    return per_patch[np.arange(face_count) * len(per_patch) // face_count]


def _users(data: Any) -> list[Any]:
    return [obj for obj in bpy.data.objects if obj.data == data]


def _counts(data: Any) -> tuple[int, ...]:
    return len(data.vertices), len(data.polygons), len(data.edges)


def _checksum(arrays: list[Floats]) -> str:
    return f"{zlib.crc32(b''.join(array.tobytes() for array in arrays)):08x}"


def _read(data: Any, attribute: str, field: str, dtype: type, size: int) -> Floats:
    """An attribute's values; Blender leaves out one that would be empty or all zero."""
    if attribute not in data.attributes:
        return np.zeros(size, dtype)
    values = np.empty(size, dtype)
    data.attributes[attribute].data.foreach_get(field, values)
    return values


def _write(data: Any, attribute: str, field: str, values: Floats) -> None:
    live.foreach_set(data.attributes[attribute].data, field, values)
