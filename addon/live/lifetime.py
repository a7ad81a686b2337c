"""When a control net's wire goes, and how that stays safe for undo.

Blender's undo steps name their object, and crash if it went without a step of its own. Edit Mode
can end in many ways (Tab, a workspace, another scene), each of which pushes a step that still holds
the wire. So a timer removes the wire and pushes one more, and undo and redo pass over any step that
holds a stray wire. The user only ever rests on a net that is open, or on none.
"""

from dataclasses import dataclass
from typing import Any

import bpy
from bpy.props import StringProperty

from ..registry import Registry
from . import inputs, net, running, timers, viewport, wire
from .wire import is_wire

# A slider that has rested this long has been let go.
SETTLE_SECONDS = 0.3

ops: Any = bpy.ops


@dataclass
class _State:
    may_have_wires: bool = False  # while not, nothing here looks at the scene
    opened: int = 0  # the session_uid of the wire last opened; any other is a copy
    is_undoing: bool = False
    is_tidying: bool = False  # in a handler, which the operators that it calls set off again
    last_shown: str = ""  # the settings before undo, for a wire with no vertex left to name them
    passing: str = ""  # "undo" or "redo", after one of them stopped at a stray wire
    closed_after: int | None = None  # the last operator when a wire went, until a step is pushed


_state = _State()
_saving: list[tuple[Any, Any]] = []  # each view layer and its wire, while a file is written


def register(registry: Registry) -> None:
    opened_with = StringProperty(
        description="On a control net, the checksum of the settings that it was opened with",
        options={"HIDDEN"},
    )
    registry.add_property(bpy.types.Mesh, "curvesmith_net", opened_with)
    running.register(registry)
    registry.callback(_before_unregister)


def open_net(context: Any, owner: Any) -> None:
    net.open_net(context, owner)
    _state.may_have_wires, _state.opened = True, context.view_layer.objects.active.session_uid


def close_nets() -> None:
    """Remove every wire now. For operators, whose own undo step records it."""
    if _state.may_have_wires and (wires := _wires()):
        for obj in wires:
            net.close(obj)
        viewport.give_back()
        _state.closed_after = _last_operator()
        timers.start(_tidy)


def after_update(view_layer: Any) -> None:
    if not _state.may_have_wires or _state.is_undoing or _state.is_tidying:
        return
    net.follow(view_layer.objects.active)
    if not bpy.app.background:
        timers.start(_tidy)
        return
    _state.is_tidying = True
    try:
        _tidy_without_a_window(view_layer)
    finally:
        _state.is_tidying = False


def after_setting(data: Any) -> None:
    """Show a new setting on the wire at once, so that it is in the undo step that comes next."""
    obj: Any = getattr(bpy.context, "object", None)
    if is_wire(obj) and obj.parent and obj.parent.data == data and not _state.is_undoing:
        net.follow(obj)
        if not isinstance(data, bpy.types.Mesh):  # in a mesh's Edit Mode, Blender pushes none
            timers.cancel(_push_setting)
            timers.start(_push_setting, SETTLE_SECONDS)


def before_undo() -> None:
    """Blender keeps a data-block that no step has seen change, so put the owner back for it."""
    timers.cancel(_push_setting)
    _state.is_undoing = True
    for obj in _wires() if _state.may_have_wires else ():
        if obj.mode == "EDIT" and not net.why_cut_off(obj):
            _state.last_shown = inputs.fingerprint(obj.parent.data.curvesmith)
            net.go_back(obj, obj.data.curvesmith_net)


def after_undo(direction: str) -> None:
    _remove_orphans()
    wires = _wires()
    for obj in filter(_is_open, wires):
        _go_back_to_shown(obj)
    _state.is_undoing, _state.closed_after = False, None
    _state.passing = "" if all(map(_is_open, wires)) else direction
    _share_viewport()
    if _state.passing:
        timers.start(_tidy)


def before_save() -> None:
    """The file gets no wire, so it gets the owner as its active object."""
    for layer, obj in _open_wires():
        net.follow(obj)
        _saving.append((layer, obj))
        layer.objects.active = obj.parent
        obj.parent.select_set(True, view_layer=layer)
    viewport.give_back()


def after_save() -> None:
    if _saving:
        _share_viewport([obj for _, obj in _saving])
    while _saving:
        layer, obj = _saving.pop()
        net.activate(obj, layer)


def before_load() -> None:
    viewport.give_back()


def after_load() -> None:
    _state.may_have_wires = True  # an auto-save of format 1 can hold one
    close_nets()
    net.forget_history()
    _state.may_have_wires, _state.passing, _state.closed_after = False, "", None


