"""`curvesmith fit`: a shape fitted to a scan or an outline."""

import argparse
from pathlib import Path
from typing import Any

from ...core.errors import CurvesmithError
from ...core.export.outputs import FORMATS, UNITLESS_FORMATS, format_of
from ...core.files import whole_file
from ...core.fitting import MESH_PARAMETERS
from ...core.quantities import METRES, format_length, format_size
from ...core.shapes.files import step
from ..worker.pool import Workers
from .export import add_flags, given_model
from .parsing import add_command, add_unit, existing, refuse_to_overwrite

EXAMPLES = """
curvesmith fit scan.obj -o pear.blend
curvesmith fit scan.stl --unit mm -o pear.step
curvesmith fit outline.svg -o egg.glb
"""
NOTES = """\
The shape lies where the source does. A poor fit is written too, and the exit code is 1."""
SOURCES = tuple(name for name in FORMATS if name not in step.EXTENSIONS)
TARGETS = tuple(name for name in FORMATS if name != "svg")
PRECISE = ("blend", "obj", *step.EXTENSIONS)  # the others hold their vertices as float32


def add_commands(commands: Any) -> None:
    summary = "fit a shape to a scanned mesh or point cloud, or a round one to a closed outline"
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
    meshing = given_model("sphere", options).meshing  # every shape takes the same mesh flags
    refuse_to_overwrite([existing(source)], [target])
    with Workers(options.verbose) as workers, whole_file(target) as partial:
        try:
            fit = workers.call("fit", source.absolute(), source_format, unit, options.object)
        except CurvesmithError as error:
            raise CurvesmithError(f"{source}: {error}") from None
        is_moved = fit.is_far and file_format not in PRECISE
        written = fit.moved(-fit.center) if is_moved else fit
        workers.call("export_fit", written, target.stem, partial, file_format, unit, meshing)
    shown = options.unit or ("mm" if fit.radii.max() < 1 else "m")
    summary = fit.summary(lambda length: format_length(float(f"{length:.3g}"), shown))
    print(f"{target}: {format_size(2 * fit.radii, shown)}; {summary}")
    if is_moved:
        place = ", ".join(f"{x / float(METRES[unit]):.12g}" for x in fit.center)
        print(
            f"It was moved to the origin from ({place}) {unit}, where this format would round it. "
            "OBJ and STEP keep its place."
        )
    if source_format in UNITLESS_FORMATS and not options.unit and shown == "m":
        print(f"{source.name} was read in meters. If it is in millimeters, add --unit mm.")
    return not fit.warning
