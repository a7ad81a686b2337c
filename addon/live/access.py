"""Whether data is live, and whether it may be changed now."""

from typing import Any

import bpy

from .timers import windows

FORMAT_VERSION = 3
NEWER_DATA = "Made by a newer Curvesmith and left untouched: update the extension to edit it"

# Undo in these modes knows only their own strokes.
_BRUSH_MODES = {
    "SCULPT": "Sculpt Mode",
    "VERTEX_PAINT": "Vertex Paint",
    "WEIGHT_PAINT": "Weight Paint",
    "TEXTURE_PAINT": "Texture Paint",
    "PARTICLE_EDIT": "Particle Edit",
}


def definition_of(data: Any) -> Any:
    """The definition of a live data-block, or None for any other."""
    if not isinstance(data, bpy.types.ID) or "curvesmith" not in data.bl_rna.properties:
        return None
    # Merely reading `data.curvesmith` would store an empty group in a plain mesh.
    if data.is_property_set("curvesmith") and (definition := getattr(data, "curvesmith", None)):
        return definition if definition.version > 0 else None
    return None


def why_read_only(data: Any) -> str:
    """Why no operator may change a live data-block, or "" if one may."""
    if data.curvesmith.version > FORMAT_VERSION:
        return NEWER_DATA
    if data.library:
        return "Linked from a library: make it local, or override it, to change it"
    if data.override_library:
        return "A library override can change settings only: make it local first"
    if data.is_editmode:
        return "Leave Edit Mode to change the settings"
    return ""


def why_not_in_this_mode(data: Any) -> str:
    """Why the mode that `data` is in could not undo a change of settings, or "" if it could."""
    mode = _BRUSH_MODES.get(mode_of(data))
    return f"Leave {mode} to change the settings" if mode else ""


def mode_of(data: Any) -> str:
    """The mode of an active object that has `data`. No other can be in a brush mode."""
    actives = (window.view_layer.objects.active for window in windows())
    return next((obj.mode for obj in actives if obj and obj.data == data), "OBJECT")
