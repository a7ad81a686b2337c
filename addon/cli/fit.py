"""`curvesmith fit`: a shape fitted to a scan or an outline."""

import argparse
from pathlib import Path
from typing import Any

from ...core.errors import CurvesmithError
from ...core.export.models import read_model
from ...core.export.outputs import FORMATS, format_of
from ...core.files import whole_file
from ...core.fitting import MESH_PARAMETERS
from ...core.quantities import Notation, format_length
from ...core.shapes import step
from ..worker.pool import Workers
from .export import add_flags, given_cells
from .parsing import add_command, add_unit, refuse_to_overwrite

EXAMPLES = """
curvesmith fit scan.obj -o pear.blend
curvesmith fit scan.stl --unit mm -o pear.step
curvesmith fit outline.svg -o egg.glb
"""
NOTES = """\
The shape lies where the source does. A poor fit is written too, and the exit code is 1."""
SOURCES = tuple(name for name in FORMATS if name not in step.EXTENSIONS)
TARGETS = tuple(name for name in FORMATS if name != "svg")


def add_commands(commands: Any) -> None:
    summary = "fit a shape to a scanned mesh, or a round one to a closed outline"
    parser = add_command(commands, "fit", summary, EXAMPLES, NOTES)
    add = parser.add_argument
    add("source", type=Path, metavar="IN", help=", ".join(SOURCES))
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=", ".join(TARGETS))
    add("--object", metavar="NAME", help="fit this object only [all that are visible]")
    add_flags(parser, MESH_PARAMETERS)
    add_unit(parser, "unit of bare numbers, and of STL, OBJ and PLY files, read or written")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> bool:
    source, target, unit = options.source, options.output, options.unit or "m"
    source_format, file_format = format_of(source, SOURCES), format_of(target, TARGETS)
    cells = given_cells(options, [parameter.name for parameter in MESH_PARAMETERS])
    meshing = read_model(
        "sphere", cells, dict.fromkeys(cells, Notation(unit)), unit, Path()
    ).meshing
    if not source.is_file():
        raise CurvesmithError(f"there is no file {source}")
    refuse_to_overwrite([source], [target])
    with Workers(options.verbose) as workers, whole_file(target) as partial:
        try:
            fit = workers.call("fit", source.absolute(), source_format, unit, options.object)
        except CurvesmithError as error:
            raise CurvesmithError(f"{source}: {error}") from None
        workers.call("export_fit", fit, target.stem, partial, file_format, unit, meshing)
    shown = options.unit or ("mm" if fit.radii.max() < 1 else "m")
    size = " × ".join(format_length(2 * r, shown).removesuffix(f" {shown}") for r in fit.radii)
    summary = fit.summary(lambda length: format_length(float(f"{length:.3g}"), shown))
    print(f"{target}: {size} {shown}; {summary}")
    return not fit.warning
