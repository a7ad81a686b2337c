"""The operators of Add > Curve: a q-curve, a family over q, a conic arc, and one from a spline."""

from math import radians
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty
from bpy_extras.object_utils import object_data_add

from ...core.errors import CurvesmithError
from ...core.qcurves import QCurve, checks, edits, presets
from .. import live
from ..base import Operator
from ..registry import Registry
from . import sliders, spline_io
from .definition import family_property, new_q_curve
from .sliders import q_property

MAX_FAMILY_SIZE = 256
Q_PROPERTIES = ("q", "q_start", "q_end")


def _length(name: str, description: str, default: float) -> Any:
    return FloatProperty(
        name=name, description=description, default=default, min=1e-6, soft_min=0.001, unit="LENGTH"
    )


def _degree() -> Any:
    return IntProperty(
        name="Degree",
        description="Use one more control point than this",
        default=3,
        min=1,
        max=checks.MAX_DEGREE,
        soft_max=30,
    )


def _size() -> Any:
    return _length("Size", "Set the distance between the ends", 2)


def _draw_properties(layout: Any, operator: Any, names: tuple[str, ...]) -> None:
    obj = live.active_object(bpy.context)  # in a redo panel, the curve that was added
    settings = obj.data.curvesmith if obj and obj.type == "CURVE" else None
    for name in names:
        layout.prop(operator, sliders.field(name, settings) if name in Q_PROPERTIES else name)


class AddCurve(live.AddOperator):
    def visible_properties(self) -> tuple[str, ...]:
        raise NotImplementedError

    def draw_settings(self, layout: Any) -> None:
        _draw_properties(layout, self, self.visible_properties())


class CURVESMITH_OT_add_q_curve(AddCurve):
    """Construct a rational q-Bézier or Lupaş curve"""

    bl_idname = "curvesmith.add_q_curve"
    bl_label = "Add q-Curve"

    family: family_property()
    q: q_property()
    degree: _degree()
    size: _size()

    def visible_properties(self) -> tuple[str, ...]:
        return ("family", "q", "degree", "size")

    def run(self, context: Any) -> None:
        curve = QCurve(presets.arch(self.degree, self.size), self.q, family=self.family)
        self.add_object(context, new_q_curve(curve))


class CURVESMITH_OT_add_q_family(AddCurve):
    """Construct curves on the same control points over a range of q"""

    bl_idname = "curvesmith.add_q_family"
    bl_label = "Add q-Curve Family"

    use_active: BoolProperty(
        name="Copy Active Curve",
        description="Copy the active q-curve, with its points, bevel and materials",
        options={"SKIP_SAVE"},
    )
    family: family_property()
    q_start: q_property("q Start", 0.2)
    q_end: q_property("q End", 1.0)
    count: IntProperty(
        name="Count",
        description="Set the number of curves",
        default=5,
        min=2,
        max=MAX_FAMILY_SIZE,
        soft_max=32,
    )
    degree: _degree()
    size: _size()

    def visible_properties(self) -> tuple[str, ...]:
        own = () if self.use_active else ("family", "degree", "size")
        return ("q_start", "q_end", "count", "use_active", *own)

    def is_placed(self) -> bool:
        return not self.use_active

    def run(self, context: Any) -> None:
        source = self._source(context) if self.use_active else None
        if source:
            model = source.data.curvesmith.get_curve()
        else:
            model = QCurve(presets.arch(self.degree, self.size), family=self.family)
        curves = [
            edits.storable(QCurve(model.points, q, model.weights, model.family))
            for q in np.linspace(self.q_start, self.q_end, self.count, dtype=np.float32)
        ]

        names = [f"q-Curve q={curve.q:.4g}" for curve in curves]
        if source:
            live.enter_object_mode(context)
            source.select_set(False)
        else:
            data = new_q_curve(curves.pop(0), names.pop(0))
            source = self.add_object(context, data)
        for curve, name in zip(curves, names, strict=True):
            copy = copy_with_curve(context, source, curve)
            copy.name = copy.data.name = name
            live.animation.repath(copy.data, lambda path: None if path == "curvesmith.q" else path)
            context.view_layer.objects.active = copy

    @staticmethod
    def _source(context: Any) -> Any:
        obj = live.active_object(context)
        if obj is None or obj.type != "CURVE":
            raise CurvesmithError("The active object is not a q-curve")
        if reason := live.why_read_only(obj.data) or obj.data.curvesmith.status:
            raise CurvesmithError(reason)
        return obj


