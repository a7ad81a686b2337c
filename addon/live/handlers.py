"""Every handler of the extension.

Property callbacks do not fire for keyframes and drivers. A new frame fires only the frame handler,
and moving a driver's target only the dependency graph's, so both are needed. They look at nothing
but what Blender reports as updated, so an idle scene costs nothing.
"""

from typing import Any

import bpy

from ..registry import Registry
from . import net
from .definition import definition_of, refresh


def register(registry: Registry) -> None:
    handlers = bpy.app.handlers
    registry.add_handler(handlers.depsgraph_update_post, _after_update)
    registry.add_handler(handlers.frame_change_post, _after_update)
    registry.add_handler(handlers.load_post, _after_load)
    registry.add_handler(handlers.save_pre, _before_save)
    registry.add_handler(handlers.save_post, _after_save)
    registry.add_handler(handlers.save_post_fail, _after_save)


def _after_update(scene: Any, depsgraph: Any) -> None:
    for evaluated in _updated_data(depsgraph):
        data = evaluated.original
        if net.is_net(data) and not data.is_editmode:
            net.close_finished_soon()
        elif definition_of(data):
            refresh(data, evaluated if data.animation_data else None)
            _protect_renders(scene, data)
    if depsgraph.mode == "VIEWPORT":
        net.follow(depsgraph.view_layer.objects.active)


def _after_load(*_: Any) -> None:
    """A file's first evaluation fires no handler, yet its geometry may be out of date.

    An override's is not saved, and a library's is that of the library's frame.
    """
    net.close_all()  # an auto-save can hold one
    live = [data for data in (*bpy.data.meshes, *bpy.data.curves) if definition_of(data)]
    if any(data.override_library or data.animation_data for data in live):
        scene: Any = bpy.context.scene
        scene.frame_set(scene.frame_current, subframe=scene.frame_subframe)


def _before_save(*_: Any) -> None:
    net.suspend()


def _after_save(*_: Any) -> None:
    net.resume()


def _updated_data(depsgraph: Any) -> list[Any]:
    if not (depsgraph.id_type_updated("MESH") or depsgraph.id_type_updated("CURVE")):
        return []
    updated = (update.id for update in depsgraph.updates)
    return [data for data in updated if isinstance(data, bpy.types.Mesh | bpy.types.Curve)]


def _protect_renders(scene: Any, data: Any) -> None:
    """Blender can crash if a render's handler changes geometry while the viewport draws it."""
    if data.animation_data and not scene.library and not scene.render.use_lock_interface:
        scene.render.use_lock_interface = True
