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

from ...registry import Registry
from .. import inputs, timers
from ..timers import in_window, windows
from . import running, sync, viewport, wire
from .finding import all_wires, is_open, open_wires, remove_orphans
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


def register(registry: Registry) -> None:
    opened_with = StringProperty(
        description="On a control net, the checksum of the settings that it was opened with",
        options={"HIDDEN"},
    )
    registry.add_property(bpy.types.Mesh, "curvesmith_net", opened_with)
    running.register(registry)
    registry.callback(_before_unregister)


def open_net(context: Any, owner: Any) -> None:
    sync.open_net(context, owner)
    _state.may_have_wires, _state.opened = True, context.view_layer.objects.active.session_uid


def close_nets() -> None:
    """Remove every wire now. For operators, whose own undo step records it."""
    if _state.may_have_wires and (wires := all_wires()):
        for obj in wires:
            sync.close(obj)
        viewport.give_back()
        _state.closed_after = _last_operator()
        timers.start(_tidy)


def after_update(view_layer: Any) -> None:
    if not _state.may_have_wires or _state.is_undoing or _state.is_tidying:
        return
    sync.follow(view_layer.objects.active)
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
    if is_wire(obj) and obj.parent and obj.parent.data == data:
        sync.follow(obj)
        if not isinstance(data, bpy.types.Mesh):  # in a mesh's Edit Mode, Blender pushes none
            timers.cancel(_push_setting)
            timers.start(_push_setting, SETTLE_SECONDS)


def before_undo() -> None:
    """Put each owner back as its net found it: undo reloads only data that a step saw change."""
    timers.cancel(_push_setting)
    _state.is_undoing = True
    for obj in all_wires() if _state.may_have_wires else ():
        if obj.mode == "EDIT" and not sync.why_cut_off(obj):
            _state.last_shown = inputs.fingerprint(obj.parent.data.curvesmith)
            sync.go_back(obj, obj.data.curvesmith_net)


def after_undo(direction: str) -> None:
    remove_orphans()
    wires = all_wires()
    for obj in filter(is_open, wires):
        _go_back_to_shown(obj)
    _state.is_undoing, _state.closed_after = False, None
    _state.passing = "" if all(map(is_open, wires)) else direction
    _share_viewport()
    if _state.passing:
        timers.start(_tidy)


def after_load() -> None:
    _state.may_have_wires = True  # an auto-save of format 1 can hold one
    close_nets()
    sync.forget_history()
    _state.may_have_wires, _state.passing, _state.closed_after = False, "", None


def _tidy() -> float | None:
    """Remove stray wires, or undo past them. Runs between operators, when none holds a wire."""
    direction, _state.passing = _state.passing, ""
    strays = [obj for obj in all_wires() if not is_open(obj)]
    is_unrecorded, _state.closed_after = _state.closed_after == _last_operator(), None
    with in_window():
        if strays and direction:
            for step in (getattr(ops.ed, direction), ops.ed.redo):  # the oldest step has no undo
                if step.poll() and step() == {"FINISHED"}:
                    return 0  # again, as this step may hold a stray too
            for obj in strays:  # a brush mode's step holds no settings
                _go_back_to_shown(obj)
        mode = _brush_mode(strays)
        for obj in strays:
            sync.close(obj)
        remove_orphans()
        _share_viewport()
        if strays or is_unrecorded:
            ops.ed.undo_push(message="Finish Control Points")
        _give_mode_to_owner(mode)
    return None


def _tidy_without_a_window(view_layer: Any) -> None:
    """Timers never run there, so this runs in a handler."""
    strays = [obj for obj in all_wires() if obj.mode != "EDIT"]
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
        sync.close(obj)
    _share_viewport()
    _give_mode_to_owner(mode)


def _brush_mode(strays: list[Any]) -> str:
    return next((obj.mode for obj in strays if obj.mode not in ("OBJECT", "EDIT")), "")


def _give_mode_to_owner(mode: str) -> None:
    """A brush mode that a wire was given was meant for its shape."""
    owner: Any = bpy.context.view_layer.objects.active  # type: ignore
    if mode and owner and owner.type == "MESH":
        ops.object.mode_set("EXEC_DEFAULT", not bpy.app.background, mode=mode)


def _go_back_to_shown(obj: Any) -> None:
    sync.go_back(obj, wire.read(obj, len(obj.data.vertices)).fingerprint or _state.last_shown)
    sync.follow(obj)


def _push_setting() -> float | None:
    window = windows()[0]
    if any(operator.bl_idname.startswith("TRANSFORM") for operator in window.modal_operators):
        return SETTLE_SECONDS
    if open_wires():
        with in_window():
            ops.ed.undo_push(message="Change Setting")
    return None


def _before_unregister() -> None:
    had_wires = bool(all_wires())
    close_nets()
    if had_wires and not bpy.app.background and windows():
        with in_window():
            ops.ed.undo_push(message="Finish Control Points")
    timers.cancel(_tidy)
    timers.cancel(_push_setting)


def _share_viewport() -> None:
    _state.may_have_wires = bool(all_wires())
    being_edited = open_wires() if _state.may_have_wires else []
    for _, obj in being_edited:
        viewport.borrow(obj.users_scene[0], obj.data["select_mode"])
    if not being_edited:
        viewport.give_back()


def _last_operator() -> int:
    """Only an operator that pushes an undo step is listed; one called by a script does neither."""
    manager: Any = bpy.context.window_manager
    return manager.operators[-1].as_pointer() if manager and manager.operators else 0
