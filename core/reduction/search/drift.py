"""The proof for channels such as radius and tilt: how far they change when a span is replaced.

Along a piece, the old value is linear in the piece's parameter, and the new one in the cubic's. If
the two are paired linearly too, they differ most at an end. That pairing counts only where it keeps
the curves within the tolerance and abreast. Any other that does not turn back is bounded by pairing
each end with both. Pieces are halved until one of the two bounds serves.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.bezier import split
from ...geometry.cubics import part, project
from ...geometry.vectors import TINY, dot, norm
from ..model.track import Track
from .pairing import Pieces

# Blender's Ease departs from a straight blend by up to √3/18 of the change along a segment,
# and B-Spline and Cardinal also by up to a sixth of the change along the segments beside it.
EASING, SPILL = 0.1, 1 / 6

# A bound is close enough when it is within this share of a change that just shows.
SLACK = 0.05
HALVINGS = 12


def drift_of(track: Track, start: Floats, end: Floats, pieces: Pieces, wanted: Bools) -> Floats:
    """For each `wanted` span, a bound on its drift. Past 1, which shows, it is not refined."""
    drift = np.zeros(len(start))
    if not track.looks_vary:
        return drift
    first, last = track.blend(track.looks, start), track.blend(track.looks, end)
    eased = track.frames.splines.eased[track.spline[start.astype(np.intp)]].T[track.frames.shown]
    easing = _easing(track, start, end, abs(last - first))
    until = np.where(np.diff(pieces.span, append=-1) == 0, np.roll(pieces.at, -1), end[pieces.span])
    at, t = np.stack([pieces.at, until]), np.stack([pieces.t0, pieces.t1])
    piece = np.flatnonzero(wanted[pieces.span])
    at, t, old = (array.take(piece, axis=-1) for array in (at, t, pieces.old))

    for halvings_left in range(HALVINGS, -1, -1):
        span, segment = pieces.span[piece], pieces.at[piece].astype(np.intp)
        power = pieces.power.take(piece, axis=-1)
        was = track.blend(track.looks, at)
        now = first.take(span, 1)[:, None] + (last - first).take(span, 1)[:, None] * t
        allowance = easing.take(span, 1) + EASING * track.look_changes.take(segment, 1)
        allowance *= eased.take(span, 1)
        linear, crosswise = (
            (abs(now - other).max(axis=1) + allowance).max(axis=0) + track.drift[segment]
            for other in (was, was[:, ::-1])
        )
        gaps = part(power, *t) - old
        room = track.tolerance[segment] - track.deviation[segment]
        is_near = norm(gaps.swapaxes(0, 1)).max(axis=0) <= room
        is_linear = is_near & (_slip(old, gaps) * abs(was[:, 1] - was[:, 0]).max(axis=0) <= SLACK)
        settled = is_linear | (crosswise <= linear + SLACK) | (halvings_left == 0)
        np.maximum.at(
            drift, span, np.where(settled & ~is_linear, np.maximum(linear, crosswise), linear)
        )

        rest = np.flatnonzero(~settled & (drift[span] <= 1))
        if not len(rest):
            break
        piece, at, t, old, power = (a.take(rest, axis=-1) for a in (piece, at, t, old, power))
        early, late = split(old, 0.5)
        middle = project(power, late[0], t.mean(axis=0), pieces.precision[piece])
        at, t = _halved(at, at.mean(axis=0)), _halved(t, middle.clip(*t))
        piece, old = np.tile(piece, 2), np.concatenate([early, late], axis=-1)
    return drift


def _easing(track: Track, start: Floats, end: Floats, change: Floats) -> Floats:
    """(channels, spans): how far Blender's other blends may be from the straight one."""
    before, after = track.neighbors
    beside = before[start.astype(np.intp)], after[np.ceil(end).astype(np.intp)]
    return EASING * change + SPILL * np.maximum(*(track.look_changes[:, side] for side in beside))


def _slip(old: Floats, gaps: Floats) -> Floats:
    """How far one of two paired pieces runs ahead of the other, as a share of their length."""
    chord = old[3] - old[0]
    inner = gaps[1] - (2 * gaps[0] + gaps[3]) / 3, gaps[2] - (gaps[0] + 2 * gaps[3]) / 3
    return np.maximum(*(abs(dot(gap, chord)) for gap in inner)) / (dot(chord, chord) + TINY)


def _halved(ranges: Floats, middle: Floats) -> Floats:
    return np.stack([np.r_[ranges[0], middle], np.r_[middle, ranges[1]]])
