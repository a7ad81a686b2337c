"""Points spread evenly over a source, and the frame in which they are fitted."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import CurvesmithError

# Multiples of these, modulo 1, fill a square evenly: the inverse powers of the plastic number.
_EVEN_STEPS = np.array([0.7548776662466927, 0.5698402909980532])
MAX_MEASURED_VERTICES = 20_000
# A disc that holds this many samples, where they are sparser than in most of the source, is all
# but never empty.
_NEIGHBORS, _SPARSE, _PROBES = 12, 0.8, 100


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


@dataclass(frozen=True, eq=False)
class Scan:
    """A mesh or a point cloud, and the points that stand for it.

    Those are even samples, and then a mesh's vertices, since it is furthest off at one of them.
    """

    vertices: Floats
    triangles: Ints
    points: Floats
    is_sample: Bools
    anchors: Ints  # for each point, a vertex that it is joined to
    spacing: float  # no place on the source is further than this from a sample

    @classmethod
    def of(cls, vertices: Floats, triangles: Ints, count: int) -> "Scan":
        if len(triangles):
            points, faces = over_triangles(vertices, triangles, count)
            corners = some_corners(triangles)
            anchors = np.append(triangles[faces, 0], corners)
        else:
            anchors, corners = np.random.default_rng(0).permutation(len(vertices))[:count], []
            points = vertices[anchors]
        every = np.vstack([points, vertices[corners]])
        is_sample = np.arange(len(every)) < len(points)
        return cls(vertices, triangles, every, is_sample, anchors, _spacing(points))


def _spacing(points: Floats) -> float:
    probes = points[np.linspace(0, len(points) - 1, _PROBES).astype(np.intp)]
    radii = [np.partition(np.sum((points - p) ** 2, 1), _NEIGHBORS)[_NEIGHBORS] for p in probes]
    return float(np.quantile(radii, _SPARSE) ** 0.5)


def some_corners(cells: Ints) -> Ints:
    """The vertices in use, or an even choice of them."""
    used = np.flatnonzero(np.bincount(cells.ravel()))
    return used[:: -(-len(used) // MAX_MEASURED_VERTICES)]


def over_triangles(vertices: Floats, triangles: Ints, count: int) -> tuple[Floats, Ints]:
    """Points, and the triangle that each lies on."""
    a, b, c = (vertices[corner] for corner in triangles.T)
    chosen = in_proportion(np.linalg.norm(np.cross(b - a, c - a), axis=1), count)[0]
    shares = np.arange(1, count + 1)[:, None] * _EVEN_STEPS % 1
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    a, b, c = a[chosen], b[chosen], c[chosen]
    return a + shares[:, :1] * (b - a) + shares[:, 1:] * (c - a), chosen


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
