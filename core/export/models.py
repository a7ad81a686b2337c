"""What a job can make (a shape, a q-curve, a loft or a patch file's mesh), read from cells of text.

A flag on the command line and a column of a job file are the same cell, so both come here.
"""

import hashlib
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..names import choose, nearest, plain, quoted, unknown
from ..qcurves import QCurve
from ..qcurves.checks import MAX_DEGREE
from ..qcurves.presets import arch
from ..quantities import Notation, format_length
from ..shapes import Mesh, Surface, read_patches, shape
from ..shapes.loft import LOFT_PARAMETERS, Loft, Options, build_loft
from ..shapes.loft.tables import read_curves
from ..shapes.parameters import (
    FINISH_PARAMETERS,
    MAX_LENGTH,
    MIN_LENGTH,
    OUTLINE_PARAMETERS,
    PATCH_MESH_PARAMETERS,
    SHAPE_MESH_PARAMETERS,
    TOLERANCE,
    Choice,
    Parameter,
)
from ..shapes.revolve import lathe, tables
from ..shapes.revolve.drawings import read_pieces
from ..shapes.revolve.outlines import Cleaned, profile_of, profile_of_points
from ..shapes.revolve.starts import STARTS, start
from ..shapes.revolve.wall import Wall
from ..shapes.solids.catalogue import REVOLVED, SHAPES
from ..shapes.solids.solid import SEEDED_VARIATION, swept, swept_values
from ..svg.document import MAX_FILE_BYTES
from ..text import read_bytes


@dataclass(frozen=True)
class Text:
    """A parameter that is not one number or choice."""

    name: str
    description: str


FAMILIES = (Choice("Q_BEZIER", "q-Bézier", ""), Choice("LUPAS", "Lupaş", ""))
CURVE_PARAMETERS = (
    Parameter("family", "Family", "Basis of the curve", "CHOICE", "Q_BEZIER", choices=FAMILIES),
    Parameter("q", "q", "Shape parameter (1 is a Bézier curve)", "FACTOR", 1.0, -np.inf, np.inf),
    Text("points", 'Control points, as "0,0 1,2 3,0" or "0 0 0; 1cm 2cm 5mm"'),
    Text("weights", "One weight for each point, as 1,2,1"),
    Parameter(
        "degree",
        "Degree",
        "Degree of the arch made if no points are given",
        "COUNT",
        3,
        1,
        MAX_DEGREE,
    ),
    Parameter("bevel", "Bevel", "Radius of a tube around the curve", "LENGTH", 0.0, 0, MAX_LENGTH),
    Parameter(
        "resolution",
        "Resolution",
        "Edges for each leg of the control polygon",
        "COUNT",
        32,
        1,
        1024,
    ),
    Parameter(
        "bevel_resolution", "Sides", "The tube has 4 + 2 × this many sides", "COUNT", 6, 0, 32
    ),
)
MESH_PARAMETERS = (
    Text("file", "Patch file"),
    Parameter("scale", "Scale", "Multiply the file's coordinates", "FACTOR", 1.0, 1e-6, 1e6),
    *PATCH_MESH_PARAMETERS,
)
COMMON_PARAMETERS = FINISH_PARAMETERS + SHAPE_MESH_PARAMETERS
REVOLVE_PARAMETERS = (
    Text("file", f"An SVG file, a table of radius and height, or {', '.join(STARTS)}"),
    *REVOLVED.parameters,
    *OUTLINE_PARAMETERS,
    *COMMON_PARAMETERS,
)
LOFT_FILE = Text("file", "A .blend file of curves, or a table of section, x, y and z")
PARAMETERS: dict[str, dict[str, Parameter | Text]] = {
    name: {parameter.name: parameter for parameter in parameters}
    for name, parameters in {
        **{name: kind.parameters + COMMON_PARAMETERS for name, kind in SHAPES.items()},
        "curve": CURVE_PARAMETERS,
        "mesh": MESH_PARAMETERS,
        "revolve": REVOLVE_PARAMETERS,
        "loft": (LOFT_FILE, *LOFT_PARAMETERS, TOLERANCE, *PATCH_MESH_PARAMETERS),
    }.items()
}
PARAMETER_NAMES = tuple(dict.fromkeys(name for names in PARAMETERS.values() for name in names))
WHOLE_NUMBERS, LENGTHS = (
    {
        p.name
        for each in PARAMETERS.values()
        for p in each.values()
        if getattr(p, "kind", "") == kind
    }
    for kind in ("COUNT", "LENGTH")
)
MAX_OBJECT_NAME_BYTES = 63  # Blender 4 cuts longer ones short
_MESHING = {parameter.name for parameter in SHAPE_MESH_PARAMETERS}


