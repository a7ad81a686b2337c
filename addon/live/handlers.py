"""Every handler of live objects, and the callback of their settings.

Property callbacks do not fire for keyframes and drivers. A new frame fires only the frame handler,
and moving a driver's target only the dependency graph's, so both are needed. They look at nothing
but what Blender reports as updated, so an idle scene costs nothing.
"""

from typing import Any

import bpy
from bpy.props import BoolProperty

from ..registry import Registry
from . import timers
from .access import definition_of, why_read_only
from .building import follow_mode, is_being_edited, refresh
from .following import followers
from .net import lifetime, saving, viewport
from .net.wire import is_wire

_on_screen: list[int] = []  # the address of the dependency graph last seen in a window


def setting_changed(group: Any, _context: Any) -> None:
    if not is_being_edited(group.id_data):
        refresh(group.id_data)
        lifetime.after_setting(group.id_data)


INPUT: dict[str, Any] = {"update": setting_changed, "override": {"LIBRARY_OVERRIDABLE"}}


def register(registry: Registry) -> None:
    has_locked = BoolProperty(
        description="Lock Interface was turned on for animated settings, and is the user's now",
        options={"HIDDEN"},
    )
    registry.add_property(bpy.types.Scene, "curvesmith_has_locked", has_locked)
    for name, handler in {
        "depsgraph_update_post": _after_update,
        "frame_change_post": _after_update,
        "load_pre": lambda *_: viewport.give_back(),
        "load_post": _after_load,
        "save_pre": lambda *_: saving.before_save(),
        "save_post": lambda *_: saving.after_save(),
        "save_post_fail": lambda *_: saving.after_save(),
        "undo_pre": lambda *_: lifetime.before_undo(),
        "redo_pre": lambda *_: lifetime.before_undo(),
        "undo_post": lambda *_: _after_undo("undo"),
        "redo_post": lambda *_: _after_undo("redo"),
    }.items():
        registry.add_handler(getattr(bpy.app.handlers, name), handler)
    registry.callback(timers.cancel, _catch_up)


def _after_update(scene: Any, depsgraph: Any) -> None:
    for evaluated in _updated_data(depsgraph):
        data = evaluated.original
        if definition := definition_of(data):
            if data.animation_data and not why_read_only(data):
                definition.tidy_animation()
            refresh(data, evaluated if data.animation_data else None, depsgraph)
            _protect_renders(scene, data)
    if depsgraph.mode == "VIEWPORT":
        if _on_screen != [depsgraph.as_pointer()]:
            _on_screen[:] = [depsgraph.as_pointer()]
            timers.start(_catch_up)
        follow_mode(depsgraph.view_layer.objects.active)
        lifetime.after_update(depsgraph.view_layer)
        # A q-curve that its control net has just changed is reported to no handler.
        if (active := depsgraph.view_layer.objects.active) and is_wire(active) and active.parent:
            for data in followers([active.parent]):
                refresh(data)


def _after_load(*_: Any) -> None:
    """A file's first evaluation fires no handler, yet its geometry may be out of date.

    An override's is not saved, and a library's is that of the library's frame.
    """
    lifetime.after_load()
    live = [data for data in (*bpy.data.meshes, *bpy.data.curves) if definition_of(data)]
    if stale := [data for data in live if data.override_library or data.animation_data]:
        scene: Any = bpy.context.scene
        bpy.context.evaluated_depsgraph_get()  # only an active one puts keyed values in the panel
        for data in stale:
            data.update_tag()
        scene.frame_set(scene.frame_current, subframe=scene.frame_subframe)


def _after_undo(direction: str) -> None:
    lifetime.after_undo(direction)
    timers.start(_catch_up)


def _catch_up() -> None:
    """After undo or a switch of scene, Blender may evaluate everything and fire no handler."""
    for data in (*bpy.data.meshes, *bpy.data.curves):
        if data.animation_data and definition_of(data):
            bpy.context.evaluated_depsgraph_get()
            data.update_tag()
    for data in followers(bpy.data.objects):  # an undo step may hold a curve that is ahead of them
        refresh(data)
    # The undo step of Apply or Set Origin holds moved geometry, and the settings from before.
    for window in timers.windows():
        for obj in window.view_layer.objects.selected:
            if obj.mode == "OBJECT" and definition_of(obj.data) and not obj.data.animation_data:
                refresh(obj.data)


def _updated_data(depsgraph: Any) -> list[Any]:
    """Evaluated meshes and curves, and the meshes that follow an updated object."""
    if not any(map(depsgraph.id_type_updated, ("MESH", "CURVE", "OBJECT"))):
        return []
    updated = [update.id for update in depsgraph.updates]
    objects = (each.original for each in updated if isinstance(each, bpy.types.Object))
    following = [data.evaluated_get(depsgraph) for data in followers(objects)]
    data = [each for each in updated if isinstance(each, bpy.types.Mesh | bpy.types.Curve)]
    return list(dict.fromkeys(data + following))


def _protect_renders(scene: Any, data: Any) -> None:
    """Blender can crash if a render's handler changes geometry while the viewport draws it."""
    if not (scene.curvesmith_has_locked or scene.library) and data.curvesmith.is_animated():
        scene.curvesmith_has_locked = scene.render.use_lock_interface = True
