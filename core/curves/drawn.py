"""Bézier splines with their handle types and resolution, which decide how Blender draws them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, expand
from ..geometry.bezier import bernstein
from ..reduction import Splines

FREE, AUTO, VECTOR, ALIGNED = range(4)  # the values of Blender's handle types


@dataclass(frozen=True)
class Drawn:
    """Each segment is drawn as `resolution` edges, or as one if both its handles are Vector."""

    splines: Splines  # the first channel is the tilt
    types: Ints  # (knots, 2): of the left and right handle
    resolution: Ints

    @cached_property
    def has_segment(self) -> Bools:
        """Whether a segment follows each knot."""
        return self.splines.following != np.arange(len(self.types))

    @cached_property
    def is_edge(self) -> Bools:
        """Whether the segment after each knot is one edge, whatever the resolution."""
        return (self.types[:, 1] == VECTOR) & (self.types[self.splines.following, 0] == VECTOR)

    @property
    def edges(self) -> Ints:
        """How many edges follow each knot."""
        return np.where(self.is_edge, 1, self.resolution[self.splines.owner]) * self.has_segment

    @property
    def twist(self) -> Floats:
        """The change of tilt along the segment after each knot."""
        tilt = self.splines.channels[:, 0]
        return abs(tilt[self.splines.following] - tilt)

    def vertices(self) -> tuple[Floats, Ints]:
        """The point at which each edge starts and each open spline ends, and the knot before it."""
        points, edges = self.splines.points, np.maximum(self.edges, 1)
        following = points[self.splines.following]
        cubics = np.concatenate([points[:, 1:], following[:, :2]], axis=1)
        knot, rank = expand(edges)
        return np.einsum("nk,nkd->nd", bernstein(3, rank / edges[knot]), cubics[knot]), knot


def shapes(splines: Splines) -> Iterator[Splines]:
    """The splines as they are, and as each of their shape keys has them."""
    yield splines
    for points in splines.keys.swapaxes(0, 1):
        yield replace(splines, points=points)
