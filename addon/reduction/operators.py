"""Reduce Knots, Dissolve Knots (Keep Curvature) and Edges to Curve."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty

from ...core.curves.reduce import Choices
from ...core.curves.strands import CATMULL_ROM, NURBS, POLY
from ...core.errors import CurvesmithError
from ...core.reduction import Options, Progress, Report
from ..base import Operator
from . import preview
from .kinds import READERS
from .kinds.edges import EDGES, EdgesSource
from .kinds.grease_pencil import DrawingSource
from .kinds.rig import any_is_rigged
from .objects import Outcome, reduce_objects, reduce_sources
from .settings import RECOMMENDED, Settings, method_property
from .summary import Summary

EDIT_MODES = {"EDIT_CURVE", "EDIT_CURVES", "EDIT_GREASE_PENCIL", "EDIT_GPENCIL"}
CHOICES = ("samples", "join", "convert_nurbs", "convert_catmull_rom", "all_frames")
# Letters that fit a line of the redo panel, and the most notes that it shows.
LINE_WIDTH, MOST_NOTES = 42, 3


class ReductionOperator(Operator):
    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Works in Object Mode, and in Edit Mode on curves")
        return context.mode == "OBJECT" or context.mode in EDIT_MODES

    def reduce(self, context: Any, options: Options, choices: Choices) -> Outcome:
        editing = context.mode != "OBJECT"
        objects = context.objects_in_mode if editing else context.selected_objects
        objects = list(objects or [context.object] * editing)
        # Edit Mode's undo would restore the knots, and not the hooks and keys that go with them.
        leaves = editing and any_is_rigged(objects)
        if leaves:
            bpy.ops.object.mode_set(mode="OBJECT")
        with _progress(context) as progress:
            outcome = reduce_objects(
                objects, options, progress, replace(choices, selected_only=editing)
            )
        if leaves and not outcome.report.changed:
            bpy.ops.object.mode_set(mode="EDIT")

        report = outcome.report
        if not report.splines and not report.other_splines:
            reasons = "; ".join([*report.skipped, *outcome.notes])
            raise CurvesmithError(reasons or _why_nothing(objects, editing))
        hints = ["Edit Mode was left, so that undo can restore the rig"]
        self.announce(outcome, options, choices, *hints * bool(leaves and report.changed))
        return outcome

    def announce(self, outcome: Outcome, options: Options, choices: Choices, *hints: str) -> None:
        summary = Summary.of(outcome, options, choices)
        summary.hints.extend(hints)
        self.report({"WARNING" if summary.warnings else "INFO"}, str(summary))
        preview.remember(self, outcome, summary, _options_for(outcome))


class CURVESMITH_OT_reduce_knots(ReductionOperator, Settings):
    """Simplify curves by removing knots, keeping their shape within a tolerance"""

    bl_idname = "curvesmith.reduce_knots"
    bl_label = "Reduce Knots"
    bl_options = {"REGISTER", "UNDO", "PRESET"}

    method: method_property(Options.method)
    samples: BoolProperty(
        name="Points Are Samples",
        description="Read poly splines as points on a smooth curve, and measure the tolerance to "
        "those points instead of to the edges between them",
    )
    join: BoolProperty(
        name="Join Ends",
        description="First join the splines of an object that meet end to end and share a material",
    )
    convert_nurbs: BoolProperty(
        name="Convert NURBS", description="Turn NURBS splines into Bézier splines, and reduce them"
    )
    convert_catmull_rom: BoolProperty(
        name="Convert Catmull-Rom",
        description="Turn Catmull-Rom splines, such as hair, into Bézier splines, and reduce them",
        default=Choices.convert_catmull_rom,
    )
    all_frames: BoolProperty(
        name="All Frames", description="Reduce every Grease Pencil frame, not only the current one"
    )

    def run(self, context: Any) -> None:
        if not self.properties.is_property_set("method"):  # not the one that was last used
            self.method = Options.method
        options = self.read_options()
        choices = Choices(**{name: getattr(self, name) for name in (*CHOICES, "adjust_resolution")})
        self.start_from(self.reduce(context, options, choices).report, options)

    def draw(self, context: Any) -> None:
        last = preview.preview_of(self)
        _draw_panel(self, [name for name in CHOICES if not last or name in last.options])


class CURVESMITH_OT_dissolve_knots(ReductionOperator):
    """Remove the selected knots, keeping the tangent and the curvature at those that stay"""

    bl_idname = "curvesmith.dissolve_knots"
    bl_label = "Dissolve Knots (Keep Curvature)"

    def run(self, context: Any) -> None:
        self.reduce(context, Options(method="CURVATURE", force=True), Choices())


class CURVESMITH_OT_edges_to_curve(ReductionOperator, Settings):
    """Make a clean Bézier curve from a mesh's selected edges, loose edges or open borders"""

    bl_idname = "curvesmith.edges_to_curve"
    bl_label = "Edges to Curve"

    method: method_property(RECOMMENDED)
    edges: EnumProperty(
        name="Edges",
        description="Which edges the curve follows",
        items=[
            ("AUTO", "Automatic", "The selected edges, or else loose ones, or else open borders"),
            ("SELECTED", "Selected", "The edges that are selected in Edit Mode"),
            ("LOOSE", "Loose", "Edges that have no face"),
            ("BORDERS", "Open Borders", "Edges that have one face"),
        ],
        options={"SKIP_SAVE"},
    )
    samples: BoolProperty(
        name="Points Are Samples",
        description="Read the vertices as points on a smooth curve, and measure the tolerance to "
        "them instead of to the edges between them",
        default=True,
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        # The redo panel is there only while this holds, and by then the new curve is active.
        cls.poll_message_set("Works in Object Mode, and in Edit Mode on meshes")
        return context.mode in {"OBJECT", "EDIT_MESH"}

    def run(self, context: Any) -> None:
        if getattr(context.active_object, "type", None) != "MESH":
            raise CurvesmithError("Select a mesh first")
        options = self.read_options()
        choices = Choices(samples=self.samples, adjust_resolution=self.adjust_resolution)
        source = EdgesSource(context.active_object, self.edges)
        with _progress(context) as progress:
            outcome = reduce_sources([source], options, choices, Report(), progress)
        self.announce(outcome, options, choices, f"Made from the {EDGES[source.which]}")
        self.start_from(outcome.report, options)

    def draw(self, context: Any) -> None:
        _draw_panel(self, ["edges", "samples"])


@contextmanager
def _progress(context: Any) -> Iterator[Progress]:
    preview.forget()
    manager = context.window_manager
    manager.progress_begin(0, 1)
    try:
        yield manager.progress_update
    finally:
        manager.progress_end()


def _why_nothing(objects: list[Any], editing: bool) -> str:
    if editing:
        return "Select knots first"
    if any(obj.type in READERS for obj in objects):
        return "These objects have no splines that are shown and unlocked"
    if any(obj.type == "MESH" for obj in objects):
        return "Select curve objects first. For a mesh, use Object > Convert > Edges to Curve"
    return "Select curve objects first"


def _options_for(outcome: Outcome) -> set[str]:
    """The options that can make a difference to what was selected."""
    names = {POLY: "samples", NURBS: "convert_nurbs", CATMULL_ROM: "convert_catmull_rom"}
    options = set()
    for source in outcome.sources:
        strands = source.strands
        options |= {name for kind, name in names.items() if kind in strands.kinds}
        if ((strands.group >= 0) & ~strands.closed).any():
            options.add("join")
        if isinstance(source, DrawingSource):
            options.add("all_frames")
    return options


def _draw_panel(operator: Any, options: list[str]) -> None:
    """The panel grows upwards, so a new line in the outcome moves no field from under the mouse."""
    layout = operator.layout
    layout.use_property_split, layout.use_property_decorate = True, False
    if last := preview.preview_of(operator):
        _draw_summary(layout.box().column(align=True), last.summary)
    operator.draw_settings(layout)
    layout.separator()
    column = layout.column()
    for name in *options, "adjust_resolution", "show_original":
        column.prop(operator, name)


def _draw_summary(layout: Any, summary: Summary) -> None:
    for name, text in summary.figures.items():
        split = layout.split(factor=0.4)
        label = split.row()
        label.alignment = "RIGHT"
        label.label(text=name)
        split.label(text=text)
    notes = [("ERROR", text) for text in summary.warnings] + [("INFO", t) for t in summary.hints]
    for icon, note in notes[:MOST_NOTES]:
        for index, line in enumerate(textwrap.wrap(note, LINE_WIDTH)):
            layout.label(text=line, icon="BLANK1" if index else icon)
