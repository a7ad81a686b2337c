"""Bézier splines with all that a reduction has to know about them, and has to say."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...arrays import Bools, Floats, Ints, expand, offsets
from .beziers import Beziers

# An axis that is scaled to less than this share of another is measured as if scaled to this share.
FLATTEST = 1e-3

# Changes that do not show: of radius, as a share of the spline's largest, and of tilt.
UNSEEN_SHARE = 0.02
UNSEEN_TILT = np.radians(2)


@dataclass(frozen=True, kw_only=True)
class Splines(Beziers):
    PER_KNOT = Beziers.PER_KNOT | {"channels", "pinned", "stiff", "border", "source", "slid"}

    # (knots, any number): values that are blended along the curve, by default radius, tilt, weight.
    channels: Floats
    # Knots that have to stay, in place. A result has the same ones, in the same order.
    pinned: Bools
    # Pinned knots and open ends at which the curve also keeps its direction.
    stiff: Bools
    # Which shared border the segment after each knot is, or -1. The reduction fills this in.
    border: Ints
    # Where each knot lies on the input spline, in knots from its start, and whether it has moved.
    source: Floats
    slid: Bools

    # (splines, channels): the least change that shows; infinite for a channel that never does.
    unseen: Floats
    # (splines, channels): whether Blender interpolates each in any way but Linear.
    eased: Bools
    # Whether it is known to be drawn as it was meant, so that its lines have to stay lines.
    is_exact: Bools
    # Whether a result differs from its input.
    changed: Bools

    @classmethod
    def of(cls, points: Floats, counts: Ints, closed: Bools | None = None, **given: Any) -> Self:
        """Input splines, with plain values for whatever is not given.

        Without `unseen`, the first two channels are radius and tilt, and no other shows.
        """
        knots, splines = len(points), len(counts)
        channels = given.setdefault("channels", np.zeros((knots, 3)))
        if "unseen" not in given:
            given["unseen"] = unseen = np.full((splines, channels.shape[1]), np.inf)
            unseen[:, 0] = np.maximum.reduceat(abs(channels[:, 0]), offsets(counts)[:-1])
            unseen[:, 0] *= UNSEEN_SHARE
            unseen[:, 1] = UNSEEN_TILT
        eased = given.get("eased", np.zeros((splines, 0), dtype=bool))
        given["eased"] = np.pad(eased, [(0, 0), (0, channels.shape[1] - eased.shape[1])])
        plain = {
            "pinned": np.zeros(knots, dtype=bool),
            "stiff": np.zeros(knots, dtype=bool),
            "border": np.full(knots, -1),
            "source": expand(counts)[1].astype(float),
            "slid": np.zeros(knots, dtype=bool),
            "is_exact": np.zeros(splines, dtype=bool),
            "changed": np.zeros(splines, dtype=bool),
        }
        return super().of(points, counts, closed, **(plain | given))

    @classmethod
    def join(cls, parts: Sequence[Any]) -> Self:
        """All the splines. No part shares a border with another."""
        shifts = offsets(np.array([part.border.max(initial=-1) // 2 + 1 for part in parts]))
        parts = [
            replace(part, border=part.border + 2 * shift * (part.border >= 0))
            for part, shift in zip(parts, shifts, strict=False)
        ]
        return super().join(parts)

    @classmethod
    def side_by_side(cls, parts: Sequence[Self]) -> Self:
        """As `join`, for separate drawings: no part shares a fill with another either."""
        shifts = offsets(np.array([part.fill.max() + 1 for part in parts]))
        pairs = zip(parts, shifts, strict=False)
        return cls.join([replace(p, fill=p.fill + shift * (p.fill >= 0)) for p, shift in pairs])

    @cached_property
    def in_scope(self) -> Bools:
        """Whether each spline has a knot that may go."""
        return self.any(~self.pinned)

    def from_old_seam(self) -> Self:
        """With closed splines starting where their input did, or at the next knot."""
        earliest = np.lexsort((self.source, self.owner))[self.offsets[:-1]]
        return self.take(np.arange(len(self.counts)), earliest - self.offsets[:-1])


# A reduction of splines, given the tolerance of the segment after each knot.
Reduce = Callable[[Splines, Floats], Splines]


def common_metric(matrices: Floats) -> Floats:
    """One map that makes no distance shorter than any of these (count, 3, 3) maps does.

    It is invertible even for an object scaled flat, and triangular, so that z = 0 stays z = 0.
    """
    form = np.zeros((3, 3))
    for other in np.unique(matrices.swapaxes(1, 2) @ matrices, axis=0):
        excess, axes = np.linalg.eigh(other - form)
        form += axes * np.maximum(excess, 0) @ axes.T
    squares, axes = np.linalg.eigh(form)
    squares = np.maximum(squares, FLATTEST**2 * squares[-1] if squares[-1] > 0 else 1)
    return np.linalg.cholesky(axes * squares @ axes.T).T
