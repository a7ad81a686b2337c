"""Flat splines as polylines: which of them cross, and which lie inside which."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, expand
from ...geometry.cubics import bend, evaluate, flatten, to_power
from ...geometry.vectors import TINY, dot, norm, unit
from .splines import Splines

# Polylines keep within this share of the tolerance, in at most this many edges a segment.
SAG = 0.1
MOST_EDGES = 32

# Each edge meets at most this many others of its grid cell, which keeps a scribble's cost linear.
CROWD = 48
# Edges at a time, which bounds the memory.
BLOCK = 8192

# Edges that are too near to tell whether their curves cross are cut in two this often, which leaves
# a thousandth of the doubt. The cut is off center, since symmetric curves cross in the middle.
CUTS, CUT = 5, 0.47
# The cosine of the turn at a spike's tip is no more than this.
SPIKE = -0.7


@dataclass(frozen=True)
class Outlines:
    """Edges in the plane, with the knot, spline and group that each comes from."""

    start: Floats
    end: Floats
    knot: Ints
    spline: Ints
    group: Ints
    power: Floats  # the cubic of its segment
    t: Floats  # (2, edges): where it starts and ends on that
    bend: Floats  # it strays from the curve by at most this, times the square of its range of t

    @classmethod
    def of(cls, splines: Splines, which: Ints, groups: Ints, tolerance: Floats) -> "Outlines":
        knots = splines.knots_of(which)
        cubics, spline = splines.cubics[..., knots], splines.owner[knots]
        bends = bend(cubics)
        sag = SAG * np.minimum(tolerance[spline], 0.01 * splines.sizes[spline]) + TINY
        counts = np.ceil(np.sqrt(bends / sag)).clip(1, MOST_EDGES).astype(np.intp)
        flat = np.where(splines.fill >= 0, 2, splines.extents.argmin(axis=1))[spline]
        plane = np.stack([flat == 0, 2 - (flat == 2)]).astype(np.intp)
        cubics = np.take_along_axis(cubics, plane[None], axis=1)

        start, segment, t = flatten(cubics, counts)
        end = np.where(t[1] < 1, np.roll(start, -1, -1), cubics[3][:, segment])
        spline, power = spline[segment], to_power(cubics).take(segment, axis=-1)
        return cls(start, end, knots[segment], spline, groups[spline], power, t, bends[segment])

    def crossings(self) -> Ints:
        """(2, pairs): the edges of one group whose curves cross."""
        edge, cell = self._cells()
        order = np.argsort(cell, kind="stable")
        edge, cell = edge[order], cell[order]
        later = np.minimum(np.searchsorted(cell, cell, "right") - 1 - np.arange(len(cell)), CROWD)
        ends, sag = np.stack([self.start, self.end]), self.bend * (self.t[1] - self.t[0]) ** 2
        low, high, found = np.minimum(*ends) - sag, np.maximum(*ends) + sag, []
        for start in range(0, len(cell), BLOCK):
            here, rank = expand(later[start : start + BLOCK])
            a, b = edge[start + here], edge[start + here + 1 + rank]
            may_cross = (b > a) & (self.group[a] == self.group[b])
            for axis in range(2):
                may_cross &= (low[axis][a] <= high[axis][b]) & (low[axis][b] <= high[axis][a])
            keys = a[may_cross] * len(self.knot) + b[may_cross]
            found.append(self._crossing(ends, np.stack(np.divmod(np.unique(keys), len(self.knot)))))
        return np.unique(np.hstack(found), axis=1)

    def where_crossing(self, pairs: Ints) -> Floats:
        """(2, pairs): about where these edges cross, as the parameter on each one's segment."""
        a, b = (np.stack([self.start[:, edges], self.end[:, edges]]) for edges in pairs)
        first, last = abs(np.stack([_sides(b, a)[0], _sides(a, b)[0]], axis=1))
        low, high = self.t[:, pairs]
        return low + (high - low) * first / (first + last + TINY)

    def _crossing(self, ends: Floats, pairs: Ints) -> Ints:
        """Those of these pairs that cross, some more than once."""
        a, b = ends.take(pairs[0], axis=-1), ends.take(pairs[1], axis=-1)
        # Two edges that follow each other can cross only at the tip of a spike.
        follows = (a[0] == b[1]).all(axis=0) | (a[1] == b[0]).all(axis=0)
        follows &= dot(unit(a[1] - a[0]), unit(b[1] - b[0])) > SPIKE
        pairs, a, b = (x[..., ~follows] for x in (pairs, a, b))
        t, found = self.t[:, pairs], []
        for cuts_left in range(CUTS, -1, -1):
            doubt = (self.bend[pairs] * (t[1] - t[0]) ** 2).sum(axis=0)
            is_final = (doubt <= 1e-6 * (norm(a[1] - a[0]) + norm(b[1] - b[0]))) | (cuts_left == 0)
            found.append(pairs[:, is_final & _cross(a, b)])
            rest = np.flatnonzero(~is_final & _are_near(a, b, doubt))
            if not len(rest):
                break
            # Either part of one edge with either part of the other.
            low, high = t[..., rest]
            cuts = np.stack([low, low + CUT * (high - low), high])
            parts = (
                np.stack([cuts[i : i + 2, 0], cuts[j : j + 2, 1]], 1) for i, j in np.ndindex(2, 2)
            )
            t, pairs = np.concatenate(list(parts), axis=-1), np.tile(pairs[:, rest], 4)
            a, b = (evaluate(self.power.take(pairs[i], axis=-1), t[:, i, None]) for i in range(2))
        return np.hstack(found)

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

    def enclosures(self, is_filled: Bools) -> Ints:
        """Pairs in which a filled spline starts inside another, each as inner × splines + outer."""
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


def _sides(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """For edges, (2 ends, 2, n): how far b's ends lie left of a, times a's length; a's length."""
    x, y = a[1] - a[0]
    return x * (b[:, 1] - a[0, 1]) - y * (b[:, 0] - a[0, 0]), np.sqrt(x * x + y * y)


def _cross(a: Floats, b: Floats) -> Bools:
    # A margin keeps edges that share a line or an end from crossing by rounding.
    rounding = 1e-13 * abs(a[0]).max(axis=0)
    first, second = (
        (s[0] * s[1] < -1e-12 * length**4) & (abs(s).min(axis=0) > rounding * length)
        for s, length in (_sides(a, b), _sides(b, a))
    )
    return first & second


def _are_near(a: Floats, b: Floats, reach: Floats) -> Bools:
    """False for edges that are certainly further apart than `reach`."""
    gaps = np.maximum(np.minimum(*a) - np.maximum(*b), np.minimum(*b) - np.maximum(*a))
    is_near = np.maximum(*gaps) <= reach
    for sides, length in _sides(a, b), _sides(b, a):
        is_near &= np.maximum(np.minimum(*sides), -np.maximum(*sides)) <= reach * length
    return is_near
