"""The wires of control nets that are in the file: those that are open, and strays."""

from typing import Any

import bpy

from ..timers import windows
from . import sync
from .wire import is_wire


def all_wires() -> list[Any]:
    # `bpy.data` has no objects while Blender is starting.
    return [obj for obj in getattr(bpy.data, "objects", ()) if is_wire(obj) and not obj.library]


def open_wires() -> list[tuple[Any, Any]]:
    """Each view layer on screen in which a wire is being edited, with that wire."""
    layers = {window.view_layer for window in windows()} or {bpy.context.view_layer}
    return [
        (layer, obj)
        for layer in layers
        if is_wire(obj := layer.objects.active)
        and obj.mode == "EDIT"
        and not sync.why_cut_off(obj)
        and layer.objects.get(obj.parent.name)
    ]


def is_open(obj: Any) -> bool:
    return any(obj == found for _, found in open_wires())


def remove_orphans() -> None:
    """The mesh of a wire that Blender deleted, with its scene say. No undo step names it."""
    for mesh in [mesh for mesh in bpy.data.meshes if not mesh.users]:
        if getattr(mesh, "curvesmith_net", ""):
            bpy.data.meshes.remove(mesh)
