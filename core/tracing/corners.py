"""The corners and junctions that pixels round off, put back where their sides point."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, expand
from ..geometry.vectors import TINY, distance_to_edge, dot, norm, unit
from ..reduction import crossing_segments
from .borders import OUTSIDE, Borders

# Pixels blur a corner up to the first of these distances. Its sides are read from there to the
# last.
SIDE = np.array([1.2, 2.2, 3.2])
# That holds up to this tolerance. Beyond it they grow, by up to this factor.
SHARP, BLURRIEST = 0.2, 1.5
# A spike, which turns by this much, is under two pixels wide for this many times as far.
SPIKE_TURN, SPIKE = np.radians(140), 3
# A side is straight if it bends by less than this share of the turn, or this of a spike's. A corner
# turns by at least this.
BEND, SPIKE_BEND, LEAST_TURN = 0.3, 0.035, np.radians(25)
# Pixels take up to this much off a right angle, and this much more. A fillet takes more.
BLUNTING, SLACK = 0.5, 0.1
# The sides of a corner part by this much. Those of a thin stroke point at a tip only by chance.
LEAST_WIDTH = 2.2
# A sharper corner than this is restored no further than this one; on a thin line, than a right one.
SHARPEST_TURN = np.radians(170)
# The pull of a junction towards its pixels' corner, against that of a border's line.
ANCHOR = 0.03


class _Side(NamedTuple):
    start: Floats
    direction: Floats
    bend: Floats


class _Ruler:
    """Finds the points at given distances along each border."""

    def __init__(self, borders: Borders) -> None:
        self.borders, owner = borders, borders.owner
        self.edges = borders.points[:, borders.following] - borders.points
        self.steps = norm(self.edges) + 1e-9
        self.at = np.cumsum(self.steps) - self.steps
        self.start = self.at[borders.offsets[:-1]][owner]
        self.length = borders.each(np.add, self.steps)[owner] * (1 - 1e-9)
        self.along = self.at - self.start

    def beside(self, index: Ints, distance: Floats) -> Floats:
        along, length = self.along[index] + distance, self.length[index]
        is_closed = self.borders.closed[self.borders.owner[index]]
        at = self.start[index] + np.where(is_closed, along % length, along.clip(0, length))
        edge = np.searchsorted(self.at, at, "right") - 1
        share = (at - self.at[edge]) / self.steps[edge]
        return self.borders.points[:, edge] + self.edges[:, edge] * share

    def side(self, index: Ints, scale: Floats | float) -> _Side:
        """The side that leaves each of these points: backwards, if the scale is negative."""
        near, middle, far = (self.beside(index, scale * distance) for distance in SIDE)
        return _Side(near, unit(far - near), norm(unit(far - middle) - unit(middle - near)))

    def around(self, index: Ints, distance: Floats | float) -> tuple[Ints, Ints]:
        """Pairs of an entry of `index`, and a point within that distance along its border."""
        borders, owner = self.borders, self.borders.owner[index]
        first, count, length = borders.offsets[owner], borders.counts[owner], self.length[index]
        ends = self.along[index] + np.c_[[-1, 1]] * distance
        laps = np.floor(ends / length) * borders.closed[owner]
        ends = self.start[index] + (ends - laps * length).clip(-1e-10, length)
        low, high = np.searchsorted(self.at, ends) - first + (laps * count).astype(np.intp)
        which, rank = expand(high - low)
        return which, first[which] + (low[which] + rank) % count[which]


def sharpened(borders: Borders, tolerance: float) -> Borders:
    """`tolerance` is that of a typical border: the wider it is, the further corners are blurred."""
    scale = min(max(tolerance / SHARP, 1), BLURRIEST)
    borders = _with_corners(_with_junctions(borders, scale), SPIKE, SPIKE_TURN, SPIKE_BEND)
    return _with_corners(borders, scale, LEAST_TURN, BEND)


def _with_junctions(borders: Borders, scale: float) -> Borders:
    """Each junction nearest to the lines of its borders, which lose their blurred ends."""
    is_open = ~borders.closed
    if not is_open.any():
        return borders
    ruler, owner = _Ruler(borders), borders.owner
    ends = np.r_[borders.offsets[:-1][is_open], borders.offsets[1:][is_open] - 1]
    junction = np.unique(borders.ends[:, is_open].ravel(), return_inverse=True)[1]
    ways = np.repeat([1, -1], is_open.sum())
    near, way, _ = ruler.side(ends, ways * scale)
    normal, points = np.array([-way[1], way[0]]), borders.points.copy()
    weight = 1.0 * (ruler.length[ends] > SIDE[-1] * scale + 1)
    matrix = np.tile(ANCHOR * np.eye(2), (junction.max() + 1, 1, 1))
    pull = np.zeros((junction.max() + 1, 2))
    np.add.at(matrix, junction, (weight * normal * normal[:, None]).T)
    np.add.at(pull, junction, (weight * normal * dot(normal, near - points[:, ends])).T)
    moves = np.linalg.solve(matrix, pull[..., None])[..., 0].T.clip(-1, 1)[:, junction]
    # One on the picture's edge stays on it.
    is_frame = (borders.sides == OUTSIDE).any(axis=0)[owner[ends]]
    for move, step in zip(moves, borders.points[:, ends + ways] - points[:, ends], strict=True):
        move *= np.bincount(junction, is_frame & (step == 0))[junction] == 0
    arms, cut = ruler.around(ends, SIDE[0] * scale + dot(moves, way).clip(0))
    return _restored(borders, ends, points[:, ends] + moves, junction, cut, junction[arms])


def _with_corners(borders: Borders, scale: float, least_turn: float, bend: float) -> Borders:
    """With a point where two straight sides meet, in place of those that cut across there."""
    ruler, points, owner = _Ruler(borders), borders.points.copy(), borders.owner
    index, (blurred, middle, far) = np.arange(len(owner)), scale * SIDE
    (start, back, early), (end, on, late) = (ruler.side(index, way * scale) for way in (-1, 1))
    turn, sine = np.pi - np.arccos(dot(back, on).clip(-1, 1)), back[0] * on[1] - back[1] * on[0]
    chord = end - start
    tips = start + back * (chord[0] * on[1] - chord[1] * on[0]) / np.where(sine == 0, TINY, sine)
    edges = np.stack([ruler.edges, -ruler.edges[:, borders.preceding]], axis=1)
    gaps = distance_to_edge((tips - points)[:, None], edges).min(axis=0)
    is_corner = (turn > least_turn) & (np.maximum(early, late) < bend * turn)
    sharpest = np.where(borders.is_thin, np.pi / 2, SHARPEST_TURN)[owner]
    is_corner &= gaps < SLACK + BLUNTING * np.tan(np.minimum(turn, sharpest) / 2)
    across = ruler.beside(index, far) - ruler.beside(index, -far)
    is_corner &= abs(dot(across, unit(on - back))) > LEAST_WIDTH
    is_corner &= (dot(tips - start, back) < 0) & (dot(tips - end, on) < 0)
    from_end = np.minimum(ruler.along, ruler.length - ruler.along)
    is_corner &= borders.closed[owner] | (from_end > middle)
    is_corner &= (ruler.length > 4 * middle) & (borders.mixed > 0.1)[owner]

    # Of the points round one corner, the one that turns most stands for it.
    sharpness = norm(unit(start - points) + unit(end - points)) + 1e-9 * index / len(index)
    sharpness, corners = sharpness * is_corner, np.flatnonzero(is_corner)
    which, others = ruler.around(corners, 2 * SIDE[0] * scale)
    corners = np.delete(corners, which[sharpness[others] > sharpness[corners[which]]])
    which, cut = ruler.around(corners, 0.95 * blurred)
    return _restored(borders, corners, tips[:, corners], np.arange(len(corners)), cut, which)


def _restored(
    borders: Borders, moved: Ints, targets: Floats, causes: Ints, cut: Ints, cut_causes: Ints
) -> Borders:
    """With points moved and others cut out, but for the causes that would make borders cross."""
    while len(moved):
        points, stays = borders.points.copy(), np.ones(len(borders.owner), dtype=bool)
        stays[cut] = False
        stays[moved], points[:, moved] = True, targets
        stays |= borders.is_end
        counts = borders.each(np.add, stays.astype(np.intp))
        restored = replace(borders, points=points[:, stays], counts=counts)
        edges = crossing_segments(restored.splines)
        ends = np.flatnonzero(stays)[np.r_[edges, restored.following[edges]]]
        if not len(blamed := causes[np.isin(moved, ends)]):
            return restored
        is_kept, is_cut = ~np.isin(causes, blamed), ~np.isin(cut_causes, blamed)
        moved, targets, causes = moved[is_kept], targets[:, is_kept], causes[is_kept]
        cut, cut_causes = cut[is_cut], cut_causes[is_cut]
    return borders
