"""Reading a job file of any kind into a table."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ..errors import CurvesmithError
from ..names import quoted
from ..text import MEGABYTE, EncodingError, decode, looks_western, read_bytes
from .tables import TEXT_COLUMNS, Table, parse_table, workbook_table
from .workbooks import sheets

MAX_FILE_BYTES = 64 * MEGABYTE
WORKBOOKS = (".xlsx", ".xlsm")
OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
ENCODING_HINT = "name its code page, as in --encoding cp1251, or save it as CSV UTF-8"


def read_table(path: Path, columns: Collection[str], encoding: str | None = None) -> Table:
    if path.suffix.lower() in OTHER_SPREADSHEETS:
        raise CurvesmithError(f"{path.name} is a workbook of another kind; save it as .xlsx or CSV")
    data = read_bytes(path, MAX_FILE_BYTES)
    try:
        if path.suffix.lower() in WORKBOOKS or data.startswith(b"PK\x03\x04"):
            return workbook_table(sheets(data), columns)
        decoded = decode(data, "it", encoding)
        table = parse_table(decoded.plain, columns, path.suffix)
        return _as_guessed(table) if decoded.guessed else table
    except EncodingError as error:
        raise CurvesmithError(f"{path.name}: {error}; {ENCODING_HINT}") from None
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None


def _as_guessed(table: Table) -> Table:
    """Any bytes can be read as Windows-1252, so see whether the names make sense in it."""
    cells = ((row, row.cells.get(column, "")) for row in table.rows for column in TEXT_COLUMNS)
    names = [(row.place, text) for row, text in cells if not text.isascii()]
    for place, text in names:
        if not looks_western(text):
            raise EncodingError(f"it is not UTF-8, and as Windows-1252 {place} has {quoted(text)}")
    notes = [
        f"read as Windows-1252; if {quoted(text)} is wrong, {ENCODING_HINT}"
        for _, text in names[:1]
    ]
    return replace(table, notes=table.notes + notes)
