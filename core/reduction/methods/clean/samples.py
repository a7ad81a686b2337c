"""The parts of a track that may change, as dense polylines with the tolerance for a unit.

A strand is an unbroken run of segments that may change. A flat one is laid in its own plane, with
a level and an upright axis. A place on a strand, `at`, is a length along it with the noise smoothed
out. Each strand has its own range of these, with room for a loop to count on past its seam.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ....arrays import Bools, Floats, Ints, expand, offsets
from ...model.cubics import TINY, cross, dot, evaluate, norm, unit
from ...model.track import Track
from .drawn import drawn_features
from .roughness import Roughness

# Knots move only where the tolerance is this many float32 steps, so that rounding has room.
MOVING_STEPS = 16
# However wide the tolerance, a loop and an open stroke are looked at on this share of their size.
WIDEST_LOOP, WIDEST_STROKE = 0.05, 0.5

# The polyline keeps this close to curved segments. A straight one of n² times this length is cut
# into n edges.
SAG, EDGE = 0.015, 2
MOST_EDGES = 64

# A strand is flat if it keeps this close to a plane.
FLAT = 0.1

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
        kept = strands[self.strand]
        return type(self)(
            self.points[:dimensions, kept],
            self.smooth[:dimensions, kept],
            self.looks[:, kept],
            *(each[kept] for each in (self.at, self.position, self.room, self.noise)),
            *(each[kept] for each in (self.pinned, self.on_line, self.is_corner)),
            strand=(np.cumsum(strands) - 1)[self.strand[kept]],
            closed=self.closed[strands],
            origin=self.origin[:, strands],
            axes=self.axes[:dimensions, :, strands],
        )


def sampled(track: Track, is_free: Bools, corner_angle: float) -> Iterator[Samples]:
    """The flat strands among the segments that are free to change, then the others."""
    if not is_free.any():
        return
    starts = is_free & ~np.roll(is_free, 1)
    # Each strand's segments, and the knot that ends it.
    knots = np.flatnonzero(is_free | np.roll(is_free, 1))
    owner, heads = np.cumsum(starts[knots]) - 1, np.flatnonzero(starts[knots])
    first, last = knots[heads], knots[~is_free[knots]]
    closed = track.is_closed[first] & track.is_first[first] & track.is_last[last]
    scale = np.maximum.reduceat(track.tolerance[knots] * is_free[knots], heads)
    scale = np.minimum(scale, np.where(track.is_closed[first], WIDEST_LOOP, WIDEST_STROKE))

    needs = np.maximum(track.flatness / SAG, track.lengths / EDGE)[knots] / scale[owner]
    counts = np.ceil(np.sqrt(needs * is_free[knots])).clip(1, MOST_EDGES).astype(np.intp)
    which, rank = expand(counts)
    knot, strand, t = knots[which], owner[which], rank / counts[which]
    points = evaluate(track.power.take(knot, axis=-1), t)
    heads = offsets(counts)[heads]
    origin = points[:, heads]
    points = (points - origin[:, strand]) / scale[strand]
    axes = _axes(points, heads)
    points = np.einsum("in,din->dn", points, axes[..., strand])

    units = np.ones(len(track))
    units[knots] = scale[owner]
    noise = Roughness.of_track(track).noise(units, track.spline)[knot]
    lines, corners = drawn_features(track, units, corner_angle)
    room = track.tolerance - track.deviation - 2 * track.step
    segment = knot - ~is_free[knot]
    is_end = (starts[knot] & (rank == 0) | ~is_free[knot]) & ~closed[strand]
    samples = Samples(
        points,
        points,
        track.blend(track.looks[track.look_changes.any(axis=1)], knot + t),
        _places(norm(np.diff(points, axis=1)), heads),
        knot + t,
        room[segment] / scale[strand],
        noise,
        track.pinned[knot] & (rank == 0) | is_end,
        (lines & is_free)[knot],
        corners[knot] & (rank == 0),
        strand,
        closed,
        origin,
        axes * scale,
    )
    samples = _smoothed(samples)
    is_flat = np.maximum.reduceat(abs(points[2]) / samples.room, heads) < FLAT
    for strands, dimensions in (is_flat, 2), (~is_flat, 3):
        if strands.any():
            yield samples.only(strands, dimensions)


def _axes(points: Floats, heads: Ints) -> Floats:
    """(3, 3, strands): level, upright, and the normal of the plane that fits best."""
    moments = np.add.reduceat(points[:, None] * points, heads, axis=-1)
    normal = np.linalg.eigh(moments.T)[1][..., 0].T
    # Of the planes that hold a straight line, and of those that rounding tilts, take a plain one.
    thickness = np.maximum.reduceat(abs(points), heads, axis=1) * [[1], [1], [0.99]]
    is_plain = thickness.min(axis=0) < FLAT / 2
    normal = np.where(is_plain, np.eye(3)[:, 2 - thickness[::-1].argmin(axis=0)], normal)
    level = cross(np.eye(3)[:, [2]], normal)
    level = np.where(norm(level) > 1e-9, unit(level), np.eye(3)[:, [0]])
    return np.stack([level, cross(normal, level), normal])


def _places(steps: Floats, heads: Ints) -> Floats:
    """Running lengths from those of the edges, with three laps of room after each strand."""
    steps = np.r_[0, steps + 1e-6]
    steps[heads] = 0
    steps[heads[1:]] = 3 * np.add.reduceat(steps, heads)[:-1] + 1
    return np.cumsum(steps)


def _smoothed(samples: Samples) -> Samples:
    """With each point's mean over a window that suits the noise, and lengths along those."""
    strand, at, points = samples.strand, samples.at, samples.points
    start, length = samples.start[strand], samples.length[strand]
    half = samples.smoothing[strand]
    half = np.minimum(half, np.where(samples.closed[strand], length / 16, at - start))
    half = np.minimum(half, np.where(samples.closed[strand], half, start + length - at))
    rough = np.flatnonzero(half > 0.05)
    if not len(rough):
        return samples

    steps = np.diff(at, prepend=at[0]) * (np.diff(strand, prepend=-1) == 0)
    areas = np.cumsum((points + np.roll(points, 1, axis=1)) * (steps / 2), axis=1)
    lap = areas[:, samples.last] - areas[:, samples.first]

    def area_to(places: Floats) -> Floats:
        index = samples.index(strand[rough], places)
        whole = index.astype(np.intp)
        rest = samples.blend(at, index) - at[whole]
        part = (points.take(whole, axis=1) + samples.blend(points, index)) * (rest / 2)
        return (
            areas.take(whole, 1)
            + part
            + lap[:, strand[rough]] * samples.laps(strand[rough], places)
        )

    smooth, half = points.copy(), half[rough]
    smooth[:, rough] = (area_to(at[rough] + half) - area_to(at[rough] - half)) / (2 * half)
    steps = np.maximum(norm(np.diff(smooth, axis=1)), steps[1:] / 8)
    return replace(samples, smooth=smooth, at=_places(steps, samples.first))
