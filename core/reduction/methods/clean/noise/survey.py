"""Counts and medians over the segments of each spline. Lengths are shares of its size."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .....arrays import Bools, Floats, Ints
from .....geometry.vectors import unit
from ....model.track import Track
from .zigzags import Zigzags

# Irregularities are many from this number on.
MANY = 12
# Edges that run in two or four directions, which rounding may split, make no more than this many.
FEW_DIRECTIONS = 6
UNLIKE = 1.5  # times as much
STRAYS = 0.01  # the share of the edges that may run otherwise
_PROBES = np.array([[0.83, 0.21], [0.47, -0.66], [0.3, 0.72]])  # askew, to tell directions apart


class Evidence(NamedTuple):
    """For one kind of roughness, with an entry per spline."""

    size: Floats  # of its pixels, grid or noise; zero if it shows none
    is_sure: Bools  # whether no design would look like that


class Survey:
    def __init__(self, track: Track) -> None:
        self.track, self.zigzags = track, Zigzags.of_track(track)
        self.heads = np.flatnonzero(track.is_first)
        self.closed, self.scale = track.frames.splines.closed, track.frames.scale
        self.edges = self.count(~track.is_null)
        self.is_polyline = self.most(track.is_straight, 0.95)

    def count(self, segments: Bools) -> Floats:
        return np.bincount(self.track.spline, segments & ~self.track.is_null)

    def most(self, segments: Bools, share: float) -> Bools:
        return self.count(segments) > share * self.edges

    def quantile(self, values: Floats, segments: Bools, share: float) -> Floats:
        """Of the values at these segments, which are not negative; zero where there is none."""
        segments = segments & ~self.track.is_null
        # One plain sort orders the splines, and the values within each.
        keys = np.sort(self.track.spline[segments] + values[segments] / (1 + values[segments]))
        counts = self.count(segments)
        ranks = (np.cumsum(counts) - counts + share * counts).astype(np.intp)
        found = np.r_[keys, 0][ranks] % 1
        return found / (1 - found) * (counts > 0)

    @cached_property
    def chords(self) -> Floats:
        """(3, segments): how far each goes along each axis, but for rounding."""
        chords = self.track.cubics[3] - self.track.cubics[0]
        return chords * (abs(chords) >= 8 * self.track.step)

    @cached_property
    def directions(self) -> Ints:
        """A number that parallel segments share."""
        return ((unit(self.chords).T @ _PROBES) ** 2 @ [100, 170]).astype(np.intp)

    @cached_property
    def is_boxy(self) -> Bools:
        """Whether each is a polyline that runs in just a few directions, but for a stray edge."""
        pairs = (1000 * self.track.spline + self.directions)[~self.track.is_null]
        pairs, counts = np.unique(pairs, return_counts=True)
        order = np.lexsort((-counts, pairs // 1000))
        spline = pairs[order] // 1000
        is_stray = np.arange(len(spline)) - np.searchsorted(spline, spline) >= FEW_DIRECTIONS
        strays = np.bincount(spline, counts[order] * is_stray, len(self.edges))
        return self.is_polyline & (strays <= STRAYS * self.edges)

    @cached_property
    def is_graph(self) -> Bools:
        """Whether each advances along an axis, and varies its steps there unlike on the others.

        That is a chart. A hand or a scanner errs alike in all directions.
        """
        jumps = abs(self.chords - self.chords[:, self.zigzags.neighbors[0]])
        jumps = np.array([self.quantile(row, ~self.track.is_null, 0.8) for row in jumps])
        _, second, most = np.sort(jumps, axis=0)
        return self.advances.any(axis=0) & (most > UNLIKE * second)

    @cached_property
    def advances(self) -> Bools:
        """(3, splines): whether it goes one way along each axis, but for an area chart's frame."""
        ways = np.array([[self.count(way * row > 0) for row in self.chords] for way in (1, -1)])
        return (ways.min(axis=0) <= self.closed) & (ways.max(axis=0) > self.edges / 3)
