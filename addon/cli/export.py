"""`curvesmith shape`, `revolve`, `loft`, `curve` and `mesh`: one model, one file."""

import argparse
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...core.export.models import (
    COMMON_PARAMETERS,
    PARAMETER_NAMES,
    PARAMETERS,
    Model,
    Text,
    read_model,
)
from ...core.export.outputs import FORMATS, check_format, format_of
from ...core.files import whole_file
from ...core.quantities import Notation, format_size
from ...core.shapes.parameters import FLAT_BASE, Parameter
from ...core.shapes.solids.catalogue import SHAPES
from ..worker.pool import Workers
from .parsing import Parser, add_command, add_unit, one_of, refuse_to_overwrite

SHAPE_EXAMPLES = """
curvesmith shape egg --length 57mm --width 44mm --unit mm -o egg.stl
curvesmith shape apple --width "3.2 in" --topology quads -o apple.glb
curvesmith shape sphere --radius 2 --deviation 1mm -o sphere.blend
"""
REVOLVE_EXAMPLES = """
curvesmith revolve profile.svg --height 120mm --unit mm -o vase.stl
curvesmith revolve points.csv --thickness 2 --unit mm -o cup.step
curvesmith revolve pear --height 9cm --variation 0.5 --origin base -o pear.glb
"""
REVOLVE_NOTES = """\
The drawing holds one upright outline: half of the shape, or all of a symmetric one.
A table (CSV or .xlsx) has the columns radius, or diameter, and height.
Without --width and --height it has the size that was drawn or typed, and with one
of them it keeps its proportions."""
LOFT_EXAMPLES = """
curvesmith loft sections.blend -o hull.step
curvesmith loft sections.csv --unit mm --smoothness 0 -o duct.stl
"""
LOFT_NOTES = """\
All the visible curves of a .blend file are used, in any order.
A table (CSV or .xlsx) has a row for each point. A section that ends on its first
point is closed, and one of a single point is a tip."""
CURVE_EXAMPLES = """
curvesmith curve --points "0,0 1,2 3,2 4,0" --q 0.5 --bevel 5cm -o tube.stl
curvesmith curve --family lupas --degree 5 --q 3 -o curve.blend
"""
CURVE_NOTES = """\
Without --bevel, .blend, USD and SVG files get a curve and OBJ files a line.
The other formats hold only meshes, and get a thin tube."""
MESH_EXAMPLES = """
curvesmith mesh teapot.bpt --resolution 16 -o teapot.obj
curvesmith mesh teapot.bpt --scale 10 --unit mm --deviation 0.05mm -o teapot.stl
"""
UNIT_MEANING = "unit of bare numbers, and of STL, OBJ and PLY files (slicers expect mm)"
SLICER_NOTE = "STL, OBJ and PLY files are written in meters; a slicer needs --unit mm"
NAME_MEANING = "name of the object in the file [that of its shape]"
HELP_WIDTH = 79


