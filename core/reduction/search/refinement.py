"""The proof's second half: a bound on the gap between paired pieces, tightened by halving them.

Two paired pieces are cubics, and so is their difference, which lies in the hull of its control
points: they are no further apart than their furthest pair of control points. Nearly straight pieces
have a second bound, through their chords, that does not depend on how fast each is run through.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...bezier import split
from ..model.cubics import flatness, norm, part, project
from ..model.track import Track
from .pairing import Pieces

# Each halving quarters the bound's slack.
HALVINGS = 9

# The bound is refined until it is within this factor of a gap that really occurs.
TIGHTNESS = 1.03


def bounded(track: Track, pieces: Pieces, wanted: Bools) -> Floats:
    """For each `wanted` span, a bound on its distance to the input; infinite past the tolerance."""
    span, segment = pieces.span, pieces.at.astype(np.intp)
    old, power, t0, t1, precision = pieces.old, pieces.power, pieces.t0, pieces.t1, pieces.precision
    deviation, seen = np.where(wanted, 0, np.inf), np.zeros(len(wanted))
    for halvings_left in range(HALVINGS, -1, -1):
        at_ends, bound = (
            _gaps(old, part(power, t0, t1), track.flatness[segment]) + track.deviation[segment]
        )
        np.maximum.at(seen, span, at_ends)
        tolerance = track.tolerance[segment]
        aim = np.minimum(tolerance, TIGHTNESS * seen[span] + 2 * track.step[segment])
        settled = bound <= (aim if halvings_left else tolerance)
        np.maximum.at(deviation, span[settled], bound[settled])
        deviation[span[~(at_ends <= tolerance if halvings_left else settled)]] = np.inf

        rest = np.flatnonzero(~settled & np.isfinite(deviation[span]))
        if not len(rest):
            break
        early, late = split(old.take(rest, axis=-1), 0.5)
        t0, t1 = t0[rest], t1[rest]
        t = project(power.take(rest, axis=-1), late[0], (t0 + t1) / 2, precision[rest]).clip(t0, t1)
        old, t0, t1 = np.concatenate([early, late], axis=-1), np.r_[t0, t], np.r_[t, t1]
        twice = np.r_[rest, rest]
        span, segment, power, precision = (
            array.take(twice, axis=-1) for array in (span, segment, power, precision)
        )
    return deviation


def _gaps(old: Floats, new: Floats, segment_flatness: Floats) -> Floats:
    """For paired pieces: the larger gap between their ends, and a bound on all their gaps."""
    gaps = norm((old - new).swapaxes(0, 1))
    at_ends, bound = np.maximum(gaps[0], gaps[3]), gaps.max(axis=0)
    if len(flat := np.flatnonzero(segment_flatness < bound - at_ends)):
        by_chords = at_ends[flat] + flatness(old.take(flat, -1)) + flatness(new.take(flat, -1))
        bound[flat] = np.minimum(bound[flat], by_chords)
    return np.stack([at_ends, bound])
