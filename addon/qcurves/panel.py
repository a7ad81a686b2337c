"""The q-Curve panel."""

from typing import Any

import bpy

from ...core.errors import CurvesmithError
from .. import live
from ..registry import Registry
from . import sliders


class CURVESMITH_UL_q_points(bpy.types.UIList):
    def draw_item(
        self,
        context: Any,
        layout: Any,
        data: Any,
        item: Any,
        icon: Any,
        active_data: Any,
        active_property: Any,
        index: Any = 0,
        flt_flag: Any = 0,
    ) -> None:
        row = layout.split(factor=0.6)
        row.use_property_split = False
        if not data.is_spline:
            row.label(text=f"Point {index}", icon="DOT")
        elif index % 3:
            row.label(text="Handle", icon="BLANK1")
        else:
            row.label(text=f"Knot {index // 3}", icon="DOT")
        row.prop(item, "weight", text="", emboss=False)


class CURVESMITH_PT_q_curve(live.DefinitionPanel, bpy.types.Panel):
    bl_label = "q-Curve"
    data_type = bpy.types.Curve

    def draw_definition(self, layout: Any, settings: Any) -> None:
        if not settings.is_spline:
            layout.prop(settings, "family")
        sliders.draw_q(layout, settings)
        if settings.note:
            live.draw_message(layout, settings.note)
        if settings.is_spline:
            count = len(settings.points)
            live.draw_figure(layout, "Segments", f"{count // 3}{'' if count % 3 else ' (Cyclic)'}")
            return
        try:
            curve = settings.get_curve()
        except CurvesmithError:  # the message above says why
            return
        conic = f" ({curve.conic_type().title()})" if curve.degree == 2 else ""
        live.draw_figure(layout, "Degree", f"{curve.degree}{conic}")
        if not curve.has_convex_hull_property:
            cause = "a negative weight" if curve.weights.min() < 0 else "q outside 0 to 1"
            warning = f"With {cause}, the curve can leave the convex hull of its points"
            layout.separator()
            live.draw_message(layout, warning, "ERROR")


class CURVESMITH_PT_q_curve_points(live.DefinitionPanel, bpy.types.Panel):
    bl_label = "Control Points"
    bl_parent_id = "CURVESMITH_PT_q_curve"
    data_type = bpy.types.Curve

    def draw_definition(self, layout: Any, settings: Any) -> None:
        live.draw_control_points(layout, settings)
        layout.separator()
        row = layout.row()
        row.template_list(
            "CURVESMITH_UL_q_points", "", settings, "points", settings, "active_index", rows=4
        )
        buttons = row.column(align=True)
        buttons.operator("curvesmith.add_q_point", text="", icon="ADD")
        buttons.operator("curvesmith.remove_q_point", text="", icon="REMOVE")
        if settings.active_index < len(settings.points):
            point = settings.points[settings.active_index]
            layout.separator()
            layout.prop(point, "co")
            layout.prop(point, "weight")


class CURVESMITH_PT_q_curve_tools(live.DefinitionPanel, bpy.types.Panel):
    bl_label = "Tools"
    bl_parent_id = "CURVESMITH_PT_q_curve"
    data_type = bpy.types.Curve

    def draw_definition(self, layout: Any, settings: Any) -> None:
        grid = layout.grid_flow(row_major=True, even_columns=True)
        if not settings.is_spline:
            grid.operator("curvesmith.elevate_q_curve")
            grid.operator("curvesmith.split_q_curve")
            grid.operator("curvesmith.reverse_q_curve")
            grid.operator("curvesmith.add_q_family", text="Add Family").use_active = True
        grid.operator("curvesmith.convert_q_curve")
        grid.operator("curvesmith.make_plain", text="Make Plain Curve")


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_UL_q_points)
    live.add_panels(
        registry, CURVESMITH_PT_q_curve, CURVESMITH_PT_q_curve_points, CURVESMITH_PT_q_curve_tools
    )
