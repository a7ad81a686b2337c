"""The wire object that stands for a control net in Edit Mode.

Each vertex carries the number of its control point, so the others are still known when some are
added or deleted. It also carries the fingerprint of the settings that the wire shows, because
undo in Edit Mode brings back the mesh being edited and nothing else.
"""

from dataclasses import dataclass
from typing import Any

import bmesh
import bpy
import numpy as np

from ....core.arrays import Bools, Floats

_NUMBER = "curvesmith_point"  # counted from 1, as a new vertex has 0
_SETTINGS = "curvesmith_settings"
_INT_OFFSET = 2**31  # from an unsigned checksum to Blender's signed integers


@dataclass(frozen=True)
class Shown:
    points: Floats  # (point, xyz), float32
    present: Bools  # (point,): it has a vertex, at a finite place
    selected: list[int]
    vertex_count: int
    fingerprint: str  # or "" if every vertex is gone


def is_wire(obj: Any) -> bool:
    return bool(obj and getattr(obj.data, "curvesmith_net", ""))


def new(owner: Any, fingerprint: str) -> Any:
    """A wire on the control points of `owner`, in no scene yet."""
    mesh = _new_mesh(owner, fingerprint)
    wire: Any = bpy.data.objects.new(mesh.name, mesh)
    wire.parent, wire.display_type, wire.show_in_front, wire.hide_render = owner, "WIRE", True, True
    wire.constraints.new("COPY_TRANSFORMS").target = owner  # a curve's child would ride its path
    wire.is_runtime_data = mesh.is_runtime_data = True  # no file gets them, nor an auto-save
    return wire


def refill(wire: Any, fingerprint: str) -> None:
    """Make an open wire's vertices again, for a net with other points."""
    if wire.data.is_editmode:
        fresh, mesh = _new_mesh(wire.parent, fingerprint), _bmesh(wire.data)
        mesh.clear()
        mesh.from_mesh(fresh)
        bpy.data.meshes.remove(fresh)
        bmesh.update_edit_mesh(wire.data)


def selected_points(obj: Any) -> list[int]:
    """The control points that are selected, if `obj` is a wire."""
    if not is_wire(obj):
        return []
    return read(obj, len(obj.parent.data.curvesmith.control_net()[0])).selected


def read(wire: Any, count: int) -> Shown:
    """What the wire shows of `count` control points."""
    mesh = _bmesh(wire.data)
    vertices = _vertices(mesh, count)
    points = np.full((count, 3), np.nan, np.float32)
    fingerprint = ""
    if vertices:
        points[list(vertices)] = [vertex.co[:] for vertex in vertices.values()]
        stored = next(iter(vertices.values()))[mesh.verts.layers.int[_SETTINGS]]
        fingerprint = f"{stored + _INT_OFFSET:08x}"
    present: Any = np.isfinite(points).all(axis=1)
    selected = [index for index, vertex in vertices.items() if vertex.select]
    return Shown(points, present, selected, len(mesh.verts), fingerprint)


def write(wire: Any, points: Floats, fingerprint: str) -> None:
    """Only move vertices, since a running tool may hold pointers to them."""
    if not wire.data.is_editmode:
        return
    mesh = _bmesh(wire.data)
    layer, stored = mesh.verts.layers.int.get(_SETTINGS), _as_integer(fingerprint)
    rows = points.astype(np.float32).tolist()
    has_moved = False
    for index, vertex in _vertices(mesh, len(points)).items():
        vertex[layer] = stored
        if list(vertex.co) != rows[index]:
            vertex.co, has_moved = rows[index], True
    if has_moved:
        bmesh.update_edit_mesh(wire.data, loop_triangles=False, destructive=False)


def _new_mesh(owner: Any, fingerprint: str) -> Any:
    definition = owner.data.curvesmith
    points, edges = definition.control_net()
    mesh: Any = bpy.data.meshes.new(f"{owner.name} Control Points")
    # Blender finds rings and loops by their faces.
    mesh.from_pydata(points.tolist(), edges.tolist(), definition.control_faces())
    for elements in (mesh.vertices, mesh.edges, mesh.polygons):
        elements.foreach_set("select", np.zeros(len(elements), bool))
    numbers = np.arange(1, len(points) + 1, dtype=np.int32)
    layers = {_NUMBER: numbers, _SETTINGS: np.full_like(numbers, _as_integer(fingerprint))}
    for name, values in layers.items():
        mesh.attributes.new(name, "INT", "POINT").data.foreach_set("value", values)
    return mesh


def _vertices(mesh: Any, count: int) -> dict[int, Any]:
    """Each control point's vertex: the first with its number, since copies come later."""
    layers = mesh.verts.layers.int
    if _NUMBER not in layers or _SETTINGS not in layers:
        return {}
    layer, found = layers[_NUMBER], {}
    for vertex in mesh.verts:
        if 1 <= vertex[layer] <= count:
            found.setdefault(vertex[layer] - 1, vertex)
    return found


def _bmesh(mesh: Any) -> Any:
    if mesh.is_editmode:
        return bmesh.from_edit_mesh(mesh)
    copy = bmesh.new()
    copy.from_mesh(mesh)
    return copy


def _as_integer(fingerprint: str) -> int:
    return int(fingerprint, 16) - _INT_OFFSET
