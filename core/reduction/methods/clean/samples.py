"""The parts of a track that may change, as dense polylines with the tolerance for a unit.

A flat path is laid in its own plane, with a level and an upright axis. Each has its own range of
places, with room for a loop to count on past its seam.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....geometry.vectors import dot, share_along

# No curve is quite a line or an arc: even a clean one counts as having this much noise.
LEAST_NOISE = 0.002

# Noise is averaged out over this many times its cube root to either side, and at most this length.
SMOOTHING, WIDEST_SMOOTHING = 4.5, 1.5

_PLAIN = "at", "position", "room", "noise", "pinned", "on_line", "stays_straight", "is_corner"


@dataclass(frozen=True)
class Samples:
    # For each sample. A closed path repeats its first at its end.
    points: Floats  # (2 or 3, samples)
    smooth: Floats
    looks: Floats  # (channels, samples): those that vary, in units of a change that just shows
    at: Floats
    position: Floats  # on the track
    room: Floats  # how far the result may lie from here
    noise: Floats  # of the edge that follows; see `Zigzags.noise`
    pinned: Bools
    on_line: Bools  # whether the edge that follows is part of a line that was drawn as one
    stays_straight: Bools  # whether that line is one of an exact spline
    is_corner: Bools  # that was drawn as one
    path: Ints

    # For each path.
    closed: Bools
    origin: Floats  # (3, paths): on the track
    axes: Floats  # (2 or 3, 3, paths): on the track, each one unit long

    @cached_property
    def first(self) -> Ints:
        return np.flatnonzero(np.diff(self.path, prepend=-1))

    @cached_property
    def last(self) -> Ints:
        return np.r_[self.first[1:], len(self.path)] - 1

    @cached_property
    def edges(self) -> Ints:
        return self.last - self.first

    @cached_property
    def start(self) -> Floats:
        return self.at[self.first]

    @cached_property
    def length(self) -> Floats:
        return self.at[self.last] - self.start

    @cached_property
    def roughness(self) -> Floats:
        """The noise that a whole path has."""
        return np.minimum.reduceat(self.noise, self.first)

    @cached_property
    def is_rough(self) -> Bools:
        return self.roughness >= LEAST_NOISE

    @cached_property
    def smoothing(self) -> Floats:
        """How far to either side each path's points are averaged."""
        return np.minimum(SMOOTHING * np.cbrt(self.roughness), WIDEST_SMOOTHING)

    @cached_property
    def is_given(self) -> Bools:
        """Whether each sample is sure to be a knot."""
        before = self.wrapped(self.path, np.arange(len(self.at)) - 1)
        is_given = self.pinned | self.is_corner | (self.on_line != self.on_line[before])
        is_given |= (self.stays_straight | self.stays_straight[before]) & (self.position % 1 == 0)
        is_given[self.last[self.closed]] = False
        return is_given

    @cached_property
    def is_outline(self) -> Bools:
        """Whether each path is a flat loop, on which tidy knots count for more than few."""
        return self.closed & (len(self.points) == 2)

    @cached_property
    def _indices(self) -> Floats:
        return np.arange(len(self.at), dtype=float)

    def laps(self, path: Ints, at: Floats) -> Floats:
        return np.floor((at - self.start[path]) / self.length[path]) * self.closed[path]

    def index(self, path: Ints, at: Floats) -> Floats:
        """Places as fractional indices of samples, within the first lap."""
        at = at - self.laps(path, at) * self.length[path]
        index = np.interp(at, self.at, self._indices)
        return index.clip(self.first[path], self.last[path])

    def sample(self, path: Ints, at: Floats) -> Ints:
        """The nearest to each place; at a loop's seam, its first."""
        index = self.index(path, at).round().astype(np.intp)
        return np.where(self.closed[path], self.wrapped(path, index), index)

    def wrapped(self, path: Ints, edges: Ints) -> Ints:
        """Indices of edges that may lie past a loop's seam or an open path's ends."""
        first, count = self.first[path], self.edges[path]
        rank = edges - first
        return first + np.where(self.closed[path], rank % count, rank.clip(0, count - 1))

    def blend(self, values: Floats, index: Floats) -> Floats:
        whole = index.astype(np.intp)
        here, there = values.take(whole, axis=-1), values.take(whole + 1, axis=-1, mode="clip")
        return here + (there - here) * (index - whole)

    def point_at(self, path: Ints, at: Floats) -> Floats:
        return self.blend(self.points, self.index(path, at))

    def smooth_at(self, path: Ints, at: Floats) -> Floats:
        return self.blend(self.smooth, self.index(path, at))

    def nearest(self, line: Floats, path: Ints, at: Floats, points: Floats, reach: int) -> Floats:
        """The place on `points` or `smooth`, within `reach` edges, that is nearest each point."""
        index = self.index(path, at).astype(np.intp)
        edges = self.wrapped(path, index + np.arange(-reach, reach + 1)[:, None])
        start = line.take(edges, axis=1)
        edge, gap = line.take(edges + 1, axis=1) - start, points[:, None] - start
        share = share_along(gap, edge)
        gap -= share * edge
        best = dot(gap, gap).argmin(axis=0), np.arange(len(at))
        move, length = self.blend(self.at, edges[best] + share[best]) - at, self.length[path]
        return at + move - np.round(move / length) * length * self.closed[path]

    def to_track(self, vectors: Floats, path: Ints) -> Floats:
        return np.einsum("...dn,din->...in", vectors, self.axes.take(path, axis=-1))

    def from_track(self, vectors: Floats, path: Ints) -> Floats:
        axes = self.axes.take(path, axis=-1)
        return np.einsum("in,din->dn", vectors, axes) / dot(axes[0], axes[0])

    def only(self, paths: Bools, dimensions: int) -> Self:
        kept = np.flatnonzero(paths[self.path])
        return type(self)(
            self.points[:dimensions].take(kept, axis=1),
            self.smooth[:dimensions].take(kept, axis=1),
            self.looks.take(kept, axis=1),
            **{name: getattr(self, name)[kept] for name in _PLAIN},
            path=(np.cumsum(paths) - 1)[self.path[kept]],
            closed=self.closed[paths],
            origin=self.origin[:, paths],
            axes=self.axes[:dimensions, :, paths],
        )
