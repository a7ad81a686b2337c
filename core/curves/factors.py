"""Finding the point at a share of the way along a spline, as Blender does.

Bevel Start and End, a taper and UV coordinates all go by such a share. Blender has three mappings
for it, and two of them depend on where the knots are, so a reduction shifts them.
"""

import numpy as np

from ..arrays import Bools, Floats, expand
from .strands import Strands

MAPPINGS = ("RESOLUTION", "SEGMENTS", "SPLINE")

# A reduced spline's tip is looked for within this share of the length of where it was.
_WINDOW = 0.1


class Factors:
    """The vertices that Blender draws for some of the splines, and the share at each."""

    def __init__(self, strands: Strands, which: Bools) -> None:
        points, knot = strands.vertices()
        is_wanted = which[strands.owner[knot]]
        points, knot = points[is_wanted], knot[is_wanted]
        counts = np.bincount(strands.owner[knot], minlength=len(which))[which]
        owner, rank = expand(counts)
        last = np.cumsum(counts) - 1

        steps = np.linalg.norm(np.diff(points, axis=0, prepend=points[:1]), axis=1) * (rank > 0)
        length = np.cumsum(steps)
        length -= length[rank == 0][owner]
        by_length = length / (length[last][owner] + 1e-300)
        at_knots = np.flatnonzero(np.diff(knot, prepend=-1))
        by_segment = np.interp(np.arange(len(knot)), at_knots, by_length[at_knots])
        shares = rank / np.maximum(counts - 1, 1)[owner], by_segment, by_length
        # Splines are laid two apart, so that one interpolation serves them all.
        self._starts = 2.0 * np.arange(len(counts))
        self._shares = {m: s + self._starts[owner] for m, s in zip(MAPPINGS, shares, strict=True)}
        self._points = np.einsum("nij,nj->in", strands.metric[strands.owner[knot]], points)
        self.lengths = length[last]

    def at(self, mapping: str, shares: Floats, splines: slice = slice(None)) -> Floats:
        """(3, splines, shares): the points at these shares."""
        wanted = self._starts[splines, None] + shares
        return np.stack([np.interp(wanted, self._shares[mapping], axis) for axis in self._points])

    def converted(self, share: float, mapping: str, other: str, spline: int) -> float:
        """The share that means the same place by another mapping."""
        start = self._starts[spline]
        return float(np.interp(start + share, self._shares[mapping], self._shares[other]) - start)


def shifts(
    old: Factors, mapping: str, shares: Floats, new: Factors, other: str, others: Floats
) -> Floats:
    """For each spline, the furthest that `others` on the new one are from `shares` on the old."""
    return np.linalg.norm(new.at(other, others) - old.at(mapping, shares), axis=0).max(axis=1)


def matching_share(old: Factors, mapping: str, share: float, new: Factors, other: str) -> float:
    """The share, by the `other` mapping, at which the longest spline is where `share` was."""
    spline = int(old.lengths.argmax())
    one = slice(spline, spline + 1)
    tip = old.at(mapping, np.array([share]), one)
    best, window = old.converted(share, mapping, "SPLINE", spline), _WINDOW
    for _ in range(3):
        steps = np.linspace(-window, window, 201)
        tried = (best + steps).clip(0, 1)
        gaps = np.linalg.norm(new.at("SPLINE", tried, one) - tip, axis=0)[0]
        # Where the curve passes the tip twice, the nearer pass along it is meant.
        cost = gaps + 0.2 * abs(steps) / window * np.ptp(gaps) * (window == _WINDOW)
        best, window = float(tried[cost.argmin()]), window / 30
    return new.converted(best, "SPLINE", other, spline)
