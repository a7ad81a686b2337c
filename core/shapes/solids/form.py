"""A shape apart from its sizes: control points in halves of its outer size, and how they mesh."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import radians

import numpy as np

from ...arrays import Floats, Ints
from ...geometry import chains
from ..meshing.grid import Grid
from ..meshing.quads import Quads
from ..meshing.sleeves import Sleeves
from ..surface.net import Net, connect
from ..surface.revolution import PATCH_INDICES, ROWS, gather, number, patch_indices, sweep
from ..surface.surface import Topology
from .catalogue import SHAPES

# Smooth shading across more than this shows as a smear beside the ring.
CORNER_ANGLE = radians(8)

_CUBE = np.array([(-1.0, -1.0, -1.0), (1.0, 1.0, 1.0)])
EIGHT_PATCHES = connect(SHAPES["sphere"].draw(), PATCH_INDICES)


@dataclass(frozen=True, eq=False)
class Form:
    points: Floats
    numbers: Ints  # (row, 12): which point
    box: Floats  # the surface's lowest and highest coordinates
    grid: Grid
    quads: Topology

    @property
    def net(self) -> Net:
        return self.grid.net

    @property
    def rows(self) -> Floats:
        return self.points[self.numbers]


@lru_cache(maxsize=64)
def catalogue_form(name: str, proportions: tuple[float, ...]) -> Form:
    grid = Grid(EIGHT_PATCHES, latitudes=(0, 0.5, 1))
    return Form(SHAPES[name].draw(*proportions), ROWS, _CUBE, grid, Quads(name))


def profile_form(profile: Floats) -> Form:
    radius, (low, high) = chains.extent(profile[:, 0])[1], chains.extent(profile[:, 1])
    return form_of(sweep(profile), np.array([(-radius, -radius, low), (radius, radius, high)]))


def form_of(rows: Floats, box: Floats) -> Form:
    numbers, profile = number(rows), mean_profile(rows)
    points = gather(rows, numbers)
    net = connect(points, patch_indices(numbers))
    is_corner = np.repeat(chains.turns(profile) > CORNER_ANGLE, 4)
    creased = np.zeros_like(net.creased)
    creased[:, 3], creased[:, 1] = is_corner[:-4], is_corner[4:]
    net = replace(net, creased=creased & (net.sides >= 0))

    lengths = chains.lengths(profile)
    grid = Grid(net, latitudes=(0, *(np.cumsum(lengths) / lengths.sum()).tolist()))
    return Form(points, numbers, box, grid, Sleeves(grid) if np.any(net.sides < 0) else grid)


def mean_profile(rows: Floats) -> Floats:
    """The (r, z) of each row, averaged around it."""
    knots = rows[:, ::3]
    across = (knots[:, 0, 0] - knots[:, 2, 0] + knots[:, 1, 1] - knots[:, 3, 1]) / 4
    return np.column_stack([across, rows[..., 2].mean(axis=1)])


@lru_cache(maxsize=64)
def stretch_to_box(form: Form, topology: Topology, resolution: int) -> tuple[Floats, Floats]:
    """By what to shift the form, and then to divide it, for its mesh to fill its box."""
    patches = form.points[form.net.indices].astype(np.float32)
    vertices = topology.lattices(patches, resolution).reshape(-1, 3)
    low, high = np.array([(axis.min(), axis.max()) for axis in vertices.T], dtype=float).T
    share = (high - low) / (form.box[1] - form.box[0])
    share[share < 1e-6] = 1  # so coarse a mesh of a dish that it is flat
    return (low + high) / 2 - share * form.box.mean(axis=0), share
