"""Any number of Bézier splines in flat arrays, laid out as Blender stores them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...arrays import Bools, Floats, Ints, Ragged, expand, offsets
from ...geometry.bezier import bernstein

LEFT, KNOT, RIGHT = range(3)

# An axis that is scaled to less than this share of another is measured as if scaled to this share.
FLATTEST = 1e-3

# Changes that do not show: of radius, as a share of the spline's largest, and of tilt.
UNSEEN_SHARE = 0.02
UNSEEN_TILT = np.radians(2)

_PER_KNOT = {"points", "keys", "channels", "pinned", "stiff", "border", "source", "slid"}


@dataclass(frozen=True)
class Splines(Ragged):
    """The arrays before `counts` have an entry per knot, the others one per spline."""

    # (knots, 3, 3): left handle, knot and right handle. Results are rounded to this dtype.
    points: Floats
    # (knots, shape keys, 3, 3): the points in each shape key.
    keys: Floats
    # (knots, any number): values that are blended along the curve, by default radius, tilt, weight.
    channels: Floats
    # Knots that have to stay, in place. A result has the same ones, in the same order.
    pinned: Bools
    # Pinned knots and open ends at which the curve also keeps its direction.
    stiff: Bools
    # Which shared border the segment after each knot is, or -1. The reduction fills this in.
    border: Ints
    # Where each knot lies on the input spline, in knots from its start, and whether it has moved.
    source: Floats
    slid: Bools

    counts: Ints
    closed: Bools
    # (splines, 3, 3): the linear map into the space in which distances count.
    metric: Floats
    # (splines, 4, 4): the map into the world, which tells where splines coincide.
    placement: Floats
    # Only splines with the same number can share a border; those with -1 share none.
    scene: Ints
    # (splines, channels): the least change that shows; infinite for a channel that never does.
    unseen: Floats
    # (splines, channels): whether Blender interpolates each in any way but Linear.
    eased: Bools
    # Splines that outline one filled area share a number; -1 is for those that outline none.
    fill: Ints
    # Whether it is known to be drawn as it was meant, so that its lines have to stay lines.
    is_exact: Bools
    # A proved bound on the distance to the input spline.
    deviation: Floats
    # Whether a result differs from its input.
    changed: Bools

    @classmethod
    def of(cls, points: Floats, counts: Ints, closed: Bools, **given: Any) -> Self:
        """Input splines, with plain values for whatever is not given.

        Without `unseen`, the first two channels are radius and tilt, and no other shows.
        """
        knots, splines = len(points), len(counts)
        channels = given.setdefault("channels", np.zeros((knots, 3)))
        if "unseen" not in given:
            given["unseen"] = unseen = np.full((splines, channels.shape[1]), np.inf)
            unseen[:, 0] = np.maximum.reduceat(abs(channels[:, 0]), offsets(counts)[:-1])
            unseen[:, 0] *= UNSEEN_SHARE
            unseen[:, 1] = UNSEEN_TILT
        eased = given.get("eased", np.zeros((splines, 0), dtype=bool))
        given["eased"] = np.pad(eased, [(0, 0), (0, channels.shape[1] - eased.shape[1])])
        plain = {
            "keys": np.zeros((knots, 0, 3, 3), dtype=points.dtype),
            "pinned": np.zeros(knots, dtype=bool),
            "stiff": np.zeros(knots, dtype=bool),
            "border": np.full(knots, -1),
            "source": expand(counts)[1].astype(float),
            "slid": np.zeros(knots, dtype=bool),
            "metric": np.tile(np.eye(3), (splines, 1, 1)),
            "placement": np.tile(np.eye(4), (splines, 1, 1)),
            "scene": np.zeros(splines, dtype=np.intp),
            "fill": np.full(splines, -1),
            "deviation": np.zeros(splines),
            "is_exact": np.zeros(splines, dtype=bool),
            "changed": np.zeros(splines, dtype=bool),
        }
        return cls(points=points, counts=counts, closed=closed, **(plain | given))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """All the splines. No part shares a border with another."""
        shifts = offsets(np.array([part.border.max(initial=-1) // 2 + 1 for part in parts]))
        parts = [
            replace(part, border=part.border + 2 * shift * (part.border >= 0))
            for part, shift in zip(parts, shifts, strict=False)
        ]
        names = [entry.name for entry in fields(cls)]
        return cls(**{name: np.concatenate([getattr(p, name) for p in parts]) for name in names})

    @classmethod
    def side_by_side(cls, parts: Sequence[Self]) -> Self:
        """As `join`, for separate drawings: no part shares a fill with another either."""
        shifts = offsets(np.array([part.fill.max() + 1 for part in parts]))
        pairs = zip(parts, shifts, strict=False)
        return cls.join([replace(p, fill=p.fill + shift * (p.fill >= 0)) for p, shift in pairs])

    @cached_property
    def in_scope(self) -> Bools:
        """Whether each spline has a knot that may go."""
        return self.any(~self.pinned)

    @cached_property
    def is_keyed(self) -> Bools:
        """Whether a shape key changes each spline."""
        return self.any((self.keys != self.points[:, None]).any(axis=(1, 2, 3)))

    def knots_of(self, splines: Ints, first: Ints | None = None) -> Ints:
        """The knots of these splines, going round from each one's knot `first`."""
        which, rank = expand(self.counts[splines])
        if first is not None:
            rank = (rank + first[which]) % self.counts[splines][which]
        return self.offsets[splines][which] + rank

    def take(self, splines: Ints, first: Ints | None = None) -> Self:
        return self.picked(self.knots_of(splines, first), splines)

    def picked(self, knots: Ints, splines: Ints) -> Self:
        """The entries for these knots and splines. The caller has to correct `counts`."""
        index = {f.name: knots if f.name in _PER_KNOT else splines for f in fields(self)}
        return type(self)(**{name: getattr(self, name)[at] for name, at in index.items()})

    def replacing(self, splines: Ints, others: Self) -> Self:
        """These splines, with `others` in the given places."""
        index = np.arange(len(self.counts))
        index[splines] = len(self.counts) + np.arange(len(splines))
        return self.join([self, others]).take(index)

    def from_old_seam(self) -> Self:
        """With closed splines starting where their input did, or at the next knot."""
        earliest = np.lexsort((self.source, self.owner))[self.offsets[:-1]]
        return self.take(np.arange(len(self.counts)), earliest - self.offsets[:-1])

    def differs_from(self, other: Self) -> Bools:
        """For each spline, whether its points differ from those of the same spline in `other`."""
        differs = self.counts != other.counts
        alike = np.flatnonzero(~differs)
        here, there = self.knots_of(alike), other.knots_of(alike)
        moved = (self.points[here] != other.points[there]).any(axis=(1, 2))
        moved |= (self.keys[here] != other.keys[there]).any(axis=(1, 2, 3))
        differs[self.owner[here[moved]]] = True
        return differs

    @property
    def measured(self) -> Floats:
        """The points in the space in which distances count."""
        return self.points @ self.metric[self.owner].swapaxes(1, 2)

    @cached_property
    def cubics(self) -> Floats:
        """(4, 3, knots): the measured segment after each knot; a point after an open end."""
        here = self.measured
        there = here[self.following]
        cubics = np.stack([here[:, KNOT], here[:, RIGHT], there[:, LEFT], there[:, KNOT]])
        ends = (self.offsets[1:] - 1)[~self.closed]
        cubics[:, ends] = here[ends, KNOT]
        return np.ascontiguousarray(cubics.swapaxes(1, 2))

    @cached_property
    def extents(self) -> Floats:
        """(splines, 3): the box around each spline, from three points a segment."""
        points = np.einsum("sk,kdn->snd", bernstein(3, [0, 1 / 3, 2 / 3]), self.cubics)
        return self.each(np.maximum, points.max(axis=0)) - self.each(np.minimum, points.min(axis=0))

    @cached_property
    def sizes(self) -> Floats:
        return np.linalg.norm(self.extents, axis=1)

    @property
    def rounding(self) -> Floats:
        """For each spline, how far rounding to its precision may move one of its points."""
        largest = self.each(np.maximum, abs(self.points).max(axis=(1, 2)))
        return np.spacing(largest) * np.linalg.norm(self.metric, axis=(1, 2))

    def straightened(self, which: Bools) -> Self:
        """With handles a third of the way to the next knots, in the splines that are polylines."""
        shapes = np.concatenate([self.points[:, None], self.keys], 1, dtype=self.points.dtype)
        knots = shapes[:, :, KNOT].astype(float)
        ahead, behind = (knots[self.following] - knots) / 3, (knots - knots[self.preceding]) / 3
        first, last = self.offsets[:-1][~self.closed], self.offsets[1:][~self.closed] - 1
        behind[first], ahead[last] = ahead[first], behind[last]
        lines = np.stack([knots - behind, knots, knots + ahead], axis=2)
        np.copyto(shapes, lines, "same_kind", where=which[self.owner, None, None, None])
        rounding = (shapes - lines) @ self.metric[self.owner, None].swapaxes(2, 3)
        rounding = self.each(np.maximum, np.linalg.norm(rounding, axis=3).max(axis=(1, 2)))
        deviation = np.where(which, rounding, self.deviation)
        return replace(self, points=shapes[:, 0], keys=shapes[:, 1:], deviation=deviation)


# A reduction of splines, given the tolerance of the segment after each knot.
Reduce = Callable[[Splines, Floats], Splines]


def common_metric(matrices: Floats) -> Floats:
    """One map that makes no distance shorter than any of these (count, 3, 3) maps does.

    It is invertible even for an object scaled flat, and triangular, so that z = 0 stays z = 0.
    """
    form = np.zeros((3, 3))
    for other in np.unique(matrices.swapaxes(1, 2) @ matrices, axis=0):
        excess, axes = np.linalg.eigh(other - form)
        form += axes * np.maximum(excess, 0) @ axes.T
    squares, axes = np.linalg.eigh(form)
    squares = np.maximum(squares, FLATTEST**2 * squares[-1] if squares[-1] > 0 else 1)
    return np.linalg.cholesky(axes * squares @ axes.T).T
