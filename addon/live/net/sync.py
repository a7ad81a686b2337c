"""Opening and closing a wire, and keeping it and its definition in agreement.

All of Blender's tools work on the wire, and `follow` copies it into the definition of its parent.
`lifetime` decides when a wire goes, and keeps that safe for undo.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import bpy
import numpy as np

from ....core.errors import CurvesmithError
from .. import inputs
from ..access import definition_of, why_read_only
from ..building import editing
from . import viewport, wire
from .wire import is_wire


class _Settings(NamedTuple):
    values: inputs.Inputs
    point_count: int
    built: str  # the fingerprint of those that the geometry showed: others, if these give none


_history: dict[str, _Settings] = {}  # all that a wire has shown, by fingerprint, for undo
_selected: list[int] = []  # the control points that were selected at the last look


def active_object(context: Any) -> Any:
    """The live object being worked on, itself or through its control net; else None."""
    obj: Any = getattr(context, "object", None)
    if is_wire(obj):
        obj = obj.parent
    return obj if obj and definition_of(obj.data) else None


def open_net(context: Any, owner: Any) -> None:
    owner.data.curvesmith.prepare_control_net()
    fingerprint = _remember(owner.data.curvesmith)
    obj = wire.new(owner, fingerprint)
    context.scene.collection.objects.link(obj)
    context.view_layer.update()
    for area in context.screen.areas if context.screen else ():
        if area.type == "VIEW_3D" and area.spaces.active.local_view:
            obj.local_view_set(area.spaces.active, True)

    for other in list(context.view_layer.objects.selected):
        other.select_set(False)
    activate(obj, context.view_layer)
    obj.data["select_mode"] = [int(on) for on in context.tool_settings.mesh_select_mode]
    viewport.borrow(context.scene, obj.data["select_mode"])
    _set_mode(obj, context.scene, context.view_layer, "EDIT")
    obj.data.curvesmith_net = fingerprint  # last, or it would be closed at once


def activate(obj: Any, layer: Any) -> None:
    """Make a wire the active object."""
    obj.select_set(True, view_layer=layer)
    layer.objects.active = obj
    # Unselected, a curve would be as black as its net. Selected, a mesh would enter Edit Mode too.
    obj.parent.select_set(obj.parent.type == "CURVE", view_layer=layer)


def follow(obj: Any) -> None:
    """If `obj` is a wire, make it and its definition agree. The side that changed wins."""
    if not is_wire(obj) or why_cut_off(obj):
        return
    data = obj.parent.data
    with suppress(CurvesmithError):  # `status` says why there is no net
        points = data.curvesmith.control_net()[0]
        shown = wire.read(obj, len(points))
        if shown.selected != _selected and len(shown.selected) == 1:
            data.curvesmith.select_control_point(shown.selected[0])
        _selected[:] = shown.selected
        if shown.fingerprint == inputs.fingerprint(data.curvesmith):
            moved = shown.present & (shown.points != points.astype(np.float32)).any(axis=1)
            if not moved.any():
                return
            with suppress(CurvesmithError), editing(data) as definition:
                definition.move_control_points(np.where(moved[:, None], shown.points, points))
        elif (old := _history.get(shown.fingerprint)) and old.point_count != len(points):
            wire.refill(obj, _remember(data.curvesmith))
        wire.write(obj, data.curvesmith.control_net()[0], _remember(data.curvesmith))


def go_back(obj: Any, fingerprint: str) -> None:
    """Give the owner of a wire the settings that it had earlier."""
    if fingerprint not in _history:
        return
    for state in dict.fromkeys((_history[fingerprint].built, fingerprint)):
        if state in _history and not why_cut_off(obj):
            with suppress(CurvesmithError), editing(obj.parent.data) as definition:
                inputs.restore(definition, _history[state].values)


def forget_history() -> None:
    _history.clear()


def why_cut_off(obj: Any) -> str:
    """Why a wire can no longer change its owner, or "" if it can."""
    if not (obj.parent and definition_of(obj.parent.data)):
        return "The object of these control points is gone"
    return why_read_only(obj.parent.data)


def problem(obj: Any) -> str:
    """Why the result is not what a wire shows, or "" if it is."""
    if reason := why_cut_off(obj) or obj.parent.data.curvesmith.status:
        return reason
    try:
        count = len(obj.parent.data.curvesmith.control_net()[0])
    except CurvesmithError as error:
        return str(error)
    shown = wire.read(obj, count)
    if shown.vertex_count != count or not shown.present.all():
        return "Control points can only be moved: those added or deleted here are ignored"
    return ""


def close(obj: Any) -> None:
    """Remove a wire, and hand its place in every view layer to its owner."""
    follow(obj)
    owner, mesh = obj.parent, obj.data
    mesh.curvesmith_net = ""  # or a handler would close it too
    for scene in obj.users_scene:
        for layer in scene.view_layers:
            active = layer.objects.active
            if obj.mode != "OBJECT" and obj in layer.objects.values():
                layer.objects.active = obj
                _set_mode(obj, scene, layer, "OBJECT")  # Blender frees no removed object's modes
                layer.objects.active = active
            if active == obj and owner in layer.objects.values():
                layer.objects.active = owner
                owner.select_set(True, view_layer=layer)
    bpy.data.objects.remove(obj)
    if not mesh.users:
        bpy.data.meshes.remove(mesh)


def _set_mode(obj: Any, scene: Any, layer: Any, mode: str) -> None:
    context: Any = bpy.context
    members = {"scene": scene, "view_layer": layer, "active_object": obj, "object": obj}
    with context.temp_override(**members):
        if bpy.ops.object.mode_set.poll():  # type: ignore
            bpy.ops.object.mode_set(mode=mode)  # type: ignore


def _remember(definition: Any) -> str:
    fingerprint = inputs.fingerprint(definition)
    count = len(definition.control_net()[0])
    _history[fingerprint] = _Settings(inputs.snapshot(definition), count, definition.inputs)
    return fingerprint
