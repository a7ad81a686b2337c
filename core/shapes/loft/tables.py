"""Curves in a table of section, x, y and z, with a row for each point."""

from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...batch.job_files import read_table
from ...batch.tables import Schema
from ...errors import CurvesmithError
from ...geometry import chains
from ...names import plain, quoted
from ..revolve.tables import lengths_of

_NAMES = ("section", "curve", "station")
_SUMS = ("total", "sum", "average", "mean")  # which would pass for a tip
_SCHEMA = Schema(
    (*_NAMES, *"xyz"), ("section", *"xyz"), "points", needs_header=False, unitless=_NAMES
)


def read_curves(path: Path, unit: str) -> tuple[list[tuple[str, Floats]], list[str]]:
    """Each one's name and chain of lines, in meters; and what was left out of the table."""
    table = read_table(path, _SCHEMA)
    try:
        if faulty := next((row for row in table.rows if row.error), None):
            raise CurvesmithError(f"{faulty.place}: {faulty.error}")
        points = np.column_stack([lengths_of(table, axis, unit) for axis in "xyz"])
        rows: dict[str, list[int]] = {}
        name = ""
        for number, row in enumerate(table.rows):
            # Spreadsheets often name only a section's first row.
            name = next((row.cells[each] for each in _NAMES if each in row.cells), name)
            if not name:
                raise CurvesmithError(f"{row.place} has no section")
            rows.setdefault(name, []).append(number)
        if total := next((n for n, own in rows.items() if not own[1:] and plain(n) in _SUMS), None):
            raise CurvesmithError(f"the row {quoted(total)} looks like a sum: delete or rename it")
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None
    return [
        (f"Section {quoted(name)}", chains.through(points[own if own[1:] else own * 2]))
        for name, own in rows.items()
    ], table.notes
