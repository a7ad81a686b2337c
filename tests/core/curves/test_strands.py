import numpy as np
import pytest
from chains import TWISTED, circle, cut, wave
from numpy.testing import assert_allclose, assert_array_equal
from strands import attributes, chain_of, of_chains, of_points, vertices

from curvesmith.core.curves.strands import POLY, VECTOR


def test_each_spline_is_drawn_at_its_own_resolution():
    chains = cut(TWISTED, [0.3]), wave(4)
    points, knots = of_chains(*chains, resolution=[5, 3]).vertices()
    assert_allclose(points, np.vstack([vertices(chains[0], 5), vertices(chains[1], 3)]), atol=1e-12)
    assert np.bincount(knots).tolist() == [5, 5, 1, 3, 3, 3, 3, 1]


def test_only_a_segment_between_two_vector_handles_is_one_edge():
    types = np.array([(0, 1), (1, 0), (1, 1), (0, 0)]) * VECTOR
    assert of_chains(circle(), closed=True, types=types).edges.tolist() == [1, 12, 12, 12]


def test_a_spline_with_any_value_that_is_not_finite_is_found():
    strands = of_chains(
        *[TWISTED] * 5, keys=np.zeros((10, 2, 3, 3)), attributes=attributes(radius=np.ones(10))
    )
    strands.points[1, 0, 2] = strands.keys[2, 1, 1, 1] = np.nan
    strands.weights[5] = strands.attributes.values["radius"][9] = np.inf
    assert strands.is_finite().tolist() == [False, False, False, True, False]


@pytest.mark.parametrize(
    ("slip", "is_even"), [(0, True), (0.08, True), (-0.12, False), (0.12, False)]
)
def test_even_spacing_is_judged_along_each_open_spline(slip, is_even):
    bent = 7 * np.array([(0, 0), (1 + slip, 0), (2, 0), (2, 1)])
    others = [(9, 9), (9, 8), (8, 8)], [(5, 5)], [(0, 0), (1, 0), (1, 1), (0, 1)]
    strands = of_points(POLY, others[0], bent, *others[1:], closed=[False, False, False, True])
    assert strands.is_evenly_spaced().tolist() == [True, is_even, True, False]


def test_replacing_moves_each_splines_points_and_settings_together():
    old = of_chains(
        wave(2), wave(3), wave(4), attributes=attributes(id=range(12)), resolution=[1, 2, 3]
    )
    both = old.replacing(np.array([1]), of_chains(TWISTED, attributes=attributes(id=[50, 51])))
    assert both.attributes.values["id"].tolist() == [0, 1, 2, 50, 51, 7, 8, 9, 10, 11]
    assert both.resolution.tolist() == [1, 12, 3]
    for index, chain in enumerate([wave(2), TWISTED, wave(4)]):
        assert_array_equal(chain_of(both, index), chain)


def test_points_are_placed_in_the_world():
    placement = np.array([(0, -2, 0, 5), (2, 0, 0, 6), (0, 0, 1, 7), (0, 0, 0, 1)])
    strands = of_chains(TWISTED, placement=placement)
    assert strands.in_world(np.array([(1, 2, 3)])).tolist() == [[1, 8, 10]]
