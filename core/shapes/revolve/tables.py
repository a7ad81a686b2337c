"""A profile in a table of radius and height, with a row for each corner."""

from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...batch.job_files import OTHER_SPREADSHEETS, WORKBOOKS, read_table
from ...batch.tables import Schema, Table
from ...errors import CurvesmithError
from ...geometry import chains
from ...quantities import Notation
from .notes import Note

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".json", *WORKBOOKS, *OTHER_SPREADSHEETS)
# Of several headings for one thing, the first here is read.
_DIAMETERS = ("diameter", "dia", "d", "ø", "⌀")
_HEADINGS = {"radius": ("radius", "r", *_DIAMETERS, "x"), "height": ("height", "z", "h", "y")}
_SCHEMA = Schema(sum(_HEADINGS.values(), ()), tuple(_HEADINGS), "points", needs_header=False)


def read_points(path: Path, unit: str) -> tuple[Floats, list[Note]]:
    """The chain of lines through them, in meters. Bare numbers are in `unit`."""
    table = read_table(path, _SCHEMA)
    try:
        if faulty := next((row for row in table.rows if row.error), None):
            raise CurvesmithError(f"{faulty.place}: {faulty.error}")
        (across, radii), (up, heights) = (_column(table, what, unit) for what in _HEADINGS)
        if not table.has_header and _is_in_order(radii) and not _is_in_order(heights):
            raise CurvesmithError(
                "its first column may be the height; add a header, such as radius,height"
            )
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None
    columns = f"'{across}' and '{up}'" if table.has_header else "the columns"
    width = "diameter" if across in _DIAMETERS else "radius"
    remarks = [note[0].upper() + note[1:] for note in table.notes]
    notes = [f"Read {columns} as {width} and height", *remarks]
    points = np.column_stack([radii / (1 + (width == "diameter")), heights])
    return chains.through(points), [Note(n.replace("{", "{{").replace("}", "}}")) for n in notes]


def _column(table: Table, what: str, unit: str) -> tuple[str, Floats]:
    """Its heading and its lengths. Of x, y and z, one may be all zeros."""
    present = {name for row in table.rows for name in row.cells}
    names = [name for name in _HEADINGS[what] if name in present]
    if not names:
        raise CurvesmithError(f"no column has the {what}; head one {', '.join(_HEADINGS[what])}")
    columns = ((name, lengths_of(table, name, unit)) for name in names)
    return max(columns, key=lambda column: bool(column[1].any()))


def lengths_of(table: Table, name: str, unit: str) -> Floats:
    notation, lengths = Notation(table.units.get(name, unit), table.decimal_mark), []
    for row in table.rows:
        if name not in row.cells:
            raise CurvesmithError(f"{row.place} has no {name}")
        try:
            lengths.append(notation.length(row.cells[name]))
        except CurvesmithError as error:
            raise CurvesmithError(f"{row.place}: {name}: {error}") from None
    return np.array(lengths)


def _is_in_order(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())
