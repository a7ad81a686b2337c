"""Surfaces made of Bézier patches, and the meshes that are sampled from them."""

from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import isqrt
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints
from ...errors import CurvesmithError
from ..meshing.deviation import chord_deviation, refinement, resolution_within
from ..meshing.grid import Grid
from ..meshing.layout import Layout
from ..meshing.quads import Quads
from ..meshing.rings import Rings
from ..meshing.sleeves import Sleeves
from ..parameters import DEVIATION, MAX_RESOLUTION, RESOLUTION, TOPOLOGY
from .net import connect, weld
from .patches import quadrature

MAX_PATCHES = 10_000
MAX_DEGREE = 15
MAX_FACES = 8 * MAX_RESOLUTION**2
# Beyond this, areas overflow the float32 that Blender computes them in.
MAX_COORDINATE = 1e9

Topology = Grid | Quads | Rings | Sleeves


@dataclass(frozen=True, eq=False)
class Mesh:
    """A welded mesh whose faces wind counterclockwise seen from outside. `layout` is internal."""

    vertices: Floats  # (vertex, xyz), float32
    resolution: int
    layout: Layout

    @property
    def faces(self) -> list[list[int]]:
        """Each face's three or four vertices."""
        corners = self.layout.corner_vertices.tolist()
        return [corners[start:end] for start, end in pairwise(self.layout.face_starts.tolist())]

    @property
    def triangles(self) -> Ints:
        """The faces cut into triangles, shaped (triangle, 3)."""
        return self.layout.triangles


class Surface:
    """Bézier patches of one degree, from control points shaped (patch, u, v, xyz).

    Control points that coincide become one, and patches that share a side are joined there.
    `patches`, `area`, `volume` and `mesh` are public; `points` and `net` are internal.
    """

    # Whether it was made from a profile, and so stands for true circles as long as it is round.
    is_revolved = False

    def __init__(self, patches: ArrayLike) -> None:
        self.points, indices = weld(_checked(patches))
        self.net = connect(self.points, indices)
        if self.area == 0:
            raise CurvesmithError("The patches have no area")

    @property
    def patches(self) -> Floats:
        return self.points[self.net.indices]

    @property
    def area(self) -> float:
        return float(np.linalg.norm(quadrature(self.patches)[1], axis=-1).sum())

    @property
    def volume(self) -> float | None:
        """The volume inside the surface, or None if it is open."""
        if not self.net.closed:
            return None
        positions, areas = quadrature(self.patches - self.points.mean(axis=0))
        areas[self.net.flipped] *= -1
        return abs(float(np.sum(positions * areas))) / 3

    def mesh(
        self,
        resolution: int = RESOLUTION.default,
        *,
        deviation: float = DEVIATION.default,
        topology: str = TOPOLOGY.default,
    ) -> Mesh:
        """A mesh with `resolution` edges along each side of a patch.

        A `deviation` above zero chooses the resolution instead: the mesh then stays that close to
        the surface. `topology` is "GRID" or, for shapes, "QUADS" or "RINGS".
        """
        resolution, deviation = RESOLUTION.check(resolution), DEVIATION.check(deviation)
        pattern = self._topology(TOPOLOGY.check(topology))
        if deviation > 0:
            measure = partial(self._deviation, pattern)
            resolution = resolution_within(
                deviation, measure, pattern.round_up, self._max_resolution
            )
        elif resolution > self._max_resolution:
            raise CurvesmithError(
                f"resolution must be at most {self._max_resolution} for {len(self.net.indices)} "
                f"patches, to stay within {MAX_FACES:,} faces"
            )
        resolution = pattern.round_up(resolution)
        patches = self._points_to_sample(pattern, resolution)[self.net.indices]
        layout = pattern.layout(resolution)
        lattices = pattern.lattices(patches.astype(np.float32), resolution)
        return Mesh(layout.vertices(lattices), resolution, layout)

    def _with_points(self, points: Floats) -> Self:
        moved = copy(self)
        moved.points = points
        return moved

    def _topology(self, name: str) -> Topology:
        if name != "GRID":
            raise CurvesmithError("Only shapes have an all-quad topology, or one of rings")
        return Grid(self.net)

    def _points_to_sample(self, topology: Topology, resolution: int) -> Floats:
        return self.points

    @property
    def _max_resolution(self) -> int:
        return min(MAX_RESOLUTION, isqrt(MAX_FACES // len(self.net.indices)))

    def _deviation(self, topology: Topology, resolution: int) -> float:
        points = self._points_to_sample(topology, resolution)
        parts = refinement(resolution)
        lattices = topology.lattices(points[self.net.indices], resolution, parts)
        stretch = np.linalg.norm(points - self.points, axis=1).max()
        return chord_deviation(lattices, parts) + float(stretch)


def _checked(patches: ArrayLike) -> Floats:
    try:
        array = np.array(patches, dtype=float)
    except (TypeError, ValueError):
        raise CurvesmithError("Patches must be one array of numbers (patch, u, v, xyz)") from None
    if array.ndim != 4 or array.shape[3] != 3:
        raise CurvesmithError(f"Patches must be shaped (patch, u, v, 3), not {array.shape}")
    if not 1 <= len(array) <= MAX_PATCHES:
        raise CurvesmithError(f"A surface has 1 to {MAX_PATCHES:,} patches, not {len(array):,}")
    if not all(2 <= count <= MAX_DEGREE + 1 for count in array.shape[1:3]):
        raise CurvesmithError(f"A patch's degrees must be between 1 and {MAX_DEGREE}")
    if not np.all(np.abs(array) <= MAX_COORDINATE):
        raise CurvesmithError(f"Control points must be finite and within ±{MAX_COORDINATE:g}")
    return array
