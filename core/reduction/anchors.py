"""Which knots stay, and where a closed spline is cut open."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from .cubics import TINY
from .exact import FINE_PIECES, merge_exactly
from .joints import Joints
from .options import Options
from .track import Track

# A straight segment is long if it is this many tolerances, and is either this share of its
# spline's size or no mere edge of a polyline, whose neighbors are within this factor of it.
LONG_TOLERANCES = 10
LONG_SHARE = 0.1
EDGE_FACTOR = 3

# A sweep round a loop may need one knot too many, so FIT also starts at the knots furthest in these
# directions. They are slightly askew, to break the ties of symmetric drawings.
_COMPASS = np.array([[1, 0.0013, 0.0007], [-0.0011, 1, 0.0005], [-0.7, -0.71, 0.0009]])
# One knot is nothing to a loop of more knots than this.
SHORT_LOOP = 2000


def corners(track: Track, options: Options) -> Bools:
    if options.method == "EXACT" or options.force:
        return np.zeros(len(track), dtype=bool)
    # Rounding must not decide the corners of a polygon that turns by just the corner angle.
    return track.turn > options.corner_angle + 1e-4


def features(track: Track, options: Options) -> Bools:
    """Knots where radius or tilt stands out, and the ends of straight segments that are kept."""
    before, after = track.neighbors
    lengths, looks = track.lengths, track.looks
    share = lengths[before] / (lengths[before] + lengths[after] + TINY)
    previous, following = looks[:, before], looks.take(after + 1, axis=1, mode="clip")
    stands_out = (abs(previous + (following - previous) * share - looks) > 1).any(axis=0)
    straight = _is_long_and_straight(track, lengths) & options.keep_straight
    return (stands_out & (not options.force)) | straight[before] | straight[after]


def repeats(track: Track) -> Bools:
    """Both knots of each repeated point. Those that an exact merge leaves have a reason to stay."""
    before, after = track.neighbors
    is_repeat = track.is_null & ~track.is_last
    return is_repeat[before] | is_repeat[after]


def _is_long_and_straight(track: Track, lengths: Floats) -> Bools:
    straight = track.flatness <= 4 * track.step + 1e-4 * lengths
    before, after = track.neighbors
    is_edge = np.zeros(len(track), dtype=bool)
    for other in before, np.roll(after, -1):
        alike = (lengths < EDGE_FACTOR * lengths[other]) & (lengths[other] < EDGE_FACTOR * lengths)
        is_edge |= straight[other] & alike
    is_long = (lengths >= LONG_TOLERANCES * track.tolerance) & ~is_edge
    return straight & (is_long | (lengths >= LONG_SHARE))


def far_sides(track: Track) -> Bools:
    """The knot half way round each loop that has only one to stay, so that it cannot collapse."""
    start, end = track.stretches()
    start, end = (
        knots[track.is_whole_loop(start, end) & (end - start > 1)] for knots in (start, end)
    )
    middle = np.round(track.length.position((track.length.at(start) + track.length.at(end)) / 2))
    return np.isin(np.arange(len(track)), middle.clip(start + 1, end - 1))


def seams(track: Track, options: Options) -> tuple[Ints, Ints]:
    """Splines, some more than once, and the knot to start each from.

    A closed spline starts at a knot that stays. If it has none, the choice is made by shape alone,
    so that the result does not depend on where the seam was.
    """
    splines = track.frames.splines
    first = np.flatnonzero(track.is_first)

    def best(score: Floats) -> Ints:
        order = np.lexsort((-np.where(track.is_last, -np.inf, score), track.spline))
        return (order[first] - first) * splines.closed

    is_loop = splines.closed & ~np.logical_or.reduceat(track.pinned, first)
    if not is_loop.any():
        return np.arange(len(first)), best(track.pinned)

    is_short = is_loop & (splines.counts <= SHORT_LOOP)
    exacting = is_loop if options.method == "EXACT" else is_short
    centered = track.cubics[0] - track.cubics[0][:, first[track.spline]]
    extents = np.tanh(_COMPASS @ centered / 4)
    # Best is a pinned knot, then one that stays anyway, then a kink, then the furthest out.
    rank = (
        16.0 * track.pinned
        + 8.0 * _survives_exact(track, exacting)
        + 4.0 * features(track, options)
    )
    kink = np.where(track.turn > np.radians(5), 2 + track.turn / np.pi, extents[0])
    copies = [np.stack([np.arange(len(first)), best(rank + kink)])]
    if options.method == "FIT":
        short = np.flatnonzero(is_short)
        copies += [np.stack([short, best(rank + extent)[short]]) for extent in extents]
    spline, start = np.unique(np.hstack(copies), axis=1)
    return spline, start


def _survives_exact(track: Track, is_loop: Bools) -> Bools:
    """Knots that no exact merge removes."""
    survives = ~Joints(track).may_merge
    first = np.flatnonzero(track.is_first)
    # Where the pieces are too fine for any one joint to tell, a sweep's inner knots do.
    unclear = (is_loop & ~np.logical_or.reduceat(survives, first))[track.spline]
    if unclear.any():
        spans = merge_exactly(track.pinning(~unclear))
        is_long = spans.end - spans.start >= FINE_PIECES
        inner = is_long[:-1] & is_long[1:] & (spans.end[:-1] == spans.start[1:])
        survives[spans.start[1:][inner].astype(np.intp)] = True
    return survives
