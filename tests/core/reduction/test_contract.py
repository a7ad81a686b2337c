"""What is stored is what was proved, whatever a method proposes."""

from dataclasses import replace

import numpy as np
import pytest
from benchmarks import referee
from chains import blob, circle, cut, has_knot, polyline, wave

from curvesmith.core.reduction import (
    METHODS,
    Guess,
    Options,
    Report,
    chains_of,
    guess_of,
    reduce_splines,
    splines_of,
)
from curvesmith.core.reduction.methods.fit import Fit
from curvesmith.core.reduction.model.spans import Spans
from curvesmith.core.reduction.model.splice import spliced
from curvesmith.core.reduction.model.track import Track
from curvesmith.core.reduction.search.method import Method
from curvesmith.core.reduction.search.proof import prove
from curvesmith.core.reduction.search.proposal import Proposal

ZIGZAG = polyline([(x, 0.1 * (x % 2)) for x in range(9)])
OCTAGON = polyline([(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)], closed=True)


def track_of(chain, closed=False, tolerance=0.12, moves_knots=True, pinned=()):
    splines = splines_of([(chain, closed)])
    splines.pinned[list(pinned)] = True
    return Track.of(splines, np.full(len(chain), tolerance)).moving_knots(moves_knots)


def lines(track, *spans):
    """Proved straight spans, each from (start, end, first point, last point)."""
    start, end = np.array([span[:2] for span in spans], dtype=float).T
    cubics = np.stack([polyline(span[2:]) for span in spans], axis=-1) / track.frames.scale[0]
    t = np.linspace(0 * start, 1, 9)
    return prove(track, Proposal(cubics, start + t * (end - start), t, start >= 0), track.length)


def result_of(track, spans):
    result = spliced(track, spans).to_splines()
    return chains_of(result)[0], result.deviation[0]


def test_a_cubic_is_proved_between_the_knots_that_will_be_stored():
    # The middle line is within 0.05 of the zigzag, but the line between its ends is 0.1 from it.
    track = track_of(ZIGZAG, tolerance=0.07, moves_knots=False)
    assert not lines(track, (2, 6, (2, 0.05), (6, 0.05))).is_proved.any()
    assert lines(track.moving_knots(True), (2, 6, (2, 0.05), (6, 0.05))).is_proved.all()


def test_a_moved_knot_is_stored_but_open_ends_and_pins_stay():
    track = track_of(ZIGZAG, pinned=[6])
    spans = lines(track, *[(a, b, (a, 0.05), (b, 0.05)) for a, b in [(0, 3), (3, 6), (6, 8)]])
    chain, deviation = result_of(track, spans)
    np.testing.assert_allclose(chain[::3, :2], [(0, 0), (3, 0.05), (6, 0), (8, 0)], atol=1e-12)
    assert referee.distance(ZIGZAG, chain, 0.01) - 1e-5 <= deviation <= 0.12
    assert spliced(track, spans).slid.tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    "spans",
    [
        [(0, 4, (0, 0), (4, 0.09)), (4, 8, (4, -0.015), (8, 0))],
        [(2, 6, (2, 0.09), (6, 0.09))],
        [(0, 4.5, (0, 0), (4.5, 0.05))],
    ],
    ids=["two spans", "an untouched segment", "half a segment"],
)
def test_spans_that_disagree_about_a_knot_are_left_out(spans):
    track = track_of(ZIGZAG)
    spans = lines(track, *spans)
    assert spans.is_proved.all()
    np.testing.assert_array_equal(result_of(track, spans)[0], ZIGZAG)


def test_a_small_disagreement_is_added_to_the_deviation():
    track = track_of(ZIGZAG, tolerance=0.3)
    spans = lines(track, (2, 6, (2, 0.05), (6, 0.05)))
    chain, deviation = result_of(track, spans)
    assert has_knot(chain, (2, 0, 0))
    assert deviation == pytest.approx(0.1, rel=0.04)


@pytest.mark.parametrize(("last", "knots"), [((-0.08, 0), 4), ((0.08, 0), 8)])
def test_the_two_ends_of_a_loop_have_to_agree(last, knots):
    corners = [(-0.08, 0), (2.01, 0), (2.01, 2), (0.01, 2), last]
    track = track_of(OCTAGON, closed=True)
    spans = lines(track, *[(2 * i, 2 * i + 2, *corners[i : i + 2]) for i in range(4)])
    assert spans.is_proved.all()
    chain, _ = result_of(track, spans)
    assert len(chain) // 3 == knots
    assert has_knot(chain.round(9), (-0.08, 0, 0)) == (knots == 4)


def test_a_span_may_not_swallow_a_pinned_knot():
    track = track_of(ZIGZAG, pinned=[4])
    np.testing.assert_array_equal(result_of(track, lines(track, (0, 8, (0, 0), (8, 0))))[0], ZIGZAG)


def test_twice_round_and_back_changes_nothing():
    splines = splines_of([(wave(5), False), (blob(12), True), (circle(), True)])
    twice = Track.of(splines, np.ones(len(splines.points))).twice_round()
    np.testing.assert_array_equal(twice.source[twice.spline == 1], np.arange(25))
    once = spliced(twice, Spans.unproved(np.zeros(0), np.zeros(0))).to_splines()
    assert not once.differs_from(splines).any()


