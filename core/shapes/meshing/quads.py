"""The all-quad topology of a shape: a subdivided cube laid over the eight patches.

Each patch is a triangle and takes one corner of the cube, so it holds three square lattices and
its borders are edge loops. A pole is an ordinary vertex of four quads. The spacing is even for a
shape's default proportions, and stays fixed so that vertices do not slide when those are animated.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.bezier import bernstein
from ..solids.catalogue import SHAPES
from ..surface.patches import normals
from ..surface.revolution import PATCH_INDICES
from .layout import Layout, build_layout

# For each face of the cube: its outward axis, the directions that run right and up in the picture,
# and its center there. The faces unfold into a cross.
_CROSS = (
    ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 4)),
    ((0, 1, 0), (-1, 0, 0), (0, 0, 1), (3, 4)),
    ((-1, 0, 0), (0, -1, 0), (0, 0, 1), (5, 4)),
    ((0, -1, 0), (1, 0, 0), (0, 0, 1), (7, 4)),
    ((0, 0, 1), (-1, 0, 0), (0, -1, 0), (3, 6)),
    ((0, 0, -1), (-1, 0, 0), (0, 1, 0), (3, 2)),
)
_QUARTER_TURN = np.array([(0, 1, 0), (-1, 0, 0), (0, 0, 1)])
_STRIPS = 256  # as fine as a lattice gets


@dataclass(frozen=True)
class Quads:
    shape: str

    def round_up(self, resolution: int) -> int:
        """Two lattices meet along each side of a patch, so the resolution is even."""
        return resolution + resolution % 2

    def lattices(self, patches: Floats, resolution: int, parts: int = 1) -> Floats:
        steps = resolution * parts // 2
        samples = _basis(self.shape, steps) @ patches.reshape(8, 16, 3)
        return samples.reshape(24, steps + 1, steps + 1, 3)

    def layout(self, resolution: int) -> Layout:
        return _layout(resolution // 2)


def cube_corner(steps: int) -> Ints:
    """The whole-number points (3, i, j, xyz) on a cube's three faces in the first octant."""
    i, j = np.mgrid[: steps + 1, : steps + 1]
    face = np.stack([np.full_like(i, steps), i, j], axis=-1)
    return np.stack([np.roll(face, axis, axis=-1) for axis in range(3)])


@lru_cache(maxsize=8)
def _layout(steps: int) -> Layout:
    upper = [cube_corner(steps) @ np.linalg.matrix_power(_QUARTER_TURN, k) for k in range(4)]
    points = np.concatenate(upper + [corner * (1, 1, -1) for corner in upper])
    keys = (points + steps) @ (2 * steps + 1) ** np.arange(3, dtype=np.int64)
    uvs = np.empty((*keys.shape, 2))
    for outward, right, up, center in _CROSS:
        on_face = points[:, 0, 0] @ outward == steps
        uvs[on_face] = (points[on_face] @ np.transpose([right, up]) / steps + center) / 8
    return build_layout(keys, uvs, flipped=np.arange(24) >= 12)


@lru_cache(maxsize=4)
def _basis(shape: str, steps: int) -> Floats:
    """The weights (patch, sample, 16) of each patch's control points."""
    # Equal angles, not equal steps on the cube, keep the quads of a sphere within 30 % in area.
    x, y, z = np.tan(cube_corner(steps).reshape(-1, 3).T * np.pi / 4 / steps)
    cap = 1 - z / np.sqrt(x * x + y * y + z * z)  # the share of a hemisphere above the sample
    around = np.arctan2(y, x) / (np.pi / 2)

    (upper, lower), quarters = _strip_areas(shape)
    # A cap's area starts as a square, and its root is the better one to interpolate.
    down = [_share(cap, upper, power=0.5), 1 - _share(cap, lower[::-1], power=0.5)]
    along_u = [bernstein(3, u)[:, :, None] for u in down]
    along_v = [bernstein(3, _share(around, strips, power=1))[:, None] for strips in quarters]
    basis = np.empty((8, len(x), 4, 4), dtype=np.float32)
    for patch in range(8):
        basis[patch] = along_u[patch // 4] * along_v[patch % 4]
    return basis.reshape(8, -1, 16)


@cache
def _strip_areas(shape: str) -> tuple[Floats, Floats]:
    """The areas of thin strips down each half of the default shape, and around each quarter.

    Neighboring patches must space their common border alike, so they are summed.
    """
    kind = SHAPES[shape]
    patches = kind.draw(*(proportion.default for proportion in kind.proportions))[PATCH_INDICES]
    middles = (np.arange(_STRIPS) + 0.5) / _STRIPS
    areas = np.linalg.norm(normals(patches, middles, middles), axis=-1)
    areas = areas.reshape(2, 4, _STRIPS, _STRIPS)
    return areas.sum(axis=(1, 3)), areas.sum(axis=(0, 2))


def _share(shares: Floats, strips: Floats, power: float) -> Floats:
    """The parameters at which the running total of `strips` reaches `shares` of the whole."""
    totals = np.concatenate([[0], np.cumsum(strips)])
    return np.interp(shares**power, (totals / totals[-1]) ** power, np.linspace(0, 1, len(totals)))
