"""The arrays that every kind of curve data is read into, and written from."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged, expand
from ..reduction import Splines
from .attributes import Attributes
from .drawn import Drawn

CATMULL_ROM, POLY, BEZIER, NURBS = range(4)  # the values of Blender's `curve_type`

# Points count as evenly spaced if none is further than this share of a step from its place.
EVEN_DRIFT = 0.1

_PER_POINT = ("points", "keys", "types", "weights", "attributes", "selected", "held", "origin")
_PER_SPLINE = ("index", "kinds", "counts", "closed", "resolution", "nurbs", "eased", "fill")
_PER_SPLINE += ("scene", "group", "leeway", "deviation", "altered")


@dataclass(frozen=True, kw_only=True)
class Strands(Ragged):
    """The splines of one Curve, one Curves or one Grease Pencil drawing, in their stored form.

    The first group of arrays has a row per point, and the second a row per spline.
    """

    # (points, 3, 3): left handle, point and right handle. Only Bézier splines' handles count.
    points: Floats
    keys: Floats  # (points, shape keys, 3, 3)
    types: Ints  # (points, 2): of the left and right handle
    weights: Floats  # of NURBS points
    attributes: Attributes
    selected: Bools  # whether the user allows it to be removed
    held: Bools  # whether something else in the file needs it to stay
    origin: Ints  # the index of the stored point that it is, or lies beside

    index: Ints  # of the stored spline
    kinds: Ints
    counts: Ints
    closed: Bools
    resolution: Ints
    # (splines, 3): the order, and whether Endpoint and Bézier are on. Order 0 is for unknown knots.
    nurbs: Ints
    eased: Bools  # (splines, 2): whether radius and tilt are blended unevenly
    fill: Ints  # outlines of one filled area share a number; -1 is for none
    scene: Ints  # only those with the same number share borders; -1 is for none
    group: Ints  # only those with the same number are joined; -1 is for never
    leeway: Floats  # a move too small to show; the automatic tolerance is at least this
    deviation: Floats  # from the stored spline
    altered: Bools  # whether it is to be written even if it loses no point

    metric: Floats  # (3, 3): the map into the space in which distances count
    placement: Floats  # (4, 4): the map into the world
    # Whether straight segments need more than one edge, as under a taper.
    subdivides_lines: bool = False
    # Whether modifiers move the points that are drawn, and so need them as dense as they were.
    is_deformed: bool = False

    @classmethod
    def of(cls, points: Floats, counts: Ints, **given: Any) -> Self:
        """Strands with plain values for whatever is not given."""
        knots, splines = len(points), len(counts)
        plain = {
            "keys": np.zeros((knots, 0, 3, 3), dtype=points.dtype),
            "types": np.zeros((knots, 2), dtype=np.int8),
            "weights": np.ones(knots),
            "attributes": Attributes({}, {}),
            "selected": np.ones(knots, dtype=bool),
            "held": np.zeros(knots, dtype=bool),
            "origin": np.arange(knots),
            "index": np.arange(splines),
            "kinds": np.full(splines, BEZIER),
            "closed": np.zeros(splines, dtype=bool),
            "resolution": np.full(splines, 12),
            "nurbs": np.zeros((splines, 3), dtype=int),
            "eased": np.zeros((splines, 2), dtype=bool),
            "fill": np.full(splines, -1),
            "scene": np.zeros(splines, dtype=np.intp),
            "group": np.full(splines, -1),
            "leeway": np.zeros(splines),
            "deviation": np.zeros(splines),
            "altered": np.zeros(splines, dtype=bool),
            "metric": np.eye(3),
            "placement": np.eye(4),
        }
        return cls(points=points, counts=counts, **(plain | given))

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

    def only(self, splines: Bools) -> Self:
        return self if splines.all() else self.picked(splines[self.owner], splines)

    def picked(self, points: Ints, splines: Ints | slice, /, **changes: Any) -> Self:
        """The rows of these points and splines, with `changes` replacing whole arrays."""
        arrays = {name: getattr(self, name)[points] for name in _PER_POINT}
        arrays |= {name: getattr(self, name)[splines] for name in _PER_SPLINE}
        return replace(self, **arrays | changes)

    def replacing(self, splines: Ints, others: Self) -> Self:
        """These strands, with `others` in the given places."""
        names = {*_PER_POINT, *_PER_SPLINE} - {"attributes"}
        arrays = {n: np.concatenate([getattr(self, n), getattr(others, n)]) for n in names}
        both = replace(self, attributes=self.attributes + others.attributes, **arrays)
        order = np.arange(len(self.counts))
        order[splines] = len(order) + np.arange(len(splines))
        spline, rank = expand(both.counts[order])
        return both.picked(both.offsets[order][spline] + rank, order)

    def drawn(self) -> Drawn:
        """Strands that are in Bézier form, as `core.reduction` takes them."""
        channels, unseen, eased = self.attributes.channels(self.counts, self.eased)
        pinned, count = ~self.selected | self.held, len(self.counts)
        pinned |= self.attributes.steps(self.following) | self.attributes.steps(self.preceding)
        splines = Splines.of(
            self.points,
            self.counts,
            self.closed,
            keys=self.keys,
            channels=channels,
            unseen=unseen,
            eased=eased,
            pinned=pinned,
            metric=np.broadcast_to(self.metric, (count, 3, 3)),
            placement=np.broadcast_to(self.placement, (count, 4, 4)),
            scene=self.scene,
            fill=self.fill,
            deviation=self.deviation,
        )
        return Drawn(splines, self.types, self.resolution)
