"""The proof's second half: a bound on the gap between paired pieces, tightened by cutting them up.

Two paired pieces are cubics, and so is their difference, which lies in the hull of its control
points: they are no further apart than their furthest pair of control points. Nearly straight pieces
have a second bound, through their chords, that does not depend on how fast each is run through.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.cubics import flatness, part, project, to_power
from ...geometry.vectors import norm
from ..model.track import Track
from .pairing import Pieces

# A piece is cut into this many parts, this many times at most. The slack falls as parts squared.
PARTS, CUTS = 4, 5
_SHARES = np.linspace(0, 1, PARTS + 1)
# (4, 4, PARTS): each control point of each part, as a blend of those of the whole.
_BLENDS = part(to_power(np.eye(4)[..., None]), _SHARES[:-1], _SHARES[1:])

# The bound is refined until it is within this factor of a gap that really occurs.
TIGHTNESS = 1.03


def bounded(track: Track, pieces: Pieces, wanted: Bools) -> Floats:
    """For each `wanted` span, a bound on its distance to the input; infinite past the tolerance."""
    span, segment = pieces.span, pieces.at.astype(np.intp)
    old, power, t0, t1, precision = pieces.old, pieces.power, pieces.t0, pieces.t1, pieces.precision
    deviation, seen = np.where(wanted, 0, np.inf), np.zeros(len(wanted))
    for cuts_left in range(CUTS, -1, -1):
        at_ends, bound = (
            _gaps(old, part(power, t0, t1), track.flatness[segment]) + track.deviation[segment]
        )
        np.maximum.at(seen, span, at_ends)
        tolerance = track.tolerance[segment]
        aim = np.minimum(tolerance, TIGHTNESS * seen[span] + 2 * track.step[segment])
        settled = bound <= (aim if cuts_left else tolerance)
        np.maximum.at(deviation, span[settled], bound[settled])
        deviation[span[~(at_ends <= tolerance if cuts_left else settled)]] = np.inf

        rest = np.flatnonzero(~settled & np.isfinite(deviation[span]))
        if not len(rest):
            break
        old = np.einsum("kjp,jdn->kdpn", _BLENDS, old.take(rest, axis=-1)).reshape(4, 3, -1)
        whole = np.tile(rest, PARTS)
        span, segment, power, precision = (
            array.take(whole, axis=-1) for array in (span, segment, power, precision)
        )
        first, last = t0[rest], t1[rest]
        guess = first + (last - first) * _SHARES[1:-1, None]
        later = slice(len(rest), None)  # the first part starts where the whole did
        t = project(power[..., later], old[0, :, later], guess.ravel(), precision[later])
        t = np.minimum(np.maximum.accumulate(np.append(first, t).reshape(PARTS, -1)), last)
        t0, t1 = t.ravel(), np.append(t[1:], last)
    return deviation


def _gaps(old: Floats, new: Floats, segment_flatness: Floats) -> Floats:
    """For paired pieces: the larger gap between their ends, and a bound on all their gaps."""
    gaps = norm((old - new).swapaxes(0, 1))
    at_ends, bound = np.maximum(gaps[0], gaps[3]), gaps.max(axis=0)
    if len(flat := np.flatnonzero(segment_flatness < bound - at_ends)):
        by_chords = at_ends[flat] + flatness(old.take(flat, -1)) + flatness(new.take(flat, -1))
        bound[flat] = np.minimum(bound[flat], by_chords)
    return np.array([at_ends, bound])
