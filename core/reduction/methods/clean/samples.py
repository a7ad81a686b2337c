"""The parts of a track that may change, as dense polylines with the tolerance for a unit.

A strand is an unbroken run of segments that may change. A flat one is laid in its own plane, with
a level and an upright axis. A place on a strand, `at`, is a length along it with the noise smoothed
out. Each strand has its own range of these, with room for a loop to count on past its seam.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ....arrays import Bools, Floats, Ints
from ...model.cubics import TINY, dot

# No curve is quite a line or an arc: even a clean one counts as having this much noise.
LEAST_NOISE = 0.002

# Noise is averaged out over this many times its cube root to either side, and at most this length.
SMOOTHING, WIDEST_SMOOTHING = 4.5, 1.5


@dataclass(frozen=True)
class Samples:
    # For each sample. A closed strand repeats its first at its end.
    points: Floats  # (2 or 3, samples)
    smooth: Floats
    looks: Floats  # (channels, samples): those that vary, in units of a change that just shows
    at: Floats
    position: Floats  # on the track
    room: Floats  # how far the result may lie from here
    noise: Floats  # of the edge that follows; see `Roughness.noise`
    pinned: Bools
    on_line: Bools  # whether the edge that follows is part of a line that was drawn as one
    is_corner: Bools  # that was drawn as one
    strand: Ints

    # For each strand.
    closed: Bools
    origin: Floats  # (3, strands): on the track
    axes: Floats  # (2 or 3, 3, strands): on the track, each one unit long

    @cached_property
    def first(self) -> Ints:
        return np.flatnonzero(np.diff(self.strand, prepend=-1))

    @cached_property
    def last(self) -> Ints:
        return np.r_[self.first[1:], len(self.strand)] - 1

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
        """The noise that a whole strand has."""
        return np.minimum.reduceat(self.noise, self.first)

    @cached_property
    def is_rough(self) -> Bools:
        return self.roughness >= LEAST_NOISE

    @cached_property
    def smoothing(self) -> Floats:
        """How far to either side each strand's points are averaged."""
        return np.minimum(SMOOTHING * np.cbrt(self.roughness), WIDEST_SMOOTHING)

    @cached_property
    def is_given(self) -> Bools:
        """Whether each sample is sure to be a knot."""
        before = self.wrapped(self.strand, np.arange(len(self.at)) - 1)
        is_given = self.pinned | self.is_corner | (self.on_line != self.on_line[before])
        is_given[self.last[self.closed]] = False
        return is_given

    @cached_property
    def is_outline(self) -> Bools:
        """Whether each strand is a flat loop, on which tidy knots count for more than few."""
        return self.closed & (len(self.points) == 2)

    @cached_property
    def _indices(self) -> Floats:
        return np.arange(len(self.at), dtype=float)

    def laps(self, strand: Ints, at: Floats) -> Floats:
        return np.floor((at - self.start[strand]) / self.length[strand]) * self.closed[strand]

    def index(self, strand: Ints, at: Floats) -> Floats:
        """Places as fractional indices of samples, within the first lap."""
        at = at - self.laps(strand, at) * self.length[strand]
        index = np.interp(at, self.at, self._indices)
        return index.clip(self.first[strand], self.last[strand])

    def sample(self, strand: Ints, at: Floats) -> Ints:
        """The nearest to each place; at a loop's seam, its first."""
        index = self.index(strand, at).round().astype(np.intp)
        return np.where(self.closed[strand], self.wrapped(strand, index), index)

    def wrapped(self, strand: Ints, edges: Ints) -> Ints:
        """Indices of edges that may lie past a loop's seam or an open strand's ends."""
        first, count = self.first[strand], self.edges[strand]
        rank = edges - first
        return first + np.where(self.closed[strand], rank % count, rank.clip(0, count - 1))

    def blend(self, values: Floats, index: Floats) -> Floats:
        whole = index.astype(np.intp)
        here, there = values.take(whole, axis=-1), values.take(whole + 1, axis=-1, mode="clip")
        return here + (there - here) * (index - whole)

    def point_at(self, strand: Ints, at: Floats) -> Floats:
        return self.blend(self.points, self.index(strand, at))

    def smooth_at(self, strand: Ints, at: Floats) -> Floats:
        return self.blend(self.smooth, self.index(strand, at))

    def nearest(self, line: Floats, strand: Ints, at: Floats, points: Floats, reach: int) -> Floats:
        """The place on `points` or `smooth`, within `reach` edges, that is nearest each point."""
        index = self.index(strand, at).astype(np.intp)
        edges = self.wrapped(strand, index + np.arange(-reach, reach + 1)[:, None])
        start = line.take(edges, axis=1)
        edge, gap = line.take(edges + 1, axis=1) - start, points[:, None] - start
        share = (dot(gap, edge) / (dot(edge, edge) + TINY)).clip(0, 1)
        gap -= share * edge
        best = dot(gap, gap).argmin(axis=0), np.arange(len(at))
        move, length = self.blend(self.at, edges[best] + share[best]) - at, self.length[strand]
        return at + move - np.round(move / length) * length * self.closed[strand]

    def to_track(self, vectors: Floats, strand: Ints) -> Floats:
        return np.einsum("...dn,din->...in", vectors, self.axes[..., strand])

    def from_track(self, vectors: Floats, strand: Ints) -> Floats:
        axes = self.axes[..., strand]
        return np.einsum("in,din->dn", vectors, axes) / dot(axes[0], axes[0])

    def only(self, strands: Bools, dimensions: int) -> Self:
        kept = np.flatnonzero(strands[self.strand])
        return type(self)(
            self.points[:dimensions].take(kept, axis=1),
            self.smooth[:dimensions].take(kept, axis=1),
            self.looks.take(kept, axis=1),
            *(each[kept] for each in (self.at, self.position, self.room, self.noise)),
            *(each[kept] for each in (self.pinned, self.on_line, self.is_corner)),
            strand=(np.cumsum(strands) - 1)[self.strand[kept]],
            closed=self.closed[strands],
            origin=self.origin[:, strands],
            axes=self.axes[:dimensions, :, strands],
        )
