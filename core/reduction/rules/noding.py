"""Giving straight edges that run along each other the same knots, so that they are one border.

A tracer draws a run of pixels as one edge, even if the neighbor across it changes halfway. Without
a knot there, the edge could only stay as it is, and with it a step of the pixels.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.cubics import flatness
from ...geometry.vectors import distance_to_edge, dot, norm, unit
from ..model.beziers import KNOT, LEFT, RIGHT
from ..model.splines import Splines
from .borders import neighbors_knots, with_borders

# This share of the tolerance is kept back for taking out new knots that end up on a line.
RESERVE = 0.01
# A trace has so many square steps that are under so many tolerances. A wall of bricks has none.
MANY_STEPS, STEP = 16, 2


class Noding:
    """The caller reduces `splines` within `tolerance`, and has the results `restored`."""

    def __init__(self, given: Splines, tolerance: Floats) -> None:
        self._given = self.splines = given
        self.tolerance = tolerance
        if _steps(given, tolerance) < MANY_STEPS:
            return
        segments, shares = neighbors_knots(given)
        ends = given.following[segments]
        is_free = ~given.is_exact[given.owner[segments]]
        is_free &= ~(given.pinned[segments] & given.pinned[ends])
        is_free &= (given.channels[segments] == given.channels[ends]).all(axis=1)
        if not is_free.any():
            return
        self._places = np.union1d(np.arange(len(tolerance)), (segments + shares)[is_free])
        knots = self._places.astype(np.intp)
        self.tolerance = (1 - RESERVE) * tolerance[knots]
        share, counts = self._places - knots, np.bincount(given.owner[knots])
        noded = given.picked(knots, slice(None), counts=counts)
        start, end = given.points[[knots, given.following[knots]], KNOT].astype(float)
        noded.points[:, KNOT] = start + (end - start) * share[:, None]
        is_cut = np.isin(knots, segments[is_free])
        strays = flatness(given.cubics[..., knots]) * is_cut + given.rounding[noded.owner] * is_cut
        self.splines = with_borders(
            replace(
                _with_lines(noded, is_cut),
                pinned=noded.pinned & (share == 0),
                stiff=noded.stiff & (share == 0),
                source=np.arange(len(knots), dtype=float) - noded.offsets[noded.owner],
                deviation=given.deviation + noded.each(np.maximum, strays),
            )
        )

    def restored(self, results: Splines) -> Splines:
        """With sources on the given splines, and without new knots that lie on a line."""
        if self.splines is self._given:
            return results
        given, noded = self._given, self.splines
        places = np.interp(
            results.source + noded.offsets[results.owner],
            np.arange(len(self._places) + 1),
            np.append(self._places, len(given.points)),
        )
        source = places - given.offsets[results.owner]
        results = replace(results, source=source, slid=results.slid | (source % 1 > 0))

        cubics, before = results.cubics, results.preceding
        chords = cubics[3] - cubics[0][:, before]
        strays = distance_to_edge(cubics[0] - cubics[0][:, before], chords)
        strays += flatness(cubics) + flatness(cubics)[before]
        room = RESERVE * noded.each(np.minimum, self.tolerance)[results.owner]
        goes = (strays < room / 4) & (places % 1 > 0) & np.isin(places, self._places)
        goes &= results.each(np.add, strays * goes)[results.owner] < room
        kept = np.flatnonzero(~goes)
        counts, more = np.bincount(results.owner[kept]), results.each(np.add, strays * goes)
        fewer = results.picked(kept, slice(None), counts=counts, deviation=results.deviation + more)
        return _with_lines(fewer, goes[results.following[kept]])


def _steps(splines: Splines, tolerance: Floats) -> int:
    chords = splines.cubics[3] - splines.cubics[0]
    lengths, onward = norm(chords), unit(chords[:, splines.following])
    is_square = abs(dot(chords, onward)) < 1e-3 * lengths
    return int(np.count_nonzero(is_square & (lengths < STEP * tolerance)))


def _with_lines(splines: Splines, segments: Bools) -> Splines:
    points, first = splines.points.copy(), np.flatnonzero(segments)
    last = splines.following[first]
    third = (points[last, KNOT] - points[first, KNOT]) / 3
    points[first, RIGHT], points[last, LEFT] = (
        points[first, KNOT] + third,
        points[last, KNOT] - third,
    )
    return replace(splines, points=points)
