"""The curve that runs at one distance to the right of a profile, as the inside of its wall does.

Points are complex numbers r + iz. The raw offset follows each cubic, and swings round each joint.
Where the profile bends towards it too tightly it loops, and the loops are cut out. What is left
gets one cubic for each of the profile's, or a few.

A place on the raw offset is 2k plus the parameter on cubic k, or 2k + 1 plus a share of the turn
at the joint after it.
"""

from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.bezier import bernstein
from ...geometry.chains import as_rows, cubics_of
from ...geometry.vectors import TINY, distance_to_edge
from . import lathe

# The cubics keep within this share of the distance, or are halved, this often at most.
ERROR, HALVINGS = 0.01, 4
# The raw offset has about this many edges, but from the first to the second number for a cubic.
EDGES, EDGES_EACH = 1500, (4, 32)
# A joint that turns by less is smooth. Round any other there are this many edges.
SMOOTH, EDGES_ROUND = 1e-3, 8
# A lip that curls inwards may hide this many edges at an end.
HIDDEN = 96
# A part that is shorter than this share of the distance gets no cubic.
SHORTEST = 0.01

_T = np.linspace(0, 1, 9)
_BASIS = bernstein(3, _T)


class Inside(NamedTuple):
    chain: Floats  # rows of (r, z), up to where it first meets the axis; none if there is no room
    comes_back: bool  # beyond that there is room again


class _Stop(NamedTuple):
    edge: float  # the index of an edge of the raw offset, plus a share of it
    point: complex


def inside_of(profile: Floats, distance: float) -> Inside:
    """The profile starts off the axis. If it ends on it, it goes on level, as a floor does."""
    raw = _Raw(profile, distance)
    cubics, comes_back = [], False
    for start, end in raw.runs():
        below = np.flatnonzero(np.real(raw.points) <= 1e-9 * distance)
        below = below[(below > start.edge) & (below < end.edge + 1)]
        if len(below) and (stop := raw.on_the_axis(int(below[0]))).edge <= end.edge + 1e-6:
            cubics += raw.cubics(start, stop)
            comes_back = bool(np.real(raw.points[below[0] :]).max() > distance)
            break
        cubics += raw.cubics(start, end)
    if not cubics:
        return Inside(np.zeros((0, 2)), False)
    chain = np.append(np.array(cubics)[:, :3], cubics[-1][3])
    return Inside(as_rows(chain), comes_back)


