"""Moving control points, kept as offsets from where the parameters or the file put them.

A shape's offsets are fractions of its half extents, so edits grow and shrink with it.

Smoothness is a set of linear ties between offsets. Wherever three control points lie in line across
a border they stay in line and in proportion, and a flat ring around a pole stays flat. Points that
the user holds stay put if the ties allow it; the others move as little as they can.
"""

from functools import lru_cache

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import CurvesmithError
from .placement import placed
from .solids.solid import Solid
from .surface.net import Net, shared_sides, sides_of
from .surface.surface import MAX_COORDINATE, Surface

# The sine of the largest bend that counts as straight: patch files often have only four digits.
_STRAIGHT = 2e-3
# A few float32 steps, since Blender stores both the points being dragged and the offsets.
_ROUNDING = 5e-7
# Bicubic ties form small clusters and settle in some tens of steps; lower degrees chain further.
_MAX_STEPS = 500


def apply_edits(base: Surface, offsets: Floats, *, smooth: bool, symmetric: bool) -> Surface:
    """`base` with its control points moved by `offsets`, as far as the options allow."""
    _check(base, offsets)
    offsets = _constrain(base, offsets, np.zeros(len(offsets), dtype=bool), smooth, symmetric)
    points = base.points + offsets * _unit(base)
    _check(base, points)
    return base._with_points(points)


def drag(base: Surface, before: Floats, after: Floats, *, smooth: bool, symmetric: bool) -> Floats:
    """The offsets once the user has moved some control points from `before` to `after`."""
    _check(base, after)
    held = np.abs(after - before).max(axis=1) > _ROUNDING * np.abs(before).max()
    offsets = (np.where(held[:, None], after, before) - base.points) / _unit(base)
    return _constrain(base, offsets, held, smooth, symmetric)


def transformed(surface: Surface, matrix: Floats) -> Surface:
    """`surface` under an affine 4 × 4 matrix."""
    moved = Surface(placed(surface.patches, matrix))
    moved.is_revolved = surface.is_revolved
    return moved


def _check(base: Surface, points: Floats) -> None:
    if points.shape != base.points.shape:
        raise CurvesmithError(f"Expected {len(base.points)} control points, not {len(points)}")
    if not np.all(np.abs(points) <= MAX_COORDINATE):
        raise CurvesmithError(f"Control points must be finite and within ±{MAX_COORDINATE:g}")


def _unit(base: Surface) -> Floats:
    return base.half_extents if isinstance(base, Solid) else np.ones(3)


def _constrain(
    base: Surface, offsets: Floats, held: Bools, smooth: bool, symmetric: bool
) -> Floats:
    if symmetric and isinstance(base, Solid):
        offsets, held = _make_symmetric(base, offsets, held)
    if smooth:
        members, weights = _ties(base)
        offsets = _settle(offsets, members, weights * ~held[members], weights)
        offsets = _settle(offsets, members, weights, weights)
    return offsets


def _make_symmetric(base: Solid, offsets: Floats, held: Bools) -> tuple[Floats, Bools]:
    """Each ring follows its held points, or its average, outwards and along the axis."""
    numbers = base.form.numbers
    is_pole = numbers[:, 0] == numbers[:, 1]
    rings = numbers[~is_pole]
    sections = base.form.points[rings, :2]
    section = sections[sections[:, 0, 0].argmax()]
    ring_held = held[rings].any(axis=1, keepdims=True)
    leaders = held[rings] | ~ring_held
    shares = leaders / leaders.sum(axis=1, keepdims=True)
    outwards = np.sum(offsets[rings, :2] * section, axis=-1) / np.sum(section**2, axis=-1)
    offsets, held = offsets.copy(), held.copy()
    offsets[rings, :2] = np.sum(outwards * shares, axis=1)[:, None, None] * section
    offsets[rings, 2] = np.sum(offsets[rings, 2] * shares, axis=1, keepdims=True)
    offsets[numbers[is_pole, 0], :2] = 0
    held[rings] = ring_held
    return offsets, held


