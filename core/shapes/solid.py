"""A shape as a surface, whose meshes have exactly the outer sizes that were asked for.

An apple is highest between two rings of vertices, so its mesh would come out a little short. The
mesh is therefore stretched to the shape's box, by less than it strays from the surface anyway.
"""

from functools import lru_cache

import numpy as np

from ..arrays import Floats
from .catalogue import SHAPES, Kind, find_kind
from .grid import Grid
from .net import connect
from .quads import Quads
from .revolution import PATCH_INDICES
from .surface import Surface, Topology

_NET = connect(SHAPES["sphere"].draw(), PATCH_INDICES)


def shape(name: str, /, **parameters: float) -> Surface:
    """A "sphere", "ellipsoid", "egg", "apple" or "peach" of eight bicubic patches.

    It is centered on the origin, with its axis along Z. Sizes that are left out keep their default
    ratio to those given, so `shape("egg", length=0.057)` is a well-proportioned egg.
    """
    kind = find_kind(name)
    return Solid(kind, kind.complete(parameters))


class Solid(Surface):
    def __init__(self, kind: Kind, values: dict[str, float]) -> None:
        self.name = kind.name
        self.proportions = tuple(values[proportion.name] for proportion in kind.proportions)
        self.half_extents = np.array(kind.half_extents(*(values[s.name] for s in kind.sizes)))
        self.points = _draw(self.name, self.proportions) * self.half_extents
        self.net = _NET

    def _topology(self, name: str) -> Topology:
        return Grid(self.net, wrapped=True) if name == "GRID" else Quads(self.name)

    def _points_to_sample(self, topology: Topology, resolution: int) -> Floats:
        low, high = _mesh_bounds(self.name, self.proportions, topology, resolution)
        return (2 * self.points - (low + high) * self.half_extents) / (high - low)


@lru_cache(maxsize=64)
def _draw(name: str, proportions: tuple[float, ...]) -> Floats:
    return SHAPES[name].draw(*proportions)


@lru_cache(maxsize=64)
def _mesh_bounds(
    name: str, proportions: tuple[float, ...], topology: Topology, resolution: int
) -> Floats:
    """The lowest and highest coordinates of the mesh, for a shape drawn from −1 to 1."""
    patches = _draw(name, proportions)[PATCH_INDICES].astype(np.float32)
    vertices = topology.lattices(patches, resolution).reshape(-1, 3)
    return np.array([(axis.min(), axis.max()) for axis in vertices.T], dtype=float).T
