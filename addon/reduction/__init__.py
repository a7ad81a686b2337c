"""Knot reduction in Blender's Clean Up menus."""

from typing import Any

import bpy

from ..registry import Registry
from .operators import CURVESMITH_OT_dissolve_knots, CURVESMITH_OT_reduce_knots


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_OT_reduce_knots, CURVESMITH_OT_dissolve_knots)
    registry.add_to_menu(bpy.types.VIEW3D_MT_edit_curve_clean, _draw_clean_up)
    registry.add_to_menu(bpy.types.VIEW3D_MT_object_cleanup, _draw_clean_up)


def _draw_clean_up(menu: Any, context: Any) -> None:
    menu.layout.separator()
    menu.layout.operator(CURVESMITH_OT_reduce_knots.bl_idname)
    if context.mode == "EDIT_CURVE":
        menu.layout.operator(CURVESMITH_OT_dissolve_knots.bl_idname)
