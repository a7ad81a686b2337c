"""The test of N1 at every knot: whether the segments on either side are parts of one cubic.

Two such parts have the same first, second and third derivative where they meet, once one is scaled
by the ratio of their parameter ranges. Scaling the longer down, rather than the shorter up as the
paper does, never multiplies the rounding.
"""

import numpy as np

from ..arrays import Bools, Floats
from .cubics import TINY, flatness, norm
from .track import Track

# The rounding of a control point beside its neighbours, in float32 steps. Blender's Subdivide
# leaves up to half of this.
JOINT_STEPS = 2

_ORDERS = np.arange(1, 4)[:, None]


class Joints:
    def __init__(self, track: Track) -> None:
        before, after = track.solid_neighbours
        left, right = track.cubics[..., before], track.cubics[..., after]
        noise = JOINT_STEPS * track.step
        reaching = np.stack([np.diff(left, order, axis=0)[-1] for order in (1, 2, 3)], axis=1)
        leaving = np.stack([np.diff(right, order, axis=0)[0] for order in (1, 2, 3)], axis=1)

        # Read the ratio from the derivative that rounding disturbs least; at a cusp the first is 0.
        sizes = norm(reaching) + TINY, norm(leaving) + TINY
        order = (np.minimum(*sizes) * _ORDERS / 2**_ORDERS).argmax(axis=0)[None]
        ratio = np.take_along_axis((sizes[1] / sizes[0]) ** (1 / _ORDERS), order, axis=0)[0]
        misfit = reaching * np.minimum(ratio, 1) ** _ORDERS
        misfit -= leaving * np.minimum(1 / ratio, 1) ** _ORDERS
        self.continues: Bools = (norm(misfit) <= 2 * 2**_ORDERS * noise).all(axis=0)

        # Straight segments in line are one line, however each is run through.
        is_straight = track.flatness <= noise
        bend = flatness(np.stack([left[0], left[3], right[0], right[3]]))
        in_line = is_straight[before] & is_straight[after] & (bend <= noise)
        is_alone = track.is_null[before] | track.is_null[after]
        self.may_merge: Bools = self.continues | in_line | is_alone

        lengths = track.lengths + TINY
        self.ratio: Floats = np.where(self.continues, ratio, lengths[after] / lengths[before])
