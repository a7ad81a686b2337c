"""What a user may have put on a shape's mesh, and how much of it can follow new faces."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats, Ints
from ..arrays import read_array
from . import meshes

# Face attributes that can follow their patch into a new resolution: name, type and dtype.
_PER_PATCH = {
    "material_index": ("face materials", "INT", np.int32),
    "sharp_face": ("flat faces", "BOOLEAN", np.bool_),
    ".sculpt_face_set": ("face sets", "INT", np.int32),
}
_PARENT_VERTEX_COUNTS = {"VERTEX": 1, "VERTEX_3": 3}


def additions(data: Any, patch_count: int) -> list[str]:
    """The names of what belongs to the mesh's present vertices and faces, and cannot follow."""
    users = meshes.users(data)
    has_groups = any(obj.vertex_groups for obj in users)
    mask = meshes.read(data, ".sculpt_mask", "value", np.float32, len(data.vertices))
    carried = _read_per_patch(data, patch_count)
    found = {
        "shape keys": data.shape_keys,
        "vertex groups": has_groups and any(vertex.groups for vertex in data.vertices),
        "custom normals": data.has_custom_normals,
        "seams": read_array(data.edges, "use_seam", bool).any(),
        "sculpt mask": mask.any(),
        **{
            label: name in data.attributes and name not in carried
            for name, (label, *_) in _PER_PATCH.items()
        },
    }
    names = [name for name, present in found.items() if present]
    return names + list(_attributes(data)) + list(_modifiers(users))


@contextmanager
def carried_over(data: Any, patch_count: int) -> Iterator[None]:
    """Keep what can be kept while the faces are replaced."""
    if not data.vertices:
        yield
        return
    per_patch, before = _read_per_patch(data, patch_count), meshes.read_positions(data)
    uv_name = data.uv_layers[0].name if data.uv_layers else ""
    yield
    if uv_name:  # materials find it by name
        data.uv_layers[0].name = uv_name
    for name, values in per_patch.items():
        data.attributes.new(name, _PER_PATCH[name][1], "FACE")
        meshes.write(data, name, "value", _spread(values, len(data.polygons)))
    for child in bpy.data.objects:
        is_on_vertices = child.parent_type in _PARENT_VERTEX_COUNTS and child.parent
        if is_on_vertices and child.parent.data == data and not child.library:  # type: ignore
            _reseat(child, before, meshes.read_positions(data))


def _attributes(data: Any) -> Iterator[str]:
    covered = {"position", "sharp_edge", "uv_seam", "custom_normal", *_PER_PATCH}
    covered.update(uv.name for uv in data.uv_layers[:1])
    creases, sharp = (
        meshes.read(data, name, "value", dtype, len(data.edges))
        for name, dtype in (("crease_edge", np.float32), ("sharp_edge", np.bool_))
    )
    if data.curvesmith.creases and np.array_equal(creases, sharp):
        covered.add("crease_edge")
    for attribute in data.attributes:
        name = attribute.name
        if name in covered or name.startswith("."):
            continue
        if name in data.color_attributes:
            yield f'vertex paint "{name}"'
        else:
            yield f'UV map "{name}"' if name in data.uv_layers else f'attribute "{name}"'


def _modifiers(users: list[Any]) -> Iterator[str]:
    """Those that have stored something for each vertex or face."""
    for modifier in (modifier for obj in users for modifier in obj.modifiers):
        if modifier.type == "MULTIRES" and modifier.total_levels:
            yield "Multires levels"
        elif any(getattr(modifier, name, 0) for name in ("is_bound", "is_bind", "vertex_indices")):
            yield f'binding of "{modifier.name}"'


def _read_per_patch(data: Any, patch_count: int) -> dict[str, Floats]:
    """The value of each patch, for the attributes that do not vary within one."""
    found = {}
    for name, (*_, dtype) in _PER_PATCH.items():
        if name in data.attributes and len(data.polygons):
            values = meshes.read(data, name, "value", dtype, len(data.polygons))
            per_patch = _spread(values, patch_count)
            if np.array_equal(values, _spread(per_patch, len(values))):
                found[name] = per_patch
    return found


def _spread(values: Floats, count: int) -> Floats:
    """Faces come patch by patch, as many for each. Their product can pass 32 bits."""
    return values[np.arange(count, dtype=np.int64) * len(values) // count]


def _reseat(child: Any, before: Floats, after: Floats) -> None:
    """Parent it to the nearest new vertices, without moving it."""
    indices = list(child.parent_vertices)
    old = indices[: _PARENT_VERTEX_COUNTS[child.parent_type]]
    if max(old) >= len(before):
        return
    new = _nearest(after, before[old])
    old_frame, new_frame = _frame(before[old]), _frame(after[new])
    if len(old) == 1:  # such a child takes the vertex's place, but not its parent's axes
        linear = np.array(child.parent.matrix_world)[:3, :3]
        old_frame[:3, 3], new_frame[:3, 3] = linear @ before[old[0]], linear @ after[new[0]]
    change = np.linalg.pinv(new_frame) @ old_frame
    child.parent_vertices = [*new.tolist(), *indices[len(old) :]]
    child.matrix_parent_inverse = (change @ np.array(child.matrix_parent_inverse)).T.tolist()


def _nearest(vertices: Floats, points: Floats) -> Ints:
    """A vertex for each point; three of them make a triangle."""
    chosen: list[int] = []
    for point in points:
        distances = np.linalg.norm(vertices - point, axis=1)
        distances[chosen] = np.inf
        if len(chosen) == 2:
            side = vertices[chosen[1]] - vertices[chosen[0]]
            areas = np.linalg.norm(np.cross(side, vertices - vertices[chosen[0]]), axis=1)
            distances[areas < 0.1 * side @ side] = np.inf
        chosen.append(int(distances.argmin()))
    return np.array(chosen)


def _frame(corners: Floats) -> Floats:
    """The matrix that Blender gives a child of one vertex or of three."""
    matrix = np.identity(4)
    matrix[:3, 3] = corners.mean(axis=0)
    if len(corners) == 3:
        x, toward_y = (corners[1:] - corners[0]).astype(float)
        z = np.cross(x, toward_y)
        axes = np.column_stack([x, np.cross(z, x), z])
        if z.any():
            matrix[:3, :3] = axes / np.linalg.norm(axes, axis=0)
    return matrix
