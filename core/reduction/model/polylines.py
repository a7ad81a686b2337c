"""The two readings of a polyline: straight edges, or samples of a smooth curve."""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.vectors import TINY, angle, dot, norm, unit
from .beziers import KNOT, LEFT, RIGHT
from .splines import Splines

# An edge is a straight part of the drawing if it is this many times as long as the one beside it,
# and a curve that turned as little at its end would not have been sampled so finely there.
LONG_EDGE = 3
# Samples that turn by less than this, in radians, are in line.
IN_LINE = 1e-4


def through_samples(splines: Splines, which: Bools, corner_angle: float) -> Splines:
    """With a smooth curve through the knots of these polylines, and of their shape keys.

    At each knot it follows the circle through that knot and its neighbors, so samples of a circle
    give that circle. Corners stay, and so do long edges and rows of samples in line. The knots do
    not move: whatever is within a tolerance of this curve is also within it of them.
    """

    def smooth(points: Floats) -> Floats:
        curve = _interpolated(replace(splines, points=points), corner_angle)
        return np.where(which[splines.owner, None, None], curve.astype(points.dtype), points)

    keys = splines.keys.copy()
    for key in keys.swapaxes(0, 1):
        key[:] = smooth(key)
    deviation = np.where(which, 0, splines.deviation)
    return replace(splines, points=smooth(splines.points), keys=keys, deviation=deviation)


def with_exact_edges(splines: Splines, tolerance: Floats) -> Splines:
    """With handles on their knots, in polylines that `straightened` bent by too much.

    Far from the origin, rounding takes a handle off its edge by more than a fine tolerance.
    """
    is_bent = splines.deviation > tolerance
    if not is_bent.any():
        return splines
    knots = is_bent[splines.owner]
    points, keys = splines.points.copy(), splines.keys.copy()
    points[knots], keys[knots] = points[knots][:, [KNOT]], keys[knots][:, :, [KNOT]]
    return replace(splines, points=points, keys=keys, deviation=splines.deviation * ~is_bent)


def _interpolated(splines: Splines, corner_angle: float) -> Floats:
    """(knots, 3, 3). Repeated points are passed over, and get no handles between them."""
    knots = splines.points[:, KNOT].astype(float)
    repeats = (knots == knots[splines.following]).all(axis=1)
    # Of each run of repeats the last is kept, which has the edge that leaves it.
    is_last = np.isin(np.arange(len(knots)), splines.offsets[1:] - 1)
    is_point = splines.each(np.logical_and, repeats)
    kept = ~repeats | (is_last & (~splines.closed | is_point)[splines.owner])
    solid = replace(
        splines.picked(np.flatnonzero(kept), np.arange(len(splines.counts))),
        counts=np.bincount(splines.owner[kept]),
    )
    here = solid.measured[:, KNOT].T
    leaving, reaching = _handles(here[:, solid.following] - here, solid, corner_angle)
    backward = np.linalg.inv(splines.metric)[solid.owner]

    points = np.repeat(knots[:, None], 3, axis=1)
    points[kept, RIGHT] += np.einsum("nij,jn->ni", backward, leaving)
    points[splines.following[~repeats], LEFT] -= np.einsum("nij,jn->ni", backward, reaching)[
        ~repeats[kept]
    ]
    first, last = (
        ends[~splines.closed] for ends in (splines.offsets[:-1], splines.offsets[1:] - 1)
    )
    points[first, LEFT] = 2 * knots[first] - points[first, RIGHT]
    points[last, RIGHT] = 2 * knots[last] - points[last, LEFT]
    return points


def _handles(edges: Floats, splines: Splines, corner_angle: float) -> tuple[Floats, Floats]:
    """Both handles of the edge after each knot, as vectors in its direction."""
    before, after = splines.preceding, splines.following
    lengths, along = norm(edges), unit(edges)
    turn = angle(along[:, before], along)
    is_smooth = (turn <= corner_angle + 1e-4) & (before != np.arange(len(turn))) & (lengths > 0)
    is_line = _is_line(lengths, turn, is_smooth, before, after)

    circular = unit(along[:, before] * lengths + along * lengths[before])
    reaching = np.where(is_line[before], along[:, before], np.where(is_line, along, circular))
    leaving = np.where(is_line, along, reaching)
    start, end = leaving, reaching[:, after]
    # From a corner or an open end, an edge is the arc that its other end asks for.
    mirrored = [2 * dot(other, along) * along - other for other in (end, start)]
    start = np.where(is_smooth, start, np.where(is_smooth[after], mirrored[0], along))
    end = np.where(is_smooth[after], end, np.where(is_smooth, mirrored[1], along))
    # The handles of a circular arc.
    handle = lengths / (3 * np.cos((angle(start, along) + angle(end, along)) / 4) ** 2 + TINY)
    return start * handle, end * handle


def _is_line(lengths: Floats, turn: Floats, is_smooth: Bools, before: Ints, after: Ints) -> Bools:
    """Edges that are meant to be straight."""
    in_line = is_smooth & (turn < IN_LINE)
    is_line = in_line | in_line[after]
    # On one circle, the turn at a knot grows with the two edges that meet there.
    bend = turn / (lengths + lengths[before] + TINY)
    here = np.arange(len(turn))
    for knot, far, other, beyond in (
        (here, after, before, before),
        (after, here, after, after[after]),
    ):
        is_sharper = np.where(is_smooth[beyond], bend[beyond] > 2 * bend[knot], ~is_smooth[far])
        is_line |= is_smooth[knot] & (lengths > LONG_EDGE * lengths[other]) & is_sharper
    return is_line