class _Raw:
    def __init__(self, profile: Floats, distance: float) -> None:
        self._cubics, self._distance = cubics_of(profile @ (1, 1j)), distance
        index, self._is_open = np.arange(len(self._cubics)), profile[-1, 0] > 0
        self._arriving = self._tangents(index, np.ones(len(index)))
        beyond = self._arriving[-1] if self._is_open else -1
        leaving = np.append(self._tangents(index, np.zeros(len(index)))[1:], beyond)
        self._turns = np.angle(leaving / self._arriving)
        self._turns[abs(self._turns) < SMOOTH * (index < index[-1]) + 1e-9] = 0

        edges = int(np.clip(EDGES // len(index), *EDGES_EACH))
        along = 2 * index[:, None] + np.arange(edges) / edges
        joints = 2 * np.flatnonzero(self._turns)[:, None] + 1 + np.arange(EDGES_ROUND) / EDGES_ROUND
        self._places = np.union1d(np.append(along, 2 * len(index)), joints)
        self.points = self._at(self._places, distance)[0]

    def runs(self) -> list[tuple[_Stop, _Stop]]:
        """The parts that are left. Past any crossing it would be too near, so it turns off."""
        first, last = self._shown(np.arange(len(self.points))), len(self.points) - 1
        last = self._shown(np.arange(len(self.points))[::-1]) if self._is_open else last
        if first is None or last is None or first >= last or self.points[first].real <= 0:
            return []
        edges, shares = lathe.crossings(as_rows(self.points))
        crossings = (edges + shares)[:, np.argsort(edges[0] + shares[0])]
        runs, start = [], _Stop(first, self.points[first])
        for here, there in crossings.T.tolist():
            if start.edge < here and there <= last:
                point = np.interp(here, np.arange(len(self.points)), self.points)
                runs.append((start, _Stop(here, point)))
                start = _Stop(there, point)
        return [*runs, (start, _Stop(last, self.points[last]))]

    def on_the_axis(self, index: int) -> _Stop:
        before, after = self.points[index - 1 : index + 1]
        share = min(before.real / (before.real - after.real + TINY), 1)
        return _Stop(index - 1 + share, 1j * (before + share * (after - before)).imag)

    def cubics(self, start: _Stop, end: _Stop) -> list[Floats]:
        low, high = map(self._place, (start.edge, end.edge))
        places = np.array([low, *range(floor(low) + 1, ceil(high)), high])
        points = np.r_[start.point, self._at(places[1:-1], self._distance)[0], end.point]
        parts = np.flatnonzero(abs(np.diff(points)) > SHORTEST * self._distance)
        knots = np.r_[start.point, points[parts[1:]], end.point][: len(parts) + 1]
        return list(self._fitted(places[parts], places[parts + 1], knots[:-1], knots[1:]))

    def _place(self, edge: float) -> float:
        """The edge before a smooth joint ends at the next cubic, but passes no place on the way."""
        index = min(floor(edge), len(self._places) - 2)
        low, high = self._places[index : index + 2]
        return low + (edge - index) * (high - low - (high - low > 1))

    def _shown(self, order: Ints) -> int | None:
        """The first of these points that is no nearer to any part of the profile."""
        line = self._at(self._places, 0)[0]
        points, edges = self.points[order[:HIDDEN], None] - line[:-1], np.diff(line)[None]
        gaps = distance_to_edge(*(np.array([np.real(z), np.imag(z)]) for z in (points, edges))).min(
            axis=1
        )
        found = np.flatnonzero(gaps > (1 - 4 * ERROR) * self._distance)
        return int(order[found[0]]) if len(found) else None

    def _fitted(
        self, low: Floats, high: Floats, start: Floats, end: Floats, depth: int = 0
    ) -> Floats:
        """(parts, 4): between these points, along the profile, with least-squares handles."""
        places = low[:, None] + (high - low)[:, None] * _T.clip(1e-9, 1 - 1e-9)
        points, tangents = self._at(places, self._distance)
        ways, chords = tangents[:, [0, -1]] * (1, -1), (end - start)[:, None]
        rest = points - start[:, None] - chords * _BASIS[:, 2:].sum(axis=1)
        terms = _BASIS[:, 1:3] * ways[:, None]
        matrix = (terms.conj().swapaxes(1, 2) @ terms).real
        reach = np.linalg.solve(matrix, (terms.conj().swapaxes(1, 2) @ rest[..., None]).real)[
            ..., 0
        ]
        handles = ways * np.maximum(reach, abs(chords) / 20)
        is_line = abs((tangents / tangents[:, :1]).imag).max(axis=1, keepdims=True) < 1e-5
        handles = np.where(is_line, chords * (1 / 3, -1 / 3), handles)
        cubics = np.column_stack([start, start + handles[:, 0], end + handles[:, 1], end])

        errors = abs(((cubics @ _BASIS.T - points) / tangents).imag).max(axis=1)
        fails = (errors > ERROR * self._distance) & ~is_line[:, 0]
        if depth == HALVINGS or not fails.any():
            return cubics
        index, middle, point = np.flatnonzero(fails), (low + high)[fails] / 2, points[fails, 4]
        low, start = np.insert(low, index + 1, middle), np.insert(start, index + 1, point)
        high, end = np.insert(high, index, middle), np.insert(end, index, point)
        return self._fitted(low, high, start, end, depth + 1)

    def _at(self, places: Floats, distance: float) -> tuple[Floats, Floats]:
        """The points, and the unit tangents there."""
        index = np.minimum(places // 2, len(self._cubics) - 1).astype(np.intp)
        t, swing = (places - 2 * index).clip(0, 1), (places - 2 * index - 1).clip(0, 1)
        tangents = self._tangents(index, t) * np.exp(1j * swing * self._turns[index])
        return (bernstein(3, t) * self._cubics[index]).sum(-1) - 1j * distance * tangents, tangents

    def _tangents(self, index: Ints, t: Floats) -> Floats:
        """A handle of no length has its direction from just beside it."""
        legs = np.diff(self._cubics[index])
        tangents = (bernstein(2, t) * legs).sum(-1)
        beside = (bernstein(2, t.clip(1e-6, 1 - 1e-6)) * legs).sum(-1)
        tangents = np.where(abs(tangents) > 1e-7 * abs(legs).sum(-1), tangents, beside)
        return tangents / (abs(tangents) + TINY)
