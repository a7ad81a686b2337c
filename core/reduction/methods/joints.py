"""EXACT's test at every knot: whether the segments on either side are parts of one cubic.

Two such parts have the same first, second and third derivative where they meet, once one is scaled
by the ratio of their parameter ranges. Scaling the longer down, rather than the shorter up as Cao
and Zhang do, never multiplies the rounding.
"""

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.vectors import TINY, distance_to_edge, norm
from ..model.track import Track

# The rounding of a control point beside its neighbors, in float32 steps. After Blender's Subdivide
# 0.75 is too little, and above 1 the segments of densely sampled curves begin to pass.
JOINT_STEPS = 1
# How far rounding takes a point off the line through two others.
LINE_STEPS = 2

_ORDERS = np.arange(1, 4)[:, None]


class Joints:
    def __init__(self, track: Track) -> None:
        before, after = track.solid_neighbors
        self.continues, ratio = _compare_derivatives(track, before, after)
        is_alone = track.is_null[before] | track.is_null[after]
        self.may_merge: Bools = self.continues | _in_line(track, before, after) | is_alone
        lengths = track.lengths + TINY
        self.ratio: Floats = np.where(self.continues, ratio, lengths[after] / lengths[before])


def _compare_derivatives(track: Track, before: Ints, after: Ints) -> tuple[Bools, Floats]:
    """Whether they agree, and the ratio of the parameter ranges."""
    behind, ahead = track.cubics.take(before, axis=-1), track.cubics.take(after, axis=-1)
    reaching = np.stack([np.diff(behind[3 - k :], k, 0)[0] for k in (1, 2, 3)], 1)
    leaving = np.stack([np.diff(ahead[: k + 1], k, 0)[0] for k in (1, 2, 3)], 1)

    # Read the ratio from the derivative that rounding disturbs least; at a cusp the first is 0.
    sizes = norm(reaching) + TINY, norm(leaving) + TINY
    order = (np.minimum(*sizes) * _ORDERS / 2**_ORDERS).argmax(axis=0)[None]
    ratio = np.take_along_axis((sizes[1] / sizes[0]) ** (1 / _ORDERS), order, axis=0)[0]
    reaching *= np.minimum(ratio, 1) ** _ORDERS
    leaving *= np.minimum(1 / ratio, 1) ** _ORDERS
    # Derivatives move on across a piece so short that it counts as a repeated point.
    gap = norm(ahead[0] - behind[3])
    noise = 2 * 2**_ORDERS * (JOINT_STEPS * track.step + gap)
    return (norm(reaching - leaving) - noise).max(axis=0) <= 0, ratio


def _in_line(track: Track, before: Ints, after: Ints) -> Bools:
    """Straight segments in line are one line, however each is run through."""
    noise = LINE_STEPS * track.step
    joint = track.cubics[0]
    first, last = joint.take(before, axis=1), track.cubics[3].take(after, axis=1)
    bend = distance_to_edge(joint - first, last - first)
    return np.max([track.flatness[before], track.flatness[after], bend], axis=0) <= noise
