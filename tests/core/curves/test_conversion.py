import numpy as np
import pytest
from chains import TWISTED, turns
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline, CubicHermiteSpline
from strands import attributes, chain_of, curve, of_chains, of_points, vertices

from curvesmith.core.curves.conversion import as_bezier, is_convertible
from curvesmith.core.curves.strands import (
    ALIGNED,
    BEZIER,
    CATMULL_ROM,
    FREE,
    NURBS,
    POLY,
    VECTOR,
    Strands,
)

POINTS = np.random.default_rng(0).normal(size=(7, 3))


def nurbs(points=POINTS, order=4, endpoint=True, bezier=False, **given):
    return of_points(NURBS, points, nurbs=np.array([(order, endpoint, bezier)]), **given)


def test_a_poly_spline_is_its_edges_and_blends_evenly():
    strands = as_bezier(of_points(POLY, POINTS, eased=np.ones((1, 2), dtype=bool)))
    expected = [np.interp(np.arange(25) / 4, range(7), axis) for axis in POINTS.T]
    assert_allclose(vertices(chain_of(strands), 4).T, expected, atol=1e-12)
    assert (strands.types == VECTOR).all() and not strands.eased.any()


@pytest.mark.parametrize("closed", [False, True])
def test_catmull_rom_has_the_tangents_of_its_neighbors(closed):
    strands = as_bezier(of_points(CATMULL_ROM, POINTS, closed=closed))
    padded = np.pad(POINTS, [(1, 1 + closed), (0, 0)], "wrap" if closed else "edge")
    truth = CubicHermiteSpline(range(7 + closed), padded[1:-1], (padded[2:] - padded[:-2]) / 2)
    t = np.linspace(0, 6 + closed, 50)
    assert_allclose(curve(chain_of(strands))(t), truth(t), atol=1e-12)
    assert (strands.types == ALIGNED).all()


@pytest.mark.parametrize("kind", [POLY, CATMULL_ROM, NURBS])
def test_the_deviation_is_what_single_precision_loses_in_the_world(kind):
    points = np.repeat((POINTS + 1000).astype(np.float32)[:, None], 3, axis=1)
    given = {"kinds": np.array([kind]), "nurbs": np.array([(4, 1, 0)]), "metric": 5 * np.eye(3)}
    single, double = (
        as_bezier(Strands.of(points.astype(dtype), np.array([7]), **given))
        for dtype in (np.float32, float)
    )
    lost = 5 * np.linalg.norm(single.points - double.points, axis=2).max()
    assert single.deviation[0] == pytest.approx(lost, rel=1e-4)


def test_a_nurbs_spline_takes_its_shape_keys_and_attributes_along():
    key, radius = POINTS[::-1] * 2, np.arange(7.0) ** 2
    keys = np.repeat(key[:, None, None], 3, axis=2)
    given = {"attributes": attributes(radius=radius, id=range(7)), "eased": np.ones((1, 2), bool)}
    strands = as_bezier(nurbs(keys=keys, selected=np.arange(7) == 1, **given))
    knots, t = [0, 0, 0, 0, 1, 2, 3, 4, 4, 4, 4], np.linspace(0, 4, 30)
    for points, found in (POINTS, strands.points), (key, strands.keys[:, 0]):
        assert_allclose(
            curve(chain_of(strands, 0, found))(t), BSpline(knots, points, 3)(t), atol=1e-12
        )
    assert_allclose(strands.points[[0, -1], ::2].mean(axis=1), POINTS[[0, -1]])
    assert_allclose(strands.attributes.values["radius"], BSpline(knots, radius, 3)(range(5)))
    assert strands.attributes.values["id"][::2].tolist() == [0, 3, 6]
    assert strands.selected.all() and strands.altered.all() and not strands.eased.any()


def test_a_closed_nurbs_spline_is_periodic():
    strands, t = as_bezier(nurbs(endpoint=False, closed=True)), np.linspace(0, 7, 40)
    truth = BSpline(np.arange(14) - 3, np.vstack([POINTS, POINTS[:3]]), 3)
    assert_allclose(curve(chain_of(strands))(t), truth(t), atol=1e-12)


def test_a_nurbs_circle_is_round_within_its_deviation():
    square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
    weights = np.tile([1, 0.5**0.5], 4)
    strands = as_bezier(
        nurbs(square, 3, bezier=True, closed=True, weights=weights, metric=9 * np.eye(3))
    )
    error = abs(np.linalg.norm(vertices(chain_of(strands), 16), axis=1) - 1).max()
    assert 9 * error <= strands.deviation[0] < 1e-4


def test_a_nurbs_spline_has_free_handles_only_at_its_corners():
    points = POINTS.copy()
    points[4] = 3 * points[3] - 2 * points[2]
    for line in POINTS, points:
        strands = as_bezier(nurbs(line, bezier=True))
        assert_allclose(chain_of(strands), line, atol=1e-12)
        expected = FREE if turns(line)[0] > 1 else ALIGNED
        assert strands.types.tolist() == [[ALIGNED] * 2, [expected] * 2, [ALIGNED] * 2]


def test_bezier_splines_among_the_others_stay_as_they_are():
    own = of_chains(TWISTED, eased=np.ones((1, 2), dtype=bool), selected=np.array([True, False]))
    others = of_points(POLY, POINTS), of_points(CATMULL_ROM, POINTS), nurbs()
    strands = as_bezier(Strands.join([*others, own]))
    assert strands.kinds.tolist() == [POLY, CATMULL_ROM, NURBS, BEZIER]
    for name in "points", "types", "selected", "eased", "altered", "deviation":
        assert_array_equal(getattr(strands.take(np.array([3])), name), getattr(own, name))


@pytest.mark.parametrize(
    ("strands", "expected"),
    [
        (nurbs(order=2), True),
        (nurbs(order=7), True),
        (nurbs(order=8), False),
        (nurbs(order=0), False),
        (nurbs(weights=np.arange(7)), False),
        (nurbs(weights=np.full(7, 0.1)), True),
        (nurbs(held=np.arange(7) == 2), False),
        (of_points(POLY, POINTS, held=np.arange(7) == 2), True),
        (nurbs(closed=True), True),
        (nurbs(closed=True, bezier=True), False),
        (nurbs(POINTS[:6], closed=True, bezier=True), True),
        (nurbs(order=2, closed=True, bezier=True), True),
        (nurbs(POINTS[:4], bezier=True), True),
        (nurbs(POINTS[:4], endpoint=False, bezier=True), False),
        (nurbs(POINTS[:5], endpoint=False, bezier=True), True),
    ],
)
def test_only_nurbs_that_blender_draws_and_nothing_holds_are_converted(strands, expected):
    assert is_convertible(strands).tolist() == [expected]
