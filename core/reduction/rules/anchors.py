"""Which knots have to stay: corners, peaks of radius or tilt, and the ends of straight lines."""

import numpy as np

from ...arrays import Bools
from ...geometry.vectors import TINY
from ..model.keeping import Keeping
from ..model.track import Track

# `keep_straight` keeps a line that is this share of its spline's size. It also keeps one that is
# this many tolerances long, unless a straight neighbor is within this factor of its length.
LONG_SHARE, LONG_TOLERANCES, EDGE_FACTOR = 0.1, 10, 3


def corners(track: Track, options: Keeping) -> Bools:
    # Rounding must not decide the corners of a polygon that turns by just the corner angle.
    return track.turn > options.corner_angle + 1e-4


def features(track: Track, options: Keeping) -> Bools:
    """Knots where radius or tilt stands out, and the ends of straight segments that are kept."""
    before, after = track.neighbors
    lengths, looks = track.lengths, track.looks
    share = lengths[before] / (lengths[before] + lengths[after] + TINY)
    previous, following = looks[:, before], looks.take(after + 1, axis=1, mode="clip")
    stands_out = (abs(previous + (following - previous) * share - looks) > 1).any(axis=0)
    straight = _is_long_and_straight(track) & options.keep_straight
    return (stands_out & (not options.force)) | straight[before] | straight[after]


def repeats(track: Track) -> Bools:
    """Both knots of each repeated point. Those that an exact merge leaves have a reason to stay."""
    before, after = track.neighbors
    is_repeat = track.is_null & ~track.is_last
    return is_repeat[before] | is_repeat[after]


def _is_long_and_straight(track: Track) -> Bools:
    straight, lengths = track.is_straight, track.lengths
    before, after = track.neighbors
    is_edge = np.zeros(len(track), dtype=bool)
    for other in before, np.roll(after, -1):
        alike = (lengths < EDGE_FACTOR * lengths[other]) & (lengths[other] < EDGE_FACTOR * lengths)
        is_edge |= straight[other] & alike
    is_long = (lengths >= LONG_TOLERANCES * track.tolerance) & ~is_edge
    return straight & (is_long | (lengths >= LONG_SHARE))
