"""Quantities as text, in the scene's units."""

from typing import Any

import bpy

_POWERS = {"LENGTH": 1, "AREA": 2, "VOLUME": 3}


def in_scene_units(value: float, category: str, digits: int) -> str:
    context: Any = bpy.context
    units = context.scene.unit_settings
    if units.system == "NONE":
        return f"{value:.{digits}g}"
    scaled = value * units.scale_length ** _POWERS[category]
    return bpy.utils.units.to_string(units.system, category, scaled, precision=digits)
