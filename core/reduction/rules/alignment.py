"""Whether a knot's two handles are in line, as Blender's Aligned type would force them to be."""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.vectors import angle, norm, unit
from ..model.beziers import KNOT, LEFT, RIGHT
from ..model.splines import Splines

# Handles are in line if aligning them would move one by no more than rounding does: by this share
# of the spline's largest coordinate, or by this angle.
POSITION_SLACK, ANGLE_SLACK = 1e-6, 5e-4

# A handle may move by this share of the tolerance beyond it; the curve moves less than half as far.
OVERDRAFT = 0.01


def is_aligned(splines: Splines, tolerance: Floats | float) -> Bools:
    """For each knot: whether its handles are in line, closely enough to keep the tolerance.

    `tolerance` is one number, or one for each spline.
    """
    points = splines.measured
    left, right = _handles(points)
    longest = np.maximum(norm(left), norm(right))
    largest = splines.each(np.maximum, abs(points).max(axis=(1, 2)))[splines.owner]
    rounding = np.maximum(POSITION_SLACK * largest, ANGLE_SLACK * longest)
    room = (np.maximum(tolerance - splines.deviation, 0) + OVERDRAFT * tolerance)[splines.owner]
    return longest * angle(-left, right) <= np.minimum(rounding, room)


def with_ends_aligned(results: Splines, splines: Splines) -> Splines:
    """The unused handle at an open end stays opposite the other one, if it was."""
    points = results.points.copy()
    is_open = np.flatnonzero(~splines.closed)
    for end, outer in enumerate((LEFT, RIGHT)):
        knots = results.offsets[is_open + end] - end
        old, new = (
            _handles(splines.points[splines.offsets[is_open + end] - end]),
            _handles(points[knots]),
        )
        follows = (angle(-old[0], old[1]) < 0.01) & (angle(old[1 - end], new[1 - end]) > 0)
        aligned = points[knots, KNOT] - (unit(new[1 - end]) * norm(old[end])).T
        points[knots[follows], outer] = aligned[follows]
    return replace(results, points=points)


def _handles(points: Floats) -> Floats:
    """(2, 3, knots): the left and right handle, as vectors from their knot."""
    return (points[:, [LEFT, RIGHT]].astype(float) - points[:, [KNOT]]).transpose(1, 2, 0)
