"""Reading a job file of any kind into a table."""

import re
from contextlib import suppress
from pathlib import Path

from ..errors import CurvesmithError
from ..names import quoted
from ..text import MEGABYTE, EncodingError, decode, looks_western, read_bytes
from .tables import TEXT_COLUMNS, Schema, Table, parse_table, workbook_table
from .workbooks import sheets

MAX_FILE_BYTES = 64 * MEGABYTE
WORKBOOKS = (".xlsx", ".xlsm")
OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
ENCODING_HINT = "name its code page, as in --encoding cp1251 or mac-roman, or save it as CSV UTF-8"
# Other code pages, read as Mac Roman, give signs, capitals inside words, or no ASCII letter.
_MAC_NAME = re.compile(r"(?=.*[a-z])(?:[ -~’–ß-öø-ÿœ]|(?<![^\W\d_])[ÄÅÆÇÉÑÖØÜŒ])*")


def read_table(path: Path, schema: Schema, encoding: str | None = None) -> Table:
    if path.suffix.lower() in OTHER_SPREADSHEETS:
        raise CurvesmithError(f"{path.name} is a workbook of another kind; save it as .xlsx or CSV")
    data = read_bytes(path, MAX_FILE_BYTES)
    try:
        if path.suffix.lower() in WORKBOOKS or data.startswith(b"PK\x03\x04"):
            return workbook_table(sheets(data), schema)
        return _text_table(data, schema, path.suffix, encoding)
    except EncodingError as error:
        raise CurvesmithError(f"{path.name}: {error}; {ENCODING_HINT}") from None
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None


def _text_table(data: bytes, schema: Schema, suffix: str, encoding: str | None) -> Table:
    """No mark tells code pages apart, so a guess holds only if the names make sense in it."""
    try:
        decoded = decode(data, "it", encoding)
        table = parse_table(decoded.plain, schema, suffix)
        if not decoded.guessed:
            return table
        for place, name in _accented_names(table):
            if not looks_western(name):
                raise EncodingError(
                    f"it is not UTF-8, and as Windows-1252 {place} has {quoted(name)}"
                )
        return _noting_guess(table, "Windows-1252")
    except EncodingError:
        if not encoding:
            with suppress(CurvesmithError):  # Excel on a Mac saves CSV as Mac Roman
                table = parse_table(decode(data, "it", "mac-roman").plain, schema, suffix)
                names = (name for _, name in _accented_names(table))
                if all(_MAC_NAME.fullmatch(name) and looks_western(name) for name in names):
                    return _noting_guess(table, "Mac Roman")
        raise


def _accented_names(table: Table) -> list[tuple[str, str]]:
    """Each with the place of its row."""
    cells = ((row.place, row.cells.get(name, "")) for row in table.rows for name in TEXT_COLUMNS)
    return [(place, text) for place, text in cells if not text.isascii()]


def _noting_guess(table: Table, code_page: str) -> Table:
    for _, name in _accented_names(table)[:1]:
        table.notes.append(f"read as {code_page}; if {quoted(name)} is wrong, {ENCODING_HINT}")
    return table
