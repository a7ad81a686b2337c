"""The guarantee, on random and degenerate splines, against measures that share no code with it."""

from dataclasses import replace

import numpy as np
import pytest
from benchmarks import referee
from chains import CUBIC, cut, frechet, polyline, segment_count, turns
from hypothesis import given, settings
from hypothesis import strategies as st

from curvesmith.core import reduce_knots
from curvesmith.core.geometry.cubics import flatness, is_plain, to_power
from curvesmith.core.reduction import METHODS, splines_of
from curvesmith.core.reduction.methods.fit import Fit
from curvesmith.core.reduction.model.track import Track
from curvesmith.core.reduction.search.method import Method
from curvesmith.core.reduction.search.pairing import Pieces
from curvesmith.core.reduction.search.proof import prove
from curvesmith.core.reduction.search.proposal import Proposal
from curvesmith.core.reduction.search.refinement import bounded

ON_THE_CURVE = [name for name, method in METHODS.items() if not method.moves_knots]


@st.composite
def splines(draw):
    """A chain about one across, and whether it is closed."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    count, closed = draw(st.sampled_from([30, 12, 3, 2])), draw(st.booleans())
    t = np.sort(random.random(count))[:, None, None] * (2 * np.pi if closed else 3)
    waves = (
        random.normal(size=(3, 3)) / [2, 4, 6] * np.sin(t * [1, 2, 3] + random.random((3, 3)) * 7)
    )
    points = waves.sum(axis=2) + random.normal(size=(count, 3)) * draw(
        st.sampled_from([0, 1e-3, 0.02])
    )
    points[:, draw(st.sampled_from([3, 2, 1, 0])) :] = 0  # in space, flat, on a line, at a point
    if draw(st.booleans()):
        points = np.repeat(np.round(points * 32) / 32, random.integers(1, 3, count), axis=0)
    chain = polyline(points, closed, handles=draw(st.sampled_from([1 / 3, 0])))
    if draw(st.booleans()):
        handles = (chain[6::3] - chain[:-6:3]) / 6
        chain[2:-3:3], chain[4::3] = chain[3:-3:3] - handles, chain[3:-3:3] + handles
    return chain, closed


@pytest.mark.parametrize("method", METHODS)
@given(splines(), st.floats(-4, 4), st.floats(-3, -0.5), st.sampled_from([0, 20]))
def test_the_bound_holds_in_float32_at_every_scale(method, spline, exponent, share, offset):
    chain, closed = spline
    chain = ((chain + offset) * 10**exponent).astype(np.float32)
    tolerance = 10 ** (exponent + share)
    result, deviation = reduce_knots(chain, closed, method=method, tolerance=tolerance)
    assert result.dtype == np.float32
    assert deviation <= tolerance
    # Where a curve runs over itself, the referee needs short edges to find the nearest one.
    step = min(tolerance, 0.003 * 10**exponent)
    assert referee.distance(
        chain, result, step
    ) <= deviation + 0.01 * tolerance + 0.5 * step * overlaps(chain)
    if len(result) >= len(chain) and method in ON_THE_CURVE:  # it neither adds nor moves knots
        np.testing.assert_array_equal(result, chain)


def overlaps(chain):
    return np.count_nonzero(np.ptp(chain, axis=0)) < 2 or turns(chain).max(initial=0) > 170


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=15)
@given(splines())
def test_the_result_follows_the_curve_in_order(method, spline):
    chain, _ = spline
    result, deviation = reduce_knots(chain, method=method, tolerance=0.1)
    lines = [referee.polyline(points, 0.02) for points in (chain, result)]
    assert frechet(*lines) <= deviation + 0.011


@pytest.mark.parametrize("method", ON_THE_CURVE)
@given(splines(), st.floats(-3, -0.5))
def test_no_kink_is_new(method, spline, share):
    chain, closed = spline
    result = reduce_knots(chain, closed, method=method, tolerance=10**share).points
    solid = np.ptp(np.stack([chain[i : len(chain) - 3 + i : 3] for i in range(4)]), axis=0).any(
        axis=1
    )
    chain = np.vstack([chain[:-1].reshape(-1, 3, 3)[solid].reshape(-1, 3), chain[-1:]])
    # A chain along one line turns back inside its segments too, where no knot shows it.
    if np.linalg.matrix_rank(chain - chain[0], tol=1e-9) > 1:
        old = list(zip(chain[3::3], turns(chain, closed), strict=False))
        for knot, turn in zip(result[3::3], turns(result, closed), strict=False):
            before = max((t for k, t in old if (k == knot).all()), default=0)
            assert turn <= before + 1 or before > 30


def track_of(chain, tolerance, deviation=0.0):
    splines = replace(splines_of([(chain, False)]), deviation=np.array([deviation]))
    return Track.of(splines, np.full(len(chain), tolerance))


def bound(chain, cubic, tolerance=10.0, deviation=0.0):
    track = track_of(chain, tolerance, deviation)
    t = np.linspace(0, 1, 9)[:, None]
    scale = track.frames.scale[0]
    proposal = Proposal(cubic[..., None] / scale, t * segment_count(chain), t, np.array([True]))
    return prove(track, proposal, track.length).deviation[0] * scale


def test_the_bound_sees_a_spike_between_any_samples():
    chain = polyline([(0, 0), (0.51, 0), (0.5101, 0.3), (0.5102, 0), (1, 0)])
    assert bound(chain, polyline([(0, 0), (1, 0)])) == pytest.approx(0.3, rel=0.04)
    assert bound(chain, polyline([(0, 0), (1, 0)]), tolerance=0.299) == np.inf


def test_the_bound_sees_a_retrace_that_hausdorff_distance_misses():
    chain, line = polyline([(0, 0), (0.8, 0), (0.2, 0), (1, 0)]), polyline([(0, 0), (1, 0)])
    assert referee.distance(chain, line, 0.01) < 1e-9
    assert 0.3 <= bound(chain, line) < 0.33


def test_the_bound_counts_what_earlier_steps_have_used():
    chain, line = polyline([(0, 0), (1, 0.1), (2, 0)]), polyline([(0, 0), (2, 0)])
    assert bound(chain, line, deviation=0.05) == pytest.approx(0.15, rel=0.04)
    assert bound(chain, line, tolerance=0.14, deviation=0.05) == np.inf


# Singles are 1/16 apart here.
FAR = np.array([0, 2.0**19, 0])


def test_the_bound_is_of_the_cubic_as_it_is_rounded():
    chain = (polyline([(0, 0), (3, 0), (6, 0)]) + FAR).astype(np.float32)
    cubic = np.array([(0, 0, 0), (2, 0.035, 0), (4, 0.035, 0), (6, 0, 0)]) + FAR
    assert bound(chain, cubic) >= 0.75 / 16


def test_a_part_of_a_segment_is_not_kept_if_rounding_takes_it_too_far():
    chain = (CUBIC + FAR).astype(np.float32)
    coarse, fine = (
        Method(track_of(chain, t)).keep(np.zeros(1), np.full(1, 0.37)) for t in (1, 1e-3)
    )
    assert coarse.is_proved[0]
    assert coarse.deviation[0] > 0
    assert not fine.is_proved[0]


@pytest.mark.parametrize("way", [1, -1])
def test_the_bound_through_chords_counts_the_bulge_of_either_piece(way):
    arch = np.array([(0, 0, 0), (1, 0.1, 0), (2, 0.1, 0), (3, 0, 0)])
    old, new = (arch, polyline([(0, 0), (3, 0)], handles=0))[::way]
    track, zero = track_of(old, 10), np.zeros(1)
    scale = track.frames.scale[0]
    old, new = old[..., None] / scale, new[..., None] / scale
    piece = Pieces(np.array([0]), zero, old, to_power(new), zero, zero + 1, zero + 1e-6)
    assert bounded(track, piece, np.array([True]))[0] * scale == pytest.approx(0.075, rel=0.04)


def test_the_bound_covers_the_whole_cubic_whatever_the_hints_say():
    overshoot = np.array([(0, 0, 0), (1, 0, 0), (2, 0, 0), (1, 0, 0)], dtype=float)
    track, t = track_of(polyline([(0, 0), (1, 0)]), 10), np.linspace(0, 1, 9)[:, None]
    scale = track.frames.scale[0]
    proposal = Proposal(overshoot[..., None] / scale, t, 0.36 * t, np.array([True]))
    assert prove(track, proposal, track.length).deviation[0] * scale >= np.sqrt(2) - 1


def test_flatness_is_the_height_of_an_even_arch():
    arch = np.array([(0, 0, 0), (1, 1, 0), (2, 1, 0), (3, 0, 0)], dtype=float)
    assert flatness(arch[..., None])[0] == pytest.approx(
        referee.polyline(arch, 0.01)[:, 1].max(), 1e-4
    )


def test_fit_does_not_propose_a_loop_however_well_it_fits():
    def hope(handles):
        cubic = np.pad(np.array([(0, 0), *handles, (3, 0)], dtype=float), [(0, 0), (0, 1)])
        track = track_of(cut(cubic, np.arange(1, 12) / 12), 0.3)
        return (
            Fit(track, np.zeros(13, dtype=bool)).propose(np.zeros(1), np.full(1, 12.0)).hopeful[0]
        )

    assert hope([(-1, 3), (4, 3)])
    assert not hope([(5, 3), (-2, 3)])


def test_the_bound_is_close_to_the_true_distance():
    lifted = CUBIC + np.array([(0, 0, 0), (0, 0, 0.4), (0, 0, 0.4), (0, 0, 0)])
    assert 0.3 <= bound(cut(CUBIC, [0.37]), lifted) <= 0.31


@pytest.mark.parametrize(
    ("handles", "plain"),
    [
        ([(1, 2), (2, 2)], True),
        ([(-1, 3), (4, 3)], True),
        ([(4, 3), (-1, 3)], False),
        ([(3, 3), (0, 3)], False),
        ([(5, 0), (-2, 0)], False),
    ],
    ids=["arch", "horseshoe", "loop", "cusp", "retrace"],
)
def test_loops_cusps_and_retraces_are_recognized(handles, plain):
    cubic = np.pad(np.array([(0, 0), *handles, (3, 0)], dtype=float), [(0, 0), (0, 1)])
    assert is_plain(cubic[..., None])[0] == plain
