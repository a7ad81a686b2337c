"""High degrees, extreme q, approximation by cubics, presets and bad input."""

from math import radians

import exact_q
import numpy as np
import pytest
from numpy.testing import assert_allclose
from q_geometry import chain_points, dense, distance_to_polyline, hausdorff

from curvesmith.core import CurvesmithError
from curvesmith.core.qcurves import QCurve, presets, q_basis

CONIC = [(-1, 0), (0, 2), (1, 0)]
T = [0, 1 / 1024, 0.25, 0.625, 1023 / 1024, 1]
WIDE = [("Q_BEZIER", q) for q in (-2, -1, -0.875, 0, 1 / 64, 0.5, 1, 1.0625, 2)] + [
    ("LUPAS", q) for q in (1 / 128, 0.5, 1, 9, 128)
]


def wiggle(degree):
    return np.random.default_rng(degree).normal(size=(degree + 1, 3))


@pytest.mark.parametrize("degree", [12, 30, 63])
@pytest.mark.parametrize(("family", "q"), WIDE)
def test_high_degrees_match_exact_fractions(family, q, degree):
    curve = QCurve(wiggle(degree), q, family=family)
    if degree == 63 and abs(q) == 2:
        with pytest.raises(CurvesmithError, match="overflows"):
            curve.evaluate(T)
        return
    expected = exact_q.points(curve, T)
    assert_allclose(curve.evaluate(T), expected, atol=1e-10 * np.abs(expected).max())


@pytest.mark.parametrize(
    "curve",
    [
        QCurve(wiggle(30), 9, family="LUPAS"),
        QCurve(wiggle(30), 0.5, family="LUPAS"),
        QCurve(wiggle(30), 0.9),
        QCurve(wiggle(5), -0.7),
        QCurve(wiggle(3), 1, [1, 100, 0.01, 1]),
        QCurve(CONIC, -3, [1, 2, 1]),
        QCurve(CONIC, 1, [1, -0.5, 1]),
        QCurve(CONIC, 1, [-1, -2, -1]),
        QCurve(CONIC, 1, [1, 0, 1]),
    ],
    ids=lambda curve: f"{curve.family}-{curve.degree}-{curve.q}",
)
def test_spans_and_cubics_follow_the_whole_curve(curve):
    truth = dense(curve, 30_000)
    points, weights = curve.to_rational_spans()
    t = np.linspace(0, 1, 32 * curve.degree)
    drawn = np.vstack([QCurve(p, 1, w).evaluate(t) for p, w in zip(points, weights, strict=True)])
    assert (weights > 0).all()
    assert distance_to_polyline(drawn[::7], truth) < 1e-4
    assert distance_to_polyline(truth[::7], drawn) < 0.03 * np.ptp(truth)  # no leg is skipped

    chain = chain_points(curve.to_cubics(0.01))
    assert distance_to_polyline(chain[::7], truth) <= 0.01
    assert distance_to_polyline(truth[::7], chain) <= 0.01


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_polynomial_cubic_needs_one_segment(degree):
    curve = QCurve(wiggle(degree), 0.5)
    assert hausdorff(chain_points(curve.to_cubics(1e-6), 4000), dense(curve)) < 1e-12
    assert len(curve.to_cubics(1e-6)) == 4


def test_a_curve_that_is_one_point():
    curve = QCurve([(1, 2, 3)] * 5, 0.3, [1, 2, 3, 2, 1])
    assert_allclose(curve.to_cubics(0.01), [(1, 2, 3)] * 4)


@pytest.mark.parametrize("degrees", [1, 90, 175, 180, 270, 350])
@pytest.mark.parametrize(("family", "q"), [("Q_BEZIER", 1), ("Q_BEZIER", 0.7), ("LUPAS", 3)])
def test_elliptic_arcs_are_exact(family, q, degrees):
    samples = presets.elliptic_arc((2, 3), radians(degrees), q, family).evaluate(T)[:, :2] / [2, 3]
    assert_allclose(np.hypot(*samples.T), 1, atol=1e-10)
    angles = np.degrees(np.arctan2(samples[1:, 1], samples[1:, 0])) % 360
    assert (np.diff(angles) > 0).all()
    assert angles[-1] == pytest.approx(degrees)


