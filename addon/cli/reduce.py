"""`curvesmith reduce`: fewer knots in the curves of .blend and SVG files."""

import argparse
import json
import math
import sys
from contextlib import ExitStack
from dataclasses import fields
from functools import cache, partial
from pathlib import Path
from typing import Any

from ...core.curves.reduce import Choices
from ...core.errors import CurvesmithError
from ...core.export.outputs import format_of
from ...core.files import whole_file
from ...core.quantities import Notation, format_length
from ...core.reduction import METHODS, TREATMENTS, Options, Report, described
from ...core.svg.reduction import reduce_svg_file
from ..worker.pool import Workers
from ..worker.request import JOIN_HINT, JOINED, Request
from .parsing import add_command, add_unit, expanded, integer, number, one_of, outputs_for
from .progress import Progress

EXAMPLES = """
curvesmith reduce logo.svg --tolerance 0.1mm -o logo.blend
curvesmith reduce traced/*.svg --tolerance 0.5px -o clean --json
curvesmith reduce sketch.svg --method clean --treat-as rough -o smooth.svg
curvesmith reduce scene.blend --method exact --in-place
"""
NOTES = """\
An SVG reduced to an SVG keeps everything but its path data.
Scripts in a .blend file are never run."""
FORMATS = ("blend", "svg", "svgz")
LEFT_SHARE = 0.6  # with more of many knots left than this, the curves are probably rough
MANY_KNOTS = 100


def add_commands(commands: Any) -> None:
    parser = add_command(commands, "reduce", "reduce the knots of curves", EXAMPLES, NOTES)
    add = parser.add_argument
    add("sources", nargs="+", type=Path, metavar="IN", help=".blend, .svg or .svgz files")
    where = parser.add_mutually_exclusive_group(required=True).add_argument
    where("-o", "--output", metavar="OUT", help="a .blend or .svg file, or a folder")
    where("--in-place", action="store_true", help="overwrite the inputs; a .blend gets a .blend1")
    where("--dry-run", action="store_true", help="report and write nothing")
    add("--format", type=one_of(FORMATS, "file format"), help="in a folder: blend, svg or svgz")
    add("--json", action="store_true", help="print a JSON list, with lengths in meters")
    add(
        "--method",
        type=one_of(METHODS, "method"),
        help=f"{', '.join(METHODS)} [{Options.method}]".lower(),
    )
    goal = parser.add_mutually_exclusive_group().add_argument
    goal(
        "--tolerance",
        metavar="LENGTH",
        help="furthest a curve may move [0.1 %% of the usual size; clean: each curve's own]",
    )
    goal("--count", type=integer, help="number of knots to leave in each file")
    goal("--ratio", type=number, help="share of the knots to leave")
    add(
        "--treat-as",
        type=one_of(TREATMENTS, "treatment"),
        default=Options.treat_as,
        metavar="KIND",
        help="clean: whether small irregularities are design or noise: auto, exact or rough [auto]",
    )
    add_unit(parser, "unit of a bare tolerance")
    add(
        "--corner-angle",
        type=number,
        default=round(math.degrees(Options.corner_angle)),
        metavar="DEGREES",
        help="keep knots where the curve turns by more than this [%(default)s]",
    )
    add("--keep-knots", action="store_true", help="do not slide knots along the curve")
    add("--keep-straight", action="store_true", help="leave long straight segments as they are")
    add("--force", action="store_true", help="curvature method: ignore the tolerance")
    add("--join", action="store_true", help="first join loose lines whose ends meet")
    add = parser.add_argument_group("in Blender's scene, from or to a .blend").add_argument
    add(
        "--adjust-resolution",
        action=argparse.BooleanOptionalAction,
        default=Choices.adjust_resolution,
        help="raise a reduced spline's resolution, so that it shows no facets [on]",
    )
    add("--samples", action="store_true", help="poly splines are samples of a smooth curve")
    add("--convert-nurbs", action="store_true", help="make NURBS splines Bézier, and reduce them")
    add("--all-kinds", action="store_true", help="Curves and Grease Pencil too, in every frame")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> bool:
    reduction, targets = _reduction(options), _targets(options)
    entries = []
    with ExitStack() as stack, Progress(len(targets)) as progress:
        workers = cache(lambda: stack.enter_context(Workers(options.verbose)))  # SVG needs none
        for source, target in targets:
            entry: dict[str, Any] = {"input": str(source), "output": target and str(target)}
            try:
                report, facts = _reduce_file(source, target, reduction, options, workers)
                entry |= {field.name: getattr(report, field.name) for field in fields(Report)}
                entry["taken_for"] = [finding._asdict() for finding in report.taken_for]
                if options.samples and format_of(source, FORMATS) != "blend":
                    facts["notes"].append("--samples is only for the poly splines of a .blend")
                entry |= facts
                if not options.json:
                    progress.say(_describe(source, report, facts, reduction), sys.stdout)
            except CurvesmithError as error:
                entry["error"] = str(error)
                progress.say(f"curvesmith: {source}: {error}", sys.stderr)
            entries.append(entry)
            progress.advance()
    if options.json:
        print(json.dumps(entries, indent=2))
    return not any("error" in entry for entry in entries)