@lru_cache(maxsize=4)
def _ties(base: Surface) -> tuple[Ints, Floats]:
    """A tie is four control points and four weights, and holds if the weighted offsets cancel."""
    points = base.points / _unit(base)
    ties = [_border_ties(points, base.net), *_pole_ties(points, base.net)]
    members, weights = zip(*ties, strict=True)
    return np.concatenate(members), np.concatenate(weights)


def _border_ties(points: Floats, net: Net) -> tuple[Ints, Floats]:
    borders, insides = sides_of(net.indices), sides_of(net.indices, inset=1)
    triples = [np.empty((0, 3), dtype=int)]
    for pair in shared_sides(net.sides).tolist():
        (patch, side), (other, other_side) = (divmod(number, 4) for number in pair)
        step = 1 if net.backwards[patch, side] == net.backwards[other, other_side] else -1
        rows = [insides[side][patch], borders[side][patch], insides[other_side][other, ::step]]
        triples.append(np.column_stack(rows))
    members = np.concatenate(triples)
    first, second = np.diff(points[members], axis=1).swapaxes(0, 1)
    a, b = np.linalg.norm(first, axis=1), np.linalg.norm(second, axis=1)
    in_line = np.linalg.norm(first * b[:, None] - second * a[:, None], axis=1) < _STRAIGHT * a * b
    share = a[in_line] / (a + b)[in_line]
    weights = np.column_stack([1 - share, -np.ones_like(share), share, np.zeros_like(share)])
    return members[in_line][:, [0, 1, 2, 2]], weights


def _pole_ties(points: Floats, net: Net) -> list[tuple[Ints, Floats]]:
    rings: dict[int, set[int]] = {}
    borders, insides = sides_of(net.indices), sides_of(net.indices, inset=1)
    for patch, side in np.argwhere(net.sides < 0).tolist():
        rings.setdefault(int(borders[side][patch, 0]), set()).update(insides[side][patch].tolist())
    ties = []
    for pole, neighbors in rings.items():
        ring = np.array(sorted(neighbors))
        spokes = points[ring] - points[pole]
        # Every spoke is written as a blend of the longest and the one most across it.
        first = np.linalg.norm(spokes, axis=1).argmax()
        second = np.linalg.norm(np.cross(spokes, spokes[first]), axis=1).argmax()
        frame = spokes[[first, second]]
        blend = spokes @ np.linalg.pinv(frame)
        if np.abs(blend @ frame - spokes).max() < _STRAIGHT * np.abs(frame).max():
            members = np.column_stack(np.broadcast_arrays(ring[first], ring[second], pole, ring))
            weights = np.column_stack([blend, 1 - blend.sum(axis=1), -np.ones(len(ring))])
            ties.append((members, weights))
    return ties


def _settle(offsets: Floats, members: Ints, free_weights: Floats, weights: Floats) -> Floats:
    """The least change to the free points that best meets the ties, by conjugate gradients."""

    def strain(moves: Floats, weights: Floats) -> Floats:
        return np.einsum("tm,tmx->tx", weights, moves[members])

    def pull(strains: Floats) -> Floats:
        parts = (free_weights * axis[:, None] for axis in strains.T)
        return np.column_stack(
            [np.bincount(members.ravel(), part.ravel(), len(offsets)) for part in parts]
        )

    left = -strain(offsets, weights)
    direction = gradient = pull(left)
    settled = (1e-10 * np.abs(offsets).max()) ** 2
    for _ in range(_MAX_STEPS):
        slope = np.sum(gradient**2)
        if slope <= settled:
            break
        change = strain(direction, free_weights)
        step = slope / np.sum(change**2)
        offsets, left = offsets + step * direction, left - step * change
        gradient = pull(left)
        direction = gradient + direction * (np.sum(gradient**2) / slope)
    return offsets
