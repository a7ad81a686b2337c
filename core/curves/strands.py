"""The arrays that every kind of curve data is read into, and written from."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.cubics import flatten
from ..reduction import Beziers, Splines
from .attributes import Attributes

CATMULL_ROM, POLY, BEZIER, NURBS = range(4)  # the values of Blender's `curve_type`
FREE, AUTO, VECTOR, ALIGNED = range(4)  # and of its handle types

# Points count as evenly spaced if none is further than this share of a step from its place.
EVEN_DRIFT = 0.1


@dataclass(frozen=True, kw_only=True)
class Strands(Beziers):
    """The splines of one Curve, one Curves or one Grease Pencil drawing, in their stored form.

    Only those of the Bézier kind have handles, until `conversion` gives the others theirs. Each
    segment is then drawn as `resolution` edges, or as one if both its handles are Vector.
    """

    PER_KNOT = Beziers.PER_KNOT | {"types", "weights", "attributes", "selected", "held", "origin"}

    types: Ints  # (points, 2): of the left and right handle
    weights: Floats  # of NURBS points
    attributes: Attributes
    selected: Bools  # whether the user allows it to be removed
    held: Bools  # whether something else in the file needs it to stay
    origin: Ints  # the index of the stored point that it is, or lies beside

    index: Ints  # of the stored spline
    kinds: Ints
    resolution: Ints
    # (splines, 3): the order, and whether Endpoint and Bézier are on. Order 0 is for unknown knots.
    nurbs: Ints
    eased: Bools  # (splines, 2): whether radius and tilt are blended unevenly
    group: Ints  # only those with the same number are joined; -1 is for never
    leeway: Floats  # a move too small to show; the automatic tolerance is at least this
    altered: Bools  # whether it is to be written even if it loses no point
    subdivides_lines: Bools  # whether straight segments need more than one edge, as under a taper
    # Whether modifiers move the points that are drawn, and so need them as dense as they were.
    is_deformed: Bools

    @classmethod
    def of(cls, points: Floats, counts: Ints, closed: Bools | None = None, **given: Any) -> Self:
        knots, splines = len(points), len(counts)
        plain = {
            "types": np.zeros((knots, 2), dtype=np.int8),
            "weights": np.ones(knots),
            "attributes": Attributes({}, {}),
            "selected": np.ones(knots, dtype=bool),
            "held": np.zeros(knots, dtype=bool),
            "origin": np.arange(knots),
            "index": np.arange(splines),
            "kinds": np.full(splines, BEZIER),
            "resolution": np.full(splines, 12),
            "nurbs": np.zeros((splines, 3), dtype=int),
            "eased": np.zeros((splines, 2), dtype=bool),
            "group": np.full(splines, -1),
            "leeway": np.zeros(splines),
            "altered": np.zeros(splines, dtype=bool),
        }
        for name in "subdivides_lines", "is_deformed":
            given[name] = np.full(splines, given.get(name, False))
        return super().of(points, counts, closed, **(plain | given))

    def is_finite(self) -> Bools:
        arrays = self.points, self.keys, self.weights, *self.attributes.blended.values()
        finite = [np.isfinite(values).reshape(len(values), -1).all(axis=1) for values in arrays]
        return ~self.any(~np.all(finite, axis=0))

    def is_evenly_spaced(self) -> Bools:
        """Whether each spline is open, with its points at equal steps along it."""
        places, first = self.points[:, 1].astype(float), self.offsets[:-1][self.owner]
        steps = np.linalg.norm(places - places[self.preceding], axis=1)
        along = np.cumsum(steps)
        along -= along[first]
        step = (along[self.offsets[1:] - 1] / np.maximum(self.counts - 1, 1))[self.owner]
        drift = abs(along - step * (np.arange(len(first)) - first))
        return ~self.closed & ~self.any(drift > EVEN_DRIFT * step)

    @cached_property
    def is_edge(self) -> Bools:
        """Whether the segment after each knot is one edge, whatever the resolution."""
        return (self.types[:, 1] == VECTOR) & (self.types[self.following, 0] == VECTOR)

    @property
    def edges(self) -> Ints:
        """How many edges follow each knot."""
        return np.where(self.is_edge, 1, self.resolution[self.owner]) * self.has_segment

    @property
    def twist(self) -> Floats:
        """The change of tilt along the segment after each knot."""
        tilt = self.attributes.values.get("tilt", np.zeros(len(self.points)))
        return abs(tilt[self.following] - tilt)

    def vertices(self) -> tuple[Floats, Ints]:
        """The point at which each edge starts and each open spline ends, and the knot before it."""
        cubics = np.hstack([self.points[:, 1:], self.points[self.following, :2]], dtype=float)
        points, knot, _ = flatten(np.moveaxis(cubics, 0, -1), np.maximum(self.edges, 1))
        return points.T, knot

    def in_world(self, points: Floats) -> Floats:
        """The strands of one object share their placement."""
        return points @ self.placement[0, :3, :3].T + self.placement[0, :3, 3]

    def splines(self) -> Splines:
        """Strands that are in Bézier form, as `core.reduction` takes them."""
        channels, unseen, eased = self.attributes.channels(self.counts, self.eased)
        pinned = ~self.selected | self.held
        pinned |= self.attributes.steps(self.following) | self.attributes.steps(self.preceding)
        shared = {entry.name: getattr(self, entry.name) for entry in fields(Beziers)}
        return Splines.of(**shared, channels=channels, unseen=unseen, eased=eased, pinned=pinned)
