"""Points spread evenly over triangles or edges, and the frame in which they are fitted."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..errors import CurvesmithError

# Multiples of these, modulo 1, fill a square evenly: the inverse powers of the plastic number.
_EVEN_STEPS = np.array([0.7548776662466927, 0.5698402909980532])


@dataclass(frozen=True)
class Frame:
    """On the principal axes of some points, widest first, with their RMS radius as the unit."""

    center: Floats
    axes: Floats  # rows, right-handed
    unit: float
    spreads: Floats  # the standard deviation along each axis

    @classmethod
    def of(cls, points: Floats) -> "Frame":
        center = points.mean(axis=0)
        variances, axes = np.linalg.eigh(np.cov((points - center).T, bias=True))
        variances, axes = variances[::-1].clip(0), axes.T[::-1]
        # With signs taken from the points, the fit does not depend on how the source is turned.
        axes = (
            axes * np.where(np.sum(((points - center) @ axes.T) ** 3, axis=0) < 0, -1, 1)[:, None]
        )
        axes[2] = np.cross(axes[0], axes[1])
        unit = float(np.sqrt(variances.sum()))
        return cls(center, axes, unit, np.sqrt(variances) / unit)

    def inwards(self, points: Floats) -> Floats:
        """From rows in the source's space to what `feet` works on: (xyz, point) in float32."""
        return (self.axes @ (points - self.center).T / self.unit).astype(np.float32)

    def outwards(self, points: Floats) -> Floats:
        return self.unit * points @ self.axes + self.center


def over_triangles(vertices: Floats, triangles: Ints, count: int) -> Floats:
    a, b, c = (vertices[corner] for corner in triangles.T)
    chosen = in_proportion(np.linalg.norm(np.cross(b - a, c - a), axis=1), count)[0]
    shares = np.arange(1, count + 1)[:, None] * _EVEN_STEPS % 1
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    a, b, c = a[chosen], b[chosen], c[chosen]
    return a + shares[:, :1] * (b - a) + shares[:, 1:] * (c - a)


def along_edges(vertices: Floats, edges: Ints, count: int) -> Floats:
    a, b = (vertices[end] for end in edges.T)
    chosen, shares = in_proportion(np.linalg.norm(b - a, axis=1), count)
    return a[chosen] + shares[:, None] * (b - a)[chosen]


def in_proportion(sizes: Floats, count: int) -> tuple[Ints, Floats]:
    """The items at `count` even steps along their sizes laid end to end, and how far into each."""
    ends = np.cumsum(sizes, dtype=float)
    if not len(ends) or ends[-1] == 0:
        raise CurvesmithError("There is nothing to fit: the source has no size")
    steps = (np.arange(count) + 0.5) / count * ends[-1]
    chosen = np.searchsorted(ends, steps)
    return chosen, 1 - (ends[chosen] - steps) / sizes[chosen]
