"""The grid topology, for any patches: one lattice on each, at even steps of u and v."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import ceil, sqrt

import numpy as np

from ...arrays import Floats, Ints
from ..surface.net import Net, sides_of
from ..surface.patches import evaluate_evenly
from .layout import Layout, build_layout

# Between the tiles of a UV atlas, as a fraction of a tile, so that baked textures do not bleed.
_ATLAS_MARGIN = 0.03


@dataclass(frozen=True)
class Grid:
    """With `latitudes` the UVs are a world map. With no `uvs` either, each patch has a tile."""

    net: Net
    latitudes: tuple[float, ...] = ()  # from 0 at the top of the picture to 1
    uvs: bytes = b""  # or each bicubic patch's control points in the picture, as float32

    def round_up(self, resolution: int) -> int:
        return max(resolution, self.net.least_resolution)

    def lattices(self, patches: Floats, resolution: int, parts: int = 1) -> Floats:
        """Their samples, with each edge of the mesh cut into `parts`."""
        return evaluate_evenly(patches, resolution * parts)

    def layout(self, resolution: int) -> Layout:
        return _layout(self, resolution)


@lru_cache(maxsize=8)
def _layout(grid: Grid, resolution: int) -> Layout:
    net = grid.net
    t = np.linspace(0, 1, resolution + 1)
    tile = np.stack(np.meshgrid(t, 1 - t), axis=-1)  # u runs down the picture and v across it
    if grid.uvs:
        uvs = evaluate_evenly(np.frombuffer(grid.uvs, np.float32).reshape(-1, 4, 4, 2), resolution)
    else:
        uvs = _world_map(tile, grid.latitudes) if grid.latitudes else _atlas(tile, net)
    return build_layout(border_keys(net, resolution), uvs, net.flipped, net.creased)


def border_keys(net: Net, resolution: int) -> Ints:
    """A corner is named by its control point, and a border sample by its side and its step."""
    size = resolution + 1
    first_side_key = net.indices.max() + 1
    keys = np.zeros((len(net.indices), size, size), dtype=np.int64)
    steps = np.arange(size)
    for side, (row, points) in enumerate(zip(sides_of(keys), sides_of(net.indices), strict=True)):
        number, backwards = net.sides[:, side, None], net.backwards[:, side, None]
        along = first_side_key + number * size + np.where(backwards, steps[::-1], steps)
        row[:] = np.where(number < 0, points[:, :1], along)
        row[:, [0, -1]] = points[:, [0, -1]]
    return keys


def _world_map(tile: Floats, latitudes: tuple[float, ...]) -> Floats:
    bands = [(1 - bottom, bottom - top) for top, bottom in pairwise(latitudes)]
    origins = np.array([(column / 4, low) for low, _ in bands for column in range(4)])
    sizes = np.repeat([(1 / 4, height) for _, height in bands], 4, axis=0)
    return origins[:, None, None] + tile * sizes[:, None, None]


def _atlas(tile: Floats, net: Net) -> Floats:
    across = ceil(sqrt(len(net.indices)))
    row, column = np.divmod(np.arange(len(net.indices)), across)
    origins = np.column_stack([column, across - 1 - row])
    tiles = np.where(net.flipped[:, None, None, None], tile[:, ::-1], tile)  # never mirrored
    return (origins[:, None, None] + _ATLAS_MARGIN + tiles * (1 - 2 * _ATLAS_MARGIN)) / across