def _tidy() -> None:
    """Runs between operators, when nothing holds on to a wire."""
    direction, _state.passing = _state.passing, ""
    strays = [obj for obj in _wires() if not _is_open(obj)]
    is_unrecorded, _state.closed_after = _state.closed_after == _last_operator(), None
    with _in_window():
        if strays and direction:
            for step in (getattr(ops.ed, direction), ops.ed.redo):  # the oldest step has no undo
                if step.poll() and step() == {"FINISHED"}:
                    return
            for obj in strays:  # a brush mode's step holds no settings
                _go_back_to_shown(obj)
        mode = _brush_mode(strays)
        for obj in strays:
            net.close(obj)
        _remove_orphans()
        _share_viewport()
        if strays or is_unrecorded:
            ops.ed.undo_push(message="Finish Control Points")
        _pass_on(mode)


def _tidy_without_a_window(view_layer: Any) -> None:
    """Timers never run there, so this runs in a handler."""
    strays = [obj for obj in _wires() if obj.mode != "EDIT"]
    held = next((obj for obj in strays if obj.session_uid == _state.opened), None)
    if held and running.may_be_switching_modes():
        # The wire must outlast the operator, but a script's next line expects the owner.
        is_finished = held == view_layer.objects.active and held.mode == "OBJECT"
        if is_finished and held.parent in view_layer.objects.values():
            view_layer.objects.active = held.parent
            held.parent.select_set(True, view_layer=view_layer)
            held.select_set(False, view_layer=view_layer)
        return
    mode = _brush_mode(strays)
    for obj in strays:
        net.close(obj)
    _share_viewport()
    _pass_on(mode)


def _brush_mode(strays: list[Any]) -> str:
    return next((obj.mode for obj in strays if obj.mode not in ("OBJECT", "EDIT")), "")


def _pass_on(mode: str) -> None:
    """A brush mode that a wire was given was meant for its shape."""
    owner: Any = bpy.context.view_layer.objects.active  # type: ignore
    if mode and owner and owner.type == "MESH":
        ops.object.mode_set("EXEC_DEFAULT", not bpy.app.background, mode=mode)


def _go_back_to_shown(obj: Any) -> None:
    net.go_back(obj, wire.read(obj, len(obj.data.vertices)).fingerprint or _state.last_shown)
    net.follow(obj)


def _push_setting() -> float | None:
    window = _windows()[0]
    if any(operator.bl_idname.startswith("TRANSFORM") for operator in window.modal_operators):
        return SETTLE_SECONDS
    if _open_wires():
        with _in_window():
            ops.ed.undo_push(message="Change Setting")
    return None


def _before_unregister() -> None:
    had_wires = bool(_wires())
    close_nets()
    if had_wires and not bpy.app.background and _windows():
        with _in_window():
            ops.ed.undo_push(message="Finish Control Points")
    timers.cancel(_tidy)
    timers.cancel(_push_setting)


def _remove_orphans() -> None:
    """The mesh of a wire that Blender deleted, with its scene say. No undo step names it."""
    for mesh in [mesh for mesh in bpy.data.meshes if not mesh.users]:
        if getattr(mesh, "curvesmith_net", ""):
            bpy.data.meshes.remove(mesh)


def _share_viewport(open_wires: list[Any] | None = None) -> None:
    wires = _wires()
    _state.may_have_wires = bool(wires)
    open_wires = open_wires or list(filter(_is_open, wires))
    for obj in open_wires:
        viewport.borrow(obj.users_scene[0], obj.data["select_mode"])
    if not open_wires:
        viewport.give_back()


def _wires() -> list[Any]:
    # `bpy.data` has no objects while Blender is starting.
    return [obj for obj in getattr(bpy.data, "objects", ()) if is_wire(obj) and not obj.library]


def _open_wires() -> list[tuple[Any, Any]]:
    """Each view layer on screen in which a wire is being edited, with that wire."""
    layers = {window.view_layer for window in _windows()} or {bpy.context.view_layer}
    return [
        (layer, obj)
        for layer in layers
        if is_wire(obj := layer.objects.active)
        and obj.mode == "EDIT"
        and not net.why_cut_off(obj)
        and layer.objects.get(obj.parent.name)
    ]


def _is_open(obj: Any) -> bool:
    return any(obj == found for _, found in _open_wires())


def _windows() -> list[Any]:
    return [window for manager in bpy.data.window_managers for window in manager.windows]


def _in_window() -> Any:
    context: Any = bpy.context
    return context.temp_override(window=_windows()[0])


def _last_operator() -> int:
    """Only an operator that pushes an undo step is listed; one called by a script does neither."""
    manager: Any = bpy.context.window_manager
    return manager.operators[-1].as_pointer() if manager and manager.operators else 0
