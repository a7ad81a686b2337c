"""The panel of a live shape."""

from typing import Any

import bpy
import numpy as np

from ...core.shapes import placement
from ...core.shapes.loft import LOFT_PARAMETERS
from ...core.shapes.parameters import OUTLINE_PARAMETERS, TOLERANCE
from ...core.shapes.solids.catalogue import KINDS, REVOLVED
from .. import live
from ..registry import Registry
from ..units import in_scene_units
from .properties import draw_parameters, draw_shape


class CURVESMITH_OT_reset_control_points(live.DefinitionOperator):
    """Put every control point back where the parameters, or the imported file, have it"""

    bl_idname = "curvesmith.reset_control_points"
    bl_label = "Reset Control Points"
    data_type = bpy.types.Mesh

    def run(self, context: Any) -> None:
        with live.editing(self.definition(context).id_data) as settings:
            settings.write_offsets(np.zeros_like(settings.read_offsets()))


class CURVESMITH_PT_shape(live.DefinitionPanel, bpy.types.Panel):
    bl_label = "Bézier Shape"
    data_type = bpy.types.Mesh

    def draw_definition(self, layout: Any, settings: Any) -> None:
        if waiting := settings.waiting():
            live.draw_message(layout, f"Waiting: {', '.join(waiting)}", "TIME")
        if kind := KINDS.get(settings.shape):
            draw_shape(layout, settings, kind)
            if np.any(placement.stretches(settings.matrix()) != 1):
                live.draw_message(layout, "An applied scale stretches these sizes")
        if settings.lofted and settings.sources:
            column = layout.column()
            column.active = bool(settings.followed_objects())
            draw_parameters(column, settings, LOFT_PARAMETERS)
        if not settings.is_as_set():
            return
        volume, area = settings.measures()
        column = layout.column(align=True)
        inside = "Not closed" if volume is None else in_scene_units(volume, "VOLUME", 4)
        live.draw_figure(column, "Volume", inside)
        live.draw_figure(column, "Area", in_scene_units(area, "AREA", 4))


class CURVESMITH_PT_shape_mesh(live.DefinitionPanel, bpy.types.Panel):
    bl_label = "Mesh"
    bl_parent_id = "CURVESMITH_PT_shape"
    data_type = bpy.types.Mesh

    def draw_definition(self, layout: Any, settings: Any) -> None:
        draw_parameters(layout, settings, settings.mesh_parameters())
        live.draw_figure(layout, "Faces", f"{len(settings.id_data.polygons):,}")
        row = layout.row()
        row.operator("curvesmith.rebuild", icon="FILE_REFRESH")
        row.operator("curvesmith.make_plain")


class CURVESMITH_PT_shape_control_points(live.DefinitionPanel, bpy.types.Panel):
    bl_label = "Control Points"
    bl_parent_id = "CURVESMITH_PT_shape"
    data_type = bpy.types.Mesh

    def draw_definition(self, layout: Any, settings: Any) -> None:
        live.draw_control_points(layout, settings)
        if settings.sources:
            _draw_following(layout, settings)
        if settings.edits_its_curves():
            if not settings.lofted:
                layout.prop(settings, "edit_profile")
            elif settings.read_offsets().any():
                layout.operator(CURVESMITH_OT_reset_control_points.bl_idname, icon="LOOP_BACK")
            return
        if settings.shape == REVOLVED.name:
            row = layout.row(align=True)
            row.operator("curvesmith.add_ring", icon="ADD")
            row.operator("curvesmith.remove_ring", icon="REMOVE")
            layout.prop(settings, "edit_profile")
        if settings.shows_profile():
            layout.prop(settings, "keep_smooth")
            return
        column = layout.column(heading="Keep")
        column.prop(settings, "keep_smooth", text="Smooth")
        if settings.shape:
            column.prop(settings, "keep_symmetric", text="Symmetric")
        row = layout.row()
        row.enabled = bool(settings.read_offsets().any())
        row.operator(CURVESMITH_OT_reset_control_points.bl_idname, text="Reset", icon="LOOP_BACK")
        if settings.shape:
            text = "Edits are added on top of the parameters, and scale with the shape's size"
        else:
            text = "Edits are added on top of the patches"
        live.draw_message(layout, text)


def _draw_following(layout: Any, settings: Any) -> None:
    if not settings.has_sources():
        live.draw_message(layout, live.following.GONE)
        return
    layout.prop(settings, "follow")
    if settings.follow:
        draw_parameters(layout, settings, [TOLERANCE] if settings.lofted else OUTLINE_PARAMETERS)


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_OT_reset_control_points)
    live.add_panels(
        registry, CURVESMITH_PT_shape, CURVESMITH_PT_shape_mesh, CURVESMITH_PT_shape_control_points
    )
