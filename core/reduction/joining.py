"""Joining open splines whose ends meet, as the loose lines of a CAD drawing do.

Spline s has the ends 2s and 2s + 1. Where three or more ends meet, none is joined.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, expand, offsets
from ..geometry.labels import coinciding, walks
from .model.beziers import KNOT, LEFT, RIGHT
from .model.splines import Splines

# Ends meet within this share of the drawing's size: what rounding to four digits leaves.
GAP_SHARE = 1e-4
# The nearest ends are paired first, so that lines shorter than the gap keep their order.
REACHES = (1 / 4096, 1 / 256, 1 / 16, 1)


class Joined(NamedTuple):
    splines: Splines
    """Each takes its settings from its first part. The gaps that closed are in its deviation."""
    knots: Ints
    """The input knot behind each of their knots."""
    parts: Ints
    """The input splines, in the order in which they now follow each other."""
    flipped: Bools
    """Whether each part runs backwards."""
    sizes: Ints
    """The number of parts in each of `splines`."""
    joints: int
    """The number of places where two ends became one knot."""


def join_ends(
    splines: Splines, groups: Ints | None = None, distance: float | None = None
) -> Joined:
    """Join, and close, the splines of each group; those of group -1 stay as they are.

    Those of one group must share their coordinates and metric.
    """
    groups = np.zeros(len(splines.counts), dtype=np.intp) if groups is None else groups
    ends = splines.measured[np.c_[splines.offsets[:-1], splines.offsets[1:] - 1].ravel(), KNOT]
    if distance is None:
        distance = GAP_SHARE * float(np.linalg.norm(np.ptp(splines.measured[:, KNOT], axis=0)))
    is_loose = ~splines.closed & (groups >= 0) & (splines.sizes > 0)
    mates = _mates(ends, np.repeat(np.where(is_loose, groups, -1), 2), distance)
    own = np.flatnonzero(
        (mates // 2 == np.arange(len(mates)) // 2) & (splines.counts < 3).repeat(2)
    )
    mates[own] = -1  # one segment cannot be a loop

    entries, sizes = walks(mates)
    parts, flipped = entries // 2, entries % 2 == 1
    onward = mates[entries ^ 1]
    counts = splines.counts[parts] - (onward >= 0)  # a joint is the first knot of the next part
    part, rank = expand(counts)
    rank = np.where(flipped[part], splines.counts[parts][part] - 1 - rank, rank)
    knots = splines.offsets[parts][part] + rank
    points = np.where(flipped[part, None, None], splines.points[knots, ::-1], splines.points[knots])

    # A joint's left handle comes from the end that it swallows.
    mate = mates[entries]
    joints, mate = offsets(counts)[:-1][mate >= 0], mate[mate >= 0]
    swallowed = splines.offsets[mate // 2 + mate % 2] - mate % 2
    handles = splines.points[swallowed, np.where(mate % 2, LEFT, RIGHT)]
    points[joints, LEFT] = handles - splines.points[swallowed, KNOT] + points[joints, KNOT]
    pinned = splines.pinned[knots]
    pinned[joints] |= splines.pinned[swallowed]

    starts = offsets(sizes)[:-1]
    gaps = np.where(onward >= 0, np.linalg.norm(ends[entries ^ 1] - ends[onward], axis=1), 0)
    counts = np.add.reduceat(counts, starts)
    joined = replace(
        splines.picked(knots, parts[starts]),
        points=points,
        pinned=pinned,
        source=expand(counts)[1].astype(float),
        counts=counts,
        closed=splines.closed[parts[starts]] | (mates[entries[starts]] >= 0),
        deviation=np.maximum.reduceat(splines.deviation[parts] + gaps, starts),
    )
    return Joined(joined, knots, parts, flipped, sizes, len(joints))


def _mates(ends: Floats, groups: Ints, distance: float) -> Ints:
    """The one other end that each end meets, or -1."""
    mates, free = np.full(len(ends), -1), np.flatnonzero(groups >= 0)
    for reach in REACHES if distance > 0 else ():
        places = coinciding(ends[free], reach * distance, groups[free])
        crowd = np.bincount(places)[places]
        second = np.flatnonzero((crowd == 2) & (places != np.arange(len(free))))
        a, b = free[places[second]], free[second]
        near = np.linalg.norm(ends[a] - ends[b], axis=1) <= distance
        mates[a[near]], mates[b[near]] = b[near], a[near]
        free = free[crowd == 1]
    return mates