def _reduction(options: argparse.Namespace) -> Options:
    if not 0 <= options.corner_angle <= 180:
        raise CurvesmithError("--corner-angle must be from 0 to 180 degrees")
    given = ("treat_as", "count", "ratio", "keep_knots", "keep_straight", "force")
    return Options(
        method=options.method or Options.method,
        tolerance=options.tolerance and Notation(options.unit or "m").length(options.tolerance),
        corner_angle=math.radians(options.corner_angle),
        **{name: getattr(options, name) for name in given},
    )


def _targets(options: argparse.Namespace) -> list[tuple[Path, Path | None]]:
    """Each input with its output, all checked before anything is written."""
    sources = expanded(options.sources)
    for source in sources:
        format_of(source, FORMATS)
    if options.output is None:
        return [(source, source.resolve() if options.in_place else None) for source in sources]

    targets = outputs_for(
        sources, options.output, options.format, FORMATS, "; --in-place asks for that"
    )
    return list(zip(sources, targets, strict=True))


def _reduce_file(
    source: Path, target: Path | None, reduction: Options, options: argparse.Namespace, workers: Any
) -> tuple[Report, dict[str, Any]]:
    """The report, and facts about the file: its notes, and for SVG its sizes."""
    with ExitStack() as stack:
        path = target and stack.enter_context(whole_file(target))
        file_format = format_of(target or source, FORMATS)
        if "blend" not in (format_of(source, FORMATS), file_format):
            return _reduce_svg(source, path, file_format, reduction, options)
        # In place, the file is opened where it is saved, or Blender would redirect its paths.
        opened = target if target and options.in_place else source.absolute()
        given = ("adjust_resolution", "samples", "join", "convert_nurbs")
        choices = Choices(all_frames=True, **{name: getattr(options, name) for name in given})
        request = Request(
            opened, path, file_format, reduction, choices, options.all_kinds, options.in_place
        )
        report, notes = workers().call("reduce", request)
    is_smoothable = report.knots_after > 2 * report.splines  # loose lines have nothing to spare
    if is_smoothable and report.knots_after > max(LEFT_SHARE * report.knots_before, MANY_KNOTS):
        notes += _clean_hint(["most knots stayed"], options)
    return report, {"notes": notes}


def _reduce_svg(
    source: Path,
    path: Path | None,
    file_format: str,
    reduction: Options,
    options: argparse.Namespace,
) -> tuple[Report, dict[str, Any]]:
    report, new = reduce_svg_file(source, file_format, reduction, options.join)
    old, notes = source.read_bytes(), []
    if path and not (options.in_place and new == old):
        path.write_bytes(new)
    if report.joints:
        notes.append(JOINED.format(report.joints))
    if report.loose_ends:
        notes.append(JOIN_HINT.format(report.loose_ends))
    notes += _clean_hint(report.reasons_for_clean, options)
    return report, {"bytes_before": len(old), "bytes_after": len(new), "notes": notes}


def _clean_hint(reasons: list[str], options: argparse.Namespace) -> list[str]:
    """Only for those who have not chosen a method."""
    is_wanted = reasons and not options.method
    return [f"{', and '.join(reasons)}; try --method clean"] if is_wanted else []


def _describe(source: Path, report: Report, facts: dict[str, Any], options: Options) -> str:
    line = f"{source}: {report.knots_before:,} → {report.knots_after:,} knots"
    if "bytes_before" in facts:
        line += f", {facts['bytes_before']:,} → {facts['bytes_after']:,} bytes"
    line += f", deviation {format_length(report.deviation, 'mm')}"
    if report.tolerance_range:
        least, most = (format_length(length, "mm") for length in report.tolerance_range)
        line += f" (tolerance {most})" if least == most else f" (tolerances {least} to {most})"
    in_mm = partial(format_length, unit="mm")
    notes = described(report.taken_for, in_mm, "add --treat-as rough") + report.skipped
    if report.other_splines:
        notes.append(f"{report.other_splines} NURBS spline(s) left alone; see --convert-nurbs")
    if report.over_quota:
        notes.append(f"no more can go: {options.policy.count_hint}")
    if not report.splines:
        line = f"{source}: no curves to reduce"
    return "\n  ".join([line, *notes, *facts["notes"]])
