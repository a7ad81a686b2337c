"""Each spline's own units: its size, the rounding of its coordinates, changes that show."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Floats, Ints
from .cubics import TINY
from .splines import Splines

# Changes that do not show: of radius, as a share of the spline's largest, and of tilt.
UNSEEN_SHARE = 0.02
UNSEEN_TILT = np.radians(2)

# A handle or segment shorter than this many float32 steps has no direction of its own.
NULL_STEPS = 2
# Exporters round, so a point is also repeated if it is this near, as a share of the spline's size
# and of its mean segment.
REPEAT, REPEAT_SHARE = 1e-5, 0.01


@dataclass(frozen=True)
class Frames:
    """For each spline, the way between its stored coordinates and the track."""

    splines: Splines
    scale: Floats
    forward: Floats  # (3, 3, splines)
    backward: Floats
    step: Floats  # the spacing of float32 numbers at its largest coordinate, on the track
    channel_unit: Floats  # (2, splines): the changes of radius and tilt that just show
    repeat: Floats  # points no further apart than this are one point

    @classmethod
    def of(cls, splines: Splines) -> Self:
        scale = np.where(splines.sizes > 0, splines.sizes, 1)
        forward = splines.metric / scale[:, None, None]
        largest = splines.each(np.maximum, np.abs(splines.points)).max(axis=1)
        reach = np.einsum("sij,sj->si", abs(forward), largest).max(axis=1)
        # Doubles are taken to be as coarse as singles near the origin, but no coarser far from it.
        own_step = 16 * np.finfo(float).eps + np.finfo(splines.points.dtype).eps
        step = np.maximum(np.finfo(np.float32).eps * np.minimum(reach, 16), own_step * reach)
        radius = splines.each(np.maximum, np.abs(splines.channels[:, 0])) + TINY
        channel_unit = np.stack([UNSEEN_SHARE * radius, np.full_like(radius, UNSEEN_TILT)])
        # A spline is at least as long as its size, so its mean segment is at least size / count.
        repeat = np.maximum(NULL_STEPS * step, np.minimum(REPEAT, REPEAT_SHARE / splines.counts))
        forward, backward = np.moveaxis(np.stack([forward, np.linalg.inv(forward)]), 1, -1)
        return cls(splines, scale, forward, backward, step, channel_unit, repeat)

    def to_track(self, points: Floats, spline: Ints) -> Floats:
        return np.einsum("ijn,kjn->kin", self.forward[..., spline], points)

    def to_stored(self, points: Floats, spline: Ints) -> Floats:
        stored = np.einsum("ijn,kjn->kin", self.backward[..., spline], points)
        return stored.astype(self.splines.points.dtype)
