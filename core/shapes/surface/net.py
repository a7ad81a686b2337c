"""How patches hang together: shared control points, shared sides, creases and which way is out.

Two patches join where a whole side has the same control points, in either direction. A side that
meets only part of another stays open.
"""

from dataclasses import dataclass
from functools import cached_property
from math import cos, radians

import numpy as np

from ...arrays import Bools, Floats, Ints
from .patches import normals, quadrature

# As a fraction of the model's size: files are commonly written with six decimals.
WELD_DISTANCE = 2e-6
# The default of Blender's Shade Smooth by Angle.
CREASE_ANGLE = radians(30)
# Three times the volume over area^1.5: a sphere has 0.28, a teapot's lid 0.1 and a flat sheet 0.
_LEAST_BULGE = 0.02


def sides_of(grids: Ints, inset: int = 0) -> list[Ints]:
    """The four sides of each grid (patch, u, v, ...), or the rows `inset` from them.

    The sides are views, and run one after another in the direction that a face winds.
    """
    last = -1 - inset
    return [grids[:, :, inset], grids[:, last], grids[:, ::-1, last], grids[:, inset, ::-1]]


@dataclass(frozen=True, eq=False)
class Net:
    """The connections of a control net, which stay the same when its points move."""

    indices: Ints  # (patch, u, v): which control point
    sides: Ints  # (patch, 4): equal where a side is shared, and −1 where it collapses to a point
    backwards: Bools  # (patch, 4): the side runs against the direction that its sharers agree on
    creased: Bools  # (patch, 4): the surface ends, or does not go on smoothly
    flipped: Bools  # (patch,): ∂/∂u × ∂/∂v points inwards

    @cached_property
    def closed(self) -> bool:
        return bool(np.all(np.bincount(self.sides[self.sides >= 0]) == 2))

    @cached_property
    def edges(self) -> Ints:
        """The lines of the net, as pairs of control points."""
        grids = (self.indices, self.indices.swapaxes(1, 2))
        pairs = [np.stack([grid[:, :-1], grid[:, 1:]], axis=-1).reshape(-1, 2) for grid in grids]
        pairs = np.unique(np.sort(np.concatenate(pairs)), axis=0)
        return pairs[pairs[:, 0] != pairs[:, 1]]

    @cached_property
    def faces(self) -> list[list[int]]:
        """The cells of the net, as rings of three or four control points."""
        grid = self.indices
        corners = [grid[:, :-1, :-1], grid[:, 1:, :-1], grid[:, 1:, 1:], grid[:, :-1, 1:]]
        rings = (dict.fromkeys(cell) for cell in np.stack(corners, -1).reshape(-1, 4).tolist())
        return list({frozenset(ring): list(ring) for ring in rings if len(ring) > 2}.values())

    @cached_property
    def least_resolution(self) -> int:
        """With fewer edges than this, different sides would be welded into one."""
        corners = np.stack([side[:, [0, -1]] for side in sides_of(self.indices)], axis=1)
        real = self.sides >= 0
        ends = np.sort(corners[real][np.unique(self.sides[real], return_index=True)[1]])
        if np.any(ends[:, 0] == ends[:, 1]):
            return 3
        return 2 if len(np.unique(ends, axis=0)) < len(ends) else 1


def weld(patches: Floats) -> tuple[Floats, Ints]:
    """The distinct control points in order of appearance, and each patch's indices into them."""
    points = patches.reshape(-1, 3)
    reach = WELD_DISTANCE * np.ptp(points, axis=0).max()
    # Coordinates are grouped by the gaps between them, since rounding would part close pairs.
    order = np.argsort(points, axis=0)
    ascending = np.take_along_axis(points, order, axis=0)
    gaps = np.diff(ascending, axis=0, prepend=ascending[:1]) > reach
    groups = np.empty_like(order)
    np.put_along_axis(groups, order, np.cumsum(gaps, axis=0), axis=0)
    _, first, group = np.unique(groups, axis=0, return_index=True, return_inverse=True)
    kept, indices = np.unique(first[group.ravel()], return_inverse=True)
    return points[kept], indices.reshape(patches.shape[:3])


