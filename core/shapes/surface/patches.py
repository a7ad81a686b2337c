"""Tensor-product Bézier patches, held as one array (patch, u, v, xyz)."""

from functools import cache, lru_cache
from math import ceil, isqrt

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...arrays import Floats
from ...geometry.bezier import bernstein

# Along each side of a patch: enough for the area of a shape to six digits.
_GAUSS_POINTS = 24
# Many patches are small ones, which need fewer points; this keeps a panel's redraw quick.
_GAUSS_BUDGET = 200_000


def evaluate(patches: Floats, u: Floats, v: Floats) -> Floats:
    """Every patch at every pair of u and v, shaped (patch, u, v, xyz)."""
    rows, columns = patches.shape[1:3]
    return _blend(patches, bernstein(rows - 1, u), bernstein(columns - 1, v))


def evaluate_evenly(patches: Floats, steps: int) -> Floats:
    """As `evaluate`, from 0 to 1 both ways."""
    return _blend(patches, *(_even_basis(count - 1, steps) for count in patches.shape[1:3]))


@lru_cache(maxsize=32)
def _even_basis(degree: int, steps: int) -> Floats:
    return bernstein(degree, np.linspace(0, 1, steps + 1))


def _blend(patches: Floats, along_u: Floats, along_v: Floats) -> Floats:
    count, rows = patches.shape[:2]
    along_u, along_v = along_u.astype(patches.dtype), along_v.astype(patches.dtype)
    curves = (along_v @ patches).reshape(count, rows, -1)
    return (along_u @ curves).reshape(count, len(along_u), len(along_v), -1)


def normals(patches: Floats, u: Floats, v: Floats) -> Floats:
    """∂/∂u × ∂/∂v, shaped like `evaluate`. Its length is the area per unit of u and v."""
    du = np.diff(patches, axis=1) * (patches.shape[1] - 1)
    dv = np.diff(patches, axis=2) * (patches.shape[2] - 1)
    return np.cross(evaluate(du, u, v), evaluate(dv, u, v))


def bounds(patches: Floats) -> Floats:
    """The lowest and the highest coordinates of the surface, to about seven digits."""
    t = np.linspace(0, 1, 17)
    coarse, found = evaluate(patches, t, t), np.empty((2, 3))
    for end, axis in np.ndindex(2, 3):
        sign = 2 * end - 1
        values = sign * coarse[..., axis].reshape(len(patches), -1)
        # The extreme may be across a border from the best sample, so several patches are searched.
        best = np.argsort(values.max(axis=1))[-8:]
        places = t[np.array(np.divmod(values[best].argmax(axis=1), len(t)))]
        for reach in (1 / 8, 1 / 64):
            near = np.clip(places[..., None] + reach * (t - 0.5), 0, 1)
            u, v = (bernstein(n - 1, at) for n, at in zip(patches.shape[1:3], near, strict=True))
            values = (sign * u @ patches[best, ..., axis] @ v.swapaxes(1, 2)).reshape(len(best), -1)
            steps = np.array(np.divmod(values.argmax(axis=1), len(t)))
            places = np.take_along_axis(near, steps[..., None], axis=2)[..., 0]
        found[end, axis] = sign * values.max()
    return found


def quadrature(patches: Floats, points: int = 0) -> tuple[Floats, Floats]:
    """Positions and vector areas, each (patch, sample, xyz), whose sums are surface integrals."""
    exact_for_volume = ceil(1.5 * (max(patches.shape[1:3]) - 1))
    affordable = min(_GAUSS_POINTS, isqrt(_GAUSS_BUDGET // len(patches)))
    t, weights = _gauss_rule(points or max(exact_for_volume, affordable))
    areas = normals(patches, t, t) * np.outer(weights, weights)[..., None]
    return evaluate(patches, t, t).reshape(len(patches), -1, 3), areas.reshape(len(patches), -1, 3)


@cache
def _gauss_rule(count: int) -> tuple[Floats, Floats]:
    nodes, weights = leggauss(count)
    return (nodes + 1) / 2, weights / 2


def elevate(patch: Floats, degree: int) -> Floats:
    """The same patch (u, v, xyz) with `degree` in both directions."""
    for _ in "uv":
        while len(patch) <= degree:
            share = (np.arange(1, len(patch)) / len(patch))[:, None, None]
            inner = share * patch[:-1] + (1 - share) * patch[1:]
            patch = np.concatenate([patch[:1], inner, patch[-1:]])
        patch = patch.swapaxes(0, 1)
    return patch
