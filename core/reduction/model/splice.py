"""Putting proved spans into a track, so that what is stored is what was proved.

A knot has one place, on which the segments on both sides depend. A span that was proved for another
place pays for the difference out of its tolerance. If it cannot, it is left out, and so are the
spans that are tied to it by knots that slid or moved.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Bools, Floats, Ints, offsets
from .cubics import norm
from .spans import Spans
from .splines import KNOT, LEFT, RIGHT

if TYPE_CHECKING:
    from .track import Track

# Two ways to compute one point differ by this share of its coordinates.
NOISE = 8 * np.finfo(float).eps


def spliced(track: "Track", spans: Spans) -> "Track":
    spans, places = _agreed(track, spans)
    first, last = spans.start.astype(np.intp), np.ceil(spans.end).astype(np.intp)
    covered = np.zeros(len(track) + 1, dtype=np.intp)
    np.add.at(covered, first + 1, 1)
    np.add.at(covered, last, -1)
    survivors = np.flatnonzero(np.cumsum(covered[:-1]) == 0)
    positions = np.union1d(survivors, spans.start)
    knot = positions.astype(np.intp)
    slides = positions != knot

    stored = track.stored[..., knot]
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
    )


def _agreed(track: "Track", spans: Spans) -> tuple[Spans, Floats]:
    """The spans that hold together, and where their two knots are stored, (2, 3, spans)."""
    if (spans.start[1:] < spans.end[:-1]).any():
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
        if holds.all():
            return replace(spans, deviation=deviation), places

        is_tied = is_between[0] | (start != old[0]).any(axis=0)
        group = np.cumsum(~(is_tied & (spans.start == np.roll(spans.end, 1))))
        spans = spans[np.bincount(group, ~holds)[group] == 0]
    return spans, np.zeros((2, 3, 0))


def _joints(track: "Track", spans: Spans) -> tuple[Ints, Bools]:
    """The span after each, across seams, and (2, spans): whether another meets each end."""
    knot = spans.end.astype(np.intp)
    goes_on = np.where(track.is_last[knot], track.neighbors[1][knot], spans.end)
    following = np.searchsorted(spans.start, goes_on).clip(max=len(spans) - 1)
    is_joined = np.zeros((2, len(spans)), dtype=bool)
    is_joined[1] = spans.start[following] == goes_on
    is_joined[0, following[is_joined[1]]] = True
    return following, is_joined
