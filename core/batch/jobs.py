"""A batch's jobs: every row of a table, at every point of the grid of sweeps."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path, PurePath

from ..errors import CurvesmithError
from ..export.models import LENGTHS, PARAMETER_NAMES, PARAMETERS, Model, read_model
from ..export.outputs import Claims, as_name, check_format, output_name
from ..names import choose
from ..quantities import Notation, unit_named
from .sweeps import Sweep
from .tables import MAX_JOBS, Row, Schema, Table

SCHEMA = Schema(
    ("shape", "output", "name", "unit", *PARAMETER_NAMES),
    usual=("shape", "output", "length", "width"),
    items="jobs",
    unitless={"shape", "output", "name", "unit", *PARAMETER_NAMES} - LENGTHS,
)
# A patch file may be any text file, so these alone tell that a file holds a profile.
_PROFILE_SUFFIXES = (".svg", ".svgz", ".csv", ".tsv", ".xlsx")


@dataclass(frozen=True)
class Job:
    """A file to make from `model`, or the `error` that prevents it."""

    place: str  # its row and sweep values, for messages
    output: str
    model: Model | None = None
    error: str = ""

    @cached_property
    def fingerprint(self) -> str:
        """The same for jobs that make the same file."""
        assert self.model
        model = self.model
        digest = hashlib.sha256(
            repr((model.shape, sorted(model.values.items()), model.unit)).encode()
        )
        digest.update(model.given_name.encode())
        if model.patches is not None:
            digest.update(model.patches.patches.tobytes())
        if model.profile is not None:
            digest.update(model.profile.tobytes())
        if model.scene:
            with suppress(OSError):  # the job will say why it cannot be read
                digest.update(model.scene.read_bytes())
        return digest.hexdigest()[:16]

    def rehearse(self) -> str:
        """Do all of the job that needs no Blender, and say what is wrong, if anything."""
        try:
            if self.model and self.model.shape != "curve" and not self.model.scene:
                self.model.mesh()
        except CurvesmithError as error:
            return str(error)
        return self.error


@dataclass(frozen=True)
class Batch:
    """Iterating plans one job at a time. `defaults` fill the empty cells that a shape has."""

    out: Path
    table: Table | None = None
    source_folder: Path = Path()
    sweeps: Sequence[Sweep] = ()
    defaults: dict[str, str] = field(default_factory=dict)
    file_format: str = "stl"

    def __post_init__(self) -> None:
        if len({sweep.name for sweep in self.sweeps}) < len(self.sweeps):
            raise CurvesmithError("a parameter is swept twice")
        if self.count > MAX_JOBS:
            raise CurvesmithError(f"that makes {self.count:,} jobs; the limit is {MAX_JOBS:,}")

    @property
    def count(self) -> int:
        rows = len(self.table.rows) if self.table else 1
        return rows * math.prod(len(sweep.values) for sweep in self.sweeps)

    def __iter__(self) -> Iterator[Job]:
        claims, names = Claims(self.out), [sweep.name for sweep in self.sweeps]
        for number, row in enumerate(self.table.rows if self.table else [Row("", {})], 1):
            for values in product(*(sweep.values for sweep in self.sweeps)):
                yield self._job(number, row, dict(zip(names, values, strict=True)), claims)

    def _job(self, number: int, row: Row, swept: dict[str, str], claims: Claims) -> Job:
        place = " ".join([row.place, *(f"{name}={text}" for name, text in swept.items())]).strip()
        output = row.cells.get("output", "")
        try:
            if row.error:
                raise CurvesmithError(row.error)
            model = self._model(row, swept)
            output = self._output(output, model.shape, number, swept)
            check_format(PurePath(output), model)
            claims.claim(output, place)
        except CurvesmithError as error:
            return Job(place, output, error=str(error))
        return Job(place, output, model)

    def _model(self, row: Row, swept: dict[str, str]) -> Model:
        cells = self.defaults | row.cells | swept
        shape = _shape_of(cells)
        unit = unit_named(cells.get("unit", "m"))
        unused = {"shape", "output", "unit"}
        if self.table or "shape" in swept:  # a default may be meant for other shapes
            unused |= cells.keys() - row.cells.keys() - swept.keys() - {"name", *PARAMETERS[shape]}
        cells = {name: text for name, text in cells.items() if name not in unused}

        # What the table holds is read by its own conventions, and the rest as typed.
        notations, folder = dict.fromkeys(cells, Notation(unit)), Path()
        if self.table:
            for name in row.cells.keys() - swept:
                column_unit = self.table.units.get(name, unit)
                notations[name] = Notation(column_unit, self.table.decimal_mark)
                folder = self.source_folder if name == "file" else folder
        return read_model(shape, cells, notations, unit, folder)

    def _output(self, given: str, shape: str, number: int, swept: dict[str, str]) -> str:
        tags = [f"_{name}-{as_name(text)}" for name, text in swept.items() if name != "shape"]
        if given and "shape" in swept:
            tags.insert(0, f"_{shape}")
        stem = f"{shape}_{number:04}" if self.table else shape
        return output_name(given or stem, self.file_format, "".join(tags))


def _shape_of(cells: dict[str, str]) -> str:
    """The shape that is named or, failing that, the only one that has these parameters."""
    if "shape" in cells:
        return choose(cells["shape"], PARAMETERS, "shape")
    given = cells.keys() & PARAMETER_NAMES
    fitting = [name for name, parameters in PARAMETERS.items() if given <= parameters.keys()]
    if len(fitting) > 1 and "loft" in fitting:  # which only its own columns tell
        fitting.remove("loft")
    # Revolve shares its parameters with other shapes, so only its file tells it apart.
    if len(fitting) > 1 and "revolve" in fitting:
        is_drawing = cells.get("file", "").lower().endswith(_PROFILE_SUFFIXES)
        fitting = [name for name in fitting if (name == "revolve") == is_drawing]
    if len(fitting) != 1:
        raise CurvesmithError(f"no shape is named; choose from {', '.join(fitting or PARAMETERS)}")
    return fitting[0]
