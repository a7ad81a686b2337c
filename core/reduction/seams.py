"""Where a closed spline is cut open."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from .methods.exact import FINE_PIECES, merge_exactly
from .methods.joints import Joints
from .model.track import Track
from .options import Options
from .rules.anchors import features

# A sweep round a loop may need one knot too many, so a sliding method also starts at the knots
# furthest in these directions. They are slightly askew, to break the ties of symmetric drawings.
_COMPASS = np.array([[1, 0.0013, 0.0007], [-0.0011, 1, 0.0005], [-0.7, -0.71, 0.0009]])
# A loop of more knots than this is tried only once: one knot more hardly matters to it.
SHORT_LOOP = 2000


def seams(track: Track, options: Options) -> tuple[Ints, Ints]:
    """The splines to reduce, some more than once, and the knot to start each from.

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
    exacting = is_short if options.policy.approximates else is_loop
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
    if options.policy.slides:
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
