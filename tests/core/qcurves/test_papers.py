"""The values and properties that Huang and Han et al. state, against exact fractions."""

from fractions import Fraction as F
from math import comb

import exact_q
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from q_geometry import dense, distance_to_polyline, hausdorff
from scipy.spatial import ConvexHull

from curvesmith.core.qcurves import QCurve, q_basis

CUBIC = [(0, 0), (1, 2), (3, 2), (4, 0)]
CONIC = [(-1, 0), (0, 2), (1, 0)]
T = np.linspace(0, 1, 9)
FAMILIES = ["Q_BEZIER", "LUPAS"]


@st.composite
def curves(draw, family=None, min_degree=1, dimension=3):
    """Curves with positive weights, and a q for which the basis is positive."""
    family = family or draw(st.sampled_from(FAMILIES))
    q = draw(st.integers(2, 8 if family == "Q_BEZIER" else 40)) / 8
    count = draw(st.integers(min_degree, 6)) + 1
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    return QCurve(random.normal(size=(count, dimension)), q, random.uniform(0.5, 3, count), family)


def project(rows):
    return rows[..., :-1] / rows[..., -1:]


def cross(a, b):
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


@pytest.mark.parametrize(
    ("family", "q", "weights", "expected"),
    [
        ("Q_BEZIER", 0.5, [1, 1, 1, 1], (F(95, 64), F(35, 32))),
        ("Q_BEZIER", 0.5, [1, 2, 3, 1], (F(200, 113), F(168, 113))),
        ("Q_BEZIER", 1.5, [1, 2, 3, 1], (F(412, 159), F(304, 159))),
        ("LUPAS", 0.5, [1, 1, 1, 1], (F(13, 10), F(7, 5))),
        ("LUPAS", 0.5, [1, 2, 3, 1], (F(95, 58), F(49, 29))),
        ("LUPAS", 1.5, [1, 2, 3, 1], (F(697, 282), F(247, 141))),
    ],
)
def test_check_values(family, q, weights, expected):
    curve = QCurve(CUBIC, q, weights, family)
    assert tuple(exact_q.point(curve, 0.5)) == expected
    assert_allclose(curve.evaluate(0.5), np.array(expected, float), rtol=1e-14)
    assert_allclose(project(curve.de_casteljau(0.5)[-1][0]), np.array(expected, float), rtol=1e-14)


@pytest.mark.parametrize("degree", [1, 2, 3, 6, 30])
@pytest.mark.parametrize(
    ("family", "q"),
    [("Q_BEZIER", q) for q in (-1.5, -1, -0.5, 0, 0.25, 1, 1.5)]
    + [("LUPAS", q) for q in (1 / 1024, 0.25, 1, 9, 1024)],
)
def test_basis(family, q, degree):
    expected = [exact_q.basis(degree, q, t, family) for t in T]
    assert all(sum(row) == 1 for row in expected)
    assert_allclose(q_basis(degree, q, T, family), np.array(expected, float), 1e-11, 1e-300)


@pytest.mark.parametrize("family", FAMILIES)
def test_q_of_1_is_the_bernstein_basis(family):
    expected = [[comb(5, i) * t**i * (1 - t) ** (5 - i) for i in range(6)] for t in T]
    assert_allclose(q_basis(5, 1, T, family), expected, atol=1e-15)


@given(curves())
def test_evaluation_and_de_casteljau(curve):
    expected = exact_q.points(curve, T)
    assert_allclose(curve.evaluate(T), expected, atol=1e-13)
    assert_allclose([project(curve.de_casteljau(t)[-1][0]) for t in T], expected, atol=1e-13)
    assert_allclose(expected[[0, -1]], curve.points[[0, -1]], atol=1e-15)


@given(curves(), st.sampled_from([0, 0.375, 1]))
def test_derivatives(curve, t):
    step = F(1, 10**30)
    samples = np.array([exact_q.point(curve, F(t) + k * step) for k in range(4)])
    for order in (1, 2, 3):
        expected = (np.diff(samples, order, axis=0)[0] / step**order).astype(float)
        assert_allclose(curve.derivative(t, order), expected, 1e-9, 1e-9)


@given(curves("Q_BEZIER"))
def test_difference_form_gives_every_first_point_of_the_scheme(curve):
    differences, t = curve.differences(), 0.375
    for j, level in enumerate(curve.de_casteljau(t)):
        terms = [float(exact_q.binomial(j, k, F(curve.q))) * t**k for k in range(j + 1)]
        assert_allclose(terms @ differences[: j + 1], level[0], atol=1e-12)


@given(curves("Q_BEZIER"), st.sampled_from([0.25, 0.5, 0.875]))
def test_subdivision(curve, c):
    first, second = curve.split(c)
    assert first.q == second.q == curve.q
    assert_allclose(first.points, [project(level[0]) for level in curve.de_casteljau(c)], atol=1e-9)
    assert_allclose(exact_q.points(first, T), exact_q.points(curve, c * T), atol=1e-9)
    assert_allclose(exact_q.points(second, T), exact_q.points(curve, c + (1 - c) * T), atol=1e-8)


def test_subdivision_can_give_negative_weights():
    assert QCurve(CUBIC, 1.25, [1, 20, 1, 1]).split(0.5)[1].weights.min() < 0


