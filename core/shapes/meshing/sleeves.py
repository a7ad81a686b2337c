"""The all-quad topology of any profile: half a cube over each pole, and a grid between them.

A patch at a pole holds three square lattices, as in `quads`, and every other patch four.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.bezier import bernstein
from ..surface.net import sides_of
from .grid import Grid, border_keys
from .layout import Layout, build_layout
from .quads import cube_corner

_SIDE_UVS = 0.75  # the bands' share of the picture; each cap has a square above them


@dataclass(frozen=True)
class Sleeves:
    grid: Grid

    def round_up(self, resolution: int) -> int:
        return resolution + resolution % 2

    def lattices(self, patches: Floats, resolution: int, parts: int = 1) -> Floats:
        steps, found = resolution * parts // 2, []
        for band, pole in zip(patches.reshape(-1, 4, 16, 3), self._poles(), strict=True):
            found.append((_basis(pole, steps) @ band).reshape(-1, steps + 1, steps + 1, 3))
        return np.concatenate(found)

    def layout(self, resolution: int) -> Layout:
        return _layout(self, resolution // 2)

    def _poles(self) -> list[int | None]:
        """For each band, the u at which it has a pole."""
        return [
            0 if side[3] < 0 else 1 if side[1] < 0 else None for side in self.grid.net.sides[::4]
        ]


def _places(pole: int | None, steps: int) -> tuple[Floats, Floats]:
    """The u and v of a patch's lattices, each (lattice, i, j)."""
    if pole is None:
        i, j = np.mgrid[: steps + 1, : steps + 1] / (2 * steps)
        return np.stack([i, i, i + 0.5, i + 0.5]), np.stack([j, j + 0.5, j, j + 0.5])
    x, y, z = np.moveaxis(np.tan(cube_corner(steps) * np.pi / 4 / steps), -1, 0)
    down = np.arctan2(np.hypot(x, y), z) / (np.pi / 2)
    return abs(pole - down), np.arctan2(y, x) / (np.pi / 2)


@lru_cache(maxsize=3)
def _basis(pole: int | None, steps: int) -> Floats:
    u, v = (bernstein(3, place.ravel()).astype(np.float32) for place in _places(pole, steps))
    return (u[:, :, None] * v[:, None]).reshape(-1, 16)


@lru_cache(maxsize=8)
def _layout(sleeves: Sleeves, steps: int) -> Layout:
    net, poles, size = sleeves.grid.net, sleeves._poles(), 2 * steps + 1
    on_sides = border_keys(net, 2 * steps)
    own = on_sides.max() + 1 + np.arange(on_sides.size, dtype=np.int64).reshape(on_sides.shape)
    for row, keys in zip(sides_of(own), sides_of(on_sides), strict=True):
        row[:] = keys
    parts = []
    for patch, keys in enumerate(own):
        (band, quarter), pole = divmod(patch, 4), poles[patch // 4]
        u, v = _places(pole, steps)
        found = keys[np.rint(u * (size - 1)).astype(int), np.rint(v * (size - 1)).astype(int)]
        if pole is None:
            top, bottom = sleeves.grid.latitudes[band : band + 2]
            uvs = np.stack([(quarter + v) / 4, _SIDE_UVS * (1 - top - u * (bottom - top))], axis=-1)
        else:
            # The three lattices meet along lines that are no rows of the patch's own grid.
            inner = -1 - cube_corner(steps) @ size ** np.arange(3, dtype=np.int64) - pole * size**3
            is_inner = (cube_corner(steps) > 0).all(axis=-1)
            found = np.where(is_inner, 4 * inner + quarter, found)
            spot = abs(pole - u) * np.exp((-1) ** pole * 0.5j * np.pi * (quarter + v))
            uvs = (np.stack([spot.real, spot.imag], axis=-1) + np.array([1 + 2 * pole, 7])) / 8
        flipped = np.full(len(u), net.flipped[patch] ^ (pole == 1))
        parts.append((found, uvs, flipped, _creases(u, net.creased[patch])))
    keys, uvs, flipped, creased = (np.concatenate(part) for part in zip(*parts, strict=True))
    return build_layout(keys, uvs, flipped, creased)


def _creases(u: Floats, creased: Bools) -> Bools:
    """Which sides of each lattice lie along a sharp ring."""
    sides = np.stack(sides_of(u), axis=1)
    first, last = (np.isclose(sides, end).all(axis=2) for end in (0, 1))
    return first & creased[3] | last & creased[1]
