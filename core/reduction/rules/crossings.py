"""Where a reduction would change how outlines lie to each other.

Staying within the tolerance does not stop the two sides of a thin stroke from crossing, nor a small
hole from ending up outside its outline. Both would spoil a fill. This compares polylines before and
after: flat splines with themselves, and filled ones with the others of their fill.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, expand
from ..model.cubics import TINY, evaluate, norm, to_power
from ..model.splines import Splines
from .borders import regions

# Polylines keep within this share of the tolerance, in at most this many edges a segment.
SAG = 0.1
MOST_EDGES = 32

# Each edge meets at most this many others of its grid cell, which keeps a scribble's cost linear.
CROWD = 48
# Edges that are paired with their crowds at a time.
BLOCK = 8192


def spoiled_knots(before: Splines, after: Splines, tolerance: Floats, strokes: bool = True) -> Ints:
    """Knots of `before` whose following segment has to be matched more closely.

    `tolerance` is each spline's least. Without `strokes`, open splines with no fill may cross.
    """
    groups = np.where(before.closed | (before.fill >= 0) | strokes, _groups(before), -1)
    changed = np.isin(groups, groups[after.differs_from(before)]) & (groups >= 0)
    if not changed.any():
        return np.zeros(0, dtype=np.intp)
    count = len(groups)

    new = Outlines.of(after, np.flatnonzero(changed), groups, tolerance)
    edges = new.crossings()
    # The two sides of a shared border are one curve, however their polylines fall.
    borders, sides = after.border[new.knot[edges]] // 2, new.spline[edges]
    edges = edges[:, (borders[0] < 0) | (borders[0] != borders[1]) | (sides[0] == sides[1])]
    suspects = np.isin(groups, groups[new.spline[edges[0]]]) | (changed & (before.fill >= 0))
    if not suspects.any():
        return np.zeros(0, dtype=np.intp)
    old = Outlines.of(before, np.flatnonzero(suspects), groups, tolerance)

    # Outlines that crossed already are the user's business, but a spline may not cross itself more.
    old_edges = old.crossings()
    pairs, old_pairs = (
        _pair_keys(new.spline[edges], count),
        _pair_keys(old.spline[old_edges], count),
    )
    places = _pair_keys(new.knot[edges], len(after.points))
    old_places = _pair_keys(_successors(before, after, 0.5)[old.knot[old_edges]], len(after.points))
    is_more = _outnumber(pairs, old_pairs) & _outnumber(places, old_places)
    # An open stroke that crosses itself already is a scribble, with no inside to spoil.
    is_more &= before.closed[new.spline[edges[0]]] | ~np.isin(pairs, old_pairs)
    is_own = new.spline[edges[0]] == new.spline[edges[1]]
    segments = np.zeros(len(after.points), dtype=bool)
    segments[new.knot[edges[:, np.where(is_own, is_more, ~np.isin(pairs, old_pairs))]]] = True

    filled = before.fill >= 0
    moved = np.stack(np.divmod(np.setxor1d(old.enclosures(filled), new.enclosures(filled)), count))
    moved = moved[:, ~np.isin(_pair_keys(moved, count), np.r_[old_pairs, pairs])]
    # An outline may start on a border, which is neither inside its neighbor nor outside.
    region = regions(after, after.fill)
    moved = moved[:, region[moved[0]] != region[moved[1]]]
    segments |= np.isin(after.owner, moved)
    # A knot that slid has part of an old segment on either side.
    return np.flatnonzero(
        segments[_successors(before, after, 0.001)] | segments[_successors(before, after, 0.999)]
    )


def _groups(splines: Splines) -> Ints:
    """A number shared by splines that must not come to cross; -1 for those that are not flat."""
    is_flat = splines.extents.min(axis=1) <= 1e-6 * splines.sizes
    alone = splines.fill.max() + 1 + np.arange(len(is_flat), dtype=np.int64)
    return np.where(splines.fill >= 0, splines.fill, np.where(is_flat, alone, -1))


def _pair_keys(pairs: Ints, count: int) -> Ints:
    return pairs.min(axis=0).astype(np.int64) * count + pairs.max(axis=0)


def _outnumber(keys: Ints, others: Ints) -> Bools:
    """Whether each key occurs more often among the keys than among the others."""
    keys_sorted, others = np.sort(keys), np.sort(others)
    has, had = (
        np.searchsorted(k, keys, "right") - np.searchsorted(k, keys) for k in (keys_sorted, others)
    )
    return has > had


def _successors(before: Splines, after: Splines, t: float) -> Ints:
    """The segment of `after` that stands for each segment of `before` at parameter t."""
    places = after.source + before.offsets[after.owner]
    found = np.searchsorted(places, np.arange(len(before.points)) + t) - 1
    # Before a closed spline's first knot comes its last segment.
    return np.where(found < after.offsets[before.owner], after.offsets[before.owner + 1] - 1, found)


@dataclass(frozen=True)
class Outlines:
    """Edges in the plane, with the knot, spline and group that each comes from."""

    start: Floats
    end: Floats
    knot: Ints
    spline: Ints
    group: Ints

    @classmethod
    def of(cls, splines: Splines, which: Ints, groups: Ints, tolerance: Floats) -> "Outlines":
        knots = splines.knots_of(which)
        cubics, spline = splines.cubics[..., knots], splines.owner[knots]
        bend = norm(np.diff(cubics, 2, axis=0).swapaxes(0, 1)).max(axis=0)
        sag = SAG * np.minimum(tolerance[spline], 0.01 * splines.sizes[spline]) + TINY
        counts = np.ceil(np.sqrt(0.75 * bend / sag)).clip(1, MOST_EDGES).astype(np.intp)
        segment, rank = expand(counts)
        start = evaluate(to_power(cubics).take(segment, axis=-1), rank / counts[segment])
        end = np.where(rank + 1 < counts[segment], np.roll(start, -1, -1), cubics[3][:, segment])

        spline = spline[segment]
        flat = np.where(splines.fill >= 0, 2, splines.extents.argmin(axis=1))[spline]
        plane = np.stack([flat == 0, 2 - (flat == 2)]).astype(np.intp)
        start, end = (np.take_along_axis(points, plane, axis=0) for points in (start, end))
        return cls(start, end, knots[segment], spline, groups[spline])

    def crossings(self) -> Ints:
        """(2, pairs): the edges of one group that cross."""
        edge, cell = self._cells()
        order = np.argsort(cell, kind="stable")
        edge, cell = edge[order], cell[order]
        later = np.minimum(np.searchsorted(cell, cell, "right") - 1 - np.arange(len(cell)), CROWD)
        found = []
        for start in range(0, len(cell), BLOCK):
            here, rank = expand(later[start : start + BLOCK])
            a, b = edge[start + here], edge[start + here + 1 + rank]
            may_cross = (b - a > 1) & (self.group[a] == self.group[b])
            a, b = a[may_cross], b[may_cross]
            crosses = self._separates(a, b) & self._separates(b, a)
            found.append(a[crosses] * len(self.knot) + b[crosses])
        return np.stack(np.divmod(np.unique(np.concatenate(found)), len(self.knot)))

    def _cells(self) -> tuple[Ints, Ints]:
        """Edges, in order and with repeats, and a hash of each grid cell that they may touch."""
        reach = abs(self.end - self.start).max(axis=0)
        mean = np.bincount(self.group, reach) / np.maximum(np.bincount(self.group), 1)
        size = 2 * mean[self.group] + TINY
        parts = 1 + (reach / size).astype(np.intp)
        edge, rank = expand(parts)
        step = ((self.end - self.start) / (size * parts))[:, edge]
        start = (self.start / size)[:, edge] + step * rank
        a, b = (np.floor(x.clip(-1e15, 1e15)).astype(np.int64) for x in (start, start + step))
        moves = a != b
        touched = np.stack([np.ones_like(moves[0]), moves[0], moves[1], moves[0] & moves[1]], 1)
        x, y = np.stack([a[0], b[0], a[0], b[0]], 1), np.stack([a[1], a[1], b[1], b[1]], 1)
        cell = (x * 73856093 + y * 19349663911 + self.group[edge, None] * 83492791000003) & (
            2**62 - 1
        )
        return np.broadcast_to(edge[:, None], touched.shape)[touched], cell[touched]

    def _separates(self, a: Ints, b: Ints) -> Bools:
        """Whether the ends of edges b lie on different sides of the lines through edges a."""
        origin = self.start[:, a]
        x, y = self.end[:, a] - origin
        sides = [
            x * (p[1, b] - origin[1]) - y * (p[0, b] - origin[0]) for p in (self.start, self.end)
        ]
        # A margin keeps edges that share a line or an end from crossing by rounding.
        return sides[0] * sides[1] < -1e-12 * (x * x + y * y) ** 2

    def enclosures(self, is_filled: Bools) -> Ints:
        """inner × splines + outer, for each filled spline that starts inside another."""
        edges = np.flatnonzero(is_filled[self.spline])
        probes = edges[np.diff(self.spline[edges], prepend=-1) != 0]
        # Rank the heights, so that one sorted list holds every fill's probes.
        heights = np.sort(self.start[1, probes])

        def level(edges: Ints, points: Floats) -> Ints:
            return self.group[edges] * (len(probes) + 1) + np.searchsorted(
                heights, points[1, edges]
            )

        probes = probes[np.argsort(level(probes, self.start))]
        ends = [
            np.searchsorted(level(probes, self.start), level(edges, p))
            for p in (self.start, self.end)
        ]
        which, rank = expand(abs(ends[1] - ends[0]))
        edge, probe = edges[which], probes[np.minimum(*ends)[which] + rank]

        x, y = self.end[:, edge] - self.start[:, edge]
        dx, dy = self.start[:, probe] - self.start[:, edge]
        passes = ((x * dy - y * dx) * y > 0) & (self.spline[edge] != self.spline[probe])
        keys = self.spline[probe[passes]] * len(is_filled) + self.spline[edge[passes]]
        keys, counts = np.unique(keys, return_counts=True)
        return keys[counts % 2 == 1]
