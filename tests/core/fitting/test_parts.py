"""The parts of a fit, against finite differences and plain geometry."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from curvesmith.core import CurvesmithError
from curvesmith.core.fitting import bends, descent, directions, feet, fit, measures, nets, samples
from curvesmith.core.shapes.solids.profiles import sphere
from curvesmith.core.shapes.surface.revolution import RINGS, ROWS

norm = np.linalg.norm
RAYS = directions._spiral(500, lowest=-1)


def lumpy(amount=0.03):
    numbers = nets.free_numbers(1.3, np.diag([1, 0.8, 1.3]))
    return numbers + amount * np.random.default_rng(0).normal(size=len(numbers))


@pytest.mark.parametrize("waist", [1.1, np.pi / 2, 2])
def test_free_numbers_give_the_ball_with_its_waist_where_it_was_asked(waist):
    net = nets.free_net(nets.free_numbers(waist, np.identity(3)))
    assert_allclose(net[RINGS[2], 2], np.cos(waist), atol=1e-9)
    assert feet.distances(net, RAYS.T.astype(np.float32)).max() < 2e-3


def test_round_numbers_give_the_ellipsoid():
    net = nets.round_net(nets.round_numbers(0.7, 1.4, 0.8))
    points = Rotation.from_rotvec([0, 0, 0.7]).apply(RAYS * (1.4, 0.8, 0.8))
    assert feet.distances(net, points.T.astype(np.float32)).max() < 1e-3


def test_a_foot_is_the_nearest_place_and_moves_with_its_shares_of_the_net():
    net, points = nets.free_net(lumpy()), (RAYS * (1.1, 0.7, 1.4)).T.astype(np.float32)
    found = feet.find_feet(net, points, 6)
    assert_allclose(net.T @ found.shares(), points - found.gaps, atol=1e-5)
    assert np.quantile(norm(np.cross(found.gaps.T, found.normals.T), axis=1), 0.95) < 1e-4
    u, v = (feet._basis(np.linspace(0, n, 100 * n), n, w)[0] for n, w in ((2, 7), (4, 12)))
    dense = np.einsum("ru,rcx,cv->uvx", u, net[ROWS], v).reshape(-1, 3)
    nearest, reported = KDTree(dense).query(points.T)[0], feet.distances(net, points)
    assert (reported < nearest + 1e-4).all() and (reported > nearest - 0.02).all()


def test_the_slope_of_a_step_is_that_of_the_cost():
    numbers, weights = lumpy(), np.full(len(RAYS), 1 / len(RAYS))
    points = (RAYS * (1.02, 0.78, 1.33)).T.astype(np.float32)

    def measured(numbers):
        net = nets.free_net(numbers)
        found = feet.find_feet(net, points, 8)
        return descent._cost(net, found, weights), found

    (cost, found), net = measured(numbers), nets.free_net(numbers)
    _, slope, _ = descent.Descent(nets.free_net, numbers)._linearized(numbers, cost, weights, found)
    for way in slope / norm(slope), *np.identity(len(numbers))[[2, 20, 61, -1]]:
        change = (measured(numbers - 1e-3 * way)[0] - measured(numbers + 1e-3 * way)[0]) / 2e-3
        assert 2 * descent._penalty(net) * slope @ way == pytest.approx(change, abs=2e-5)


def test_the_normal_equations_are_those_of_the_gaps_across_the_surface():
    found = feet.find_feet(nets.free_net(lumpy()), RAYS.T.astype(np.float32), 2)
    weights = np.linspace(1, 2, len(RAYS))
    rows = (found.normals[:, None] * found.shares()).reshape(186, -1)
    curvature, slope = descent._normal_equations(found, weights)
    assert_allclose(curvature, rows * weights @ rows.T, atol=1e-4)
    assert_allclose(slope, rows * weights @ (found.gaps * found.normals).sum(axis=0), atol=1e-4)


def test_an_ellipsoid_is_tidy_and_any_other_net_is_charged_as_stated():
    assert descent._penalty(sphere() * (1, 0.9, 1.2) + 3) == pytest.approx(1)
    net, circle = nets.free_net(lumpy(0.05)), sphere()[RINGS[0], :2]

    def misfit(values, *columns):
        return np.linalg.lstsq(np.column_stack(columns), values, rcond=None)[1].sum()

    whole = misfit(net, sphere(), np.ones(62)) / 62
    rings = np.mean([misfit(net[ring], circle, np.ones(12)) / 12 for ring in RINGS])
    spokes = net[RINGS[0]] - net[0], net[RINGS[-1]] - net[-1]
    poles = sum(misfit(each, circle) / norm(each) ** 2 for each in spokes)
    expected = descent._STIFFNESS * whole + descent._RING_STIFFNESS * rings
    expected += descent._POLE_STIFFNESS * poles + np.sum(descent._creases(net.T) ** 2)
    assert descent._penalty(net) - 1 == pytest.approx(expected)


@pytest.mark.parametrize(("ring", "toward", "limit"), [(0, 0, 4), (4, 6, 4), (1, 3, 2), (3, 3, 2)])
def test_a_handle_is_charged_once_it_is_short_beside_its_leg(ring, toward, limit):
    for share in np.linspace(0.15, 1, 8):
        net = sphere().copy()
        knots, far = net[ROWS[toward]], net[ROWS[2 * ring + 2 - toward]]
        net[RINGS[ring]] = knots + share * (net[RINGS[ring]] - knots)
        ratios = norm(far - net[RINGS[ring]], axis=1) / norm(net[RINGS[ring]] - knots, axis=1)
        expected = 0.1 * np.sum((ratios / limit - 1).clip(0) ** 2)
        assert np.sum(descent._creases(net.T) ** 2) == pytest.approx(expected, rel=1e-3)


def test_samples_are_even_over_area_and_length():
    vertices = np.array([(0, 0, 0), (3, 0, 0), (0, 2, 0), (-1, 0, 0)], float) + 5
    points = samples.over_triangles(vertices, np.array([(0, 1, 2), (2, 3, 0)]), 4000)[0]
    corners = vertices[1:] - vertices[1:].mean(axis=0)
    assert_allclose(points.mean(axis=0), vertices[1:].mean(axis=0), atol=3e-3)
    assert_allclose(np.cov(points.T), corners.T @ corners / 12, atol=3e-3)
    along = samples.along_edges(vertices, np.array([(3, 0), (0, 1)]), 8)
    assert_allclose(along[:, 0], np.arange(4.25, 8, 0.5))


def test_directions_are_spread_evenly_and_the_open_ones_are_counted():
    assert_allclose(RAYS.T @ RAYS / len(RAYS), np.identity(3) / 3, atol=2e-3)
    assert KDTree(RAYS).query(RAYS, 2)[0][:, 1].min() > 0.8 * np.sqrt(4 * np.pi / len(RAYS))
    rays = directions._spiral(5000, lowest=-1).astype(np.float32)
    assert directions.open_share(rays.T) == 0
    assert directions.open_share(rays[rays[:, 0] < 0.5].T) == pytest.approx(0.22, abs=0.03)


def ellipse(width=1.0, bend=0.0, waves=0.0, missing=0):
    t = np.arange(200) * np.pi / 100
    z = (1 + waves * np.cos(9 * t)) * (np.cos(t) + 1j * width * np.sin(t))
    edges = np.c_[np.arange(200), np.roll(np.arange(200), 1)]
    return np.c_[z.real, z.imag, bend * np.cos(2 * t)], edges[missing:]


@pytest.mark.parametrize(
    ("name", "good", "bad", "words"),
    [
        ("width", 0.008, 0.006, "too thin"),
        ("bend", 0.066, 0.075, "one plane"),
        ("missing", 6, 7, "open"),
    ],
)
def test_an_outline_is_refused_only_past_its_limits(name, good, bad, words, monkeypatch):
    monkeypatch.setattr(fit, "OUTLINE_HEATS", ((1, 50, 1),))
    assert fit.fit_outline(*ellipse(**{name: good})).is_round
    with pytest.raises(CurvesmithError, match=words):
        fit.fit_outline(*ellipse(**{name: bad}))


@pytest.mark.parametrize(
    ("off", "back", "words"), [(0.027, 0.09, ""), (0.033, 0.09, "not ball"), (0.027, 0.11, "holes")]
)
def test_a_fit_is_poor_past_its_limit_in_either_direction(off, back, words):
    points = directions._spiral(2000, lowest=-1).T.astype(np.float32)
    doubt = fit._doubt(np.full(2000, off), measures.Distances(back, 1), points)
    assert words in doubt and bool(doubt) == bool(words)


def test_an_ellipsoid_bends_most_at_its_tips_and_a_folded_net_without_limit():
    net = sphere() * (1, 1, 2)
    found = bends.bends(net.T)
    assert (found.min(), found.max()) == pytest.approx((1, 2), rel=0.03)
    assert_allclose(bends.bends_at(net.T[None], np.array([5, 900]))[0], found[[5, 900]])
    net[RINGS[0, 1:3]] = net[RINGS[0, 2:0:-1]] * [(0.2, 3, 1), (3, 0.2, 1)]
    assert np.isinf(bends.bends(net.T)).all()


@pytest.mark.parametrize(("oval", "turned"), [(1.07, (-0.8, 0.6, 0)), (1.09, (-1, 0, 0))])
def test_an_oval_source_gives_the_shape_its_sides(oval, turned):
    x = fit._square_to_source(np.array([-0.8, 0.6, 0]), np.eye(3)[2], np.array([oval, 1, 0.7]) / 2)
    assert_allclose(x, turned, atol=1e-9)


def test_every_start_is_the_ellipsoid_of_the_spreads_with_its_poles_on_the_axis():
    axis, radii = np.array([0.6, 0, 0.8]), np.array([1.2, 1, 0.7])
    meridians = []
    for start in fit._ellipsoids(axis, radii / 3**0.5):
        net = start.net
        assert_allclose(norm(net[ROWS[::3, ::3]] / radii, axis=2), 1)
        assert_allclose(np.cross(net[[0, -1]], axis), 0, atol=1e-9)
        meridians.append(np.cross(net[0] / radii, net[RINGS[2, 0]] / radii))
    meridians /= norm(meridians, axis=1, keepdims=True)
    assert_allclose(meridians[1:] @ meridians[0], np.cos(np.pi / 2 * np.arange(1, 15) / 15))


def test_a_descent_gets_far_in_a_few_steps():
    x, y, z = RAYS.T
    points = (RAYS.T * (1 + 0.2 * z * x + 0.15 * y**3 - 0.2 * z**2)).astype(np.float32)
    run = descent.Descent(nets.free_net, nets.free_numbers(np.pi / 2, np.identity(3)))
    left = []
    for steps in 2, 8:
        run.run(points, np.full(len(RAYS), 1 / len(RAYS)), steps)
        left.append(np.sqrt(run.cost))
    assert np.less(left, [1.9e-3, 5.8e-4]).all()
