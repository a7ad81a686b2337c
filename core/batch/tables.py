"""Job files: tables as spreadsheets save them, and JSON lists.

A table's header is its first row that names columns; the separator is whichever splits it so.
Every cell stays text here, JSON's numbers too, so that one set of rules reads them all.
"""

import csv
import io
import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from ..errors import CurvesmithError
from ..names import choose, plain, quoted
from ..quantities import decimal_marks, unit_named
from ..text import MEGABYTE

MAX_FILE_BYTES = 64 * MEGABYTE
MAX_JOBS = 1_000_000  # a spreadsheet holds about as many rows
MAX_TITLE_ROWS = 100
SEPARATORS = ",;\t|"
TEXT_COLUMNS = ("shape", "output", "file")  # "2,5" in one of these says nothing about decimals


@dataclass(frozen=True, slots=True)
class Row:
    """A job as it was written: its non-empty cells by column, or why they cannot be read."""

    place: str
    cells: dict[str, str]
    error: str = ""


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    decimal_mark: str = "."
    units: dict[str, str] = field(default_factory=dict)  # by column, from "length (mm)"


def parse_table(text: str, columns: Collection[str], suffix: str = "") -> Table:
    """The contents show whether it is JSON, unless the file's `suffix` already says so."""
    if suffix.lower() in (".json", ".jsonl") or re.match(r"\s*(\{\s*[\"}]|\[\s*[{\]])", text):
        table = _json_table(text, columns)
    else:
        table = _delimited_table(text, columns)
    if not table.rows:
        raise CurvesmithError("it holds no jobs")
    if len(table.rows) > MAX_JOBS:
        raise CurvesmithError(f"it holds more than {MAX_JOBS:,} jobs; split it")
    return table


def _is_note(name: str) -> bool:
    return name.lstrip().startswith("#")


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, numbered as a spreadsheet numbers them."""
    lines = io.StringIO(text, newline="")
    number = 0
    try:
        for record in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            number += 1
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield number, cells
    except csv.Error:
        raise CurvesmithError(f"row {number + 1} has a quote that is never closed") from None


def _heading(cell: str) -> tuple[str, str]:
    """A header cell's name and unit."""
    match = re.fullmatch(r"(.*)[(\[](.*)[)\]]", cell)
    return (match[1], match[2].strip()) if match else (cell, "")


def _find_header(text: str, columns: Collection[str]) -> tuple[str, int]:
    """The separator, and the number of the early row in which it finds the most column names."""
    most, found = 0, None
    for separator in SEPARATORS:
        for number, cells in islice(_records(text, separator), MAX_TITLE_ROWS):
            known = sum(plain(_heading(cell)[0]) in columns for cell in cells)
            if known > most:
                most, found = known, (separator, number)
    if not found:
        raise CurvesmithError("no row names the columns, as in: shape,output,length,width")
    return found


def _delimited_table(text: str, columns: Collection[str]) -> Table:
    separator, header_number = _find_header(text, columns)
    records = (record for record in _records(text, separator) if record[0] >= header_number)
    _, header = next(records)
    names, units = [], {}
    for cell in header:
        name, unit = _heading(cell)
        if cell and not _is_note(cell):
            try:
                name = choose(name, columns, "column")
                units |= {name: unit if unit == "%" else unit_named(unit)} if unit else {}
            except CurvesmithError as error:
                hint = "a heading that starts with # is ignored"
                raise CurvesmithError(f"row {header_number}: {error} ({hint})") from None
            if name in names:
                raise CurvesmithError(f"row {header_number}: there are two columns {quoted(name)}")
        names.append("#" if _is_note(cell) else name)

    jobs = (
        _row(number, cells, names)
        for number, cells in records
        if cells != header and (names[0] == "#" or not _is_note(cells[0]))
    )
    rows = list(islice((row for row in jobs if row.cells or row.error), MAX_JOBS + 1))
    marks = decimal_marks(
        {text for row in rows for name, text in row.cells.items() if name not in TEXT_COLUMNS}
    )
    usual_mark = "," if separator == ";" else "."
    return Table(rows, marks.pop() if len(marks) == 1 else usual_mark, units)


def _row(number: int, cells: list[str], names: list[str]) -> Row:
    named, error = {}, ""
    for index, cell in enumerate(cells):
        name = names[index] if index < len(names) else ""
        if cell and not name:
            error = f"{quoted(cell)} is under no heading; is there a separator inside a value?"
        elif cell and name != "#":
            named[name] = cell
            if "\n" in cell and name in TEXT_COLUMNS:
                error = f"{name} runs over several lines; is a quote never closed?"
    return Row(f"row {number}", named, error)


def _json_table(text: str, columns: Collection[str]) -> Table:
    """From a list of objects, {"jobs": [...]}, or one object a line."""
    # Objects are read as tuples of pairs, in which a repeated key still shows.
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple
    )
    values, position, text = [], 0, text.rstrip()
    try:
        while start := re.compile(r"\S").search(text, position):
            value, position = decoder.raw_decode(text, start.start())
            if isinstance(value, tuple) and [plain(key) for key, _ in value] == ["jobs"]:
                value = value[0][1]
            values += value if isinstance(value, list) else [value]
        return Table([_json_row(n, value, columns) for n, value in enumerate(values, 1)])
    except json.JSONDecodeError as error:
        raise CurvesmithError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise CurvesmithError("its lists are nested too deeply") from None


def _json_row(number: int, job: Any, columns: Collection[str]) -> Row:
    place, cells = f"job {number}", {}
    try:
        if not isinstance(job, tuple):
            raise CurvesmithError('a job is an object, such as {"shape": "egg"}')
        for key, value in job:
            if not _is_note(key):
                name = choose(key, columns, "key")
                if name in cells:
                    raise CurvesmithError(f"{name} is given twice")
                cells |= {name: text} if (text := _json_text(value, ";")) else {}
    except CurvesmithError as error:
        return Row(place, cells, str(error))
    return Row(place, cells)


def _json_text(value: Any, separator: str) -> str:
    """The value as it would stand in a cell: [[0, 0], [1, 2]] gives '0 0;1 2'."""
    if isinstance(value, list):
        return separator.join(_json_text(item, " ") for item in value)
    return "" if value is None else str(value).strip()
