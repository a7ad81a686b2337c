"""The light topology of a shape: as the grid, but with rings only where its profile bends.

Each band of four patches gets as many rows as keep it as near to the surface as the edges round the
widest ring are. Every row is four lattices, one edge high.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats, expand
from ...geometry.bezier import bernstein
from ...geometry.vectors import TINY, angle, dot, norm, unit
from .grid import Grid
from .layout import Layout, build_layout

# However small a bend is, its rows turn by at most this many times what an edge round it does.
COARSEST_TURN = 4
# Rows on the two sides of a wall do not match, so each may sag by only this share of it.
WALL_SAG = 0.04
# Beside a tight bend, a band gets a ring this near, as a share of it, if that is under the second.
NEAREST_SUPPORT, FURTHEST_SUPPORT = 1 / 64, 1 / 4

# For each band, the values of u at which its rows start.
Rows = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, eq=False)
class Rings:
    grid: Grid
    patches: Floats  # whose bends decide, unless `held` does
    held: Rows = ()
    wall: float = 0  # its thickness, if it has one

    def round_up(self, resolution: int) -> int:
        return resolution

    def rows(self, resolution: int) -> Rows:
        return self.held or _rows(self, resolution)

    def lattices(self, patches: Floats, resolution: int, parts: int = 1) -> Floats:
        band, ends = _ends(self.rows(resolution))
        u = ends[:, :1] + np.diff(ends) * np.linspace(0, 1, parts + 1)
        v = np.linspace(0, 1, resolution * parts + 1)[:: -1 if self.grid.net.flipped[0] else 1]
        along_u, along_v = (bernstein(3, each).astype(patches.dtype) for each in (u, v))
        curves = (along_v @ patches).reshape(-1, 4, 4, 3 * len(v))
        return (along_u[:, None] @ curves[band]).reshape(-1, parts + 1, len(v), 3)

    def layout(self, resolution: int) -> Layout:
        return _layout(self.grid, self.rows(resolution), resolution)


@lru_cache(maxsize=8)
def _rows(rings: Rings, resolution: int) -> Rows:
    # (xyz, control point, band, meridian)
    cubics = rings.patches.reshape(-1, 4, 4, 4, 3)[:, :, :, :3].transpose(4, 2, 0, 1, 3)
    cubics = cubics.reshape(3, 4, -1, 12)
    legs, chord = np.diff(cubics, axis=1), unit(cubics[:, 3:] - cubics[:, :1])
    bends = np.diff(legs, axis=1)
    bend = 0.75 * norm(bends - chord * dot(bends, chord)).max(axis=(0, 2))
    lengths, step = norm(legs).sum(axis=0).mean(axis=1), np.pi / 2 / resolution
    solid = legs + 1e-6 * chord * lengths[:, None]  # a handle of no length makes no turn
    turn = angle(solid[:, :-1], solid[:, 1:]).sum(axis=0).max(axis=1) * (bend > 1e-4 * lengths)
    sag = np.ptp(cubics[:2], axis=(1, 2, 3)).max() / 2 * (1 - np.cos(step / 2))
    sag = min(sag, WALL_SAG * rings.wall or sag)
    needs = np.maximum(np.sqrt(bend / sag), turn / (COARSEST_TURN * step))
    counts = np.ceil(needs - 1e-3).clip(1, 2 * resolution).astype(np.intp)

    # Shading blends the normals of neighboring rows, which would smear a fillet along a wall.
    net, heights, turns = rings.grid.net, lengths / counts, turn / counts
    supports = []
    for side, shift in (3, 1), (1, -1):
        share = np.roll(heights, shift) / (lengths + TINY)
        is_needed = (net.sides[::4, side] >= 0) & ~net.creased[::4, side]
        is_needed &= (np.roll(turns, shift) > step / 2) & (share * counts < FURTHEST_SUPPORT)
        supports.append(
            is_needed * np.minimum(share.clip(NEAREST_SUPPORT), FURTHEST_SUPPORT / counts)
        )
    return tuple(
        tuple(sorted({*(np.arange(count) / count).tolist(), round(first, 4), -round(last, 4) % 1}))
        for count, first, last in zip(counts.tolist(), *(s.tolist() for s in supports), strict=True)
    )


def _ends(rows: Rows) -> tuple[Floats, Floats]:
    """Each row's band, and (rows, 2): the u at which it starts and ends."""
    starts = np.concatenate(rows)
    ends = np.roll(starts, -1)
    return expand(np.array(list(map(len, rows))))[0], np.column_stack([starts, ends + (ends == 0)])


@lru_cache(maxsize=8)
def _layout(grid: Grid, rows: Rows, resolution: int) -> Layout:
    net, (band, ends), around = grid.net, _ends(rows), 4 * resolution
    columns = resolution * np.arange(4)[:, None] + np.arange(resolution + 1)
    keys = around * np.arange(len(band) + 1, dtype=np.int64)[:, None, None] + columns % around
    for ring, is_pole in (0, net.sides[0, 3] < 0), (-1, net.sides[-1, 1] < 0):
        keys[ring] = keys[ring, 0, 0] if is_pole else keys[ring]
    if net.indices[0, 0, 0] == net.indices[-4, -1, 0]:
        keys[-1] = keys[0]
    keys = np.stack([keys[:-1], keys[1:]], axis=2)

    top = np.array(grid.latitudes)[band, None]
    down = top + ends * np.diff(grid.latitudes)[band, None]
    uvs = np.stack(np.broadcast_arrays(columns[:, None] / around, 1 - down[:, None, :, None]), -1)
    creased = np.zeros((len(band), 4, 4), dtype=bool)
    for side, end in (3, 0), (1, 1):
        creased[..., side] = (net.creased[::4, side][band] & (ends[:, end] == end))[:, None]
    keys, uvs = keys.reshape(-1, 2, resolution + 1), uvs.reshape(-1, 2, resolution + 1, 2)
    if net.flipped[0]:  # a row is not square, and so is turned over by running the other way round
        keys, uvs = keys[:, :, ::-1], uvs[:, :, ::-1]
    return build_layout(keys, uvs, None, creased.reshape(-1, 4))
