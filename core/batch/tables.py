"""Job files: tables as spreadsheets save them, and JSON lists.

A table's header is its first row that names columns; the separator is whichever splits it so.
Every cell stays text here, JSON's numbers too, so that one set of rules reads them all.
"""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any, NamedTuple

from ..errors import CurvesmithError
from ..names import NARROW, choose, is_close, plain, quoted
from ..quantities import decimal_marks, is_quantity, unit_named
from .workbooks import CAUSES, SHOWN, Records

MAX_JOBS = 1_000_000  # a spreadsheet holds about as many rows
MAX_TITLE_ROWS = 100
SEPARATORS = ",;\t|"
TEXT_COLUMNS = ("shape", "output", "file", "name")  # "2,5" in these says nothing about decimals
MAX_NAMED = 5  # rows or columns that one note names
# #N/A and #REF!, in any language.
_SPREADSHEET_ERROR = re.compile(r"#(?:N/[ABDT]|NV|I/T|Н/Д|[¡¿]?[^\W\d][\w/.]*[!?])")
# As in "radius in mm", "radius_mm" and "r/mm".
_TRAILING_UNIT = re.compile(r"(.+?)(?:[ _]in)?[ _/,]+([cmu]?m|in|inch|inches|ft)", re.IGNORECASE)
_END = "\x01"  # added as a last line: if a cell swallows it, a quote was never closed


@dataclass(frozen=True, slots=True)
class Row:
    """A job as it was written: its non-empty cells by column, or why they cannot be read."""

    place: str
    cells: dict[str, str]
    error: str = ""


@dataclass(frozen=True)
class Schema:
    """What a kind of table holds."""

    columns: tuple[str, ...]
    usual: tuple[str, ...]  # a header to show as an example
    items: str  # what its rows are
    # If not, it holds only numbers: spaces may part them, and with no header they are the usual.
    needs_header: bool = True
    unitless: Collection[str] = ()  # the columns that are no lengths


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    decimal_mark: str = "."
    units: dict[str, str] = field(default_factory=dict)  # by column, from "length (mm)"
    notes: list[str] = field(default_factory=list)  # on what was left out
    has_header: bool = True


class _Header(NamedTuple):
    known: int  # how many of its cells name columns
    numeric: int  # with no header: how many of the early rows are numbers in the usual columns
    number: int  # of its row; with no header, of the first such row


def parse_table(text: str, schema: Schema, suffix: str = "") -> Table:
    """The contents show whether it is JSON, unless the file's `suffix` already says so."""
    if suffix.lower() in (".json", ".jsonl") or re.match(r"\s*(\{\s*[\"}]|\[\s*[{\]])", text):
        return _checked(_json_table(text, schema.columns), schema)
    separators = SEPARATORS + " " * (not schema.needs_header)
    headers = {s: _find_header(_records(text, s), schema) for s in separators}
    separator = max(headers, key=lambda separator: headers[separator][:2])
    table = _table(_records(text, separator), headers[separator], schema)
    marks = decimal_marks(
        {text for row in table.rows for name, text in row.cells.items() if name not in TEXT_COLUMNS}
    )
    usual_mark = "," if separator == ";" else "."
    return replace(table, decimal_mark=marks.pop() if len(marks) == 1 else usual_mark)


def workbook_table(sheets: Iterable[tuple[str, Records]], schema: Schema) -> Table:
    """From the first of the sheets whose header names the most columns."""
    found = [(_find_header(records, schema), name, records) for name, records in sheets]
    if not found:
        raise CurvesmithError("it has no sheet that can be read; save it as .xlsx or CSV")
    header, name, records = max(found, key=lambda sheet: sheet[0][:2])
    table = _table(records, header, schema)
    if sum(bool(records) for _, _, records in found) > 1:
        table.notes.append(f"only the sheet {quoted(name)} was read")
    return table


def _checked(table: Table, schema: Schema) -> Table:
    if not table.rows:
        raise CurvesmithError("; ".join([f"it holds no {schema.items}", *table.notes]))
    if len(table.rows) > MAX_JOBS:
        raise CurvesmithError(f"it holds more than {MAX_JOBS:,} {schema.items}; split it")
    return table


def _listing(what: str, items: list[str]) -> list[str]:
    more = ", …" * (len(items) > MAX_NAMED)
    return [f"{len(items):,} {what}: {', '.join(items[:MAX_NAMED])}{more}"] if items else []


def _is_remark(heading: str, columns: Collection[str]) -> bool:
    """Whether it is the user's own, and no slip in typing one of ours."""
    return plain(heading) not in columns and not is_close(heading, columns)


def _is_note(name: str) -> bool:
    return name.lstrip().startswith("#")


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, numbered as a spreadsheet numbers them."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text) + 2))
    lines = chain(io.StringIO(text, newline=""), [_END])
    records = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for number, record in enumerate(records, 1):
        if record == [_END]:
            return
        if record and record[-1].endswith(_END):
            raise CurvesmithError(f"row {number} has a quote that is never closed")
        cells = [cell.strip() for cell in record]
        if any(cells):
            yield number, cells


