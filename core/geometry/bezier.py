"""Polynomial Bézier curves of any degree, shared by patches, q-curves and splines."""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats


def bernstein(degree: int, t: ArrayLike) -> Floats:
    """C(n, i) tⁱ (1 − t)ⁿ⁻ⁱ, shaped (*t.shape, n + 1)."""
    t = np.asarray(t, dtype=float)[..., None]
    i = np.arange(degree + 1)
    binomials = np.array([comb(degree, k) for k in range(degree + 1)], dtype=float)
    return binomials * t**i * (1 - t) ** (degree - i)


def split(points: Floats, t: float | Floats) -> tuple[Floats, Floats]:
    """The parts over [0, t] and [t, 1], by de Casteljau. Control points run along axis 0."""
    before, after = [points[0]], [points[-1]]
    while len(points) > 1:
        points = (1 - t) * points[:-1] + t * points[1:]
        before.append(points[0])
        after.append(points[-1])
    return np.stack(before), np.stack(after[::-1])
