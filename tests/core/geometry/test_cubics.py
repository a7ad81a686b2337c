"""Against scipy's Bernstein polynomials, and dense samples."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly

from curvesmith.core.geometry import chains, cubics, vectors
from curvesmith.core.geometry.labels import coinciding

CUBICS = st.integers(0, 10_000).map(lambda seed: np.random.default_rng(seed).normal(size=(4, 3, 1)))
DENSE = np.linspace(0, 1, 2001)


def scipys(cubic):
    return BPoly(cubic[:, None, :, 0], [0, 1])


def to_segment(points, start, end):
    line = np.linspace(start, end, 1001)
    return np.linalg.norm(points[:, None] - line, axis=2).min(axis=1)


@given(CUBICS)
def test_points_velocity_curvature_and_parts(cubic):
    curve, power, t = scipys(cubic), cubics.to_power(cubic), np.array([0, 0.3, 1])
    assert_allclose(cubics.evaluate(power, t).T, curve(t))
    assert_allclose(cubics.points_at(cubic, t)[..., 0].T, curve(t))
    assert_allclose(cubics.velocity(power, t).T, curve(t, 1))
    speed = np.linalg.norm(curve(t, 1), axis=1, keepdims=True)
    assert_allclose(cubics.curvature(power, t).T, np.cross(curve(t, 1), curve(t, 2)) / speed**3)
    part = cubics.part(power, np.array([-0.2]), np.array([0.6]))
    assert_allclose(scipys(part)(t), curve(0.8 * t - 0.2))


@given(CUBICS, st.floats(0.1, 0.9))
def test_a_point_beside_a_cubic_is_projected_to_its_foot(cubic, t):
    cubic = 0.3 * cubic + np.outer(range(4), [1, 1, 0])[..., None]
    curve = scipys(cubic)
    point = curve(t) + 0.01 * np.cross(curve(t, 1), [0, 0, 1])
    found = cubics.project(cubics.to_power(cubic), point[:, None], np.array([0.5]), 1e-9)
    assert found == pytest.approx(t, abs=1e-6)


@given(CUBICS)
def test_the_bounds_on_the_distance_to_a_chord_hold(cubic):
    curve, (start, *handles, end) = scipys(cubic), cubic[..., 0]
    assert cubics.bulge(cubic) == pytest.approx(
        to_segment(np.array(handles), start, end).max(), abs=3e-3
    )
    assert to_segment(curve(DENSE[::20]), start, end).max() <= cubics.flatness(cubic) + 3e-3
    assert cubics.bend(cubic) == pytest.approx(np.linalg.norm(curve([0, 1], 2), axis=1).max() / 8)


def test_flattening_gives_each_cubic_its_own_number_of_edges():
    both = np.random.default_rng(0).normal(size=(4, 3, 2))
    points, cubic, t = cubics.flatten(both, np.array([1, 4]))
    assert (cubic.tolist(), (4 * t).tolist()) == (
        [0, 1, 1, 1, 1],
        [[0, 0, 1, 2, 3], [4, 1, 2, 3, 4]],
    )
    assert_allclose(points.T, [both[0, :, 0], *scipys(both[..., 1:])(np.arange(4) / 4)])


@pytest.mark.parametrize(
    ("reach", "is_plain"),
    [(-1, True), (0.5, True), (0.9, True), (1, False), (1.2, False), (3, False)],
)
def test_crossed_handles_make_a_cusp_and_then_a_loop(reach, is_plain):
    cubic = np.array([(0, 0, 0), (reach, 1, 0), (1 - reach, 1, 0), (1, 0, 0)], dtype=float)
    assert cubics.is_plain(cubic[..., None]) == is_plain


@given(CUBICS)
def test_a_flat_cubic_is_plain_unless_it_crosses_itself_or_nearly_stops(cubic):
    cubic[:, 2] = 0
    curve = scipys(cubic)
    points, speed = curve(DENSE[::20]) @ [1, 1j, 0], np.linalg.norm(curve(DENSE, 1), axis=1)
    sides = (np.diff(points)[:, None].conj() * (points - points[:-1, None])).imag
    straddles = sides[:, 1:] * sides[:, :-1] < 0
    crosses = np.triu(straddles & straddles.T, 2).any()
    if crosses or speed.min() > 0.05 * speed.mean():
        assert cubics.is_plain(cubic) != crosses


def test_a_handle_of_no_length_leaves_towards_the_next_point():
    cubic = np.array(
        [[(0, 0, 0), (a, 0, 0), (0, b, 0), (0, 0, 5)] for a, b in [(2, 2), (0.1, 2), (0, 0)]]
    )
    assert_allclose(cubics.leaving_direction(cubic.transpose(1, 2, 0), 0.2), np.identity(3))


def test_the_distance_to_an_edge_is_to_its_nearer_end_beyond_it():
    points, edges = np.array([(-3, 4), (1, 2), (5, 4), (3, 4)]), np.array([(2, 0)] * 3 + [(0, 0)])
    assert_allclose(vectors.distance_to_edge(points.T, edges.T), [5, 2, 5, 5])


@given(st.integers(0, 10_000))
def test_a_chains_extent_and_its_runs_above_a_level(seed):
    values = np.random.default_rng(seed).normal(size=10)
    curve, t = (
        BPoly(np.stack([values[i : i + 7 : 3] for i in range(4)]), range(4)),
        np.linspace(0, 3, 3001),
    )
    assert chains.extent(values) == pytest.approx((curve(t).min(), curve(t).max()), abs=1e-4)
    is_above = np.zeros(len(t), dtype=bool)
    for start, end in chains.runs_above(values, 0.2):
        is_above |= (start <= t) & (t <= end)
        assert_allclose(chains.between(values, start, end)[[0, -1]], curve([start, end]))
    assert (is_above != (curve(t) > 0.2)).sum() <= 1


def test_the_lengths_and_turns_of_a_chain():
    chain = chains.through(np.array([(0.0, 0), (4, 0), (4, 3), (0, 0)]))
    assert_allclose(chains.lengths(chain), [4, 3, 5])
    assert_allclose(np.cos(chains.turns(chain)), [-0.8, 0, -0.6, -0.8], atol=1e-9)
    assert_allclose(np.cos(chains.turns(chain[:7])), [-1, 0, -1], atol=1e-9)


@given(st.integers(0, 10_000), st.sampled_from([2, 3]))
def test_near_points_coincide_and_far_ones_or_those_of_another_group_do_not(seed, dimension):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 1, (50, dimension)) + 3 * np.arange(50)[:, None]
    near = points + 0.099 * vectors.unit(random.normal(size=(dimension, 50))).T
    found = coinciding(np.vstack([points, near, points]), 0.1, np.repeat([0, 0, 1], 50))
    assert found.tolist() == [*range(50), *range(50), *range(100, 150)]
