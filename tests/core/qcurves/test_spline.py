"""q-splines, and the splines that they are made from."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly, BSpline
from scipy.spatial import KDTree

from curvesmith.core import CurvesmithError, QCurve
from curvesmith.core.qcurves import paths
from curvesmith.core.qcurves.spline import (
    MAX_CUBICS,
    QSpline,
    dragged,
    legs,
    with_knot_after,
    without_knot,
)

T = np.linspace(0, 1, 21)


def rows(count, weights=True):
    random = np.random.default_rng(count)
    return np.c_[random.normal(size=(count, 3)), random.uniform(0.5, 2, count) ** weights]


def on_cubic(rows, first, t=T):
    own = rows[np.arange(first, first + 4) % len(rows)]
    weighted = BPoly((np.c_[own[:, :3], np.ones(4)] * own[:, 3:4])[:, None], [0, 1])(t)
    return weighted[:, :3] / weighted[:, 3:]


@pytest.mark.parametrize("count", [7, 6])
@pytest.mark.parametrize("q", [0.2, 3])
def test_each_cubic_is_the_lupas_curve_of_its_points(count, q):
    spline = QSpline(rows(count), q)
    assert spline.cyclic == (count == 6) and len(legs(count, spline.cyclic)) == 6
    for first, points, weights in zip((0, 3), *spline.to_rational_spans(), strict=True):
        own = rows(count)[np.arange(first, first + 4) % count]
        # A Lupaş cubic has the same points at another pace.
        expected = QCurve(own[:, :3], q, own[:, 3], "LUPAS").evaluate(T / (T + q * (1 - T)))
        assert_allclose(on_cubic(np.c_[points, weights], 0), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (rows(3), "two knots"),
        (rows(5), "two knots"),
        (np.ones((3 * MAX_CUBICS + 4, 4)), "at most"),
        (rows(4) * (1, 1, 1, 0), "above 0"),
        (rows(4) * (1e37, 1, 1, 1), "large|within"),
    ],
)
def test_bad_rows_are_refused(given, message):
    with pytest.raises(CurvesmithError, match=message):
        QSpline(given)


def test_what_edit_mode_shows_is_read_back_with_each_points_old_index():
    spline = QSpline(rows(10), 2)
    shown = spline.nurbs_points().astype(np.float32)
    shown[4, 3] *= 3
    back, sources = spline.read_back(shown.astype(float))
    assert_array_equal(np.delete(back.weights, 4), np.delete(spline.weights, 4))
    assert back.weights[4] == pytest.approx(3 * spline.weights[4])
    assert sources.tolist() == list(range(10))
    shown[7, 0] += 1
    assert spline.read_back(shown[3:].astype(float))[1].tolist() == [3, 4, 5, 6, -1, 8, 9]


@pytest.mark.parametrize(("count", "knot"), [(7, 0), (7, 3), (6, 3)])
def test_a_new_knot_halves_its_cubic(count, knot):
    new, sources = with_knot_after(rows(count), knot)
    assert_allclose(on_cubic(new, knot), on_cubic(rows(count), knot, T / 2))
    assert_allclose(on_cubic(new, knot + 3), on_cubic(rows(count), knot, (1 + T) / 2))
    assert sources.tolist() == [*range(knot + 2), -1, -1, -1, *range(knot + 2, count)]


@pytest.mark.parametrize(("handle", "step"), [(5, 1), (6, 2)])
def test_after_the_end_a_straight_cubic_goes_on(handle, step):
    new, sources = with_knot_after(np.array([(x, 0, 0, 2.0) for x in (0, 1, handle, 6)]), 3)
    assert new[4:].tolist() == [[6 + k * step, 0, 0, 2] for k in (1, 2, 3)]
    assert sources.tolist() == [0, 1, 2, 3, -1, -1, -1]


@pytest.mark.parametrize("cut", [0.3, 0.5, 0.7])
def test_removing_a_knot_undoes_a_cut(cut):
    whole = rows(4, weights=False)
    curve = BPoly(whole[:, None], [0, 1])
    inner = [
        curve(t) + share / 3 * curve(t, 1)
        for t, share in [(0, cut), (cut, -cut), (cut, 0), (cut, 1 - cut), (1, cut - 1)]
    ]
    new, kept = without_knot(np.vstack([whole[0], *inner, whole[3]]), 3)
    assert_allclose(new, whole)
    assert kept.tolist() == [0, 1, 5, 6]


@pytest.mark.parametrize(
    ("count", "knot", "kept"),
    [(7, 0, [3, 4, 5, 6]), (7, 6, [0, 1, 2, 3]), (9, 0, [3, 4, 5, 6, 7, 2])],
)
def test_removing_the_first_or_last_knot(count, knot, kept):
    new, found = without_knot(rows(count), knot)
    assert found.tolist() == kept
    assert_array_equal(new[:4], rows(count)[kept[:4]])
    with pytest.raises(CurvesmithError, match="two knots"):
        without_knot(new, 0)


@pytest.mark.parametrize(
    ("count", "bend", "moves", "follow"),
    [
        (7, 0, {3: (3, 5)}, {2: (2, 5), 4: (5, 5)}),
        (7, 0, {2: (3, 4)}, {4: (3, -2)}),
        (7, 0, {4: (3, 4)}, {2: (3, -1)}),
        (7, 0, {2: (3, 4), 4: (9, 9)}, {}),
        (7, 0, {2: (3, 0)}, {}),
        (7, 0.05, {2: (3, 4)}, {}),
        (6, 0, {0: (0, 5)}, {1: (1, 5), 5: (6, 5)}),
    ],
)
def test_handles_follow_their_knot_and_stay_in_line_if_they_were(count, bend, moves, follow):
    before = np.c_[[0, 1, 2, 3, 5, 6, 7], [0, 0, 0, 0, bend, 0, 0], np.zeros(7)][:count]
    points, expected = before.copy(), before.copy()
    points[list(moves), :2] = list(moves.values())
    expected[list(moves | follow), :2] = list((moves | follow).values())
    assert_allclose(dragged(QSpline(np.c_[before, np.ones(count)]), points), expected)


@pytest.mark.parametrize(
    ("corners", "cyclic", "expected"),
    [
        ([0, 6], False, [0, 2, 4, 6]),
        ([0, 6, 8], False, [0, 6, 6, 8]),
        ([0, 6, 8, 2], False, [0, 6, 6, 7, 8, 8, 2]),
        ([0, 6, 8], True, [4, 0, 0, 3, 6, 6, 7, 8, 8, 4]),
    ],
)
def test_a_poly_spline_gets_a_cubic_around_each_corner(corners, cyclic, expected):
    assert paths.from_poly(np.c_[corners], cyclic).ravel().tolist() == expected


@pytest.mark.parametrize("order", [3, 4, 6, 9])
def test_a_nurbs_spline_keeps_its_shape_in_few_cubics(order):
    values = np.c_[rows(7)[:, :3], np.linspace(1, 2, 7)]
    found = paths.from_nurbs(values, np.ones(7), False, order, True, False)
    degree = min(order, 7) - 1
    truth = BSpline(np.pad(np.linspace(0, 1, 8 - degree), degree, "edge"), values, degree)
    assert len(found) // 3 in (range(7 - degree, 12) if order > 4 else [7 - degree])
    assert_allclose(found[[0, -1]], values[[0, -1]])
    cubics = range(0, len(found) - 1, 3)
    points = np.vstack([on_cubic(np.c_[found[:, :3], np.ones(len(found))], k) for k in cubics])
    dense = truth(np.linspace(0, 1, 20_000))[:, :3]
    assert KDTree(dense).query(points)[0].max() < 0.0015 * np.ptp(dense, axis=0).max()


@pytest.mark.parametrize(
    ("count", "weight", "cyclic", "endpoint", "cubics"),
    [
        (7, 0, False, True, 0),
        (7, 1, True, True, 0),
        (6, 1, True, True, 2),
        (4, 1, False, False, 0),
        (4, 0.5, False, True, 1),
        (5, 1, False, False, 1),
    ],
)
def test_a_nurbs_spline_of_bezier_spans_has_to_fill_them(count, weight, cyclic, endpoint, cubics):
    arguments = rows(count), np.full(count, weight), cyclic, 4, endpoint, True
    if cubics:
        assert len(paths.from_nurbs(*arguments)) == 3 * cubics + 1
    else:
        with pytest.raises(CurvesmithError, match="too few points"):
            paths.from_nurbs(*arguments)
