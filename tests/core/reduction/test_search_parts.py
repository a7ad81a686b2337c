"""The parts of the search and of FIT, against answers that are known."""

import numpy as np
import pytest
from chains import circle, cut, polyline
from drawings import track_of
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly

from curvesmith.core.reduction.methods.fit import minimax, tangents
from curvesmith.core.reduction.methods.fit.method import _effort, _worth_sweeping
from curvesmith.core.reduction.model.ruler import Ruler
from curvesmith.core.reduction.search import drift, pairing, sweep


def tried(reached, too_far, likely, slides=True, effort=0.25, end=900):
    """The ends that are tried for a span from knot 10, on a ruler of even segments."""
    lane = (np.array([value], float) for value in (10, reached, too_far, end, likely))
    return sweep._next_ends(Ruler(np.full((1, 900), effort)), *lane, np.array([slides]))[1]


def test_tries_divide_a_bracket_evenly_and_prefer_a_knot_that_is_near():
    assert_allclose(tried(30.1, 31.5, 5), [30.38, 30.66, 31, 31.22])
    assert_allclose(tried(20, 30, 5, slides=False)[[0, -1]], [21, 29])


@pytest.mark.parametrize(("reached", "likely", "center"), [(11, 50, 200), (210, 5, 300)])
def test_tries_lie_round_the_likely_length_or_past_the_one_that_works(reached, likely, center):
    odds = np.arange(1, 25) / np.arange(24, 0, -1)
    expected = np.round(10 + center * odds ** (sweep.SPREAD / 24**0.25))
    assert_allclose(tried(reached, np.inf, likely), expected[expected > reached])


def test_the_lanes_with_furthest_to_go_get_most_tries():
    left, doubt = np.r_[[2] * 10, [4] * 10, 1e-3, 4], np.r_[[np.inf] * 21, 0.1]
    assert sweep._shared_tries(left, doubt).tolist() == [3] * 10 + [24] * 10 + [2, 6]


def test_parameters_that_fall_meet_halfway_within_their_own_span():
    t = pairing._in_order(np.array([0, 0.6, 0.4, 1, 0.1, 0, 0.7]), np.array([0, 0, 0, 0, 1, 1, 1]))
    assert_allclose(t, [0, 0.5, 0.5, 1, 0.05, 0.05, 0.7])


def test_pieces_cover_each_span_within_segments_and_by_length():
    track = track_of([polyline([(0, 0), (10, 0), (40, 0), (60, 0)])])
    span, start, end = pairing._cut(track, np.array([0.5, 2.25]), np.array([2.25, 3]))
    assert_allclose(start[1:], end[:-1])
    assert (start[0], end[-1]) == (0.5, 3) and (np.ceil(end) - np.floor(start) == 1).all()
    assert np.bincount(start[span == 0].astype(int)).tolist() in ([2, 9, 2], [2, 10, 2])


@pytest.mark.parametrize("handle", [1, 2])
def test_slip_is_how_far_a_handle_runs_ahead_whatever_the_ends_do(handle):
    old = np.linspace((1, 1, 0), (4, 5, 0), 4)[..., None]
    gaps = np.linspace((0.3, -0.2, 1), (0.7, 0.5, 0), 4)[..., None]
    gaps[handle, :, 0] -= 0.1 * np.array([3, 4, 9])
    assert drift._slip(old, gaps) == pytest.approx([0.1])


def test_the_effort_of_a_circle_goes_with_the_root_of_its_radius_in_tolerances():
    for radius in 10, 90:
        track = track_of([cut(circle(radius), [0.3, 0.6])], True)
        size = track.frames.scale[0]
        effort = _effort(track, np.zeros(len(track), bool))[:, :12].sum()
        assert effort == pytest.approx(
            2 * np.pi * np.sqrt(radius * (1 + 2 * radius / size)), rel=0.01
        )


@pytest.mark.parametrize(("side", "stretches"), [(88, 1), (97, 4)])
def test_a_zigzag_is_searched_only_if_a_cubic_might_pass_its_teeth(side, stretches):
    corners = np.cumsum([0, *(side * np.exp(1j * np.radians([0, 60, 0, 60])))])
    start, end = _worth_sweeping(track_of([polyline(np.c_[corners.real, corners.imag])]))
    assert len(start) == stretches and (end - start).sum() == 4


def test_a_direction_turns_towards_the_wanted_one_as_far_as_it_may():
    wanted = np.array([[np.cos(1), np.sin(1), 0]] * 2).T
    turned = tangents._towards(np.eye(3)[:, [0, 0]], wanted, np.array([0.4, 2]))
    assert_allclose(turned, [np.cos([0.4, 1]), np.sin([0.4, 1]), [0, 0]], atol=1e-9)


@pytest.mark.parametrize(
    ("side", "turn", "degrees"),
    [(90, 90, 15), (10, 90, np.degrees(0.375)), (3, 60, 30), (3, 150, 10)],
)
def test_a_handle_at_a_corner_swings_further_if_it_is_short_but_not_across_a_spike(
    side, turn, degrees
):
    tip = side * np.exp(1j * np.radians(turn))
    track = track_of([polyline([(-side, 0), (0, 0), (tip.real, tip.imag)])])
    track = track.pinning(np.ones(3, bool))
    _, swings = tangents.Tangents(track, track.pinned).of_spans(
        np.array([0, 1.0]), np.array([1, 1.5])
    )
    assert_allclose(
        np.degrees(np.arctan([swings[1, 0], *swings[:, 1]])), [degrees, degrees, 0], 1e-4
    )


def test_a_handle_is_confined_in_length_and_in_swing():
    handles = np.array([[[0.5, 0.5, 2, -1], [0.1, -0.4, 0.1, 0]]] * 2)
    directions = np.array([[[1] * 4, [0] * 4]] * 2)
    confined = minimax._confined(handles, directions, np.full((2, 4), 0.3))
    assert_allclose(
        confined[0], [[0.5, 0.5, minimax.LONGEST, minimax.SHORTEST], [0.1, -0.15, 0.1, 0]]
    )


@pytest.mark.parametrize(("goal", "least"), [(1e-2, 398), (1e-3, 240), (1e-5, 193)])
def test_even_wild_cubics_are_often_found_again_from_points_on_them(goal, least):
    random, count = np.random.default_rng(0), 400
    handles = random.uniform(0.08, 0.8, (2, count)) * np.exp(
        1j * random.uniform(-1.2, 1.2, (2, count))
    )
    handles[1] *= -1
    z = BPoly(
        np.array([0 * handles[0], handles[0], 1 + handles[1], 1 + 0 * handles[0]])[:, None], [0, 1]
    )(np.linspace(0, 1, 24))
    along = np.cumsum(abs(np.diff(z, axis=0, prepend=0)), axis=0)
    z, ways = z / along[-1], handles / abs(handles)
    points, directions = np.array([z.real, z.imag]), np.stack([ways.real, ways.imag], axis=1)
    goals = np.full(count, goal)
    found, t, error = minimax.fit_handles(
        points, along / along[-1], directions, np.zeros((2, count)), goals, np.full(count, 0.5)
    )
    assert (error < 1).sum() >= least
    first, second = found[:, 0] + 1j * found[:, 1]
    fitted = 3 * t * (1 - t) * ((1 - t) * first + t * (z[-1] + second)) + t**3 * z[-1]
    assert np.median(abs(fitted - z).max(axis=0)[error < 1]) < goal
