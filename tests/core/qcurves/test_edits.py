"""Between a q-curve and the NURBS points that Blender shows of it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly
from scipy.spatial import KDTree

from curvesmith.core import CurvesmithError, QCurve
from curvesmith.core.qcurves import edit_mode, edits, presets
from curvesmith.core.qcurves.reach import largest_tame_q
from curvesmith.core.qcurves.sampling import samples_per_leg

POINTS = np.array([(0, 0, 0), (1, 2, 0.5), (3, 3, -1), (4, 1, 1), (5, 0, 0)])
WEIGHTS = [1, 2, 0.5, 1, 1.5]
T = np.linspace(0, 1, 2001)


def drawn(rows, degree=None, t=T):
    degree = degree or len(rows) - 1
    weighted = np.c_[rows[:, :3], np.ones(len(rows))] * rows[:, 3:]
    spans = np.stack([weighted[i : i + degree + 1] for i in range(0, len(rows) - 1, degree)], 1)
    points = BPoly(spans, np.linspace(0, 1, spans.shape[1] + 1))(t)
    return points[:, :3] / points[:, 3:]


def assert_same_shape(first, second, within=0.01):
    assert max(KDTree(first).query(second)[0].max(), KDTree(second).query(first)[0].max()) < within


@pytest.mark.parametrize(("family", "q"), [("Q_BEZIER", 0.7), ("LUPAS", 0.7), ("LUPAS", 9)])
def test_what_edit_mode_shows_is_the_curve_and_what_is_moved_there_comes_back(family, q):
    curve = QCurve(POINTS, q, WEIGHTS, family)
    rows, is_exact = edit_mode.shown_rows(curve)
    assert is_exact
    assert_same_shape(drawn(edits.nurbs_points(curve), 4), drawn(rows), 0.04)
    assert_same_shape(drawn(rows), curve.evaluate(T**4), 0.04)
    rows[2] = rows[2] * (1, 1, 1, 1.5) + (0, 0.5, 0, 0)
    back = edit_mode.read_back(curve, rows)
    assert (back.curve.q, back.note) == (np.float32(q), "")
    assert_same_shape(drawn(edit_mode.shown_rows(back.curve)[0]), drawn(rows))


@pytest.mark.parametrize("at", [0, 2, 5])
def test_points_that_were_added_or_deleted_are_told_from_the_others(at):
    curve = QCurve(POINTS, 0.8, WEIGHTS, "LUPAS")
    rows = edit_mode.shown_rows(curve)[0]
    longer = np.insert(np.add(rows, (0.1, 0, 0, 0)), at, (2, -2, 0, 1), axis=0)
    back = edit_mode.read_back(curve, longer)
    assert back.sources.tolist() == np.insert(range(5), at, -1).tolist()
    assert back.curve.weights.tolist() == np.insert(WEIGHTS, at, 1).tolist()
    assert_allclose(edit_mode.previewed(curve, longer), edit_mode.shown_rows(back.curve)[0], 1e-6)
    shorter = np.delete(rows, at - 1, axis=0)
    assert (
        edit_mode.read_back(curve, shorter).sources.tolist() == np.delete(range(5), at - 1).tolist()
    )


def test_an_edit_that_would_fling_the_points_away_sets_q_to_1():
    curve = QCurve(presets.arch(8), 0.3)
    rows = edit_mode.shown_rows(curve)[0]
    rows[4, 2] += 0.5
    back = edit_mode.read_back(curve, rows)
    assert back.curve.q == 1 and "q was set to 1" in back.note
    assert_allclose(back.curve.evaluate(T), drawn(rows), atol=1e-9)


def test_an_affine_map_of_the_shown_points_is_one_of_the_curve():
    curve, matrix = QCurve(POINTS + 5, 0.6, WEIGHTS), np.array([(0, 2, 0), (-1, 0, 0), (1, 0, 3)])
    rows = edits.nurbs_points(curve)
    assert edits.transformed(curve, rows.astype(np.float32)) is curve
    rows[:, :3] = rows[:, :3] @ matrix + 7
    moved = edits.transformed(curve, rows.astype(np.float32))
    assert_allclose(moved.points, (POINTS + 5) @ matrix + 7, atol=1e-4)
    for column in 0, 3:
        nudged = rows.copy()
        nudged[2, column] *= 1.001
        assert edits.transformed(curve, nudged) is None
    assert edits.transformed(curve, rows[1:]) is None


def test_a_curve_that_single_precision_would_bend_cannot_be_stored():
    arc = presets.elliptic_arc((1, 1), 2, 0.5, "Q_BEZIER")
    assert_allclose(np.linalg.norm(edits.storable(arc).evaluate(T), axis=1), 1, atol=1e-6)
    with pytest.raises(CurvesmithError, match="too extreme"):
        edits.storable(QCurve(np.outer(1 + np.sin(range(13)) / 1e8, [1, 1, 1]), 1.9))


def test_a_chain_keeps_its_tolerance_under_the_objects_scale():
    curve = QCurve(POINTS, 0.6, WEIGHTS)
    chain = edits.bezier_chain(curve, 0.1, 10 * np.eye(3))
    assert_same_shape(drawn(np.c_[chain, np.ones(len(chain))], 3), curve.evaluate(T), 0.012)
    assert len(chain) < len(edits.bezier_chain(curve, 0.1, 1000 * np.eye(3)))
    with pytest.raises(CurvesmithError, match="must be above"):
        edits.bezier_chain(curve, 1e-5, 10 * np.eye(3))


def test_a_new_point_halves_a_leg_or_continues_the_last():
    rows = np.array([(0.0, 0, 0, 1), (2, 4, 6, 3)])
    assert edits.with_point_after(rows, 0)[1].tolist() == [1, 2, 3, 2]
    assert edits.with_point_after(rows, 1)[2].tolist() == [4, 8, 12, 3]
    assert_allclose(edits.resampled(rows, 3, 0.5)[:, 1], [2, 3, 4])


def test_q_is_tame_until_the_curve_is_thrice_as_large_as_its_points():
    candidates = np.arange(1, 3, 0.05).tolist()
    q = largest_tame_q(np.c_[POINTS, np.ones(5)], "Q_BEZIER", candidates)
    sizes = [np.ptp(QCurve(POINTS, each).evaluate(T), axis=0).max() for each in (q, q + 0.05)]
    assert sizes[0] < 15.2 and sizes[1] > 15
    assert largest_tame_q(np.c_[POINTS, np.ones(5)], "LUPAS", [1, 2, -1, 3]) == 2


@pytest.mark.parametrize("resolution", [32, 128])
def test_many_legs_get_just_the_samples_that_keep_their_chords_near(resolution):
    rows = np.c_[np.random.default_rng(0).normal(size=(91, 3)).cumsum(axis=0), np.ones(91)]

    def stray(samples):
        points = drawn(rows, 3, np.linspace(0, 1, 2 * 90 * samples + 1))
        chords = np.diff(points[::2], axis=0)
        across = np.linalg.norm(np.cross(points[1::2] - points[:-1:2], chords), axis=1)
        return (across / np.linalg.norm(chords, axis=1)).max() / np.ptp(points, axis=0).max()

    rows[1::3, :3] += 4
    samples = samples_per_leg(rows, 3, resolution)
    assert stray(samples) <= 0.032 / resolution < stray(samples // 2)
    assert samples_per_leg(rows[:4], 3, resolution) == resolution
    assert 90 * samples_per_leg(np.ones((91, 4)), 3, resolution) == pytest.approx(
        8 * resolution, rel=0.1
    )
