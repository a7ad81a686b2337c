"""Counts and quantiles over the segments of each spline. Lengths are shares of its size."""

from functools import cached_property

import numpy as np

from ....arrays import Bools, Floats
from ...model.track import Track
from .roughness import Roughness

# A loop or an open stroke that would need more than this is not rough, but drawn that way.
ROUGHEST_LOOP, ROUGHEST_STROKE = 0.04, 0.08


class Survey:
    def __init__(self, track: Track) -> None:
        self.track, self.roughness = track, Roughness.of_track(track)
        self.heads = np.flatnonzero(track.is_first)
        self.closed = track.frames.splines.closed
        self.edges = self.count(~track.is_null)
        self.is_polyline = self.most(track.is_straight, 0.95)
        self.is_stroke = self.is_polyline & ~self.closed
        self.roughest = np.where(self.closed, ROUGHEST_LOOP, ROUGHEST_STROKE)

    def count(self, segments: Bools) -> Floats:
        return np.bincount(self.track.spline, segments & ~self.track.is_null)

    def most(self, segments: Bools, share: float) -> Bools:
        return self.count(segments) > share * self.edges

    def quantiles(self, values: Floats, segments: Bools, shares: list[float]) -> Floats:
        """(shares, splines), of the values at these segments; arbitrary where there is none."""
        order = np.lexsort((values, ~segments, self.track.spline))
        return values[order[self.heads + np.outer(shares, self.count(segments)).astype(np.intp)]]

    @cached_property
    def moves(self) -> Floats:
        """(3, segments): how far each goes along each axis, but for rounding."""
        moves = abs(self.track.cubics[3] - self.track.cubics[0])
        return moves * (moves >= 8 * self.track.step)

    @cached_property
    def least_move(self) -> Floats:
        """Of each spline. If its knots are on a grid, this is likely to be the grid's step."""
        return np.minimum.reduceat(np.where(self.moves > 0, self.moves, 1).min(axis=0), self.heads)

    def steps(self, step: Floats) -> Floats:
        """The moves in units of each spline's `step`."""
        return self.moves / step[self.track.spline]

    def is_on_grid(self, step: Floats) -> Bools:
        steps = self.steps(step)
        return self.is_polyline & self.most(abs(steps - steps.round()).max(axis=0) < 0.1, 0.95)