class CURVESMITH_OT_add_conic_arc(AddCurve):
    """Construct an exact arc of a circle, ellipse, parabola or hyperbola as a q-curve"""

    bl_idname = "curvesmith.add_conic_arc"
    bl_label = "Add Conic Arc"

    conic: EnumProperty(
        name="Conic",
        description="Choose the kind of arc",
        items=[
            ("CIRCLE", "Circle", "An arc of a circle"),
            ("ELLIPSE", "Ellipse", "An arc of an ellipse"),
            ("PARABOLA", "Parabola", "A parabolic arch"),
            ("HYPERBOLA", "Hyperbola", "A hyperbolic arch"),
        ],
    )
    radius: _length("Radius", "Set the circle's radius", 1)
    radii: FloatVectorProperty(
        name="Radii",
        description="Set the ellipse's radius along each axis",
        size=2,
        default=(1.5, 1),
        min=1e-6,
        soft_min=0.001,
        subtype="XYZ_LENGTH",
    )
    angle: FloatProperty(
        name="Angle",
        description="Set how far the arc sweeps from the X axis",
        default=radians(90),
        min=radians(0.1),
        max=radians(360),
        subtype="ANGLE",
    )
    width: _length("Width", "Set the distance between the ends", 2)
    height: _length("Height", "Set the height of the arch", 1)
    sharpness: FloatProperty(
        name="Sharpness",
        description="Pull the hyperbola toward its asymptotes. 1 would be a parabola",
        default=2,
        min=1.001,
        max=1000,
        soft_max=16,
    )
    family: family_property()
    q: q_property(default=1)

    def visible_properties(self) -> tuple[str, ...]:
        sizes = {
            "CIRCLE": ("radius", "angle"),
            "ELLIPSE": ("radii", "angle"),
            "PARABOLA": ("width", "height"),
            "HYPERBOLA": ("width", "height", "sharpness"),
        }
        return ("conic", *sizes[self.conic], "family", "q")

    def run(self, context: Any) -> None:
        if self.conic in ("CIRCLE", "ELLIPSE"):
            x, y = (self.radius, self.radius) if self.conic == "CIRCLE" else self.radii
            curve = presets.elliptic_arc((x, y), self.angle, self.q, self.family)
        else:
            weight = self.sharpness if self.conic == "HYPERBOLA" else 1
            curve = presets.conic_arch(self.width, self.height, weight, self.q, self.family)
        self.add_object(context, new_q_curve(curve, "Conic Arc"))


class CURVESMITH_OT_add_q_curve_from_spline(Operator):
    """Construct a q-curve on the points of the active spline, or on those that are selected"""

    bl_idname = "curvesmith.add_q_curve_from_spline"
    bl_label = "Add q-Curve from Spline"

    family: family_property()
    q: q_property(default=1)
    use_handles: BoolProperty(
        name="Use Handles",
        description="Count a Bézier spline's handles as control points",
        default=True,
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("The active object is not a curve")
        return getattr(context.object, "type", "") == "CURVE" and not context.scene.library

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        _draw_properties(layout, self, ("family", "q", "use_handles"))

    def run(self, context: Any) -> None:
        source = context.object
        is_editing = source.mode == "EDIT"
        candidates = list(source.data.splines)
        if is_editing:
            candidates = [spline for spline in candidates if spline_io.selection(spline).any()]
        if not candidates:
            raise CurvesmithError("Select some points" if is_editing else "The curve has no spline")
        active = source.data.splines.active
        if len(candidates) > 1 and (is_editing or active is None):
            raise CurvesmithError("Select the points of one spline only, in Edit Mode")
        spline = candidates[0] if len(candidates) == 1 else active
        selected_only = is_editing and spline_io.selection(spline).sum() > 1
        rows = spline_io.read_polygon(spline, self.use_handles, selected_only)
        data = new_q_curve(QCurve(rows[:, :3], self.q, rows[:, 3], self.family))

        live.enter_object_mode(context)
        object_data_add(context, data).matrix_world = source.matrix_world


def copy_with_curve(context: Any, source: Any, curve: QCurve) -> Any:
    """A selected copy of a q-curve object, with data of its own that holds `curve`."""
    copy = source.copy()
    copy.data = source.data.copy()
    copy.data.curvesmith.set_curve(curve)
    link_beside(context, source, copy)
    return copy


def link_beside(context: Any, source: Any, new: Any) -> None:
    """Put an object in the collections of another, and select it."""
    editable = [c for c in source.users_collection if not (c.library or c.override_library)]
    for collection in editable or [context.scene.collection]:
        collection.objects.link(new)
    new.select_set(True)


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


OPERATORS = (
    CURVESMITH_OT_add_q_curve,
    CURVESMITH_OT_add_q_family,
    CURVESMITH_OT_add_conic_arc,
    CURVESMITH_OT_add_q_curve_from_spline,
)
for _operator in OPERATORS:
    _names = [name for name in Q_PROPERTIES if name in _operator.__annotations__]
    sliders.add_stand_ins(_operator, *_names, options={"HIDDEN", "SKIP_SAVE"})


def register(registry: Registry) -> None:
    registry.add_classes(*OPERATORS)
    registry.add_to_menu(bpy.types.VIEW3D_MT_curve_add, _draw_in_add_menu)