@pytest.mark.parametrize(
    ("ends", "sources"),
    [
        ([2, 4, 6, 8, 10], [2, 4, 6, 0]),
        ([0.1, 2, 4, 6, 8.1], [0.1, 2, 4, 6]),
        ([7, 9], range(1, 8)),
    ],
)
def test_spans_may_cross_the_seam_of_a_track_laid_twice(ends, sources):
    track = track_of(OCTAGON, closed=True, tolerance=1).twice_round()
    points = track.at(np.array(ends, dtype=float)).T * track.frames.scale[0]
    spans = lines(track, *zip(ends, ends[1:], points, points[1:], strict=False))
    result = spliced(track, spans).to_splines()
    np.testing.assert_allclose(result.source, sources)
    assert referee.distance(OCTAGON, chains_of(result)[0], 0.01) <= result.deviation[0] + 1e-4


def test_a_segment_between_two_pinned_knots_stays_as_it_is():
    track = track_of(wave(8), tolerance=1, pinned=[2, 3])
    spans = lines(track, (2, 3, wave(8)[6], wave(8)[9]))
    assert spans.is_proved.all()
    np.testing.assert_array_equal(result_of(track, spans)[0], wave(8))


def test_a_method_that_finds_corners_gets_each_loop_once_and_unpinned(monkeypatch):
    tracks = []

    class Finder(Method):
        finds_corners = moves_knots = slides = True

        @classmethod
        def search(cls, track, options, progress):
            tracks.append(track)
            return Spans.unproved(np.zeros(0), np.zeros(0))

    monkeypatch.setitem(METHODS, "FINDER", Finder)
    splines = splines_of([(polyline([(0, 0), (1, 0), (0, 1)], True), True), (circle(), True)])
    assert not reduce_splines(splines, Options(method="FINDER")).changed.any()
    assert len(tracks[0]) == 4 + 5
    assert tracks[0].moves_knots
    assert not tracks[0].pinned.any()


def test_each_spline_can_have_its_own_tolerance(monkeypatch):
    monkeypatch.setattr(Fit, "guess", lambda *_: Guess.plain(np.array([1e-4, 0.1, 1e-9])))
    splines, options = splines_of([(wave() + z, False) for z in range(3)]), Options()
    results, report = reduce_splines(splines, options), Report()
    assert results.deviation[0] <= 1e-4 < results.deviation[1] <= 0.1
    assert results.changed.tolist() == [True, True, False]
    report.explain(splines, results, options, guess_of(splines, options))
    assert (report.tolerance, report.tolerance_range) == (0.1, (1e-9, 0.1))
    assert guess_of(splines, Options(tolerance=2)).tolerances.tolist() == [2, 2, 2]
    given = reduce_splines(splines, options, guess=Guess.plain(np.array([1e-9, 1e-9, 0.1])))
    assert given.changed.tolist() == [False, False, True]


def test_a_moved_point_is_a_change_though_the_count_is_the_same():
    splines = splines_of([(cut(circle(), [0.5]), True)] * 2)
    moved = replace(splines, points=splines.points.copy())
    moved.points[9, 0, 1] += 1e-9
    assert moved.differs_from(splines).tolist() == [False, True]


def test_a_stiff_end_keeps_its_direction():
    def swing(stiff):
        splines = splines_of([(wave(), False)])
        splines.stiff[[0, -1]] = stiff
        (chain,) = chains_of(reduce_splines(splines, Options(tolerance=0.05)))
        assert len(chain) < len(wave()) / 2
        old, new = (
            np.array([complex(*(c[i] - c[j])[:2]) for i, j in [(1, 0), (-2, -1)]])
            for c in (wave(), chain)
        )
        return np.degrees(abs(np.angle(new / old))).max()

    assert swing(True) <= 0.5 < 2 < swing(False)


def test_a_handle_of_no_length_goes_along_with_its_knot():
    track, t = track_of(ZIGZAG, moves_knots=False), np.linspace(0, 1, 9)[:, None]
    cubics = polyline([(2, 0.05), (6, 0.05)], handles=0)[..., None] / track.frames.scale[0]
    spans = prove(track, Proposal(cubics, 2 + 4 * t, t, np.array([True])), track.length)
    np.testing.assert_allclose(spans.cubics[[1, 2]], spans.cubics[[0, 3]], atol=1e-15)


@pytest.mark.parametrize("knot", [0, 8])
def test_the_proof_rejects_a_turn_at_a_stiff_knot(knot):
    track, span = track_of(ZIGZAG), (0, 8, (0, 0), (8, 0))
    assert lines(track, span).is_proved[0]
    track.stiff[knot] = True
    assert not lines(track, span).is_proved[0]


def test_a_loop_is_not_left_with_one_knot():
    track = track_of(OCTAGON, closed=True, tolerance=10)
    spans = lines(track, (0, 8, (0, 0), (0, 0)))
    assert spans.is_proved[0]
    np.testing.assert_array_equal(result_of(track, spans)[0], OCTAGON)


def test_a_span_without_a_proof_is_left_out():
    track = track_of(ZIGZAG, tolerance=0.01)
    np.testing.assert_array_equal(result_of(track, lines(track, (0, 8, (0, 0), (8, 0))))[0], ZIGZAG)


def test_a_merged_segment_has_the_least_tolerance_of_its_parts():
    track = track_of(ZIGZAG, tolerance=1).limited_to(np.where(np.arange(9) == 5, 0.05, 1))
    assert spliced(track, lines(track, (0, 8, (0, 0), (8, 0)))).tolerance[0] == 0.05
