"""Files as users bring them come back whole."""

import gzip
import json
import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest
from mesh_files import read_mesh

CASES = Path(__file__).parents[1] / "fixtures/cases"
LINE = '<svg xmlns="http://www.w3.org/2000/svg">\r\n<text>é€</text>\r\n<path d="{}"/></svg>\r\n'


@pytest.fixture
def case(tmp_path):
    return lambda name: Path(shutil.copy(next(CASES.glob(f"*/{name}")), tmp_path)).name


@pytest.mark.parametrize("name", ["declared-shift-jis.svg", "declared-windows-1251.svg"])
def test_a_declared_encoding_governs(curvesmith, case, name):
    assert curvesmith(f"reduce {case(name)} -o out.svg").code == 0
    assert Path("out.svg").read_bytes() == Path(name).read_bytes().replace(b"L1 1L2 2", b"l2 2")


@pytest.mark.parametrize(
    ("saved", "label", "written", "new_label"),
    [
        ("utf-8", None, "utf-8", None),
        ("utf-8-sig", "utf-8", "utf-8-sig", "utf-8"),
        ("utf-16", "UTF-16", "utf-16", "UTF-16"),
        ("utf-16-be", "UTF-16", "utf-16-be", "UTF-16"),
        ("iso8859-15", "ISO-8859-15", "iso8859-15", "ISO-8859-15"),
        ("utf-16", None, "utf-8", None),
        ("utf-8", "UTF-16", "utf-8", "UTF-8"),
        ("cp1252", "utf-8", "utf-8", "utf-8"),
    ],
)
def test_an_svg_keeps_its_line_ends_and_a_true_label(curvesmith, saved, label, written, new_label):
    def svg(label, data):
        return (f'<?xml version="1.0" encoding="{label}"?>' if label else "\r\n") + LINE.format(
            data
        )

    Path("a.svg").write_bytes(svg(label, "M0 0 1 1 2 2").encode(saved))
    assert curvesmith("reduce a.svg --in-place").code == 0
    assert Path("a.svg").read_bytes() == svg(new_label, "M0 0l2 2").encode(written)


def test_bytes_are_reported_and_do_not_grow(curvesmith, case):
    result = curvesmith(f"reduce {case('bytes-grow.svg')} -o out.svg")
    assert f"371 → {Path('out.svg').stat().st_size} bytes" in result.out
    [entry] = json.loads(curvesmith("reduce bytes-grow.svg --dry-run --json").out)
    assert entry["bytes_after"] == Path("out.svg").stat().st_size <= entry["bytes_before"]


def test_a_compressed_svg_is_read_and_written(curvesmith, refused, case):
    for out in ("out.svg", "out.svgz"):
        assert curvesmith(f"reduce {case('compressed.svgz')} -o {out}").code == 0
    packed = Path("out.svgz").read_bytes()
    assert gzip.decompress(packed) == Path("out.svg").read_bytes()
    assert len(packed) < Path("compressed.svgz").stat().st_size
    Path("cut.svgz").write_bytes(packed[:99])
    assert "damaged" in refused("reduce cut.svgz -o a.svg")


def test_loose_lines_get_a_hint(curvesmith, case):
    assert "--join" in curvesmith(f"reduce {case('loose-line-elements.svg')} --dry-run").out
    assert "joined in 120" in curvesmith("reduce loose-line-elements.svg --dry-run --join").out


def test_lines_that_cannot_be_joined_say_why(curvesmith):
    lines = '<line x2="1"/><line x1="1" x2="1" y2="1"/>'
    Path("a.svg").write_text(f"<svg><style>line {{stroke: red}}</style>{lines}</svg>")
    assert "2 line(s) not joined: the style" in curvesmith("reduce a.svg --dry-run --join").out


def test_blender_gets_curves_and_colors_that_its_importer_would_miss(curvesmith, case, tmp_path):
    names = ["illustrator-switch-empty-blend", "css-class-colour-lost-in-blend"]
    Path("words.svg").write_text("<svg><text>a</text></svg>")
    sources = [case(f"{name}.svg") for name in (*names, "declared-shift-jis")]
    result = curvesmith(f"reduce words.svg {' '.join(sources)} -o out --format blend")
    assert result.err.count("\n") == 1 and "no outline" in result.err
    assert not Path("out/words.blend").exists()
    assert "needs Blender {}.{}".format(*bpy.app.version) in result.out
    for name, count in zip(names, (1, 2), strict=True):
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / f"out/{name}.blend"))
        colors = sorted(tuple(o.active_material.diffuse_color[:3]) for o in bpy.data.objects)
        assert len(colors) == count
        assert colors[-1] == pytest.approx((0.6038, 0, 0), abs=1e-3)  # #c00, in linear light
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp932", "表ソ卵"), ("cp1251", "яйцо"), ("cp1250", "vejce_hnědé")]
)
def test_a_code_page_is_named_or_asked_for(curvesmith, refused, case, encoding, name):
    line = f"batch {case(f'{encoding}.csv')} --dry-run"
    assert "--encoding" in refused(line)
    assert f"{name}.stl" in curvesmith(f"{line} --encoding {encoding.upper()}").out


@pytest.mark.parametrize(
    ("name", "code", "texts"),
    [
        ("names-with-hash.csv", 0, ["2 row(s) taken for notes", "row 2 '#1 hen', row 3 '#2 duck'"]),
        ("spreadsheet-errors.csv", 1, ["1 would be made, 2 would fail", "row 3: output"]),
        ("names-with-dots.csv", 0, ["G.gallus.stl", "G. gallus.stl", "#12.stl"]),
        ("remarks-column.csv", 0, ["hen.stl", "1 column(s) ignored: 'Notes'"]),
        ("workbook.xlsx", 0, ["hen.stl: egg length=57.0"]),
        ("huge-tube.csv", 1, ["4,386,816 faces, and the limit is"]),
    ],
)
def test_nothing_in_a_job_file_vanishes_without_a_word(curvesmith, case, name, code, texts):
    result = curvesmith(f"batch {case(name)} --dry-run")
    assert result.code == code
    assert [text for text in texts if text not in result.out + result.err] == []


def test_a_file_in_meters_warns_of_slicers(curvesmith, case):
    assert "--unit mm" in curvesmith(f"batch {case('unit-in-heading.csv')} --out o").out
    np.testing.assert_allclose(read_mesh(Path("o/hen.stl")).extents[2], 0.057, rtol=1e-5)
    assert "--unit mm" not in curvesmith("batch unit-in-heading.csv --out o --unit m").out
