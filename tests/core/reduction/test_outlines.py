"""Crossings, enclosures and overlaps, against trying every pair."""

from itertools import combinations

import numpy as np
from chains import polyline
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.interpolate import BPoly
from skimage.measure import points_in_poly

from curvesmith.core.reduction import splines_of
from curvesmith.core.reduction.model.outlines import Outlines
from curvesmith.core.reduction.rules.borders import with_borders

SEEDS = st.integers(0, 10_000)


def outlines(chains, closed, groups, tolerance=0.01):
    splines, count = splines_of([(chain, closed) for chain in chains]), len(chains)
    return Outlines.of(splines, np.arange(count), groups, np.full(count, tolerance))


def straddles(line, other):
    """For polylines of complex points: whether each edge of `other` has an end on either side."""
    sides = (np.diff(line)[:, None].conj() * (other - line[:-1, None])).imag
    return sides[:, 1:] * sides[:, :-1] < 0


def cross(first, second):
    return (straddles(first, second) & straddles(second, first).T).any()


@given(SEEDS)
def test_every_crossing_of_short_and_long_lines_is_found_in_its_place(seed):
    random = np.random.default_rng(seed)
    starts, lengths = random.uniform(-5, 5, (40, 1, 2)), random.lognormal(0, 1, (40, 1, 1))
    ends = starts + lengths * random.normal(size=(40, 2, 2))
    groups, lines = np.arange(40) // 30, ends @ [1, 1j]
    found = outlines([polyline(pair) for pair in ends], False, groups)
    edges = found.crossings()
    pairs = [(a, b) for a, b in combinations(range(40), 2) if groups[a] == groups[b]]
    expected = {(a, b) for a, b in pairs if cross(lines[a], lines[b])}
    assert set(map(tuple, found.spline[edges].T)) == expected
    start, end = lines.T[:, found.spline[edges]]
    np.testing.assert_allclose(*(start + (end - start) * found.where_crossing(edges)))


@given(SEEDS)
def test_curves_cross_where_dense_polylines_of_them_do_however_coarse_the_tolerance(seed):
    cubics = np.random.default_rng(seed).normal(size=(6, 4, 3)) * (1, 1, 0)
    dense = [BPoly(cubic[:, None], [0, 1])(np.linspace(0, 1, 150)) @ [1, 1j, 0] for cubic in cubics]
    found = outlines(list(cubics), False, np.zeros(6, dtype=int), tolerance=9)
    pairs = {(a, b) for a, b in found.spline[found.crossings()].T if a != b}
    assert pairs == {(a, b) for a, b in combinations(range(6), 2) if cross(dense[a], dense[b])}


@given(SEEDS)
def test_an_outline_is_inside_those_of_its_group_that_surround_its_start(seed):
    random = np.random.default_rng(seed)
    polygons = random.normal(size=(12, 1, 2)) + random.normal(size=(12, 6, 2))
    groups, is_filled = np.arange(12) // 8, np.arange(12) != 3
    found = outlines([polyline(each, closed=True) for each in polygons], True, groups)
    expected = [
        12 * inner + outer
        for inner, outer in np.argwhere(
            (groups == groups[:, None]) & np.outer(is_filled, is_filled)
        )
        if inner != outer and points_in_poly(polygons[inner, :1], polygons[outer])[0]
    ]
    assert found.enclosures(is_filled).tolist() == expected


@given(SEEDS, st.sampled_from([1e-4, 1, 1e4]), st.sampled_from([np.float32, float]))
def test_a_side_is_a_border_if_it_runs_along_a_side_of_another_outline(seed, scale, dtype):
    random = np.random.default_rng(seed)
    corners = random.integers(0, 5, (40, 3, 2)) @ [1, 1j]
    sides = np.roll(corners, -1, axis=1) - corners
    is_triangle = (sides[:, 0].conj() * sides[:, 1]).imag != 0
    corners, sides = corners[is_triangle][:8], sides[is_triangle][:8]
    placed = scale * (corners * np.exp(0.3j) + 2)
    splines = splines_of(
        [(polyline(np.c_[z.real, z.imag], True).astype(dtype), True) for z in placed]
    )

    # Both ends of every side, in the frame in which another side runs from 0 to 1.
    start, along = corners.ravel(), sides.ravel()
    ends = (np.stack([start, start + along])[:, None] - start[:, None]) / along[:, None]
    shared = np.minimum(ends.real.max(axis=0), 1) - np.maximum(ends.real.min(axis=0), 0)
    overlaps = (abs(ends.imag) < 1e-9).all(axis=0) & (shared > 1e-9)
    assume(len(set(map(frozenset, np.c_[start, start + along]))) == len(start))  # none is repeated
    expected = (overlaps & (splines.owner != splines.owner[:, None])).any(axis=1)
    assert (with_borders(splines).border >= 0).tolist() == expected.tolist()
