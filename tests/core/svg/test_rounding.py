from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from curvesmith.core.svg.document import Document
from curvesmith.core.svg.page import Page
from curvesmith.core.svg.rounding import rounded
from curvesmith.core.svg.writing import format_path

PIXEL = 0.0254 / 96


def rounded_subpath(data, pixels):
    page = Page.of(Document(f'<svg><path d="{data}"/></svg>').outlines)
    after = replace(page.splines, changed=np.array([True]))
    result = rounded(page, after, np.array([pixels * PIXEL]), np.zeros((after.counts[0], 3), bool))
    assert result.moved[0] <= pixels * PIXEL
    return page.redrawn(after, result.local)[0][0], result.moved[0] / PIXEL


@given(st.integers(0, 10_000), st.sampled_from([0.02, 0.2, 2]))
def test_mirror_symmetry_lines_and_level_handles_survive(seed, pixels):
    axis, a, b, c, top, bottom = np.random.default_rng(seed).uniform(20, 90, 6).tolist()
    bottom += 200
    data = (
        f"M{axis} {top}C{axis + a} {top} {axis + b} 120 {axis + b} 150L{axis + c} {bottom}"
        f"H{axis - c}L{axis - b} 150C{axis - b} 120 {axis - a} {top} {axis} {top}z"
    )
    subpath, moved = rounded_subpath(data, pixels)
    x, y = subpath.cubics.reshape(-1, 2).T
    np.testing.assert_allclose(x + x[::-1], 2 * x[0], atol=1e-9, rtol=0)
    np.testing.assert_allclose(y, y[::-1], atol=1e-9, rtol=0)
    assert (y[0], x[2]) == (y[1], x[3])
    assert abs(x[0] - axis) <= moved + 1e-9
    text = format_path([subpath])
    assert "".join(filter(str.isalpha, text)).upper() in ("MCLHLCZ", "MCVHVCZ")
    assert len(text) < 120


def test_numbers_that_are_short_already_stay():
    subpath, moved = rounded_subpath("M0 0H5V3H0z", 2)
    assert (format_path([subpath]), round(moved, 9)) == ("M0 0h5v3H0z", 0)


def test_writing_a_nearly_straight_cubic_as_a_line_counts_as_a_move():
    subpath, moved = rounded_subpath("M0 0C10 .2 20 .2 30 0", 2)
    assert format_path([subpath]) == "M0 0h30"
    assert 0.15 <= moved < 0.21  # its middle was 3/4 as far off as its handles


def test_each_outline_gets_the_decimals_that_its_own_budget_needs():
    data = "M0.123456 0H5.123456V3z", "M20.123456 0H25.123456V3z"
    page = Page.of(Document('<svg><path d="{}"/><path d="{}"/></svg>'.format(*data)).outlines)
    after = replace(page.splines, changed=np.array([True, True]))
    held = np.zeros((len(after.points), 3), bool)
    result = rounded(page, after, np.array([1, 0.01]) * PIXEL, held)
    np.testing.assert_allclose(result.local[after.offsets[:-1], 1, 0], [0, 20.12], atol=1e-9)
