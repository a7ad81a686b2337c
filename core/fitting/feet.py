"""The nearest places on eight patches to given points.

A place is (u, v): u runs from 0 at the top pole to 2 at the bottom one, and v from 0 to 4 around.
For speed, points are float32 and lie along the last axis: (xyz, point).
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..geometry.cubics import TO_POWER
from ..geometry.vectors import TINY, cross
from ..shapes.surface.revolution import RINGS, ROWS

# The search starts from the nearest of these places. An outline's plane holds v = 0 and v = 2.
_U = np.array([0.01, *np.arange(0.05, 2, 0.1), 1.99], np.float32)
_V = np.arange(32, dtype=np.float32) / 8
# At a pole itself there is no direction around, and so no normal.
_BESIDE_POLE = 1e-3
_MAX_STEP = 0.1, 0.3
_BLOCK = 256  # points compared at a time, which keeps their distances in the processor's cache


@dataclass(frozen=True)
class Feet:
    places: tuple[Floats, Floats]
    gaps: Floats  # from each foot to its point
    normals: Floats  # of length 1
    down: Floats  # (7, point): the share of each row of the net
    around: Floats  # (12, point): that of each column

    def patches(self) -> Ints:
        """The one that each foot is on."""
        u, v = self.places
        return 4 * (u >= 1) + np.minimum(v, 3).astype(np.intp)

    def shares(self) -> Floats:
        """How much each control point moves each foot, shaped (62, point)."""
        rings = (self.down[1:-1, None] * self.around).reshape(RINGS.size, -1)
        return np.vstack([self.down[:1], rings, self.down[-1:]])


def find_feet(net: Floats, points: Floats, steps: int, start: Feet | None = None) -> Feet:
    """By `steps` of Gauss-Newton from `start`, or else from a lattice. `net` is (62, 3)."""
    if start:
        u, v = start.places
    else:
        row, column = np.divmod(nearest(_lattice(net).reshape(3, -1), points), len(_V))
        u, v = _U[row], _V[column]
    rows = net[ROWS].transpose(2, 0, 1).reshape(-1, 12).astype(np.float32)
    while True:
        down, around = _basis(u, 2, 7), _basis(v, 4, 12)
        meridians, sideways = (rows @ around).reshape(2, 3, 7, -1)
        positions, du = np.einsum("xrn,drn->dxn", meridians, down)
        dv, gaps = np.einsum("xrn,rn->xn", sideways, down[0]), points - positions
        if not steps:
            normals = cross(du, dv)
            normals /= np.sqrt(dot(normals, normals)) + TINY
            return Feet((u, v), gaps, normals, down[0], around[0])
        steps -= 1
        uu, uv, vv, a, b = dot(du, du), dot(du, dv), dot(dv, dv), dot(gaps, du), dot(gaps, dv)
        # Gauss-Newton overshoots by the gap times the curvature, so it is damped by about that.
        caution = np.sqrt(dot(gaps, gaps) * vv)
        uu, vv = 1.001 * uu + caution, vv + caution
        determinant = uu * vv - uv**2 + TINY
        u = u + ((a * vv - b * uv) / determinant).clip(-_MAX_STEP[0], _MAX_STEP[0])
        v = v + ((b * uu - a * uv) / determinant).clip(-_MAX_STEP[1], _MAX_STEP[1])
        v = v + np.float32(2) * ((u < 0) | (u > 2))  # over a pole, and down the other side
        u, v = (2 - np.abs(2 - np.abs(u))).clip(_BESIDE_POLE, 2 - _BESIDE_POLE), v % 4


def distances(net: Floats, points: Floats) -> Floats:
    """Never too small: each is the distance to some place on the surface."""
    tries = [find_feet(net, points, 2)]
    for _ in range(2):
        tries.append(find_feet(net, points, 2, tries[-1]))
    return np.sqrt(np.min([dot(feet.gaps, feet.gaps) for feet in tries], axis=0))


def _lattice(net: Floats) -> Floats:
    """Positions all over the surface, shaped (xyz, u, v)."""
    return (_DOWN[0].T @ net[ROWS].transpose(2, 0, 1) @ _AROUND[0]).astype(np.float32)


def nearest(candidates: Floats, points: Floats) -> Ints:
    """Each point's nearest candidate. Both must be near the origin, for float32's sake."""
    lifted = np.vstack([candidates, dot(candidates, candidates) / -2])
    rows = np.vstack([points, np.ones_like(points[0])]).T
    blocks = (rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK))
    return np.concatenate([(block @ lifted).argmax(axis=1) for block in blocks])


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...xn,...xn->...n", a, b)


def _basis(x: Floats, cubics: int, width: int) -> Floats:
    """The shares of `width` points in a chain of cubics, and their slopes: (2, width, len(x))."""
    cubic = np.minimum(np.floor(x), cubics - 1)
    t = x - cubic
    square = t * t
    own = _BERNSTEIN @ np.array([np.ones_like(t), t, square, square * t])
    basis = np.zeros((2, 3 * cubics + 1, len(x)), np.float32)
    for index in range(cubics):
        basis[:, 3 * index : 3 * index + 4] += own * (cubic == index).astype(np.float32)
    if width == 3 * cubics:  # the chain ends where it began
        basis[:, 0] += basis[:, -1]
    return basis[:, :width]


# From 1, t, t² and t³ to the cubic Bernstein polynomials, and to their slopes.
_BERNSTEIN = np.array([TO_POWER.T, TO_POWER.T @ np.diag([1, 2, 3], -1)], np.float32)
_DOWN, _AROUND = _basis(_U, 2, 7), _basis(_V, 4, 12)
