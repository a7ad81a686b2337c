"""Putting proved spans into a track, so that what is stored is what was proved.

Two spans that meet were proved apart, and may put their knot in different places, but only one can
be stored. The other span adds the difference to its deviation. If that exceeds its tolerance it is
left out, and so are the spans that share a new or moved knot with it.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints, offsets
from ...geometry.vectors import norm
from .beziers import KNOT, LEFT, RIGHT
from .spans import Spans
from .track import Track

# Two ways to compute one point differ by this share of its coordinates.
NOISE = 8 * np.finfo(float).eps
# Positions a lap apart are one place if they agree this well.
SAME_PLACE = 1e-8


def spliced(track: Track, spans: Spans) -> Track:
    """The track in which spans, in order and not overlapping, stand for what they cover."""
    if not len(spans) and track.laps == 1:
        return track
    spans, places = _agreed(track, spans)
    first, last = spans.start.astype(np.intp), np.ceil(spans.end).astype(np.intp)
    covered = np.zeros(len(track) + 1, dtype=np.intp)
    np.add.at(covered, first + 1, 1)
    np.add.at(covered, last, -1)
    survivors = np.flatnonzero(np.cumsum(covered[:-1]) == 0)
    positions = np.union1d(_in_one_lap(track, spans, survivors), np.r_[spans.start, spans.end])
    knot = positions.astype(np.intp)
    slides = positions != knot

    stored = track.stored.take(knot, axis=-1)
    start = np.searchsorted(positions, spans.start)
    cubics = track.frames.to_stored(spans.cubics, track.spline[first])
    stored[KNOT][:, start], stored[KNOT][:, start + 1] = places
    for side, knots, handle, end in (RIGHT, start, 1, 0), (LEFT, start + 1, 2, 3):
        is_null = (spans.cubics[handle] == spans.cubics[end]).all(axis=0)
        stored[side][:, knots] = np.where(is_null, stored[KNOT][:, knots], cubics[handle])

    deviation, drift = track.deviation[knot], track.drift[knot]
    deviation[start], drift[start] = spans.deviation, spans.drift
    return replace(
        track,
        stored=stored,
        channels=track.blend(track.channels, positions),
        spline=track.spline[knot],
        pinned=track.pinned[knot] & ~slides,
        held=track.held[knot] & ~slides,
        stiff=track.stiff[knot] & ~slides,
        source=track.blend(track.source, positions),
        slid=track.slid[knot] | slides | (stored[KNOT] != track.stored[KNOT][:, knot]).any(axis=0),
        tolerance=np.minimum.reduceat(track.tolerance, knot),
        deviation=deviation,
        drift=drift,
        laps=1,
    )


def _in_one_lap(track: Track, spans: Spans, knots: Ints) -> Ints:
    """Of a closed spline's knots, those in its first lap, or the lap that ends with its spans."""
    first = np.flatnonzero(track.is_first)
    end = (first + track.lap[first]).astype(float)
    np.maximum.at(end, track.spline[spans.start.astype(np.intp)], spans.end)
    end, lap = end[track.spline[knots]], track.lap[knots]
    return knots[(lap == 0) | ((end - lap <= knots) & (knots <= end))]


def _agreed(track: Track, spans: Spans) -> tuple[Spans, Floats]:
    """The spans that hold together, and where their two knots are stored, (2, 3, spans)."""
    knot = spans.start.astype(np.intp)
    reach = spans.end - spans.start[np.searchsorted(track.spline[knot], track.spline[knot])]
    is_lapped = track.is_closed[knot] & (reach > track.lap[knot] + SAME_PLACE)
    if is_lapped.any() or (spans.start[1:] < spans.end[:-1]).any():
        raise ValueError("Spans must be in order, and must not overlap")
    while len(spans):
        ends = np.stack([spans.start, spans.end])
        knots = ends.astype(np.intp)
        spline, is_between = track.spline[knots[0]], ends != knots
        following, is_joined = _joints(track, spans)

        own = track.frames.to_stored(spans.cubics[::3], spline)
        old = np.stack([track.stored[KNOT][:, k] for k in knots])
        is_new = is_joined[0] & (is_between[0] | track.may_move(spans.start))
        start = np.where(is_new, own[0], old[0])
        places = np.stack([start, np.where(is_joined[1], start[:, following], old[1])])

        gap = norm(track.frames.to_track(places.astype(float) - own, spline).swapaxes(0, 1))
        gap = gap.max(axis=0)
        gap *= gap > NOISE * (1 + abs(spans.cubics).max(axis=(0, 1)))
        deviation, last = spans.deviation + gap, np.ceil(spans.end).astype(np.intp)
        least = np.minimum.reduceat(track.tolerance, np.stack([knots[0], last], 1).ravel())[::2]
        held = offsets(track.held)
        holds = spans.is_proved & ((gap == 0) | (deviation <= least))
        holds &= (is_joined | ~is_between).all(axis=0) & (held[last] == held[knots[0] + 1])
        # A segment between two held knots is not ours to change, and a loop needs two knots.
        holds &= ~(track.held[knots[0]] & track.held[knots[0] + 1])
        holds &= following != np.arange(len(spans))
        if holds.all():
            return replace(spans, deviation=deviation), places

        is_tied = is_between[0] | (start != old[0]).any(axis=0)
        group = np.cumsum(~(is_tied & (spans.start == np.roll(spans.end, 1))))
        spans = spans[np.bincount(group, ~holds)[group] == 0]
    return spans, np.zeros((2, 3, 0))


def _joints(track: Track, spans: Spans) -> tuple[Ints, Bools]:
    """The span after each or -1, across seams, and (2, spans): whether another meets each end."""
    knot = spans.start.astype(np.intp)
    first = np.searchsorted(track.spline[knot], track.spline[knot])
    closes = track.is_closed[knot] & (spans.end - spans.start[first] > track.lap[knot] - SAME_PLACE)
    goes_on = np.r_[spans.end[:-1] == spans.start[1:], False]
    following = np.where(goes_on, np.arange(len(spans)) + 1, np.where(closes, first, -1))
    return following, np.stack([np.isin(np.arange(len(spans)), following), following >= 0])