def add_commands(commands: Any) -> None:
    summary = "export a shape, such as an egg or an apple"
    shape = add_command(commands, "shape", summary, SHAPE_EXAMPLES, _shape_notes())
    shape.add_argument(
        "shape", type=one_of(SHAPES, "shape"), metavar="NAME", help=", ".join(SHAPES)
    )
    add_flags(shape, COMMON_PARAMETERS)
    add_unlisted_flags(shape, {p.name for kind in SHAPES.values() for p in kind.parameters})

    summary = "sweep a profile into a vase, a bottle or a fruit"
    revolve = add_command(commands, "revolve", summary, REVOLVE_EXAMPLES, REVOLVE_NOTES)
    profile, width, height, *others = PARAMETERS["revolve"].values()
    revolve.add_argument("file", metavar="PROFILE", help=_explanation(profile))
    for size in (width, height):
        revolve.add_argument(_flag(size.name), metavar="LENGTH", help=size.description.lower())
    add_flags(revolve, others)
    revolve.set_defaults(shape="revolve")

    summary = "make a surface through sections, with any guides or a path"
    loft = add_command(commands, "loft", summary, LOFT_EXAMPLES, LOFT_NOTES)
    curves, *others = PARAMETERS["loft"].values()
    loft.add_argument("file", metavar="CURVES", help=_explanation(curves))
    add_flags(loft, others)
    loft.set_defaults(shape="loft")

    curve = add_command(commands, "curve", "export a q-curve", CURVE_EXAMPLES, CURVE_NOTES)
    add_flags(curve, PARAMETERS["curve"].values())
    curve.set_defaults(shape="curve")

    mesh = add_command(commands, "mesh", "tessellate a patch file", MESH_EXAMPLES)
    mesh.add_argument("file", metavar="FILE", help="a .bpt file, or Newell's indexed form")
    add_flags(mesh, [p for p in PARAMETERS["mesh"].values() if p.name != "file"])
    mesh.set_defaults(shape="mesh")

    for parser in (shape, revolve, loft, curve, mesh):
        add_unit(parser, UNIT_MEANING)
        parser.add_argument("--name", help=NAME_MEANING)
        formats = [name for name in FORMATS if name != "svg" or parser is curve]
        parser.add_argument(
            *("-o", "--output"),
            type=Path,
            required=True,
            metavar="FILE",
            help=f"the file to write: {', '.join(formats)}",
        )
        parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> bool:
    model = given_model(options.shape, options)
    check_format(options.output, model)
    refuse_to_overwrite([model.scene] if model.scene else [], [options.output])
    with Workers(options.verbose) as workers, whole_file(options.output) as partial:
        facts = workers.call("export", model, partial, format_of(options.output))
    size = format_size(facts["size"], model.unit)
    contents = f"{facts['faces']:,} faces" if facts["faces"] else "a curve"
    needs = f"; it needs {facts['needs']} or newer" if "needs" in facts else ""
    print(f"{options.output}: {contents}, {size}{needs}")
    if report := facts.get("report", model.report):
        print(report)
    if not options.unit and format_of(options.output) == "stl" and is_tiny_in_meters(facts):
        print(SLICER_NOTE)
    return True


def is_tiny_in_meters(facts: dict[str, Any]) -> bool:
    """Whether a slicer, which takes the numbers for millimeters, would see less than 1 mm."""
    return max(facts["size"]) < 1


def given_model(shape: str, options: argparse.Namespace) -> Model:
    cells, unit = given_cells(options, ("name", *PARAMETER_NAMES)), options.unit or "m"
    return read_model(shape, cells, dict.fromkeys(cells, Notation(unit)), unit, Path())


def given_cells(options: argparse.Namespace, names: Iterable[str]) -> dict[str, str]:
    """Those of these flags that were used, as a job file's row would hold them."""
    values = vars(options)
    return {name: values[name] for name in names if values.get(name) is not None}


def add_unlisted_flags(parser: Parser, names: Iterable[str]) -> None:
    for name in names:
        parser.add_argument(*{_flag(name), f"--{name}"}, dest=name, help=argparse.SUPPRESS)


def add_flags(parser: Parser, parameters: Iterable[Parameter | Text]) -> None:
    for parameter in parameters:
        kind = "LIST" if isinstance(parameter, Text) else parameter.kind.replace("FACTOR", "NUMBER")
        text = _explanation(parameter).replace("%", "%%")
        parser.add_argument(_flag(parameter.name), metavar=kind, help=text)
        if parameter is FLAT_BASE:  # as a shape's own flags, it is also known by its column's name
            parser.add_argument("--flat_base", help=argparse.SUPPRESS)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _explanation(parameter: Parameter | Text) -> str:
    text = parameter.description[0].lower() + parameter.description[1:]
    if isinstance(parameter, Text):
        return text
    if parameter.kind == "CHOICE":
        names = ", ".join(choice.name for choice in parameter.choices).lower()
        return f"{text}: {names} [{parameter.default.lower()}]"
    return f"{text} [{parameter.default:g}{' m' if parameter.kind == 'LENGTH' else ''}]"


def _shape_notes() -> str:
    lines = []
    for kind in SHAPES.values():
        lines.append(f"{kind.name}:")
        lines += [
            textwrap.fill(
                _explanation(parameter),
                HELP_WIDTH,
                initial_indent=f"  {_flag(parameter.name):22}",
                subsequent_indent=" " * 24,
            )
            for parameter in kind.parameters
        ]
    return "\n".join([*lines, "", "A size that is left out keeps its proportion to those given."])
