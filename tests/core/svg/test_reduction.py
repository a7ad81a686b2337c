import io
import re

import numpy as np
import pytest
import svgelements
from scipy.spatial import KDTree

from curvesmith.core.reduction import METHODS, Options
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


def reduced(text, **options):
    document = Document(text)
    report = reduce_document(document, Options(**options))
    return document.to_bytes().decode(), report


def drawn(text):
    """Dense points on the page, in millimetres, by another library's reading."""
    page = svgelements.SVG.parse(io.StringIO(text), ppi=25.4)
    shapes = [abs(svgelements.Path(e)) for e in page.elements() if isinstance(e, svgelements.Shape)]
    segments = [s for shape in shapes for s in shape if not isinstance(s, svgelements.Move)]
    t = np.linspace(0, 1, 100_000 // len(segments))
    return np.concatenate([segment.npoint(t) for segment in segments])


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
    assert text.count("A") == body.count("A") + body.count("a5")


@pytest.mark.parametrize("method", METHODS)
def test_every_method_undoes_a_subdivision(method):
    split = '<path d="M0 0C4 8 9.6 14.4 16.16 17.28C26 21.6 38 18 50 0"/>'
    text, _ = reduced(svg(split), method=method)
    numbers = re.findall(r"[-\d.]+", re.search(r' d="(.*?)"', text)[1])
    np.testing.assert_allclose(np.array(numbers, float), [0, 0, 10, 20, 30, 30, 50, 0], atol=1e-3)


def test_all_else_stays_byte_for_byte():
    body = """<style>.a{{fill:red}}</style><!-- é --><text x='1'>a &lt; b</text><rect width="3"/>
    <path class="a" d="{}" /><path d="m0 0 9 0 0 9z"/><path d="M0 0 1 1 2 2 x"/><path d="M1 1"/>
    <path d="M0 0 1e999 1"/><clipPath><path d="M0 0 1 1 2 2"/></clipPath>"""
    text, report = reduced(svg(body.format("m0 0 1 1 1 1 1 1")))
    assert text == svg(body.format("M0 0 L3 3"))
    assert len(report.skipped) == 3


def test_a_count_reports_the_deviation_reached():
    source = svg(f'<path d="M{FLOWER}z"/>')
    text, report = reduced(source, count=10)
    assert (report.tolerance, report.knots_after, text.count("C")) == (None, 10, 10)
    assert distance(source, text) <= 1000 * report.deviation + 0.01
