"""A curve in space, on which a place is its share t of the length. A loop repeats every 1."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...arrays import Floats, Ints
from ...geometry import chains
from ...geometry.bezier import bernstein

# Lengths are measured on this many chords for each cubic.
CHORDS = 16
# Places this near are one.
SAME_PLACE = 1e-7
# A knot that turns by more than the first is a kink, and by more than the second a corner. On a
# curve that was rough only corners count.
KINK, CORNER = np.radians([0.3, 25])
# An exact curve is followed to this share of its size: a fifth of what cubics miss a circle by.
EXACT = 2.7e-5


@dataclass(frozen=True, eq=False)
class Curve:
    name: str  # as a message shows it
    chain: Floats  # a point has one row
    slack: float = 0  # how closely it has to be followed, if it was rough
    is_folded: bool = False  # it runs there and back, and so is open though its ends meet

    @cached_property
    def is_point(self) -> bool:
        return len(self.chain) == 1

    @cached_property
    def is_closed(self) -> bool:
        return not (self.is_point or self.is_folded) and chains.is_loop(self.chain)

    @cached_property
    def tolerance(self) -> float:
        return self.slack or EXACT * self.size

    @cached_property
    def outline(self) -> Floats:
        """Points at even steps."""
        return self.at(np.linspace(0, 1, 129))

    @cached_property
    def size(self) -> float:
        return 2 * float(np.linalg.norm(self.outline - self.center, axis=1).max())

    @cached_property
    def center(self) -> Floats:
        return self.outline[: -1 if self.is_closed else None].mean(axis=0)

    @cached_property
    def normal(self) -> Floats:
        """Of the area that it runs round counterclockwise; zero if it has none."""
        spokes = self.outline - self.center
        area = np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)
        length = np.linalg.norm(area)
        return area / length if length > 0.01 * self.size**2 else np.zeros(3)

    @cached_property
    def length(self) -> float:
        return float(self._totals[-1])

    @cached_property
    def knots(self) -> Floats:
        """Their places, with both 0 and 1."""
        return self._totals[::CHORDS] / self.length if not self.is_point else np.array([0.0, 1])

    @cached_property
    def turns(self) -> Floats:
        """At each knot; none at an open end."""
        before, after = (self.directions(self.knots, side) for side in (-1, 1))
        return np.arctan2(np.linalg.norm(np.cross(before, after), axis=1), (before * after).sum(1))

    @cached_property
    def corners(self) -> Floats:
        return self.knots[:-1][self.turns[:-1] > CORNER]

    @cached_property
    def kinks(self) -> Floats:
        return self.corners if self.slack else self.knots[:-1][self.turns[:-1] > KINK]

    def reversed(self) -> Self:
        return replace(self, chain=self.chain[::-1])

    def at(self, t: Floats) -> Floats:
        if self.is_point:
            return np.broadcast_to(self.chain[0], (*np.shape(t), 3))
        cubic, s = self.located(t)
        return np.einsum("...k,...kd->...d", bernstein(3, s), self._cubics[cubic])

    def directions(self, t: Floats, side: int = 1) -> Floats:
        """Unit tangents, just before (−1) or after (1) each place."""
        if self.is_point:
            return np.zeros((*np.shape(t), 3))
        cubic, s = self.located(t, side)
        # Just inside a cubic, a handle of no length has a direction too.
        tangents = np.einsum(
            "...k,...kd->...d", bernstein(2, s.clip(1e-9, 1 - 1e-9)), self._legs[cubic]
        )
        return tangents / (np.linalg.norm(tangents, axis=-1, keepdims=True) + 1e-300)

    def located(self, t: Floats, side: int = 1) -> tuple[Ints, Floats]:
        """The cubic and the parameter of each place. At a knot, `side` chooses."""
        nudged = t + side * SAME_PLACE
        laps = np.floor(nudged) * self.is_closed
        cubic = np.searchsorted(self.knots[1:-1], nudged - laps)
        places = np.interp((t - laps) * self.length, self._totals, self._places)
        return cubic, (places - cubic).clip(0, 1)

    def nearest(self, points: Floats, t: Floats) -> Floats:
        """The places nearest to these points, from a close guess at each."""
        for _ in range(2):
            t = t + ((points - self.at(t)) * self.directions(t)).sum(axis=-1) / (
                self.length + 1e-300
            )
            t = t if self.is_closed else t.clip(0, 1)
        return t

    @cached_property
    def _cubics(self) -> Floats:
        return chains.cubics_of(self.chain)

    @cached_property
    def _legs(self) -> Floats:
        return np.diff(self._cubics, axis=1)

    @cached_property
    def _totals(self) -> Floats:
        steps = np.linalg.norm(np.diff(chains.samples(self.chain, CHORDS), axis=0), axis=1)
        return np.r_[0, steps.cumsum()]

    @cached_property
    def _places(self) -> Floats:
        return np.arange(len(self._totals)) / CHORDS
