import zipfile
from pathlib import Path

import pytest

from curvesmith.core import CurvesmithError
from curvesmith.core.batch.job_files import read_table
from curvesmith.core.batch.jobs import SCHEMA, Batch
from curvesmith.core.batch.sweeps import parse_sweep


def jobs_of(path):
    return list(Batch(path.parent, read_table(path, SCHEMA)))


def test_a_workbook_means_what_it_shows(tmp_path):
    """Its second sheet has a title, cells shown as '57.5 mm' and '25%', '44,5' typed as text,
    an error, a formula that was never worked out, and a date."""
    workbook = Path(__file__).parents[2] / "fixtures/cases/jobs/formats.xlsx"
    first, second, *bad = jobs_of(workbook)
    assert (first.place, first.output, second.output) == ("row 4", "œuf.stl", "12.stl")
    assert first.model.values == {"length": 0.0575, "width": 0.0445, "pointiness": 0.25}
    assert second.model.values == {"length": 1.125, "pointiness": 0.3}
    for job, cause in zip(bad, ["#N/A", "formula with no result", "as a date"], strict=True):
        assert cause in job.error

    (tmp_path / "cut.xlsx").write_bytes(workbook.read_bytes()[:999])
    with pytest.raises(CurvesmithError, match="damaged"):
        jobs_of(tmp_path / "cut.xlsx")


def test_a_serial_number_keeps_the_zeros_that_it_shows(tmp_path):
    words = "<row><c><is><t>shape</t></is></c><c><is><t>output</t></is></c></row>"
    parts = {
        "workbook.xml": '<sheet xmlns:r="r" name="a" r:id="1"/>',
        "_rels/workbook.xml.rels": '<Relationship Id="1" Target="a.xml"/>',
        "styles.xml": '<a><numFmt numFmtId="164" formatCode="0000"/>'
        '<cellXfs><xf numFmtId="164"/></cellXfs></a>',
        "a.xml": f"<a>{words}<row><c><is><t>egg</t></is></c><c><v>12</v></c></row></a>",
    }
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        for name, text in parts.items():
            archive.writestr(f"xl/{name}", text)
    assert [job.output for job in jobs_of(tmp_path / "a.xlsx")] == ["0012.stl"]


@pytest.mark.parametrize(
    "name", ["œuf_d’été", "Hühnerei groß", "maçã", "ägg_å", "piña ñ", "così", "Egg™ 5€", "a–b"]
)
def test_western_names_need_no_option_and_get_a_note(tmp_path, name):
    (tmp_path / "a.csv").write_bytes(f"shape;output\negg;{name}".encode("cp1252"))
    table = read_table(tmp_path / "a.csv", SCHEMA)
    assert table.rows[0].cells["output"] == name
    assert "--encoding" in table.notes[0]


@pytest.mark.parametrize("name", ["café", "Äpfel", "grün", "pêche", "maçã", "plátano", "rød"])
def test_excel_on_a_mac_needs_no_option_either(tmp_path, name):
    text = f"shape,output\regg,{name}\regg,schön piña"
    (tmp_path / "a.csv").write_bytes(text.encode("mac-roman"))
    table = read_table(tmp_path / "a.csv", SCHEMA)
    assert [row.cells["output"] for row in table.rows] == [name, "schön piña"]
    assert "read as Mac Roman" in table.notes[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("grün", "cp850"),
        ("он", "cp1251"),
        ("białe", "cp1250"),
        ("αυγό", "cp1253"),
        ("鸡蛋", "gbk"),
        ("달걀", "cp949"),
        ("たまご", "cp932"),
    ],
)
def test_other_code_pages_are_not_guessed(tmp_path, name, encoding):
    (tmp_path / "a.csv").write_bytes(f"shape;output\negg;{name}".encode(encoding))
    with pytest.raises(CurvesmithError, match="--encoding"):
        read_table(tmp_path / "a.csv", SCHEMA)
    assert read_table(tmp_path / "a.csv", SCHEMA, encoding).rows[0].cells["output"] == name


def test_a_very_long_cell_is_no_unclosed_quote(tmp_path):
    (tmp_path / "a.csv").write_text(
        f'shape,notes,length\negg,"{"a" * 200_000}",1\negg,,{"1" * 200_000}'
    )
    good, bad = jobs_of(tmp_path / "a.csv")
    assert not good.error and "not a number" in bad.error


def test_a_sweep_takes_windows_paths():
    paths = [r"C:\my files\a.bpt", r"C:\b.bpt"]
    assert parse_sweep(f"file={','.join(paths)}", SCHEMA).values == paths


def test_parameters_may_be_nested_as_in_a_record(tmp_path):
    (tmp_path / "jobs.json").write_text('[{"shape": "egg", "parameters": {"length": 0.057}}]')
    assert jobs_of(tmp_path / "jobs.json")[0].model.values == {"length": 0.057}


def test_a_swept_list_shares_its_one_unit():
    assert parse_sweep("length=50,55,60mm", ["length"]).values == ["50mm", "55mm", "60mm"]
    assert parse_sweep("length=5cm,60mm", ["length"]).values == ["5cm", "60mm"]
    with pytest.raises(CurvesmithError, match="55 needs a unit"):
        parse_sweep("length=5cm,55,60mm", ["length"])
