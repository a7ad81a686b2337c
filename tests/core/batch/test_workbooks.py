"""Cells as Excel stores them, and the text that it shows for each."""

import io
import zipfile

import pytest

from curvesmith.core import CurvesmithError
from curvesmith.core.batch import workbooks
from curvesmith.core.batch.jobs import SCHEMA
from curvesmith.core.batch.tables import workbook_table
from curvesmith.core.batch.workbooks import DATE, NO_VALUE, SHOWN, sheets


def rows_of(rows, code="General"):
    parts = {
        "workbook.xml": '<a xmlns:r="r"><sheet name="x" state="hidden" r:id="1"/>'
        '<sheet name="a" r:id="1"/></a>',
        "_rels/workbook.xml.rels": '<Relationship Id="1" Target="/xl/a.xml"/>',
        "sharedStrings.xml": "<a><si><t>no</t></si>"
        "<si><r><t>e</t></r><r><t>g_x0067_</t></r><rPh><t>aid</t></rPh></si></a>",
        "styles.xml": f"<a><numFmt numFmtId='164' formatCode='{code}'/><cellXfs>"
        + "".join(f'<xf numFmtId="{number}"/>' for number in (164, 9, 14, 22, 13, 23))
        + "</cellXfs></a>",
        "a.xml": f"<a>{rows}</a>",
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(f"xl/{name}", text)
    ((name, records),) = sheets(file.getvalue())
    assert name == "a"
    return records


@pytest.mark.parametrize(
    ("cell", "code", "text"),
    [
        ('<c t="s"><v>1</v></c>', "", "egg"),
        ('<c t="b"><v>0</v></c>', "", "FALSE"),
        ('<c t="e"><v>#N/A</v></c>', "", "#N/A"),
        ("<c><f>A1</f></c>", "", NO_VALUE),
        ('<c t="str"><f>A1</f></c>', "", ""),
        ("<c/>", "", ""),
        ("<c><v>0.10000000000000001</v></c>", "", "0.1"),
        ("<c><v>1.5</v></c>", '0.0 "mm";0', "1.5mm"),
        ("<c><v>1.5</v></c>", '[Red]0.0 "days"', f"1.5{SHOWN}days"),
        ("<c><v>57</v></c>", '"Ø "0.0" MM."', "57mm"),
        ("<c><v>57</v></c>", '0.0"㎜"', "57mm"),
        ("<c><v>57</v></c>", r"0.0\ [$mm-409]", "57mm"),
        ("<c><v>57</v></c>", '"mm "0.0', "57mm"),
        ("<c><v>57</v></c>", '"No. "0', "57"),
        ("<c><v>1.5</v></c>", "000", "1.5"),
        ("<c><v>7</v></c>", r"00\c\m", "07cm"),
        ("<c><v>7</v></c>", "YYYY", DATE),
        ('<c s="1"><v>0.25</v></c>', "", "25%"),
        *((f'<c s="{s}"><v>7</v></c>', "", t) for s, t in enumerate([DATE, DATE, "7", "7"], 2)),
    ],
)
def test_a_cell(cell, code, text):
    assert rows_of(f"<row>{cell}<c><is><t>z</t></is></c></row>", code) == [(1, [text, "z"])]


def test_rows_and_columns_that_are_left_out_keep_their_places():
    rows = '<row><c/></row><row r="5"><c r="BC5"><v>1</v></c></row><row><c><v>2</v></c></row>'
    assert rows_of(rows) == [(5, [""] * 54 + ["1"]), (6, ["2"])]


def test_a_part_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_PART_BYTES", 1000)
    with pytest.raises(CurvesmithError, match="over the limit"):
        rows_of("<row/>" * 200)


def test_a_merged_cell_is_in_each_of_its_rows():
    rows = "".join(
        f"<row><c><v>{k}</v></c>{'<c><v>57</v></c>' * (k == 1)}</row>" for k in (1, 2, 3)
    )
    assert rows_of(rows + '<mergeCell ref="B1:B2"/>') == [
        (1, ["1", "57"]),
        (2, ["2", "57"]),
        (3, ["3"]),
    ]


def test_only_a_length_keeps_a_word_that_is_no_unit():
    records = [(1, ["length", "seed"]), (2, [f"57{SHOWN}sun", f"3{SHOWN}pcs"])]
    assert workbook_table([("a", records)], SCHEMA).rows[0].cells == {
        "length": "57sun",
        "seed": "3",
    }