@dataclass(frozen=True)
class Model:
    """Checked values, only those that were given, with lengths in meters."""

    shape: str
    values: dict[str, Any]
    unit: str  # of the output file, and of the coordinates in `patches`
    patches: Surface | None = None
    given_name: str = ""
    profile: Floats | None = None
    report: str = ""  # on how its profile or its curves were read
    scene: Path | None = None  # holds a loft's curves, which only Blender can read

    def __str__(self) -> str:
        return " ".join([self.shape, *(f"{k}={v}" for k, v in sorted(self.values.items()))])

    @property
    def name(self) -> str:
        """Of its object."""
        if self.given_name:
            return self.given_name
        if self.shape == "revolve" and self.values["file"].lower() in STARTS:
            return self.values["file"].title()
        if "file" in self.values:
            return Path(self.values["file"]).stem
        return "q-Curve" if self.shape == "curve" else self.shape.title()

    def value(self, name: str) -> Any:
        return self.values.get(name, getattr(PARAMETERS[self.shape][name], "default", None))

    @property
    def meshing(self) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if name in _MESHING}

    @property
    def form(self) -> dict[str, Any]:
        """A shape's sizes, proportions and finish."""
        others = {"file", *_MESHING, *(parameter.name for parameter in OUTLINE_PARAMETERS)}
        return {name: value for name, value in self.values.items() if name not in others}

    @property
    def loft_options(self) -> Options:
        given = {p.name: self.value(p.name) for p in LOFT_PARAMETERS}
        return Options.of(self.value("tolerance"), **given)

    def with_loft(self, loft: Loft, *remarks: str) -> "Model":
        report = ". ".join([loft.report(_shown_in(self.unit)).rstrip("."), *remarks])
        return replace(
            self, patches=loft.surface, report=f"{Path(self.values['file']).name}: {report}"
        )

    def surface(self) -> Surface:
        if self.profile is not None:
            return swept(self.profile, **self.form)
        return self.patches or shape(self.shape, **self.form)

    def mesh(self) -> Mesh:
        return self.surface().mesh(**self.meshing)

    def curve(self, scale: float = 1.0) -> QCurve:
        degree, points = self.value("degree"), self.value("points")
        if points is None:
            points = arch(degree)
        elif "degree" in self.values and degree != len(points) - 1:
            raise CurvesmithError(f"degree {degree} needs {degree + 1} points, not {len(points)}")
        return QCurve(
            np.multiply(points, scale), self.value("q"), self.value("weights"), self.value("family")
        )

    def curve_size(self) -> float:
        """The longest side of the box around the control points."""
        return float(np.ptp(self.curve().points, axis=0).max())


def read_model(
    shape_name: str,
    cells: Mapping[str, str],
    notations: Mapping[str, Notation],
    unit: str,
    folder: Path,
) -> Model:
    """Read each cell in its own notation. A file is looked for from `folder`."""
    parameters, values = PARAMETERS[shape_name], {}
    given_name = _object_name(cells.get("name", ""))
    for name, text in cells.items():
        if name == "name":
            continue
        if name not in parameters:
            raise CurvesmithError(
                f"{shape_name} has no {name}; the nearest is '{nearest(name, parameters)}'"
            )
        values[name] = _read_value(parameters[name], text, notations[name])

    if "seed" in values:
        values.setdefault("variation", SEEDED_VARIATION)
    if shape_name == "revolve":
        return Model(shape_name, values, unit, None, given_name, *_profile(values, folder, unit))
    if shape_name == "loft":
        return _lofted(Model(shape_name, values, unit, given_name=given_name), folder)
    if shape_name != "mesh":
        model = Model(shape_name, values, unit, given_name=given_name)
        if shape_name == "curve" and not MIN_LENGTH <= model.curve_size() <= MAX_LENGTH:
            raise CurvesmithError(f"the points must span from {MIN_LENGTH:g} to {MAX_LENGTH:g} m")
        return model
    if "file" not in values:
        raise CurvesmithError("a mesh needs a patch file, in the column 'file'")
    scale = values.get("scale", 1.0) * Notation(unit).length("1")
    return Model(shape_name, values, unit, _patches(folder / values["file"], scale), given_name)


