"""The cells of an Excel workbook (.xlsx), as the text that a CSV file of it would hold."""

import io
import re
import zipfile
import zlib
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
                    yield sheet.attrib["name"], _records(rows, strings, formats)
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
            column = 0
            for letter in cell.get("r", "").rstrip("0123456789")[:3]:
                column = 26 * column + ord(letter) - ord("A") + 1
            cells += [""] * (column - 1 - len(cells))
            cells.append(_value(cell, strings, formats).strip())
        if any(cells):
            records.append((number, cells))
    return records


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
    literal = r'"([^"]*)"|\\(.)'
    unit = "".join(map("".join, re.findall(literal, code))).strip()
    code = re.sub(rf"{literal}|\[.*?\]", "", code)
    if re.search("[dmy]", code, re.IGNORECASE):
        return DATE
    if set(code) == {"0"} and number == number.to_integral():  # as for serial numbers
        return f"{int(number):0{len(code)}}{unit if unit in UNIT_NAMES else ''}"
    if "%" in code:
        number, unit = 100 * number, "%"
    return f"{number.normalize():f}{unit if unit == '%' or unit in UNIT_NAMES else ''}"
