import numpy as np
import pytest
from benchmarks import referee
from chains import (
    blob,
    circle,
    cut,
    from_knot,
    has_knot,
    polyline,
    sampled,
    segment_count,
    turns,
    wave,
)
from scipy.spatial import KDTree

from curvesmith.core import reduce_knots
from curvesmith.core.reduction.methods.fit import Fit

ANGLES = np.linspace(0, np.pi / 2, 25)
ARC = np.c_[np.cos(ANGLES), np.sin(ANGLES)]


def stroke(knots, noise=2e-4):
    x = np.arange(knots) / 100
    return np.c_[x, 0.2 * np.sin(3 * x)] + np.random.default_rng(0).normal(0, noise, (knots, 2))


@pytest.mark.parametrize("handles", [0, 1 / 3])
def test_a_quarter_circle_of_edges_becomes_one_cubic(handles):
    assert segment_count(reduce_knots(polyline(ARC, handles=handles), tolerance=0.002).points) == 1


def test_a_circle_needs_as_many_arcs_as_theory_says():
    """The best cubic for an arc of angle θ, with its tangents, errs by about 1.3e-5 θ⁶."""
    chain = sampled(lambda t: (np.cos(t), np.sin(t)), 0, 2 * np.pi, 90)
    for arcs in 3, 4, 6:
        tolerance = 1.25 * 1.3e-5 * (2 * np.pi / arcs) ** 6
        assert segment_count(reduce_knots(chain, True, tolerance=tolerance).points) == arcs


@pytest.mark.parametrize("chain", [wave(), polyline(stroke(300))])
def test_fit_leaves_the_fewest_knots(chain):
    counts = {
        method: segment_count(reduce_knots(chain, method=method, tolerance=0.001).points)
        for method in ("FIT", "EXACT", "EXTEND", "CURVATURE")
    }
    assert counts.pop("FIT") < min(counts.values())


def test_a_trembling_stroke_comes_back_smooth():
    result = reduce_knots(polyline(stroke(400)), tolerance=0.001).points
    assert segment_count(result) <= 10
    assert turns(result).max() < 1e-3


def test_knots_slide_along_the_curve_unless_they_are_kept():
    chain = wave(12)
    slid = reduce_knots(chain, tolerance=0.001).points
    kept = reduce_knots(chain, tolerance=0.001, keep_knots=True).points
    assert segment_count(slid) < segment_count(kept) < 12
    assert all(has_knot(chain, knot) for knot in kept[::3])
    assert KDTree(referee.polyline(chain, 1e-4)).query(slid[::3])[0].max() < 1e-4


@pytest.mark.parametrize(("degrees", "stays"), [(20, True), (30, False)])
def test_corners_stay_exactly_in_place(degrees, stays):
    chain = polyline([(0, 0), (1, 0.01), (2, 0), (3, 0.47), (4, 0.93)])  # turns by 26° at (2, 0)
    result = reduce_knots(chain, tolerance=0.5, corner_angle=np.radians(degrees)).points
    assert has_knot(result, (2, 0, 0)) == stays
    np.testing.assert_array_equal(result[[0, -1]], chain[[0, -1]])


def test_a_repeated_corner_stays_once():
    chain = polyline([(0, 0), (1, 0), (1, 0), (1, 0), (1, 1), (0, 0), (0, 0)], closed=True)
    result = reduce_knots(chain, True, tolerance=0.01).points
    assert sorted(map(tuple, result[:-1:3])) == [(0, 0, 0), (1, 0, 0), (1, 1, 0)]


@pytest.mark.parametrize("jitter", [0, 1e-7, 1e-6, 3e-6])
def test_points_repeated_but_for_rounding_count_as_one(jitter):
    angles = np.arange(400) // 2 * np.pi / 100
    points = np.c_[np.cos(angles), np.sin(angles)] + np.random.default_rng(0).normal(
        0, jitter, (400, 2)
    )
    result = reduce_knots(
        polyline(points, closed=True).astype(np.float32), True, tolerance=0.01
    ).points
    assert segment_count(result) == 3
    assert turns(result, closed=True).max() < 0.01


