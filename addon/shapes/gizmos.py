"""Gizmos for the active shape: an arrow for each size, and a circle at its widest ring.

Each starts an operator, since before Blender 4.3 a gizmo that sets a property has no undo step.
"""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.props import StringProperty
from bpy_extras import view3d_utils
from mathutils import Matrix, Vector, geometry

from ...core.errors import CurvesmithError
from ...core.shapes.parameters import Parameter
from ...core.shapes.solids.catalogue import KINDS
from .. import live
from ..registry import Registry
from ..units import in_scene_units

RING = "widest"
RING_MARGIN = 1.04  # so that the surface does not hide it
ARROW_LENGTH = 0.3
PRECISION = 0.1  # with Shift


@dataclass(frozen=True)
class Grip:
    """Where a parameter is held, in world space."""

    parameter: Parameter
    axis: int
    place: Vector
    per_unit: Vector  # how far it moves when the parameter grows by one
    matrix: Matrix  # of its gizmo


def grips(context: Any) -> dict[str, Grip]:
    """Those of the active object, if it is a shape whose settings can be changed now."""
    obj = context.object
    if obj is None or obj.type != "MESH" or obj.mode != "OBJECT" or not obj.select_get():
        return {}
    settings = live.definition_of(obj.data)
    if not settings or settings.shape not in KINDS or not settings.is_as_set():
        return {}
    if live.why_read_only(obj.data) or not obj.visible_get():
        return {}
    try:
        solid = settings.own_surface()
    except CurvesmithError:
        return {}
    kind, box = KINDS[settings.shape], solid.form.box * solid.half_extents
    world, found = obj.matrix_world @ Matrix(settings.matrix().tolist()), {}
    for size, one in zip(kind.sizes, np.identity(len(kind.sizes)), strict=True):
        axis = int(np.flatnonzero(kind.half_extents(*one))[0])
        place, reach = box.mean(axis=0), np.identity(3)[axis] * box[1, axis]
        place[axis] = box[1, axis]
        per_unit = world.to_3x3() @ Vector(reach / getattr(settings, size.name))
        turn = per_unit.to_track_quat("Z", "Y")
        at = world @ Vector(place)
        found[size.name] = Grip(size, axis, at, per_unit, Matrix.LocRotScale(at, turn, None))
    for ring in (p for p in kind.proportions if p.name == RING):
        net = obj.matrix_world @ Matrix(settings.net_matrix().tolist())
        x, y, z = solid.half_extents
        matrix = net @ Matrix.Translation((0, 0, (2 * settings.widest - 1) * z))
        matrix @= Matrix.Diagonal((x * RING_MARGIN, y * RING_MARGIN, x * RING_MARGIN, 1))
        per_unit = net.to_3x3() @ Vector((0, 0, 2 * z))
        found[RING] = Grip(ring, 2, matrix.translation, per_unit, matrix)
    return {name: grip for name, grip in found.items() if grip.per_unit.length > 0}


class CURVESMITH_OT_drag_parameter(bpy.types.Operator):
    """Drag to change the shape. Hold Shift for precision"""

    bl_idname = "curvesmith.drag_parameter"
    bl_label = "Adjust Shape"
    bl_options = {"UNDO", "INTERNAL", "BLOCKING"}

    parameter: StringProperty(name="Parameter", description="Name of the setting to change")

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.region_data is not None and bool(grips(context))

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        grip = grips(context).get(properties.parameter)
        return f"{grip.parameter.label}: drag to change it" if grip else ""

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if self.parameter not in (found := grips(context)):
            return {"CANCELLED"}
        self._grip = grip = found[self.parameter]
        self._first = self._value = getattr(context.object.data.curvesmith, self.parameter)
        # Measured where the mouse took hold, which on the circle is far from the axis.
        origin, direction = _ray(context, event)
        self._held = origin + (grip.place - origin).project(direction)
        self._last = 0.0
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        settings, parameter = context.object.data.curvesmith, self._grip.parameter
        if event.type == "MOUSEMOVE":
            along = self._along(context, event)
            self._value += (along - self._last) * (PRECISION if event.shift else 1)
            self._last = along
            least = self._first / 100 if parameter.kind == "LENGTH" else 0
            value = min(max(self._value, parameter.minimum, least), parameter.maximum)
            setattr(settings, self.parameter, value)
            shown = in_scene_units(value, "LENGTH", 4) if least else f"{value:.3f}"
            context.area.header_text_set(f"{parameter.label}: {shown}")
        elif event.type in ("ESC", "RIGHTMOUSE"):
            setattr(settings, self.parameter, self._first)
            context.area.header_text_set(None)
            return {"CANCELLED"}
        elif event.type in ("LEFTMOUSE", "RET") and event.value == "RELEASE":
            context.area.header_text_set(None)
            return {"FINISHED"}
        return {"RUNNING_MODAL"}

    def _along(self, context: Any, event: Any) -> float:
        """By how much the parameter must grow for its grip to be under the mouse."""
        (origin, direction), step = _ray(context, event), self._grip.per_unit
        if abs(direction.dot(step.normalized())) > 0.995:  # seen end on, it would shoot away
            return self._last
        ahead = self._held + step.normalized()
        nearest: Any = geometry.intersect_line_line(self._held, ahead, origin, origin + direction)
        return (nearest[0] - self._held).dot(step) / step.length_squared if nearest else self._last


def _ray(context: Any, event: Any) -> tuple[Any, Any]:
    view = context.region, context.region_data, (event.mouse_region_x, event.mouse_region_y)
    origin = view3d_utils.region_2d_to_location_3d(*view, context.object.matrix_world.translation)
    return origin, view3d_utils.region_2d_to_vector_3d(*view)


class CURVESMITH_GGT_shape(bpy.types.GizmoGroup):
    bl_label = "Bézier Shape"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT", "SHOW_MODAL_ALL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.space_data.show_gizmo_context and bool(grips(context))

    def setup(self, context: Any) -> None:
        gizmos: Any = self.gizmos
        theme = context.preferences.themes[0].user_interface
        for color in (theme.axis_x, theme.axis_y, theme.axis_z):
            arrow = gizmos.new("GIZMO_GT_arrow_3d")
            arrow.draw_style, arrow.length, arrow.color = "BOX", ARROW_LENGTH, color
        ring = gizmos.new("GIZMO_GT_dial_3d")
        ring.use_draw_scale, ring.color, ring.select_bias = False, theme.gizmo_primary, -1
        ring.draw_options = {"CLIP"}
        for gizmo in gizmos:
            gizmo.line_width, gizmo.alpha, gizmo.use_draw_modal = 2, 0.8, True
            gizmo.color_highlight, gizmo.alpha_highlight = theme.gizmo_hi, 1

    def draw_prepare(self, context: Any) -> None:
        gizmos: Any = self.gizmos
        by_gizmo = {3 if name == RING else g.axis: g for name, g in grips(context).items()}
        for index, gizmo in enumerate(gizmos):
            gizmo.hide = index not in by_gizmo
            if grip := by_gizmo.get(index):
                gizmo.matrix_basis = grip.matrix
                if not gizmo.is_modal:
                    drag = gizmo.target_set_operator(CURVESMITH_OT_drag_parameter.bl_idname)
                    drag.parameter = grip.parameter.name


def register(registry: Registry) -> None:
    if not bpy.app.background:
        registry.add_classes(CURVESMITH_OT_drag_parameter, CURVESMITH_GGT_shape)
