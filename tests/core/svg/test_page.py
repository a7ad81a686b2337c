"""What the reducer is given of an outline, and what comes back to the file."""

import numpy as np
import pytest

from curvesmith.core.reduction import Options
from curvesmith.core.svg.document import Document
from curvesmith.core.svg.page import Page
from curvesmith.core.svg.paths import parse_path
from curvesmith.core.svg.reduction import reduce_document

PIXEL = 0.0254 / 96


def reduced(body, join=False, **options):
    document = Document(f"<svg>{body}</svg>")
    report = reduce_document(document, Options(**options), join)
    return document.text.removeprefix("<svg>").removesuffix("</svg>"), report


@pytest.mark.parametrize(
    ("attributes", "closed", "pinned", "stiff"),
    [
        ('d="M1 1H9V9"', True, [1, 0, 1], [0, 0, 0]),  # a fill closes it with a chord
        ('d="M1 1H9V9L1 1"', True, [1, 0, 0], [0, 0, 0]),
        ('d="M1 1H9V9z"', True, [0, 0, 0], [0, 0, 0]),
        ('d="M1 1H9"', False, [0, 0], [0, 0]),
        ('d="M1 1H9V9" fill="none"', False, [0, 0, 0], [0, 0, 0]),
        ('d="M1 1H9V9z" stroke-dasharray="1"', True, [1, 0, 0], [0, 0, 0]),
        ('d="M1 1H9V9" fill="none" marker-end="url(#m)"', False, [0, 0, 0], [1, 0, 1]),
        ('d="M1 1H9V9z" marker-mid="url(#m)"', True, [1, 1, 1], [1, 0, 0]),
    ],
)
def test_which_knots_have_to_stay(attributes, closed, pinned, stiff):
    splines = Page.of(
        Document(f'<svg><path d="M0 0 5 5"/><path {attributes}/></svg>').outlines
    ).splines
    assert (splines.closed[1], splines.fill[1] >= 0) == (closed, closed)
    assert (splines.pinned[2:].tolist(), splines.stiff[2:].tolist()) == (pinned, stiff)
    if closed:
        np.testing.assert_allclose(splines.cubics[:, 0, -1] / PIXEL, np.linspace(9, 1, 4))


@pytest.mark.parametrize("radii", ["0 3", "3 0"])
def test_an_arc_with_no_radius_is_a_line(radii):
    (subpath,) = parse_path(f"M1 2A{radii} 0 0 1 13 26")
    steps = np.linspace(0, 12, 3 * len(subpath.cubics) + 1)
    np.testing.assert_allclose(
        subpath.cubics[:, 1:].reshape(-1, 2), np.c_[1 + steps, 2 + 2 * steps][1:]
    )


def test_an_arc_stays_an_arc_and_counts_as_one_segment():
    text, report = reduced('<path fill="none" d="M0 0H10H20H30A5 5 0 0 1 40 0H50H60"/>')
    assert (report.knots_before, report.knots_after, report.splines, report.changed) == (7, 4, 1, 1)
    assert "a5 5 0 0 1 10 0" in text


def test_exact_keeps_every_digit_of_the_points_that_stay():
    data = "M1.23456789 2.34567891 11.23456789 22.34567891 21.23456789 42.34567891"
    text, _ = reduced(f'<path fill="none" d="{data}"/>', method="EXACT")
    (cubic,) = Document(f"<svg>{text}</svg>").outlines[0].subpaths[0].cubics
    np.testing.assert_allclose(
        cubic[::3].ravel(), [1.23456789, 2.34567891, 21.23456789, 42.34567891], 1e-12
    )


def test_a_file_without_paths_reports_nothing():
    report = reduced('<rect width="1" height="1"/>')[1]
    assert not any(vars(report).values()) and not report.unselected


@pytest.mark.parametrize(("pixels", "joints"), [(0.041, 1), (0.039, 0)])
def test_a_gap_may_take_a_quarter_of_the_tolerance_and_counts_as_deviation(pixels, joints):
    lines = '<line x2="500"/>\n<line x1="500" y1=".01" x2="500" y2="500"/>'
    text, report = reduced(f'<g fill="none">{lines}</g>', True, tolerance=pixels * PIXEL)
    assert (report.joints, text.count("<line"), text.count("\n")) == (
        joints,
        2 - 2 * joints,
        1 - joints,
    )
    assert report.deviation == pytest.approx(0.01 * PIXEL * joints)


@pytest.mark.parametrize(
    ("between", "joints"),
    [
        ("", 1),
        ('<rect fill="red"/>', 0),
        ('<g><rect fill="red"/></g>', 0),
        ("<text/>", 1),
        ('<use fill="none" href="#a"/>', 0),
    ],
)
def test_lines_are_not_joined_across_a_fill_or_if_one_is_used_elsewhere(between, joints):
    lines = f'<line id="a" x2="500"/>{between}<line x1="500" x2="500" y2="500"/>'
    text, report = reduced(lines, True)
    assert report.joints == joints == text.count("fill:none")
