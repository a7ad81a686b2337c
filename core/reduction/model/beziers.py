"""Any number of Bézier splines in flat arrays, laid out as Blender stores them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ...arrays import Bools, Floats, Ints, Ragged, expand
from ...geometry.cubics import points_at

LEFT, KNOT, RIGHT = range(3)


@dataclass(frozen=True, kw_only=True)
class Beziers(Ragged):
    """Their shape and place. The reducer's `Splines` and Blender's `Strands` each add to it."""

    # The fields that have a row per knot. The others have one per spline.
    PER_KNOT: ClassVar[set[str]] = {"points", "keys"}

    # (knots, 3, 3): left handle, knot and right handle. Results are rounded to this dtype.
    points: Floats
    # (knots, shape keys, 3, 3): the points in each shape key.
    keys: Floats

    counts: Ints
    closed: Bools
    # (splines, 3, 3): the linear map into the space in which distances count.
    metric: Floats
    # (splines, 4, 4): the map into the world, which tells where splines coincide.
    placement: Floats
    # Only splines with the same number can share a border; those with -1 share none.
    scene: Ints
    # Splines that outline one filled area share a number; -1 is for those that outline none.
    fill: Ints
    # A proved bound on the distance to the input spline.
    deviation: Floats

    @classmethod
    def of(cls, points: Floats, counts: Ints, closed: Bools | None = None, **given: Any) -> Self:
        """With plain values for whatever is not given. One matrix may serve all the splines."""
        count = len(counts)
        plain = {
            "closed": np.zeros(count, dtype=bool) if closed is None else closed,
            "keys": np.zeros((len(points), 0, 3, 3), dtype=points.dtype),
            "scene": np.zeros(count, dtype=np.intp),
            "fill": np.full(count, -1),
            "deviation": np.zeros(count),
        }
        for name, size in ("metric", 3), ("placement", 4):
            given[name] = np.full((count, size, size), given.get(name, np.eye(size)))
        return cls(points=points, counts=counts, **(plain | given))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """All the splines. A field that is no array has a `join` of its own."""
        rows = {entry.name: [getattr(part, entry.name) for part in parts] for entry in fields(cls)}
        return cls(
            **{n: getattr(each[0], "join", np.concatenate)(each) for n, each in rows.items()}
        )

    def knots_of(self, splines: Ints, first: Ints | None = None) -> Ints:
        """The knots of these splines, going round from each one's knot `first`."""
        which, rank = expand(self.counts[splines])
        if first is not None:
            rank = (rank + first[which]) % self.counts[splines][which]
        return self.offsets[splines][which] + rank

    def take(self, splines: Ints, first: Ints | None = None) -> Self:
        return self.picked(self.knots_of(splines, first), splines)

    def only(self, splines: Bools) -> Self:
        return self if splines.all() else self.picked(splines[self.owner], splines)

    def picked(self, knots: Ints, splines: Ints | slice, /, **changes: Any) -> Self:
        """The rows of these knots and splines, with `changes`, which have to correct `counts`."""
        kept = (entry.name for entry in fields(self) if entry.name not in changes)
        rows = {n: getattr(self, n)[knots if n in self.PER_KNOT else splines] for n in kept}
        return type(self)(**rows, **changes)

    def replacing(self, splines: Ints, others: Self) -> Self:
        """These splines, with `others` in the given places."""
        index = np.arange(len(self.counts))
        index[splines] = len(self.counts) + np.arange(len(splines))
        return self.join([self, others]).take(index)

    def differs_from(self, other: Self) -> Bools:
        """For each spline, whether its points differ from those of the same spline in `other`."""
        differs = self.counts != other.counts
        alike = np.flatnonzero(~differs)
        here, there = self.knots_of(alike), other.knots_of(alike)
        moved = (self.points[here] != other.points[there]).any(axis=(1, 2))
        moved |= (self.keys[here] != other.keys[there]).any(axis=(1, 2, 3))
        differs[self.owner[here[moved]]] = True
        return differs

    @cached_property
    def is_keyed(self) -> Bools:
        """Whether a shape key changes each spline."""
        return self.any((self.keys != self.points[:, None]).any(axis=(1, 2, 3)))

    def shapes(self) -> Iterator[Self]:
        """The splines as they are, and as each of their shape keys has them."""
        yield self
        for points in self.keys.swapaxes(0, 1):
            yield replace(self, points=points)

    @property
    def measured(self) -> Floats:
        """The points in the space in which distances count."""
        return self.points @ self.metric[self.owner].swapaxes(1, 2)

    @cached_property
    def cubics(self) -> Floats:
        """(4, 3, knots): the measured segment after each knot; a point after an open end."""
        points = np.ascontiguousarray(np.moveaxis(self.points, 0, -1))
        metric = np.moveaxis(self.metric, 0, -1).take(self.owner, axis=-1)
        left, knots, right = np.einsum("ijn,kjn->kin", metric, points)
        ahead = (each.take(self.following, axis=1) for each in (left, knots))
        cubics = np.array([knots, right, *ahead])
        ends = (self.offsets[1:] - 1)[~self.closed]
        cubics[..., ends] = knots[:, ends]
        return cubics

    @cached_property
    def extents(self) -> Floats:
        """(splines, 3): the box around each spline, from three points a segment."""
        points = points_at(self.cubics, [0, 1 / 3, 2 / 3]).transpose(1, 2, 0)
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
