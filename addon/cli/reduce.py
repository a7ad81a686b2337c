"""`curvesmith reduce`: fewer knots in the curves of .blend and SVG files."""

import argparse
import json
import math
import os
import sys
from contextlib import ExitStack
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from ...core.errors import CurvesmithError
from ...core.export.outputs import Claims, format_of
from ...core.files import whole_file
from ...core.quantities import Notation, format_length
from ...core.reduction import METHODS, Options, Report
from ...core.svg.document import read_document
from ...core.svg.reduction import reduce_document
from ..worker.pool import Workers
from .parsing import add_command, add_unit, integer, number, one_of, refuse_to_overwrite
from .progress import Progress

EXAMPLES = """
curvesmith reduce logo.svg --tolerance 0.1mm -o logo.blend
curvesmith reduce traced/*.svg --tolerance 0.5px -o clean --json
curvesmith reduce scene.blend --method exact --in-place
"""
NOTES = """\
An SVG reduced to an SVG keeps everything but its path data.
Scripts in a .blend file are never run."""
FORMATS = ("blend", "svg")


def add_commands(commands: Any) -> None:
    parser = add_command(commands, "reduce", "reduce the knots of curves", EXAMPLES, NOTES)
    add = parser.add_argument
    add("sources", nargs="+", type=Path, metavar="IN", help=".blend or .svg files")
    where = parser.add_mutually_exclusive_group(required=True).add_argument
    where("-o", "--output", metavar="OUT", help="a .blend or .svg file, or a folder")
    where("--in-place", action="store_true", help="overwrite the inputs")
    where("--dry-run", action="store_true", help="report and write nothing")
    add("--format", type=one_of(FORMATS, "file format"), help="in a folder: blend or svg [as IN]")
    add("--json", action="store_true", help="print a JSON list, with lengths in meters")
    add(
        "--method",
        type=one_of(METHODS, "method"),
        default=Options.method,
        help=f"{', '.join(METHODS)} [{Options.method}]".lower(),
    )
    goal = parser.add_mutually_exclusive_group().add_argument
    goal("--tolerance", metavar="LENGTH", help="furthest a curve may move [0.1 %% of its size]")
    goal("--count", type=integer, help="number of knots to leave in each file")
    goal("--ratio", type=number, help="share of the knots to leave")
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
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> bool:
    reduction, targets = _reduction(options), _targets(options)
    entries = []
    with ExitStack() as stack, Progress(len(targets)) as progress:
        workers = cache(lambda: stack.enter_context(Workers(options.verbose)))  # SVG needs none
        for source, target in targets:
            entry: dict[str, Any] = {"input": str(source), "output": target and str(target)}
            try:
                report = _reduce_file(source, target, reduction, workers)
                entry |= asdict(report)
                if not options.json:
                    progress.say(_describe(source, report, reduction), sys.stdout)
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
    given = ("method", "count", "ratio", "keep_knots", "keep_straight", "force")
    return Options(
        tolerance=options.tolerance and Notation(options.unit).length(options.tolerance),
        corner_angle=math.radians(options.corner_angle),
        **{name: getattr(options, name) for name in given},
    )


def _targets(options: argparse.Namespace) -> list[tuple[Path, Path | None]]:
    """Each input with its output, all checked before anything is written."""
    sources: list[Path] = options.sources
    for source in sources:
        if not source.is_file():
            raise CurvesmithError(f"there is no file {source}")
        format_of(source, FORMATS)
    if options.output is None:
        return [(source, source.resolve() if options.in_place else None) for source in sources]

    out = Path(options.output)
    if out.is_dir() or not out.suffix or options.output.endswith(("/", os.sep)):
        targets = [out / f"{s.stem}.{options.format or s.suffix[1:]}" for s in sources]
    elif len(sources) > 1:
        raise CurvesmithError(f"several inputs need a folder for their output, not {out}")
    else:
        targets = [out]
    claims = Claims(out)
    for source, target in zip(sources, targets, strict=True):
        format_of(target, FORMATS)
        claims.claim(target.name, str(source))
    refuse_to_overwrite(sources, targets, "; --in-place asks for that")
    return list(zip(sources, targets, strict=True))


def _reduce_file(source: Path, target: Path | None, options: Options, workers: Any) -> Report:
    with ExitStack() as stack:
        partial = target and stack.enter_context(whole_file(target))
        file_format = format_of(target or source)
        if format_of(source) == file_format == "svg":
            document = read_document(source)
            report = reduce_document(document, options)
            if partial:
                partial.write_bytes(document.to_bytes())
        else:
            report = workers().call("reduce", source.absolute(), partial, file_format, options)
    return report


def _describe(source: Path, report: Report, options: Options) -> str:
    line = f"{source}: {report.knots_before:,} → {report.knots_after:,} knots"
    line += f", deviation {format_length(report.deviation, 'mm')}"
    if report.tolerance:
        line += f" (tolerance {format_length(report.tolerance, 'mm')})"
    notes = list(report.skipped)
    if report.other_splines:
        notes.append(f"{report.other_splines} NURBS spline(s) left alone")
    if report.over_quota:
        notes.append(f"no more can go: {options.policy.count_hint}")
    if not report.splines:
        line = f"{source}: no curves to reduce"
    return "\n  ".join([line, *notes])
