"""Each spline's own units: its size, the rounding of its coordinates, changes that show."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.vectors import TINY
from .splines import Splines

# A handle or segment shorter than this many float32 steps has no direction of its own.
NULL_STEPS = 2
# Exporters round, so a point is also repeated if it is this near, as a share of the spline's size
# and of its mean segment.
REPEAT, REPEAT_SHARE = 1e-5, 0.01


@dataclass(frozen=True)
class Frames:
    """For each spline, the maps between its stored coordinates and the track."""

    splines: Splines
    scale: Floats
    forward: Floats  # (3, 3, splines)
    backward: Floats
    step: Floats  # the spacing of float32 numbers at its largest coordinate, on the track
    shown: Ints  # the channels in which a change can show
    unseen: Floats  # (those channels, splines): the least change that shows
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
        shown = np.flatnonzero(np.isfinite(splines.unseen).any(axis=0))
        unseen = splines.unseen.T[shown] + TINY
        # A spline is at least as long as its size, so its mean segment is at least size / count.
        repeat = np.maximum(NULL_STEPS * step, np.minimum(REPEAT, REPEAT_SHARE / splines.counts))
        forward, backward = np.moveaxis(np.stack([forward, np.linalg.inv(forward)]), 1, -1)
        return cls(splines, scale, forward, backward, step, shown, unseen, repeat)

    def to_track(self, points: Floats, spline: Ints) -> Floats:
        return np.einsum("ijn,kjn->kin", self.forward.take(spline, axis=-1), points)

    def to_stored(self, points: Floats, spline: Ints) -> Floats:
        stored = np.einsum("ijn,kjn->kin", self.backward.take(spline, axis=-1), points)
        return stored.astype(self.splines.points.dtype)
