"""The settings that Reduce Knots and Edges to Curve share, and their redo panel."""

from math import pi
from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty

from ...core.reduction import METHODS, Options, Report

RECOMMENDED = next((name for name, m in METHODS.items() if m.recommended), Options.method)

# Key maps store a method by its number, which is its place in `METHODS`.
METHOD_ITEMS = [
    (name, METHODS[name].label, METHODS[name].description, list(METHODS).index(name))
    for name in dict.fromkeys([RECOMMENDED, *METHODS])
]
TARGETS = [
    ("TOLERANCE", "Tolerance", "Remove knots while the curve stays within a distance"),
    ("COUNT", "Count", "Leave a number of knots, as close to the curve as they get"),
    ("RATIO", "Ratio", "Leave a share of the knots, as close to the curve as they get"),
]
TREATMENTS = [
    ("AUTO", "Automatic", "Smooth only what is surely pixels or noise, and keep what is in doubt"),
    ("EXACT", "Exact", "Every detail was meant"),
    ("ROUGH", "Rough", "Smooth steps and wobbles, even coarse ones"),
]


def method_property(default: str) -> Any:
    return EnumProperty(
        name="Method", description="How knots are removed", items=METHOD_ITEMS, default=default
    )


def _is_automatic(settings: Any) -> bool:
    return settings.tolerance in (0, settings.suggested_tolerance)


def _set_automatic(settings: Any, is_automatic: bool) -> None:
    settings.suggested_tolerance = settings.tolerance if is_automatic else 0


class Settings:
    """A mix-in for an operator, which adds its own `method`."""

    method: Any
    options: Any
    properties: Any

    target: EnumProperty(name="Target", description="What decides when to stop", items=TARGETS)
    tolerance: FloatProperty(
        name="Tolerance",
        description="Furthest the curve may move, in world units. Zero is automatic",
        subtype="DISTANCE",
        min=0,
        step=0.01,
        precision=5,
    )
    # The automatic tolerance that the field was last filled with. While the field still holds it,
    # the user has chosen none, and each spline keeps its own.
    suggested_tolerance: FloatProperty(options={"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"})
    automatic: BoolProperty(
        name="Automatic",
        description="Take the tolerance from the curves themselves",
        get=_is_automatic,
        set=_set_automatic,
        options={"SKIP_SAVE"},
    )
    treat_as: EnumProperty(
        name="Treat As",
        description="Whether small irregularities are part of the design",
        items=TREATMENTS,
        options={"SKIP_SAVE"},  # or the next drawing would lose its teeth to this one's setting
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
        description="Keep a corner where the curve turns by more than this",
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
    adjust_resolution: BoolProperty(
        name="Adjust Resolution",
        description="Raise the resolution of splines that would otherwise look faceted",
        default=True,
    )
    show_original: BoolProperty(
        name="Show Original",
        description="While this panel is there, draw the new knots over a faint original",
        default=True,
        options={"SKIP_PRESET"},
    )

    def read_options(self) -> Options:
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
        if not is_set("tolerance"):
            self.tolerance = 0
        goals = {name: getattr(self, name) for name in names}
        if self.automatic:
            goals.pop("tolerance", None)
        # An option that the method hides counts only if a script names it, not if it is left over.
        is_redo = self.options.is_repeat or self.options.is_repeat_last
        details = {
            name: getattr(self, name)
            for name in ("treat_as", "corner_angle", "keep_knots", "keep_straight")
            if name not in METHODS[self.method].ignores or (is_set(name) and not is_redo)
        }
        return Options(method=self.method, force=force, **details, **goals)

    def start_from(self, report: Report, options: Options) -> None:
        """Fill Tolerance, Count and Ratio with what the reduction came to, ready to be adjusted."""
        if report.tolerance and self.automatic:
            self.tolerance = self.suggested_tolerance = report.tolerance
        if report.splines and not options.has_quota:
            self.count = max(1, report.knots_after - report.unselected)
            self.ratio = self.count / max(1, report.knots_before - report.unselected)

    def draw_settings(self, layout: Any) -> None:
        method = METHODS[self.method]
        layout.prop(self, "method")
        if method.when_forced:
            layout.prop(self, "force")
        if not self._has_target():
            return
        if "treat_as" not in method.ignores:
            row = layout.row()
            row.active = self.automatic or self.target != "TOLERANCE"
            row.prop(self, "treat_as")
        layout.prop(self, "target")
        column = layout.column()
        field = column.row()
        field.prop(self, self.target.lower())
        if self.target == "TOLERANCE":
            field.active = not self.automatic
            column.prop(self, "automatic")
        if "corner_angle" not in method.ignores:
            layout.prop(self, "corner_angle")
        column = layout.column(heading="Keep")
        for name in ["keep_knots"] * method.slides + ["keep_straight"]:
            if name not in method.ignores:
                column.prop(self, name)

    def _is_forced(self) -> bool:
        return self.force and bool(METHODS[self.method].when_forced)

    def _has_target(self) -> bool:
        return METHODS[self.method].has_target and not self._is_forced()
