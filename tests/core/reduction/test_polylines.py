from dataclasses import replace

import numpy as np
import pytest
from benchmarks import referee
from chains import polyline, turns
from scipy.spatial import KDTree

from curvesmith.core.reduction import (
    METHODS,
    Options,
    chains_of,
    reduce_splines,
    splines_of,
    through_samples,
)

ALL = np.array([True])


def samples(points, closed=True):
    return through_samples(splines_of([(polyline(points, closed), closed)]), ALL, np.radians(30))


def arc(degrees, center=(0, 0)):
    return np.c_[np.cos(np.radians(degrees)), np.sin(np.radians(degrees))] + center


@pytest.mark.parametrize(
    ("degrees", "closed"),
    [(np.arange(0, 360, 15), True), (np.cumsum([0, 3, 20, 4, 4, 25, 2, 9, 28]), False)],
    ids=["even", "uneven"],
)
def test_samples_of_a_circle_give_that_circle(degrees, closed):
    (chain,) = chains_of(samples(arc(degrees), closed))
    np.testing.assert_allclose(np.linalg.norm(referee.polyline(chain, 1e-3), axis=1), 1, atol=1e-5)


@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name].approximates])
@pytest.mark.parametrize("sides", [24, 32])
def test_a_sampled_circle_needs_few_knots_and_stays_near_its_vertices(method, sides):
    before = samples(arc(np.arange(sides) * 360 / sides))
    (chain,) = chains_of(reduce_splines(before, Options(method=method)))
    assert len(chain) // 3 <= {"CLEAN": 4, "FIT": 4, "CURVATURE": 6}.get(method, sides / 2)
    gaps, _ = KDTree(referee.polyline(chain, 3e-4)).query(before.points[:, 1])
    assert gaps.max() <= 0.00283


@pytest.mark.parametrize("cuts", [1, 5])
def test_a_square_stays_a_square(cuts):
    z = np.ravel((1 + 1j * np.linspace(-1, 1, cuts + 1)[:-1]) * 1j ** np.arange(4)[:, None])
    (chain,) = chains_of(reduce_splines(samples(np.c_[z.real, z.imag]), Options()))
    np.testing.assert_allclose(
        chain, polyline([(1, -1), (1, 1), (-1, 1), (-1, -1)], True), atol=1e-9
    )


def test_a_long_edge_stays_straight_and_runs_smoothly_into_its_arcs():
    ends = [arc(np.arange(-90, 91, 15), (4, 0)), arc(np.arange(90, 271, 15))]
    (chain,) = chains_of(samples(np.vstack(ends)))
    np.testing.assert_allclose(chain[36:40, 1], 1, atol=1e-12)
    assert turns(chain, closed=True).max() < 1e-6


def test_repeated_samples_change_nothing():
    points = arc(np.arange(0, 360, 15))
    (chain,) = chains_of(samples(points[[0, 0, *range(24), 23, 0]]))
    assert referee.distance(chain, chains_of(samples(points))[0], 1e-3) < 1e-5
    assert np.isfinite(samples([(1, 1)] * 3).points).all()


def test_a_polyline_far_from_the_origin_keeps_a_fine_tolerance():
    points = 50_000 + np.array([(0, 0), (1, 0.25), (2, 0.5), (2.25, 2.5), (0.5, 3)])
    splines = splines_of([(polyline(points), False)])
    before = replace(splines, points=splines.points.astype(np.float32)).straightened(ALL)
    assert before.deviation[0] > 5e-4
    after = reduce_splines(before, Options(tolerance=1e-4))
    assert after.deviation[0] <= 1e-4
    assert referee.distance(chains_of(after)[0] - 50_000, polyline(points) - 50_000, 1e-3) <= 1e-4


def test_a_row_of_samples_in_line_stays_straight_up_to_its_end():
    row = [(x, -1) for x in np.arange(-4, 0) / 4]
    (chain,) = chains_of(samples(np.vstack([row, arc(np.arange(-90, 1, 15))]), closed=False))
    np.testing.assert_allclose(chain[:13, 1], -1, atol=1e-12)


def test_a_shape_keys_samples_are_smoothed_by_themselves():
    angles = np.arange(24) * np.pi / 12
    ring = splines_of([(polyline(np.c_[np.cos(angles), np.sin(angles)], closed=True), True)])
    smooth = through_samples(replace(ring, keys=3 * ring.points[:, None]), np.array([True]), 1)
    assert not np.allclose(smooth.points, ring.points)
    np.testing.assert_allclose(smooth.keys[:, 0], 3 * smooth.points, atol=1e-12)
