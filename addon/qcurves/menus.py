"""The entries in Blender's menus."""

from typing import Any

import bpy

from .. import live
from ..registry import Registry


def _draw_in_add_menu(menu: Any, _context: Any) -> None:
    layout = menu.layout
    layout.separator()
    layout.operator("curvesmith.add_q_curve", text="q-Curve", icon="CURVE_NCURVE")
    layout.operator("curvesmith.add_q_spline", text="q-Spline", icon="CURVE_BEZCURVE")
    layout.operator("curvesmith.add_q_family", text="q-Curve Family", icon="OUTLINER_OB_CURVES")
    layout.operator("curvesmith.add_conic_arc", text="Conic Arc", icon="SPHERECURVE")
    layout.operator(
        "curvesmith.add_q_curve_from_spline", text="q-Curve from Spline", icon="CURVE_PATH"
    )


def _draw_in_object_menu(menu: Any, context: Any) -> None:
    if getattr(context.object, "type", "") == "CURVE" and not live.active_object(context):
        menu.layout.separator()
        menu.layout.operator("curvesmith.tighten_path", icon="CURVE_BEZCURVE")


def register(registry: Registry) -> None:
    registry.add_to_menu(bpy.types.VIEW3D_MT_curve_add, _draw_in_add_menu)
    registry.add_to_menu(bpy.types.VIEW3D_MT_object, _draw_in_object_menu)
    registry.add_to_menu(bpy.types.VIEW3D_MT_object_context_menu, _draw_in_object_menu)