@pytest.mark.parametrize(("weight", "conic"), [(1, "PARABOLA"), (3, "HYPERBOLA")])
def test_conic_arches(weight, conic):
    curve = presets.conic_arch(4, 1.5, weight, 0.5, "Q_BEZIER")
    assert curve.conic_type() == conic
    assert_allclose(curve.evaluate([0, 0.5, 1]), [(-2, 0, 0), (0, 1.5, 0), (2, 0, 0)], atol=1e-14)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: QCurve(CONIC, 0, family="LUPAS"), "q above 0"),
        (lambda: QCurve(CONIC, -2, family="LUPAS"), "q above 0"),
        (lambda: QCurve(CONIC, 1, [1, -2, 1]), "denominator"),
        (lambda: QCurve(CONIC, 1, [1, -1, 1]), "denominator"),
        (lambda: QCurve(wiggle(3), 1, [3, -3, 0, 12]), "denominator"),  # touches 0 at t = 1/3
        (lambda: QCurve(CONIC, -6, [1, 2, 1]), "denominator"),
        (lambda: QCurve(CONIC, 1, [0, 1, 1]), "denominator"),
        (lambda: QCurve(CONIC, 1, [0, 0, 0]), "denominator"),
        (lambda: QCurve(CONIC, float("nan")), "finite"),
        (lambda: QCurve(CONIC, 1e9), "between"),
        (lambda: QCurve(CONIC, [1, 2]), "single"),
        (lambda: QCurve(CONIC, family="bezier"), "family"),
        (lambda: QCurve(CONIC, weights=[1, 1]), "3 weights"),
        (lambda: QCurve([]), "rows"),
        (lambda: QCurve([(0, 0), (1,)]), "rows"),
        (lambda: QCurve([(0, 0)]), "degree"),
        (lambda: QCurve(wiggle(63)).elevate(), "degree"),
        (lambda: QCurve(wiggle(3), -1).elevate(), "q = -1"),
        (lambda: QCurve(CONIC, -1).reverse(), "q = -1"),
        (lambda: QCurve.from_rational_bezier(wiggle(30), 0.5), "change the shape"),
        (lambda: QCurve(CONIC).split(1), "between the ends"),
        (lambda: QCurve(CONIC).evaluate(1.5), "between 0 and 1"),
        (lambda: QCurve(CONIC).derivative(0, -1), "order"),
        (lambda: QCurve(CONIC).to_cubics(0), "above 0"),
        (lambda: QCurve(wiggle(4)).to_cubics(1e-30), "too small"),
        (lambda: QCurve(wiggle(3)).conic_type(), "degree 2"),
        (lambda: QCurve(CONIC, family="LUPAS").differences(), "q-Bézier"),
        (lambda: QCurve(CONIC, -3, [1, 2, 1]).to_rational_bezier(), "infinity"),
        (lambda: QCurve(wiggle(30), 9, family="LUPAS").to_rational_bezier(), "overflows"),
        (lambda: QCurve(wiggle(63), 1e-30, family="LUPAS").to_rational_spans(), "too sharp"),
        (lambda: q_basis(2.5, 1, 0), "degree"),
        (lambda: q_basis(63, 100, 0.5), "overflows"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(CurvesmithError, match=message):
        call()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("middle", "expected"), [(2, True), (0, True), (-0.1, False)])
def test_weights_of_one_sign_keep_a_curve_in_its_hull(sign, middle, expected):
    curve = QCurve(CONIC, 1, sign * np.array([1, middle, 1]))
    assert curve.has_convex_hull_property == expected
