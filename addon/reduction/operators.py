"""Reduce Knots and Dissolve Knots (Keep Curvature)."""

from math import pi
from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty

from ...core.errors import CurvesmithError
from ...core.reduction import METHODS, Options, Report
from ..base import Operator
from ..units import in_scene_units
from .objects import reduce_objects

METHOD_ITEMS = [(name, method.label, method.description) for name, method in METHODS.items()]
TARGETS = [
    ("TOLERANCE", "Tolerance", "Remove knots while the curve stays within a distance"),
    ("COUNT", "Count", "Leave a number of knots, as close to the curve as they get"),
    ("RATIO", "Ratio", "Leave a share of the knots, as close to the curve as they get"),
]


class ReductionOperator(Operator):
    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Works in Object Mode, and in Edit Mode on curves")
        return context.mode in {"OBJECT", "EDIT_CURVE"}

    def reduce(self, context: Any, options: Options) -> Report:
        editing = context.mode == "EDIT_CURVE"
        objects = context.objects_in_mode if editing else context.selected_objects
        manager = context.window_manager
        manager.progress_begin(0, 1)
        try:
            report = reduce_objects(objects, options, manager.progress_update)
        finally:
            manager.progress_end()

        if not report.splines and not report.other_splines:
            what = "knots of Bézier or poly splines" if editing else "curve objects"
            raise CurvesmithError("; ".join(report.skipped) or f"Select {what} first")
        # The status bar shows the last report only, so everything goes in one.
        notes = [_summary(report, options), *report.skipped]
        self.report(
            {"WARNING" if report.skipped or report.over_quota else "INFO"}, ". ".join(notes)
        )
        return report


class CURVESMITH_OT_reduce_knots(ReductionOperator):
    """Remove knots from Bézier and poly splines, keeping their shape within a tolerance"""

    bl_idname = "curvesmith.reduce_knots"
    bl_label = "Reduce Knots"
    bl_options = {"REGISTER", "UNDO", "PRESET"}

    method: EnumProperty(name="Method", description="How knots are removed", items=METHOD_ITEMS)
    target: EnumProperty(name="Target", description="What decides when to stop", items=TARGETS)
    tolerance: FloatProperty(
        name="Tolerance",
        description="Furthest the curve may move, in world units. "
        "Zero takes 0.1% of the median spline's size",
        subtype="DISTANCE",
        min=0,
        step=0.01,
        precision=5,
    )
    count: IntProperty(
        name="Count",
        description="Number of knots to leave, over the whole selection",
        default=16,
        min=1,
    )
    ratio: FloatProperty(
        name="Ratio",
        description="Share of the knots to leave",
        subtype="FACTOR",
        default=0.5,
        min=0,
        max=1,
    )
    corner_angle: FloatProperty(
        name="Corner Angle",
        description="Keep knots in place where the curve turns by more than this",
        subtype="ANGLE",
        default=Options.corner_angle,
        min=0,
        max=pi,
    )
    keep_knots: BoolProperty(
        name="Knots in Place", description="Do not slide the remaining knots along the curve"
    )
    keep_straight: BoolProperty(
        name="Straight Segments", description="Leave long straight segments as they are"
    )
    force: BoolProperty(
        name="Force",
        description="With the Curvature method, remove knots however far the curve moves",
    )

    def run(self, context: Any) -> None:
        # Values remembered from the last use do not count as set, so each first click finds the
        # tolerance that suits the selection.
        is_set = self.properties.is_property_set
        if is_set("target"):
            # The panel keeps the values of the fields that it hides.
            names, force = [self.target.lower()] * self._has_target(), self._is_forced()
        else:
            names = [name for name in ("tolerance", "count", "ratio") if is_set(name)]
            force = self.force if is_set("force") else self._is_forced()
            self.target = (names or ["tolerance"])[0].upper()
        goals = {name: getattr(self, name) for name in names}
        options = Options(
            method=self.method,
            corner_angle=self.corner_angle,
            keep_knots=self.keep_knots,
            keep_straight=self.keep_straight,
            force=force,
            **goals | {"tolerance": goals.get("tolerance") or None},
        )
        report = self.reduce(context, options)

        # The redo panel shows where this left each target, ready to be adjusted.
        self.tolerance = report.tolerance or self.tolerance
        if report.splines and not options.has_quota:
            self.count = max(1, report.knots_after - report.unselected)
            self.ratio = self.count / max(1, report.knots_before - report.unselected)

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "method")
        if METHODS[self.method].when_forced:
            layout.prop(self, "force")
        if not self._has_target():
            return
        layout.prop(self, "target")
        layout.prop(self, self.target.lower())
        layout.prop(self, "corner_angle")
        column = layout.column(heading="Keep")
        if METHODS[self.method].slides:
            column.prop(self, "keep_knots")
        column.prop(self, "keep_straight")

    def _is_forced(self) -> bool:
        return self.force and bool(METHODS[self.method].when_forced)

    def _has_target(self) -> bool:
        return METHODS[self.method].has_target and not self._is_forced()


class CURVESMITH_OT_dissolve_knots(ReductionOperator):
    """Remove the selected knots, keeping the tangent and the curvature at those that stay"""

    bl_idname = "curvesmith.dissolve_knots"
    bl_label = "Dissolve Knots (Keep Curvature)"

    def run(self, context: Any) -> None:
        self.reduce(context, Options(method="CURVATURE", force=True))


def _summary(report: Report, options: Options) -> str:
    text = f"Knots: {report.knots_before} to {report.knots_after}"
    text += f", largest deviation {in_scene_units(report.deviation, 'LENGTH', 3)}"
    if report.over_quota:
        text += f". No more can go: {options.policy.count_hint}"
    if report.other_splines:
        plural = "s" * (report.other_splines > 1)
        text += f". {report.other_splines} NURBS spline{plural} left alone"
    if report.splines and report.knots_after == report.knots_before and options.policy.idle_hint:
        text += f". {options.policy.idle_hint}"
    return text