@given(curves("LUPAS"))
def test_lupas_subdivision_keeps_the_shape(curve):
    first, second = curve.split(0.25)
    assert_allclose(first.points[-1], exact_q.points(curve, [0.25])[0], atol=1e-12)
    assert hausdorff(np.vstack([dense(first, 800), dense(second, 800)]), dense(curve, 800)) < 2e-3


@given(curves())
def test_elevation_and_reversal(curve):
    expected = exact_q.points(curve, T)
    assert curve.elevate().degree == curve.degree + 1
    assert_allclose(exact_q.points(curve.elevate(), T), expected, atol=1e-13)
    assert_allclose(exact_q.points(curve.reverse(), 1 - T), expected, atol=1e-8)


def test_repeated_elevation_draws_the_polygon_towards_the_curve():
    curve = QCurve(CUBIC, 0.9, family="LUPAS")
    samples, gaps = dense(curve), []
    for _ in range(20):
        gaps.append(distance_to_polyline(curve.points, samples))
        curve = curve.elevate()
    assert gaps[-1] < gaps[5] < gaps[0] / 2


@given(curves())
def test_it_is_an_ordinary_rational_bezier_curve(curve):
    points, weights = curve.to_rational_bezier()
    expected = exact_q.points(curve, T)
    assert_allclose(exact_q.points(QCurve(points, 1, weights), T), expected, atol=1e-13)
    back = QCurve.from_rational_bezier(points, curve.q, weights, curve.family)
    assert_allclose(back.points, curve.points, atol=1e-7)


@given(curves(min_degree=2, dimension=2), st.floats(0, 3), st.floats(-1, 1))
def test_convex_hull_and_variation_diminishing(curve, angle, offset):
    samples = dense(curve, 400)
    sides = ConvexHull(curve.points).equations
    assert curve.has_convex_hull_property
    assert (samples @ sides[:, :2].T + sides[:, 2]).max() < 1e-12

    def crossings(points):
        return np.count_nonzero(np.diff(points @ [np.cos(angle), np.sin(angle)] > offset))

    assert crossings(samples) <= crossings(curve.points)


@pytest.mark.parametrize(("q", "weight"), [(3, 1), (-3, 1), (1, -0.2)])
def test_the_convex_hull_property_is_lost(q, weight):
    curve = QCurve(CONIC, q, [1, weight, 1])
    sides = ConvexHull(curve.points).equations
    assert not curve.has_convex_hull_property
    assert (dense(curve) @ sides[:, :2].T + sides[:, 2]).max() > 0.01


def test_a_q_bezier_curve_does_not_end_along_its_last_leg():
    assert abs(cross(QCurve(CUBIC, 0.5).derivative(1), np.array([1, -2]))) > 0.1


@pytest.mark.parametrize("q", [1, 0.3, 5, 9])
def test_lupas_keeps_convexity_and_both_end_tangents(q):
    curve = QCurve(CUBIC, q, family="LUPAS")
    t = np.linspace(0, 1, 101)
    assert (cross(curve.derivative(t), curve.derivative(t, 2)) < 0).all()
    assert_allclose(cross(curve.derivative([0, 1]), np.array([[1, 2], [1, -2]])), 0, atol=1e-11)


@given(curves("LUPAS"))
def test_lupas_q_and_its_inverse_draw_one_shape(curve):
    inverse = QCurve(curve.points, 1 / curve.q, curve.weights, "LUPAS")
    ratio = curve.q ** (curve.degree - 1)
    assert_allclose(
        inverse.evaluate(ratio * T / (1 - T + ratio * T)), curve.evaluate(T), atol=1e-10
    )
    assert curve.reverse().q == 1 / curve.q


def test_lupas_weights_as_a_rational_bezier_curve():
    curve = QCurve(CUBIC, 4, family="LUPAS")
    assert_allclose(curve.to_rational_bezier()[1], [1, 7, 28, 64])
    assert_allclose(curve.to_rational_spans()[1], [[1, 7 / 4, 7 / 4, 1]])


@pytest.mark.parametrize(
    ("q", "middle_weight", "conic"),
    [
        (0.5, 1.75, "HYPERBOLA"),
        (1, 2, "HYPERBOLA"),
        (1.5, 2.25, "HYPERBOLA"),
        (-0.5, 1.25, "HYPERBOLA"),
        (-1, 1, "LINE"),
        (-1.5, 0.75, "ELLIPSE"),
    ],
)
def test_huangs_conic_example(q, middle_weight, conic):
    curve = QCurve(CONIC, q, [1, 2, 1])
    assert_allclose(curve.to_rational_bezier()[1], [1, middle_weight, 1])
    assert curve.conic_type() == conic


def test_other_conics():
    assert QCurve(CONIC, 0.3).conic_type() == "PARABOLA"
    assert QCurve(CONIC, 1, [1, 2, 4]).conic_type() == "PARABOLA"
    assert QCurve(CONIC, -3, [1, 2, 1]).conic_type() == "ELLIPSE"
    assert QCurve(CONIC, 3, family="LUPAS").conic_type() == "HYPERBOLA"
    assert QCurve([(0, 1), (1, 2), (3, 4)], 0.5, [1, 2, 1]).conic_type() == "LINE"
