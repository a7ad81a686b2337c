"""SVG files that are written anew: for Blender's importer, of its curves, and compressed."""

import gzip
import io

import numpy as np
import pytest
import svgelements
from numpy.testing import assert_allclose

from curvesmith.core import CurvesmithError
from curvesmith.core.reduction import Options
from curvesmith.core.svg import document
from curvesmith.core.svg.document import Document, read_document
from curvesmith.core.svg.drawing import Figure, draw
from curvesmith.core.svg.importing import for_blender
from curvesmith.core.svg.reduction import reduce_svg_file

HEAD = '<svg xmlns="http://www.w3.org/2000/svg" width="4in" height="2in" viewBox="5 5 80 40">'
LINE = '<svg><path d="M0 0 10 10 20 20 30 30"/></svg>'


def shapes(text, **options):
    page = svgelements.SVG.parse(io.StringIO(text), **options)
    return [shape for shape in page.elements() if isinstance(shape, svgelements.Shape)]


def test_blender_gets_each_shape_where_it_was_and_in_its_color():
    text = f"""{HEAD}<style>.a {{fill: #123456}}</style>
    <defs><path id="p" d="M0 0h5v7z"/></defs>
    <g transform="rotate(20) translate(3 4)"><use href="#p" x="9" fill="red"/>
    <rect class="a" width="3" height="4" transform="scale(2 3)"/></g></svg>"""
    data, notes = for_blender(Document(text))
    found = shapes(data.decode())
    assert not notes and b"<use" not in data and b'width="101.6mm"' in data
    assert [shape.fill.hexrgb for shape in found] == ["#ff0000", "#123456"]
    assert_allclose([s.bbox() for s in found], [s.bbox() for s in shapes(text)], 1e-5)


def test_what_blender_cannot_import_is_counted():
    data, notes = for_blender(
        Document(f"""{HEAD}<text/><text/><rect fill="url(#g)"/>
    <g display="none"><rect/><text/></g><circle visibility="hidden"/>
    <switch><title/><rect systemLanguage="fr"/><ellipse/><rect/></switch></svg>""")
    )
    assert [note[:6] for note in notes] == ["1 fill", "2 text", "4 hidd"]
    assert (data.count(b"<rect"), data.count(b"<ellipse")) == (1, 1)


@pytest.mark.parametrize("box", ["1e-60 1e-60", "1e60 1e60"])
def test_an_absurd_scale_is_refused(box):
    text = f'<svg width="1" height="1" viewBox="0 0 {box}"><path d="M0 0 1 1"/></svg>'
    with pytest.raises(CurvesmithError, match="scale"):
        for_blender(Document(text))
    (outline,) = Document(text).outlines
    assert not outline.subpaths and "scale" in outline.obstacle


@pytest.mark.parametrize("meters", [1e-4, 1, 1e3])
def test_a_drawing_has_its_real_size_and_fits_its_page(meters):
    cubics = meters * np.random.default_rng(0).uniform(1, 2, (2, 1, 4, 3))
    text = draw(
        [Figure("a<\0b", [(cubics[0], False)]), Figure("c", [(cubics[1], True)], "#ff0000")]
    )
    line, area = shapes(text, reify=False)
    assert (line.id, line.fill.value, area.fill.hexrgb) == ("a<b", None, "#ff0000")
    assert isinstance(area[-1], svgelements.Close) and len(line) == 2
    points = np.array([tuple(point) for shape in (line, area) for point in shape[1]])
    assert_allclose(points, 1000 * cubics[..., :2].reshape(-1, 2) * (1, -1), 1e-6)
    page = svgelements.SVG.parse(io.StringIO(text), ppi=25.4)
    box, margin = page.viewbox, line.stroke_width
    assert_allclose([page.width, page.height], [box.width, box.height], 1e-5)
    assert_allclose(points.min(axis=0) - (box.x, box.y), margin, 0.01)
    assert_allclose((box.x + box.width, box.y + box.height) - points.max(axis=0), margin, 0.01)
    assert 0 < margin < 0.01 * box.width


@pytest.mark.parametrize(
    ("chains", "message"), [([], "no Bézier"), ([(np.full((1, 4, 2), np.inf), False)], "finite")]
)
def test_what_cannot_be_drawn(chains, message):
    with pytest.raises(CurvesmithError, match=message):
        draw([Figure("a", chains)])


@pytest.mark.parametrize("file_format", ["svg", "svgz"])
def test_a_compressed_file_is_reduced(tmp_path, file_format):
    (tmp_path / "a.svgz").write_bytes(gzip.compress(LINE.encode()))
    report, data = reduce_svg_file(tmp_path / "a.svgz", file_format, Options(), False)
    (line,) = shapes((gzip.decompress(data) if file_format == "svgz" else data).decode())
    assert (report.knots_before, report.knots_after, len(line)) == (4, 2, 2)


def test_a_compressed_file_that_would_grow_stays_as_it_is(tmp_path):
    """The path repeats a comment, and so takes next to no room."""
    steps = (
        "M0.000 0.000 3.000 1.000 5.000 3.000 6.000 6.000 9.000 7.000 11.000 9.000 12.000 12.000"
    )
    old = gzip.compress(f'<svg><!--<path d="{steps}"/>--><path d="{steps}"/></svg>'.encode())
    (tmp_path / "a.svgz").write_bytes(old)
    report, data = reduce_svg_file(tmp_path / "a.svgz", "svgz", Options(count=4), False)
    assert data == old and "compress less well" in report.skipped[-1]
    assert (report.knots_after, report.changed, report.deviation) == (7, 0, 0)


def test_a_file_may_unpack_to_the_limit_and_no_more(monkeypatch):
    monkeypatch.setattr(document, "MAX_FILE_BYTES", 100)
    assert document.unpacked(gzip.compress(bytes(100))) == bytes(100)
    with pytest.raises(CurvesmithError, match="over the limit"):
        document.unpacked(gzip.compress(bytes(101)))


def test_a_file_in_an_encoding_that_is_neither_declared_nor_western_is_refused(tmp_path):
    text = '<?xml version="1.0" encoding="UTF-8"?><svg><title>{}</title></svg>'
    (tmp_path / "a.svg").write_bytes(text.format("Un café noir").encode("cp1252"))
    assert "café" in read_document(tmp_path / "a.svg").text
    (tmp_path / "a.svg").write_bytes(text.format("Чёрный кофе").encode("cp1251"))
    with pytest.raises(CurvesmithError):
        read_document(tmp_path / "a.svg")