def _object_name(text: str) -> str:
    text = " ".join(text.split())
    if (
        any(unicodedata.category(c) in ("Cc", "Cs") for c in text)
        or len(text.encode()) > MAX_OBJECT_NAME_BYTES
    ):
        raise CurvesmithError(
            f"the name {quoted(text)} must be plain text of at most {MAX_OBJECT_NAME_BYTES} bytes"
        )
    return text


def _read_value(parameter: Parameter | Text, text: str, notation: Notation) -> Any:
    try:
        if isinstance(parameter, Text):
            readers = {"points": notation.points, "weights": notation.numbers, "file": str}
            return readers[parameter.name](text)
        if parameter.kind == "CHOICE":
            names = {choice.name.lower(): choice.name for choice in parameter.choices}
            names |= {plain(choice.label): choice.name for choice in parameter.choices}
            return names[choose(text, names, "choice")]
        number = notation.length(text) if parameter.kind == "LENGTH" else notation.number(text)
    except CurvesmithError as error:
        raise CurvesmithError(f"{parameter.name}: {error}") from None
    try:
        return parameter.check(number)
    except CurvesmithError as error:
        raise CurvesmithError(
            f"{error} (in meters)" if parameter.kind == "LENGTH" else error
        ) from None


def _shown_in(unit: str) -> Callable[[float], str]:
    return partial(format_length, unit="mm" if unit == "m" else unit)


def _lofted(model: Model, folder: Path) -> Model:
    if "file" not in model.values:
        raise CurvesmithError("a loft needs a .blend file or a table, in the column 'file'")
    path = folder / model.values["file"]
    if path.suffix.lower() == ".blend":
        if not path.is_file():
            raise CurvesmithError(f"there is no file {quoted(str(path))}")
        return replace(model, scene=path.absolute())
    curves, notes = read_curves(path, model.unit)
    try:
        loft = build_loft(curves, model.loft_options)
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None
    return model.with_loft(loft, *(note[0].upper() + note[1:] for note in notes))


def _profile(values: dict[str, Any], folder: Path, unit: str) -> tuple[Floats, str]:
    """The profile, and what is to be said about it."""
    if "file" not in values:
        raise CurvesmithError(
            f"revolve needs an SVG file, a table or {', '.join(STARTS)}, in the column 'file'"
        )
    if values["file"].lower() in STARTS:
        return start(values["file"].lower(), bool(values.get("thickness"))), ""
    path = folder / values["file"]
    if not path.suffix and not path.exists():
        raise unknown(values["file"], STARTS, "profile")
    digest = hashlib.sha256(read_bytes(path, MAX_FILE_BYTES)).digest()
    options = (values.get(p.name, p.default) for p in OUTLINE_PARAMETERS)
    cleaned = _read_profile(path, digest, unit, *options)
    given = {p.name: values[p.name] for p in REVOLVED.parameters if p.name in values}
    width, height, *wall = swept_values(cleaned.profile, given).values()
    report = cleaned.report(_shown_in(unit), Wall(*wall), width, height)
    return lathe.centered(cleaned.profile)[0], f"{path.name}: {report}"


@lru_cache(maxsize=8)  # the digest tells when the file has changed
def _read_profile(path: Path, digest: bytes, unit: str, axis: str, tolerance: float) -> Cleaned:
    if path.suffix.lower() in tables.SUFFIXES:
        make = partial(profile_of_points, *tables.read_points(path, unit))
    else:
        make = partial(profile_of, read_pieces(path), on_page=True)
    try:
        return make(axis, tolerance)
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None


@lru_cache(maxsize=8)  # neighbouring rows tend to share a file
def _patches(path: Path, scale: float) -> Surface:
    return Surface(read_patches(path).patches * scale)
