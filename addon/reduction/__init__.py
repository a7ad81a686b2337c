"""Knot reduction in Blender's menus."""

from pathlib import Path
from typing import Any

import bpy

from ..registry import Registry
from . import preview
from .operators import (
    CURVESMITH_OT_dissolve_knots,
    CURVESMITH_OT_edges_to_curve,
    CURVESMITH_OT_reduce_knots,
)
from .settings import RECOMMENDED


def register(registry: Registry) -> None:
    registry.add_classes(
        CURVESMITH_OT_reduce_knots, CURVESMITH_OT_dissolve_knots, CURVESMITH_OT_edges_to_curve
    )
    for name, draw in {
        "VIEW3D_MT_object_cleanup": _draw_clean_up,
        "VIEW3D_MT_edit_curve_clean": _draw_clean_up,
        "VIEW3D_MT_edit_curves": _draw_clean_up,
        "VIEW3D_MT_edit_greasepencil_cleanup": _draw_clean_up,
        "VIEW3D_MT_object_convert": _draw_edges_to_curve,
        "VIEW3D_MT_edit_mesh_edges": _draw_edges_to_curve,
    }.items():
        if hasattr(bpy.types, name):  # older versions lack some
            registry.add_to_menu(getattr(bpy.types, name), draw)

    folder = str(Path(__file__).parent)
    bpy.utils.register_preset_path(folder)
    registry.callback(bpy.utils.unregister_preset_path, folder)
    preview.register(registry)


def _draw_clean_up(menu: Any, context: Any) -> None:
    menu.layout.separator()
    # Menu Search goes by this text, and "simplify" is what people type.
    text = "Reduce Knots (Simplify)"
    menu.layout.operator(CURVESMITH_OT_reduce_knots.bl_idname, text=text).method = RECOMMENDED
    if context.mode != "OBJECT":
        menu.layout.operator(CURVESMITH_OT_dissolve_knots.bl_idname)


def _draw_edges_to_curve(menu: Any, context: Any) -> None:
    menu.layout.separator()
    menu.layout.operator(CURVESMITH_OT_edges_to_curve.bl_idname)
