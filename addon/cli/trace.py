"""`curvesmith trace`: the curves of a picture, as SVG or .blend."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ...core.errors import CurvesmithError
from ...core.export.outputs import format_of
from ...core.files import whole_file
from ...core.tracing.trace import check_settings
from ..worker.pool import Workers
from .parsing import add_command, expanded, integer, number, one_of, outputs_for
from .progress import Progress

EXAMPLES = """
curvesmith trace logo.png -o logo.svg
curvesmith trace scans/*.jpg --colors 2 --format blend -o traced
"""
FORMATS = ("svg", "blend")


def add_commands(commands: Any) -> None:
    parser = add_command(commands, "trace", "trace a picture into curves", EXAMPLES)
    add = parser.add_argument
    add("sources", nargs="+", type=Path, metavar="IN", help="any images that Blender reads")
    add("-o", "--output", required=True, metavar="OUT", help="an .svg or .blend file, or a folder")
    add(
        "--format",
        type=one_of(FORMATS, "file format"),
        default="svg",
        help="in a folder: svg or blend [svg]",
    )
    add("--colors", type=integer, default=0, help="how many, the background included [automatic]")
    add(
        "--speck",
        type=number,
        default=0,
        metavar="PIXELS",
        help="least area of a patch [automatic]",
    )
    add(
        "--detail",
        type=number,
        default=1,
        metavar="NUMBER",
        help="higher is closer, with more knots [1]",
    )
    add("--keep-background", action="store_true", help="trace a plain background too")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> bool:
    check_settings(options.colors, options.speck, options.detail)
    settings = {
        name: getattr(options, name) for name in ("colors", "speck", "detail", "keep_background")
    }
    sources, failures = expanded(options.sources), 0
    targets = outputs_for(sources, options.output, options.format, FORMATS)
    with Workers(options.verbose) as workers, Progress(len(sources)) as progress:
        for source, target in zip(sources, targets, strict=True):
            try:
                with whole_file(target) as partial:
                    arguments = source.absolute(), partial, format_of(target, FORMATS), settings
                    report = workers.call("trace", *arguments)
                progress.say(f"{target}: {report}", sys.stdout)
            except CurvesmithError as error:
                failures += 1
                progress.say(f"curvesmith: {source}: {error}", sys.stderr)
            progress.advance()
    return not failures
