"""Cutting splines into sections, at the knots where their shared borders begin, end or branch."""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Ints, expand
from ...geometry.labels import components
from ..model.splines import Splines
from ..model.track import UNSEEN_TURN, Track
from ..options import Options


def junctions_of(splines: Splines) -> Bools:
    """Whether a border begins, ends or branches at each knot."""
    # `border` numbers the end by which a segment is entered; that number ^ 1 is its other end.
    # An end is passed through if every spline that has it goes on to the same next one.
    leaving, before = splines.border, splines.border[splines.preceding]
    is_inner = splines.preceding != np.arange(len(leaving))
    reaching = np.where((before >= 0) & is_inner, before ^ 1, -1)
    ends, others = np.r_[leaving, reaching], np.r_[reaching, leaving]
    onward = np.zeros(ends.max() + 2, dtype=np.intp)
    onward[ends] = others
    is_through = np.bincount(ends + 1, onward[ends] != others) == 0
    is_through[0] = False
    goes_on = is_through[leaving + 1] & is_through[reaching + 1] & (leaving != reaching)
    return ((leaving >= 0) | (reaching >= 0)) & ~goes_on


def cut_at(splines: Splines, junctions: Bools) -> tuple[Ints, Bools, Splines]:
    """The sections' knots in `splines`, which of those are tails, and the sections.

    A tail is a section's last knot, if that is also the first of the next.
    """
    starts, owner = splines.offsets[:-1], splines.owner
    is_opened = splines.closed & splines.any(junctions)
    first = (np.lexsort((~junctions, owner))[starts] - starts) * is_opened
    order = splines.knots_of(np.arange(len(starts)), first)
    is_head = junctions[order] & (splines.following[order] != order)
    is_head[starts] = True
    heads = np.flatnonzero(is_head)
    spline, counts = owner[heads], np.diff(heads, append=len(order))
    has_tail = is_opened[spline] | (np.diff(spline, append=-1) == 0)

    section, rank = expand(counts + has_tail)
    tails = rank == counts[section]
    knots = order[heads[section] + rank - tails]
    knots[tails] = splines.following[knots[tails]]
    sections = replace(
        splines.picked(knots, spline),
        border=np.where(tails, -1, splines.border[knots]),
        source=rank.astype(float),
        counts=counts + has_tail,
        closed=(splines.closed & ~is_opened)[spline],
    )
    return knots, tails, sections


def numbered(sections: Splines, knots: Ints, partners: Ints, stays: Bools) -> Ints:
    """(sections, 2): a number for the junction at each end, or -1 if any knot there `stays`.

    Ends meet if they are one of the whole splines' `knots`, or have one of the leaders' `partners`.
    """
    ends, count = np.column_stack([sections.offsets[:-1], sections.offsets[1:] - 1]), len(knots)
    links = np.r_[partners[ends].ravel(), count + knots[ends].ravel()]
    junction = components(count + knots.max() + 1, np.tile(ends.ravel(), 2), links)[ends]
    return np.where(np.isin(junction, junction[stays[ends]]), -1, junction)


def loop_middles(sections: Splines, knots: Ints) -> Bools:
    """The middle knot of each section that ends where it starts, so that its loop keeps two."""
    first, last = sections.offsets[:-1], sections.offsets[1:] - 1
    return np.isin(np.arange(len(knots)), ((first + last) // 2)[knots[first] == knots[last]])


def smooth_knots(splines: Splines, options: Options) -> Bools:
    """Knots at which the curve is smooth, and has to stay so though it is cut there."""
    which = np.flatnonzero(splines.any(splines.border >= 0))
    knots, result = splines.knots_of(which), np.zeros(len(splines.points), dtype=bool)
    track = Track.of(splines.take(which), np.zeros(len(knots)))
    is_smooth = track.turn <= options.corner_angle
    if options.policy.finds_corners:
        # To such a method, the direction of a polyline's edge may be noise.
        is_curved = ~track.is_straight & ~track.is_null
        is_smooth = (track.turn <= UNSEEN_TURN) & is_curved[np.stack(track.neighbors)].any(axis=0)
    result[knots] = (is_smooth & ~track.is_open_end)[~track.is_closing]
    return result
