"""The cells of an Excel workbook (.xlsx), as the text that a CSV file of it would hold."""

import io
import re
import unicodedata
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree

from ..errors import CurvesmithError
from ..quantities import UNIT_NAMES
from ..text import MEGABYTE

MAX_PART_BYTES = 500 * MEGABYTE  # unpacked; a million rows of ten cells take about 400
NO_VALUE = "#FORMULA!"  # for a formula that no spreadsheet has worked out yet
DATE = "#DATE!"  # what a spreadsheet makes of 1.5 in some languages
CAUSES = {
    NO_VALUE: "is a formula with no result yet; open the workbook in a spreadsheet and save it",
    DATE: "is stored as a date; format the cell as a number or as text, and type it again",
}
SHOWN = "\x02"  # between a number and a word that its format shows, which may be a unit or not
_LITERAL = r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]'
_BUILT_IN_FORMATS = {"9": "0%", "10": "0%"} | {str(number): "d" for number in range(14, 23)}

# The rows that hold anything, numbered as a spreadsheet numbers them.
Records = list[tuple[int, list[str]]]


def sheets(data: bytes) -> Iterator[tuple[str, Records]]:
    """Each visible sheet's name and rows."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            strings = [_text(item) for item in _elements(archive, "sharedStrings.xml", "si")]
            formats = _formats(archive)
            links = _elements(archive, "_rels/workbook.xml.rels", "Relationship")
            parts = {link.get("Id"): link.attrib["Target"].removeprefix("/xl/") for link in links}
            for sheet in _elements(archive, "workbook.xml", "sheet"):
                if sheet.get("state", "visible") == "visible":
                    [link] = (value for key, value in sheet.items() if key.endswith("}id"))
                    rows = _elements(archive, parts[link], "row")
                    records = _records(rows, strings, formats)
                    merged = _elements(archive, parts[link], "mergeCell")
                    _fill_down(records, [each.attrib["ref"] for each in merged])
                    yield sheet.attrib["name"], records
    except CurvesmithError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        LookupError,
        ValueError,
        ArithmeticError,
    ):
        raise CurvesmithError("the workbook is damaged or has a password; save it as CSV") from None


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[ElementTree.Element]:
    """One at a time, each emptied after use."""
    if f"xl/{part}" not in archive.namelist():
        return
    if archive.getinfo(f"xl/{part}").file_size > MAX_PART_BYTES:
        raise CurvesmithError(f"unpacked, it is over the limit of {MAX_PART_BYTES // MEGABYTE} MB")
    with archive.open(f"xl/{part}") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag.rpartition("}")[2] == tag:
                yield element
                element.clear()


def _text(item: ElementTree.Element) -> str:
    """Plain or in runs, without the reading aids that Japanese text carries."""
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    text = "".join(run.text or "" for run in runs)
    return re.sub(r"_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), text)


def _formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """The number format of each style."""
    custom = _elements(archive, "styles.xml", "numFmt")
    codes = _BUILT_IN_FORMATS | {f.get("numFmtId"): f.get("formatCode", "") for f in custom}
    return {
        str(number): codes.get(style.get("numFmtId"), "")
        for styles in _elements(archive, "styles.xml", "cellXfs")
        for number, style in enumerate(styles)
    }


def _records(
    rows: Iterator[ElementTree.Element], strings: list[str], formats: dict[str, str]
) -> Records:
    records, number = [], 0
    for row in rows:
        number, cells = int(row.get("r", number + 1)), []
        for cell in row.iterfind("{*}c"):
            cells += [""] * (_column(cell.get("r", "")) - 1 - len(cells))
            cells.append(_value(cell, strings, formats).strip())
        if any(cells):
            records.append((number, cells))
    return records


def _column(reference: str) -> int:
    """From 1; 0 if there is no reference."""
    column = 0
    for letter in reference.rstrip("0123456789")[:3]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return column


def _fill_down(records: Records, ranges: list[str]) -> None:
    """A merged cell is stored only in its first row, but the sheet shows it beside them all."""
    numbers = [number for number, _ in records]
    for each in ranges:
        top, bottom = (int(re.sub(r"\D", "", end)) for end in (each.split(":") * 2)[:2])
        first, column = bisect_left(numbers, top), _column(each.partition(":")[0])
        if numbers[first : first + 1] == [top] and column <= len(records[first][1]):
            for _, cells in records[first + 1 : bisect_right(numbers, bottom)]:
                cells += [""] * (column - len(cells))
                cells[column - 1] = records[first][1][column - 1]


def _value(cell: ElementTree.Element, strings: list[str], formats: dict[str, str]) -> str:
    kind, value = cell.get("t", "n"), cell.findtext("{*}v")
    if (inline := cell.find("{*}is")) is not None:
        return _text(inline)
    if not value:
        return NO_VALUE if kind != "str" and cell.find("{*}f") is not None else ""
    if kind == "s":
        return strings[int(value)]
    if kind != "n":
        return {"0": "FALSE", "1": "TRUE"}[value] if kind == "b" else value

    # A format may show a unit that the value does not have.
    number, code = (
        Decimal(repr(float(value))),
        formats.get(cell.get("s", "0"), "").partition(";")[0],
    )
    unit = _unit_shown(code)
    code = re.sub(rf"{_LITERAL}|\[.*?\]", "", code)
    if re.search("[dmy]", code, re.IGNORECASE):
        return DATE
    if set(code) == {"0"} and number == number.to_integral():  # as for serial numbers
        return f"{int(number):0{len(code)}}{unit}"
    if "%" in code:
        number, unit = 100 * number, "%"
    return f"{number.normalize():f}{unit}"


def _unit_shown(code: str) -> str:
    """What follows the number; or else a unit before it, where there may also be Ø or "No."."""
    before = re.match(rf"(?:{_LITERAL}|[^0#?G])*", code)
    start = before.end() if before else 0
    texts = [
        "".join(map("".join, re.findall(_LITERAL, part))) for part in (code[start:], code[:start])
    ]
    for text in (each.strip(" .()") for each in texts):
        for unit in text, unicodedata.normalize("NFKC", text).lower():
            if unit in UNIT_NAMES or unit == "%":
                return unit
    return SHOWN + texts[0].strip() if re.search(r"[^\W\d]", texts[0]) else ""