def connect(
    points: Floats, indices: Ints, crease_angle: float = CREASE_ANGLE, is_oriented: bool = False
) -> Net:
    sides, backwards = _match_sides(indices)
    pairs = shared_sides(sides)
    patches, flipped = points[indices], np.zeros(len(indices), dtype=bool)
    if not is_oriented:
        flipped = _orient(patches, sides, backwards, pairs)
    return Net(
        indices, sides, backwards, _find_creases(patches, flipped, pairs, crease_angle), flipped
    )


def shared_sides(sides: Ints) -> Ints:
    """The sides that join exactly two patches, as pairs of 4 × patch + side."""
    sides = sides.ravel()
    twice = np.flatnonzero((sides >= 0) & (np.bincount(sides + 1)[sides + 1] == 2))
    return twice[np.argsort(sides[twice], kind="stable")].reshape(-1, 2)


def _match_sides(indices: Ints) -> tuple[Ints, Bools]:
    numbers: dict[tuple[int, ...], int] = {}
    sides = np.full((len(indices), 4), -1)
    backwards = np.zeros((len(indices), 4), dtype=bool)
    for side, rows in enumerate(sides_of(indices)):
        for patch, row in enumerate(map(tuple, rows.tolist())):
            if len(set(row)) > 1:
                sides[patch, side] = numbers.setdefault(min(row, row[::-1]), len(numbers))
                backwards[patch, side] = row[::-1] < row
    return sides, backwards


def _orient(patches: Floats, sides: Ints, backwards: Bools, pairs: Ints) -> Bools:
    """Which patches to flip, so that neighbors agree and every piece that bulges faces out."""
    neighbors: list[list[tuple[int, bool]]] = [[] for _ in patches]
    for a, b in pairs.tolist():
        disagree = backwards.flat[a] == backwards.flat[b]
        neighbors[a // 4].append((b // 4, disagree))
        neighbors[b // 4].append((a // 4, disagree))

    flipped = np.zeros(len(patches), dtype=bool)
    seen = flipped.copy()
    for start in range(len(patches)):
        if seen[start]:
            continue
        seen[start] = True
        piece = [start]
        for patch in piece:
            for other, disagree in neighbors[patch]:
                if not seen[other]:
                    seen[other], flipped[other] = True, flipped[patch] ^ disagree
                    piece.append(other)
        closed = sum(len(neighbors[patch]) for patch in piece) == np.sum(sides[piece] >= 0)
        flipped[piece] ^= _faces_inwards(patches[piece], flipped[piece], closed)
    return flipped


def _faces_inwards(patches: Floats, flipped: Bools, closed: bool) -> bool:
    positions, areas = quadrature(patches)
    areas[flipped] *= -1
    sizes = np.linalg.norm(areas, axis=-1, keepdims=True)
    area = sizes.sum()
    if area == 0:
        return False
    flux = np.sum((positions - np.sum(positions * sizes, axis=(0, 1)) / area) * areas)
    if closed or abs(flux) > _LEAST_BULGE * area**1.5:
        return flux < 0
    return flipped.mean() > 0.5  # a sheet has no outside, so most of it stays as it was written


def _find_creases(patches: Floats, flipped: Bools, pairs: Ints, angle: float) -> Bools:
    # Just inside the border, where a doubled row of control points still has a normal.
    t = np.array([1e-3, 0.5, 1 - 1e-3])
    directions = normals(patches, t, t)
    directions[flipped] *= -1
    middles = np.stack([side[:, 1] for side in sides_of(directions)], axis=1).reshape(-1, 3)
    a, b = middles[pairs.T]
    lengths = np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1)
    creased = np.ones(len(middles), dtype=bool)
    creased[pairs[np.sum(a * b, axis=1) >= cos(angle) * lengths]] = False
    return creased.reshape(-1, 4)