def _heading(cell: str) -> tuple[str, str]:
    """A header cell's name and unit."""
    cell = cell.translate(NARROW)
    match = re.fullmatch(r"(.*)[(\[]([^(\[]*)[)\]]", cell) or _TRAILING_UNIT.fullmatch(cell)
    return (match[1], match[2].strip()) if match else (cell, "")


def _find_header(records: Iterable[tuple[int, list[str]]], schema: Schema) -> _Header:
    """The early row with the most column names."""
    best, early = _Header(0, 0, 0), []
    with suppress(CurvesmithError):  # a stray quote may be none under the right separator
        for number, cells in islice(records, MAX_TITLE_ROWS):
            known = sum(plain(_heading(cell)[0]) in schema.columns for cell in cells)
            best = _Header(known, 0, number) if known > best.known else best
            early.append((number, list(filter(None, cells))))
    if best.known or schema.needs_header:
        return best
    # A title may come first. Words in the usual number of cells are headings that we do not know.
    rows = [row for row in early if len(row[1]) > 1 and not _is_note(row[1][0])]
    fits = [len(cells) == len(schema.usual) and all(map(is_quantity, cells)) for _, cells in rows]
    if not fits or not fits[0]:
        return best
    first = next(number for number, cells in early if any(map(is_quantity, cells)))
    return _Header(0, sum(fits), first)


def _table(records: Iterable[tuple[int, list[str]]], found: _Header, schema: Schema) -> Table:
    header_number, columns = found.number, schema.columns
    records = (record for record in records if record[0] >= header_number)
    if not header_number:
        raise CurvesmithError(f"no row names the columns, as in: {','.join(schema.usual)}")
    header = next(records)[1] if found.known else list(schema.usual)
    names, units, remarks = [], {}, []
    for cell in header:
        name, unit = _heading(cell)
        if _is_note(cell):
            name = "#"
        elif cell and _is_remark(name, columns):
            name = "#"
            remarks.append(quoted(cell))
        elif cell:
            try:
                name = choose(name, columns, "column")
                units |= {name: unit if unit == "%" else unit_named(unit)} if unit else {}
            except CurvesmithError as error:
                hint = "a heading that starts with # is ignored"
                raise CurvesmithError(f"row {header_number}: {error} ({hint})") from None
            if name in names:
                raise CurvesmithError(f"row {header_number}: there are two columns {quoted(name)}")
        names.append(name)
    if not names[0] and len(names) > 1:
        names[0] = "#"  # pandas and R number their rows under an empty heading

    rows, notes = [], []
    for number, cells in records:
        if _is_note(cells[0]) and not _is_note(header[0]) and not _is_error(cells[0]):
            notes.append(f"row {number} {quoted(cells[0])}")
        elif cells != header and ((row := _row(number, cells, names, schema)).cells or row.error):
            rows.append(row)
            if len(rows) > MAX_JOBS:
                break
    notes = _listing("row(s) taken for notes, as they start with #", notes)
    notes = _listing("column(s) ignored", remarks) + notes
    return _checked(Table(rows, units=units, notes=notes, has_header=bool(found.known)), schema)


def _is_error(cell: str) -> bool:
    return cell.isupper() and bool(_SPREADSHEET_ERROR.fullmatch(cell))


def _row(number: int, cells: list[str], names: list[str], schema: Schema) -> Row:
    named, error = {}, ""
    for index, cell in enumerate(cells):
        name = names[index] if index < len(names) else ""
        if cell and not name:
            error = f"{quoted(cell)} is under no heading; is there a separator inside a value?"
        elif cell and name != "#":
            # After a length, a word that is no known unit has to fail it.
            named[name] = (
                cell.partition(SHOWN)[0] if name in schema.unitless else cell.replace(SHOWN, "")
            )
            if "\n" in cell and name in TEXT_COLUMNS:
                error = f"{name} runs over several lines; is a quote never closed?"
            elif cell in CAUSES:
                error = f"{name} {CAUSES[cell]}"
            elif _is_error(cell):
                error = f"{name} has no usable value in the spreadsheet: {cell}"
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
        values = list(map(_flattened, values))
        keys = {key for job in values if isinstance(job, tuple) for key, _ in job}
        remarks = {key for key in keys if not _is_note(key) and _is_remark(key, columns)}
        rows = [_json_row(n, value, columns, remarks) for n, value in enumerate(values, 1)]
        return Table(rows, notes=_listing("key(s) ignored", sorted(map(quoted, remarks))))
    except json.JSONDecodeError as error:
        raise CurvesmithError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise CurvesmithError("its lists are nested too deeply") from None


def _flattened(job: Any) -> Any:
    """With its "parameters", as a batch's record holds them, among its own keys."""
    if not isinstance(job, tuple):
        return job
    return tuple(
        pair
        for key, value in job
        for pair in (
            value if plain(key) == "parameters" and isinstance(value, tuple) else [(key, value)]
        )
    )


def _json_row(number: int, job: Any, columns: Collection[str], remarks: set[str]) -> Row:
    place, cells = f"job {number}", {}
    try:
        if not isinstance(job, tuple):
            raise CurvesmithError('a job is an object, such as {"shape": "egg"}')
        for key, value in job:
            if not _is_note(key) and key not in remarks:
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
