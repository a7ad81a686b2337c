"""The corners and junctions that pixels round off, put back where their sides point."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.vectors import TINY, distance_to_edge, dot, norm, unit
from .borders import OUTSIDE, Borders

# Pixels blur a corner up to the first of these distances. Its sides are read from there to the
# last.
SIDE = np.array([1.2, 2.2, 3.2])
# A side is straight if it bends by less than this share of the corner's turn, which is at least
# this.
BEND, LEAST_TURN = 0.3, np.radians(25)
# Pixels take up to this much off a right angle, and this much more. A fillet takes more.
BLUNTING, SLACK = 0.5, 0.1
# The pull of a junction towards its pixels' corner, against that of a border's line.
ANCHOR = 0.03


class _Ruler:
    """Finds the points at given distances along each border."""

    def __init__(self, borders: Borders) -> None:
        self.borders, owner = borders, borders.owner
        self.edges = borders.points[:, borders.following] - borders.points
        self.steps = norm(self.edges) + 1e-9
        self.at = np.cumsum(self.steps) - self.steps
        self.start = self.at[borders.offsets[:-1]][owner]
        self.length = borders.each(np.add, self.steps)[owner] * (1 - 1e-9)

    def beside(self, index: Ints, distance: Floats) -> Floats:
        along, length = self.at[index] - self.start[index] + distance, self.length[index]
        is_closed = self.borders.closed[self.borders.owner[index]]
        at = self.start[index] + np.where(is_closed, along % length, along.clip(0, length))
        edge = np.searchsorted(self.at, at, "right") - 1
        return (
            self.borders.points[:, edge]
            + self.edges[:, edge] * (at - self.at[edge]) / self.steps[edge]
        )

    def side(self, index: Ints, way: Floats | int) -> tuple[Floats, Floats, Floats]:
        """A point on the side that leaves each of these points, its direction, and its bend."""
        near, middle, far = (self.beside(index, way * distance) for distance in SIDE)
        return near, unit(far - near), norm(unit(far - middle) - unit(middle - near))


def with_junctions(borders: Borders) -> Borders:
    """Each junction nearest to the lines of its borders, which lose their blurred ends."""
    is_open = ~borders.closed
    if not is_open.any():
        return borders
    ruler, owner = _Ruler(borders), borders.owner
    ends = np.r_[borders.offsets[:-1][is_open], borders.offsets[1:][is_open] - 1]
    junction = np.unique(borders.ends[:, is_open].ravel(), return_inverse=True)[1]
    near, way, _ = ruler.side(ends, np.repeat([1, -1], is_open.sum()))
    normal, points = np.array([-way[1], way[0]]), borders.points.copy()
    weight = 1.0 * (ruler.length[ends] > SIDE[-1] + 1)
    matrix, pull = (
        np.tile(ANCHOR * np.eye(2), (junction.max() + 1, 1, 1)),
        np.zeros((junction.max() + 1, 2)),
    )
    np.add.at(matrix, junction, (weight * normal * normal[:, None]).T)
    np.add.at(pull, junction, (weight * normal * dot(normal, near - points[:, ends])).T)
    moves = np.linalg.solve(matrix, pull[..., None])[junction, :, 0].T.clip(-1, 1)
    # One on the picture's edge stays on it.
    is_frame = (borders.sides == OUTSIDE).any(axis=0)[owner[ends]]
    along = (
        borders.points[:, np.where(ruler.steps[ends] > 1e-6, ends + 1, ends - 1)] - points[:, ends]
    )
    for move, step in zip(moves, along, strict=True):
        move *= np.bincount(junction, is_frame & (step == 0))[junction] == 0
    points[:, ends] += moves

    along = ruler.at - ruler.start
    stays = borders.closed[owner] | (np.minimum(along, ruler.length - along) > SIDE[0])
    stays[ends] = True
    return _only(borders, points, stays)


def with_corners(borders: Borders) -> Borders:
    """With a point where two straight sides meet, in place of those that cut across there."""
    ruler, points, owner = _Ruler(borders), borders.points.copy(), borders.owner
    index = np.arange(len(owner))
    (start, back, early), (end, on, late) = (ruler.side(index, way) for way in (-1, 1))
    turn, sine = np.pi - np.arccos(dot(back, on).clip(-1, 1)), back[0] * on[1] - back[1] * on[0]
    chord = end - start
    tips = start + back * (chord[0] * on[1] - chord[1] * on[0]) / np.where(sine == 0, TINY, sine)
    edges = np.stack([ruler.edges, -ruler.edges[:, borders.preceding]], axis=1)
    gaps = distance_to_edge((tips - points)[:, None], edges).min(axis=0)
    along = ruler.at - ruler.start
    is_corner = (turn > LEAST_TURN) & (np.maximum(early, late) < BEND * turn)
    is_corner &= gaps < SLACK + BLUNTING * np.tan(turn.clip(0, 2.7) / 2)
    is_corner &= (dot(tips - start, back) < 0) & (dot(tips - end, on) < 0)
    is_corner &= borders.closed[owner] | (np.minimum(along, ruler.length - along) > SIDE[1])
    is_corner &= (ruler.length > 4 * SIDE[1]) & (borders.mixed > 0.1)[owner]

    # Of the points round one corner, the one that turns most stands for it.
    sharpness = norm(unit(start - points) + unit(end - points)) + 1e-9 * index / len(index)
    sharpness *= is_corner
    stays = np.ones(len(index), dtype=bool)
    for step in borders.following, borders.preceding:
        other = index
        for _ in range(3):
            other = step[other]
            is_corner &= (sharpness >= sharpness[other]) | (
                norm(points[:, other] - points) > 2 * SIDE[0]
            )
    for step in borders.following, borders.preceding:
        other = corners = np.flatnonzero(is_corner)
        for _ in range(3):
            other = step[other]
            stays[other] &= norm(points[:, other] - points[:, corners]) > 0.9 * SIDE[0]
    points[:, is_corner] = tips[:, is_corner]
    return _only(
        borders, points, stays | is_corner | ~borders.has_segment | (borders.preceding == index)
    )


def _only(borders: Borders, points: Floats, stays: Bools) -> Borders:
    return replace(
        borders, points=points[:, stays], counts=borders.each(np.add, stays.astype(np.intp))
    )
