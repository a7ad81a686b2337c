"""The operators of Add > Curve: a q-curve, a family over q, and a conic arc."""

from math import radians
from typing import Any

import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty

from ...core.errors import CurvesmithError
from ...core.qcurves import QCurve, checks, edits, presets
from .. import live
from ..registry import Registry
from . import sliders
from .definition import family_property
from .objects import copy_with_curve, new_q_curve
from .sliders import q_property

MAX_FAMILY_SIZE = 256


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


class AddCurve(live.AddOperator):
    def visible_properties(self) -> tuple[str, ...]:
        raise NotImplementedError

    def draw_settings(self, layout: Any) -> None:
        sliders.draw_properties(layout, self, self.visible_properties())


@sliders.with_stand_ins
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


@sliders.with_stand_ins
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


@sliders.with_stand_ins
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


def register(registry: Registry) -> None:
    registry.add_classes(
        CURVESMITH_OT_add_q_curve, CURVESMITH_OT_add_q_family, CURVESMITH_OT_add_conic_arc
    )
