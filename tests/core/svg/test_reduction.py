import io
import re
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
import svgelements
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import KDTree

from curvesmith.core.reduction import METHODS, Options
from curvesmith.core.svg import reduction
from curvesmith.core.svg.document import Document
from curvesmith.core.svg.reduction import reduce_document

ANGLES = np.linspace(0, 2 * np.pi, 150, endpoint=False)
RADII = 20 + 3 * np.cos(5 * ANGLES)
FLOWER = " ".join(
    f"{r * np.cos(a):.3f},{r * np.sin(a):.3f}" for r, a in zip(RADII, ANGLES, strict=True)
)


def svg(body):
    size = 'width="10cm" height="10cm" viewBox="-50 -50 100 100"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'


def reduced(text, join=False, **options):
    document = Document(text)
    report = reduce_document(document, Options(**options), join)
    return document.to_bytes().decode(), report


def drawn(text):
    """Dense points on the page, in millimetres, by another library's reading."""
    page = svgelements.SVG.parse(io.StringIO(text), ppi=25.4)
    shapes = [abs(svgelements.Path(e)) for e in page.elements() if isinstance(e, svgelements.Shape)]
    segments = [s for shape in shapes for s in shape if not isinstance(s, svgelements.Move)]
    t = np.linspace(0, 1, 100_000 // len(segments))
    return np.concatenate([segment.npoint(t) for segment in segments])


def segments_of(text):
    """For each shape, the control points of each segment, on the page, in pixels."""
    page = svgelements.SVG.parse(io.StringIO(text))
    shapes = [abs(svgelements.Path(e)) for e in page.elements() if isinstance(e, svgelements.Shape)]
    return [
        [
            np.array([tuple(point) for point in segment])
            for segment in shape
            if not isinstance(segment, svgelements.Move) and segment.start != segment.end
        ]
        for shape in shapes
    ]


def case(name):
    return (Path(__file__).parents[2] / f"fixtures/cases/svg/{name}.svg").read_text()


def written(points, decimals=4):
    return " ".join(f"{x:.{decimals}f},{y:.{decimals}f}" for x, y in points)


def distance(first, second):
    a, b = drawn(first), drawn(second)
    return max(KDTree(a).query(b)[0].max(), KDTree(b).query(a)[0].max())


@pytest.mark.parametrize(
    "body",
    [
        f'<path d="M{FLOWER}z"/>',
        f'<polyline points="{FLOWER}"/>',
        f'<g transform="rotate(20) scale(6, 2)"><polygon points="{FLOWER}"/></g>',
        f'<path d="M0 0A9 9 0 0 1 9 9L{FLOWER}a5 5 0 1 0 3 3zm0 0h5"/>',
    ],
    ids=["closed", "open", "stretched", "arcs"],
)
def test_the_tolerance_is_a_real_length(body):
    text, report = reduced(svg(body), tolerance=0.0002)
    assert report.knots_after < report.knots_before / 2
    assert 0.0001 < report.deviation <= 0.0002
    assert distance(svg(body), text) <= 1000 * report.deviation + 0.01  # the samples' spacing
    assert text.upper().count("A9") + text.upper().count("A5") == body.count("A") + body.count("a5")


@pytest.mark.parametrize("method", METHODS)
def test_every_method_undoes_a_subdivision(method):
    split = '<path d="M0 0C4 8 9.6 14.4 16.16 17.28C26 21.6 38 18 50 0"/>'
    text, _ = reduced(svg(split), method=method)
    assert text == svg('<path d="M0 0c10 20 30 30 50 0"/>')


def test_all_else_stays_byte_for_byte():
    body = """<style>.a{{fill:red}}</style><!-- é --><text x='1'>a &lt; b</text><rect width="3"/>
    <path class="a" d="{}" /><path d="m0 0 9 0 0 9z"/><path d="M0 0 1 1 2 2 x"/><path d="M1 1"/>
    <path d="M0 0 1e999 1"/><clipPath><path d="M0 0 1 1 2 2"/></clipPath>"""
    text, report = reduced(svg(body.format("m0 0 1 1 1 1 1 1")))
    assert text == svg(body.format("M0 0l3 3"))
    assert len(report.skipped) == 3


def test_a_count_reports_the_deviation_reached():
    source = svg(f'<path d="M{FLOWER}z"/>')
    text, report = reduced(source, count=10)
    assert (report.tolerance, report.knots_after, len(segments_of(text)[0])) == (None, 10, 10)
    assert distance(source, text) <= 1000 * report.deviation + 0.01


PIXEL = 0.0254 / 96


def crossings(text):
    """How often the first shape's subpaths, closed as a fill closes them, cross each other."""
    path = svgelements.Path(re.search(r' d="(.*?)"', text)[1])

    def samples(segment):
        return segment.npoint(np.linspace(0, 1, 2 if isinstance(segment, svgelements.Line) else 80))

    a, b = (
        np.concatenate([samples(s) for s in part if not isinstance(s, svgelements.Move)]) @ (1, 1j)
        for part in path.as_subpaths()
    )
    a, da, db = a[:, None], (np.roll(a, -1) - a)[:, None], np.roll(b, -1) - b

    def parts(origin, way, start, step):
        return ((start - origin) * way.conj()).imag * (
            (start + step - origin) * way.conj()
        ).imag < 0

    return int((parts(a, da, b, db) & parts(b, db, a, da)).sum())


@pytest.mark.parametrize("kind", ["z", "no z", "an arc"])
def test_a_hole_does_not_come_to_cross_its_outline(kind):
    source = case("hole-ok-with-z" if kind == "z" else "hole-crosses-without-z")
    if kind == "an arc":
        source = source.replace("L350.7 205.92", "A900 900 0 0 1 350.7 205.92")
    text, report = reduced(source, tolerance=PIXEL)
    assert report.knots_after < report.knots_before / 2
    assert crossings(source) == crossings(text) == 0
    assert len(re.findall("[zZ]", text)) == len(re.findall("[zZ]", source))


def test_strokes_without_a_fill_are_free_to_cross():
    """This shows that the case above needs the check."""
    source = case("hole-crosses-without-z").replace("fill-rule", 'fill="none" fill-rule')
    assert crossings(reduced(source, tolerance=PIXEL)[0]) > 0


def test_rounding_has_its_share_of_the_tolerance(monkeypatch):
    """The reducer may use all that it is given."""

    def using_it_all(splines, options, guess):
        return replace(reduce_splines(splines, options, guess=guess), deviation=guess.tolerances)

    reduce_splines = reduction.reduce_splines
    monkeypatch.setattr(reduction, "reduce_splines", using_it_all)
    _, report = reduced(svg(f'<path d="M{FLOWER}z"/>'), tolerance=0.0002)
    assert 0.95 * 0.0002 < report.deviation <= 0.0002


@pytest.mark.parametrize(("millimetres", "decimals"), [(2, 1), (0.2, 2), (0.02, 3)])
def test_digits_follow_the_tolerance(millimetres, decimals):
    text, _ = reduced(svg(f'<path d="M{FLOWER}z"/>'), tolerance=millimetres / 1000)
    assert max(map(len, re.findall(r"\.(\d+)", re.search(r' d="(.*?)"', text)[1]))) == decimals


@settings(max_examples=6)
@given(st.integers(0, 1000), st.sampled_from([0.1, 0.5, 2]))
def test_no_file_grows(seed, millimetres):
    steps = np.random.default_rng(seed).integers(-1, 3, (30, 2))
    source = svg(
        f'<path fill="none" d="m0 0{"".join(f" {x} {y}" for x, y in steps)}"/>'.replace(" -", "-")
    )
    text, report = reduced(source, tolerance=millimetres / 1000, corner_angle=3)
    assert len(text) <= len(source)
    assert (text == source) == (report.knots_after == report.knots_before)


def test_a_file_that_would_grow_says_so():
    source = svg('<path fill="none" d="M0 0l9 1 9 3"/>')
    text, report = reduced(source, tolerance=0.0003)
    assert (text, report.knots_after, report.deviation) == (source, 3, 0)
    assert "larger" in report.skipped[0]


@pytest.mark.parametrize(("teeth", "reductions"), [(0, 2), (50, 1)])
def test_a_file_is_reduced_again_only_for_knots_that_matter(monkeypatch, teeth, reductions):
    spy = Mock(wraps=reduction.reduce_splines)
    monkeypatch.setattr(reduction, "reduce_splines", spy)
    saw = f'<path fill="none" d="M0 50{"h9v9" * teeth}"/>'
    _, report = reduced(svg(f'<path fill="none" d="M0 0l9 1 9 3"/>{saw}'), tolerance=0.0003)
    assert "larger" in report.skipped[0]
    assert spy.call_count == reductions


@pytest.mark.parametrize("name", ["dashes", "marker", "textpath"])
def test_the_start_stays_where_something_hangs_on_it(name):
    source = case(f"seam-moves-{name}").replace("V300", "V200 V300")
    text, report = reduced(source)
    assert report.knots_before - report.knots_after == 1
    np.testing.assert_allclose(segments_of(text)[-1][0], [(200, 100), (340, 100)])


def test_an_arrowhead_keeps_its_direction():
    text, report = reduced(case("arrowhead-turns"))
    assert report.knots_after < 10
    ends = [segments_of(t)[-1][-1] @ (1, 1j) for t in (case("arrowhead-turns"), text)]
    old, new = (np.angle(end[-1] - end[-2], deg=True) for end in ends)
    assert new == pytest.approx(old, abs=0.6)


def test_inkscapes_notes_never_describe_an_old_path():
    source = case("inkscape-stale-nodetypes")
    text, report = reduced(source)
    assert "nodetypes" not in text
    assert re.search("<path.*?/>", source)[0] in text
    assert report.skipped[0].startswith("1 path(s) skipped: Inkscape")


def border_of(segments, low, high):
    points = np.concatenate(segments)
    points = points[(low < points[:, 0]) & (points[:, 0] < high)]
    return points[np.lexsort(points.round(5).T)]


def test_a_shared_border_stays_one():
    text, report = reduced(case("shared-border-gap"))
    assert report.knots_after < report.knots_before / 3
    left, right = (border_of(segments, 100, 300) for segments in segments_of(text)[1:])
    np.testing.assert_allclose(left, right, atol=1e-9, rtol=0)


@pytest.mark.parametrize(
    "attributes",
    [
        'transform="translate(.1234 5.4321)"',
        'transform="scale(-4 .5)"',
        'transform="rotate(31 2 3)"',
        'marker-mid="url(#m)"',
    ],
)
def test_a_border_is_shared_across_transforms(attributes):
    y = np.linspace(-40, 40, 81)
    border = np.c_[3 * np.sin(y / 7), y].round(4)
    matrix = ~svgelements.Matrix("".join(re.findall('transform="(.*)"', attributes)))
    right = [matrix.point_in_matrix_space(p) for p in [*border[::-1].tolist(), (40, -40), (40, 40)]]
    source = svg(
        f'<path d="M{written(border)} -40,40 -40,-40z"/>'
        f'<path {attributes} d="M{written(right, 12)}z"/>'
    )
    text, report = reduced(source, tolerance=0.0002)
    assert (report.knots_after < 30) == ("transform" in attributes)
    left, right = (border_of(segments, 150, 230) for segments in segments_of(text))
    np.testing.assert_allclose(left, right, atol=1e-7, rtol=0)


@pytest.mark.parametrize("name", ["loose-line-elements", "loose-segments-one-path"])
def test_loose_lines_are_joined_on_request(name):
    source = case(name)
    text, report = reduced(source)
    assert (text, report.loose_ends) == (source, 120)
    text, report = reduced(source, join=True)
    assert (report.joints, report.knots_before) == (120, 240)
    assert len(segments_of(text)) == 1 and report.knots_after <= 5
    assert re.search('fill(:|=")none', text)
    assert distance(source, text) <= report.deviation / PIXEL + 0.01


def test_only_lines_that_look_alike_are_joined():
    lines = '<g><path d="M9 0H0"/></g><g><path d="M18 0A5 5 0 0 1 9 0"/></g>'
    lines += '{}<g><path {}d="M18 0h9"/></g>'
    joined = '<g><path d="M27 0h-9a5 5 0 0 1-9 0H0"/></g>'

    def result(between="", attribute=""):
        return reduced(svg(f'<g fill="none">{lines.format(between, attribute)}</g>'), join=True)

    assert result()[0] == svg(f'<g fill="none">{joined}</g>')
    assert result(attribute='stroke="red" ')[1].joints == 1
    assert result(attribute='stroke-dasharray="1" ')[1].joints == 1
    assert result('<rect fill="red" width="9" height="9"/>')[1].joints == 1
    assert result('<use href="#a"/>', 'id="a" ')[1].joints == 1


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("staircase-no-hint", "jagged"),
        ("polygon-16-bows", "straight edges"),
        ("default-does-nothing-specks", "different sizes"),
    ],
)
def test_the_report_says_where_clean_would_help(name, reason):
    roomy = case(name).replace("L", "L" + 20 * " ")  # so that the file does not grow
    assert any(reason in text for text in reduced(roomy)[1].reasons_for_clean)
    assert not reduced(svg(f'<path d="M{FLOWER}z"/>'))[1].reasons_for_clean