def test_the_result_does_not_depend_on_the_seam():
    results = [
        reduce_knots(from_knot(blob(), seam), True, tolerance=0.002).points for seam in (0, 7, 41)
    ]
    for result in results[1:]:
        np.testing.assert_allclose(
            np.sort(result[1:], axis=0), np.sort(results[0][1:], axis=0), atol=1e-4
        )


def test_a_stretch_that_loses_no_knot_is_untouched():
    tight = sampled(lambda t: (t - 10, np.sin(t) - np.sin(10)), 0, 10, 5)
    dense = sampled(lambda t: (np.sin(t), t), 0, 2, 30)
    result = reduce_knots(np.vstack([tight, dense[1:]]), tolerance=1e-4).points
    np.testing.assert_array_equal(result[:16], tight)
    assert segment_count(result) < 12


def test_what_exact_merges_fit_merges_at_any_tolerance():
    chain = cut(circle(), [0.3, 0.5, 0.9]).astype(np.float32)
    assert segment_count(reduce_knots(chain, True, tolerance=2e-6).points) == 4


def test_long_straight_segments_can_be_kept():
    chain = polyline([(1, -3), *ARC, (-3, 1)])
    bent = reduce_knots(chain, tolerance=0.1).points
    kept = reduce_knots(chain, tolerance=0.1, keep_straight=True).points
    assert segment_count(bent) < segment_count(kept) == 3
    np.testing.assert_array_equal(kept[:4], chain[:4])
    np.testing.assert_array_equal(kept[-4:], chain[-4:])


def test_a_dot_smaller_than_the_tolerance_stays_round():
    dot = cut(circle(0.01), [0.5])
    result = reduce_knots(dot, True, tolerance=0.001).points
    assert segment_count(result) == 2
    assert referee.distance(dot, result, 0.001) < 0.0003


@pytest.mark.parametrize("scale", [0.002, 20])
def test_the_default_tolerance_follows_the_size(scale):
    chain = wave() * scale
    result, deviation = reduce_knots(chain)
    size = np.hypot(10, 2) * scale
    assert 0.0005 * size < deviation <= 0.001 * size
    assert segment_count(result) == segment_count(reduce_knots(wave()).points)


def test_one_long_spline_is_not_much_worse_for_being_cut_into_lanes():
    short, long = (polyline(stroke(knots, noise=0)) for knots in (1001, 12_001))
    counts = [segment_count(reduce_knots(chain, tolerance=0.001).points) for chain in (short, long)]
    assert counts[1] <= 12 * counts[0]


@pytest.mark.parametrize("count", [3, 8, 20])
def test_a_count_is_met_and_its_deviation_reported(count):
    result, deviation = reduce_knots(wave(), count=count)
    assert segment_count(result) + 1 == count
    assert deviation == pytest.approx(
        referee.distance(wave(), result, max(deviation, 0.002)), rel=0.1, abs=1e-5
    )


def test_a_count_is_met_where_like_parts_would_all_change_at_once():
    arches = sampled(lambda t: (t, np.sin(t)), 0, np.pi, 20)
    chain = np.vstack([arches, *(arches[1:] + np.array([k * np.pi, 0, 0]) for k in (1, 2, 3))])
    assert segment_count(reduce_knots(chain, count=7).points) + 1 == 7


def test_a_ratio_is_of_the_knots_and_corners_outrank_it():
    assert segment_count(reduce_knots(blob(), True, ratio=0.25).points) == 15
    zigzag = polyline([(x, x % 2) for x in range(9)])
    np.testing.assert_array_equal(reduce_knots(zigzag, ratio=0.1).points, zigzag)


@pytest.mark.parametrize(("sides", "is_searched"), [(12, False), (40, True)])
def test_a_polygon_too_coarse_to_lose_a_knot_is_not_searched(sides, is_searched, monkeypatch):
    calls, propose = [], Fit.propose
    monkeypatch.setattr(Fit, "propose", lambda *args: calls.append(1) or propose(*args))
    angles = np.arange(sides) * 2 * np.pi / sides
    polygon = polyline(np.c_[np.cos(angles), np.sin(angles)], closed=True)
    points, _ = reduce_knots(polygon, closed=True)
    assert bool(calls) == (segment_count(points) < sides) == is_searched
