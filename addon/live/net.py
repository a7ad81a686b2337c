"""Edit Control Points: the control net as a temporary wire object in Edit Mode.

All of Blender's tools work on the wire, and `follow` copies it into the definition of its parent.
The wire holds all the state, so undo can bring it back at any time. It is removed on leaving Edit
Mode, for the moment of saving, and when the extension is disabled.
"""

from contextlib import suppress
from typing import Any

import bmesh
import bpy
import numpy as np
from bpy.props import StringProperty

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ..registry import Registry
from .definition import definition_of, editing, fingerprint, why_read_only

_suspended: list[tuple[Any, list[bool]]] = []  # the object and the selection, while saving


def register(registry: Registry) -> None:
    synced = StringProperty(
        description="On a control net, the checksum of the settings that it shows",
        options={"HIDDEN"},
    )
    registry.add_property(bpy.types.Mesh, "curvesmith_net", synced)
    registry.callback(close_all)
    registry.callback(_cancel_timer)


def is_net(data: Any) -> bool:
    return bool(getattr(data, "curvesmith_net", ""))


def active_object(context: Any) -> Any:
    """The live object being worked on, itself or through its control net; else None."""
    obj = getattr(context, "object", None)
    if obj and is_net(obj.data):
        obj = obj.parent
    return obj if obj and definition_of(obj.data) else None


def open_net(context: Any, obj: Any, selection: list[bool] | None = None) -> None:
    points, edges = obj.data.curvesmith.control_net()
    mesh: Any = bpy.data.meshes.new(f"{obj.name} Control Points")
    mesh.from_pydata(points.tolist(), edges.tolist(), [])
    selected = np.array(selection or [False] * len(points))
    mesh.vertices.foreach_set("select", selected)
    mesh.edges.foreach_set("select", selected[edges].all(axis=1))

    wire = bpy.data.objects.new(mesh.name, mesh)
    wire.parent, wire.show_in_front, wire.hide_render = obj, True, True
    context.scene.collection.objects.link(wire)
    context.view_layer.update()
    for area in context.screen.areas if context.screen else ():
        if area.type == "VIEW_3D" and area.spaces.active.local_view:
            wire.local_view_set(area.spaces.active, True)

    for other in list(context.view_layer.objects.selected):
        other.select_set(False)
    wire.select_set(True)
    context.view_layer.objects.active = wire
    context.tool_settings.mesh_select_mode = (True, False, False)
    with context.temp_override(active_object=wire, object=wire):
        bpy.ops.object.mode_set(mode="EDIT")
    mesh.curvesmith_net = fingerprint(obj.data.curvesmith)  # last, or it would be closed at once


def follow(wire: Any) -> None:
    """If `wire` is a control net, make it and its definition agree. The side that changed wins."""
    if not (wire and is_net(wire.data)) or problem(wire):
        return
    data = wire.parent.data
    shown = _read(wire.data)
    if wire.data.curvesmith_net == fingerprint(data.curvesmith):
        points = data.curvesmith.control_net()[0]
        moved = (shown != points.astype(np.float32)).any(axis=1, keepdims=True)
        if not moved.any():
            return
        with suppress(CurvesmithError), editing(data) as definition:  # the panel shows `status`
            definition.move_control_points(np.where(moved, shown, points))
    if wire.data.is_editmode:
        with suppress(CurvesmithError):
            _write(wire.data, data.curvesmith.control_net()[0])
    wire.data.curvesmith_net = fingerprint(data.curvesmith)


def problem(wire: Any) -> str:
    """Why a control net cannot be followed, or "" if it can.

    A broken net is not repaired, since a running tool may hold pointers into it.
    """
    definition = definition_of(wire.parent.data) if wire.parent else None
    if definition is None:
        return "The object of these control points is gone"
    if reason := why_read_only(wire.parent.data):
        return reason
    try:
        points, edges = definition.control_net()
    except CurvesmithError as error:
        return str(error)
    mesh = _bmesh(wire.data)
    mesh.verts.index_update()
    found = {frozenset(vertex.index for vertex in edge.verts) for edge in mesh.edges}
    if len(mesh.verts) != len(points) or not found >= set(map(frozenset, edges.tolist())):
        return "Control points can only be moved here: undo the change to go on"
    return "" if np.isfinite(_read(wire.data)).all() else "A control point is not finite"


def close_finished_soon() -> None:
    """Remove the nets that have left Edit Mode, once the operator that is running lets go."""
    if bpy.app.background:  # where timers never run
        close_finished()
    elif not bpy.app.timers.is_registered(close_finished):
        bpy.app.timers.register(close_finished)


def close_finished() -> None:
    for wire in _wires():
        if not wire.data.is_editmode:
            follow(wire)
            _close(wire)


def close_all() -> None:
    for wire in _wires():
        _close(wire)


def suspend() -> None:
    """Keep control nets out of a file that is about to be saved."""
    for wire in _wires():
        follow(wire)
        if wire == bpy.context.object and wire.data.is_editmode and not problem(wire):
            _suspended.append((wire.parent, [vertex.select for vertex in _bmesh(wire.data).verts]))
    close_all()


def resume() -> None:
    while _suspended:
        open_net(bpy.context, *_suspended.pop())


def _wires() -> list[Any]:
    # `bpy.data` has no objects while Blender is starting.
    return [obj for obj in getattr(bpy.data, "objects", ()) if is_net(obj.data)]


def _close(wire: Any) -> None:
    wire.data.curvesmith_net = ""  # or a handler would close it too
    if wire.data.is_editmode and wire == getattr(bpy.context, "object", None):
        bpy.ops.object.mode_set(mode="OBJECT")  # Blender never frees a removed object's edit mesh
    for scene in wire.users_scene:
        for layer in scene.view_layers:
            if layer.objects.active == wire and wire.parent in layer.objects.values():
                layer.objects.active = wire.parent
                wire.parent.select_set(True, view_layer=layer)
    mesh = wire.data
    bpy.data.objects.remove(wire)
    if not mesh.users:
        bpy.data.meshes.remove(mesh)


def _bmesh(mesh: Any) -> Any:
    if mesh.is_editmode:
        return bmesh.from_edit_mesh(mesh)
    copy = bmesh.new()
    copy.from_mesh(mesh)
    return copy


def _read(mesh: Any) -> Floats:
    source = _bmesh(mesh)  # named, since its vertices die with it
    return np.array([vertex.co[:] for vertex in source.verts], np.float32)


def _write(mesh: Any, points: Floats) -> None:
    if not np.array_equal(points.astype(np.float32), _read(mesh)):
        for vertex, point in zip(bmesh.from_edit_mesh(mesh).verts, points, strict=True):
            vertex.co = point
        bmesh.update_edit_mesh(mesh, loop_triangles=False, destructive=False)


def _cancel_timer() -> None:
    if bpy.app.timers.is_registered(close_finished):
        bpy.app.timers.unregister(close_finished)
