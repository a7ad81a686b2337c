"""Keeping shared borders shared: each is reduced once, and copied to all that run along it.

Splines are cut into sections at their junctions, the knots where the company changes. Of sections
that are one border, the first leads. It is reduced under the demands of them all: their tolerances,
pins and channels. The others follow it, each in its own direction and coordinates.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from ...arrays import Bools, Floats, Ints, expand
from ..model.cubics import flatness, norm
from ..model.splines import KNOT, LEFT, RIGHT, Splines
from ..model.track import UNSEEN_TURN, Track
from .alignment import with_ends_aligned
from .borders import placements

if TYPE_CHECKING:
    from ..options import Options

# A line is still straight if it strays by this share of its size.
STRAIGHT = 1e-6


class Sections:
    """`leaders` are to be reduced within `tolerance`, and the results `assembled`.

    `segment` tells which of their segments stands for each of the splines'.
    """

    def __init__(self, splines: Splines, tolerance: Floats, options: "Options") -> None:
        self._splines = self.leaders = splines
        self.tolerance, self.segment = tolerance, np.arange(len(tolerance))
        if not (splines.border >= 0).any():
            return
        junctions = _junctions(splines)
        self._knots, self._tails, self._all = knots, tails, sections = _cut(splines, junctions)
        self._roles = roles = _Roles.of(sections)
        there, segment = roles.partners(sections)

        # What a follower loses by being a copy comes out of its tolerance.
        self._reserve = roles.gaps(sections) + sections.deviation * roles.follows
        room = (tolerance[knots] - self._reserve[sections.owner]) / roles.factor[sections.owner]
        # A line that has no partner segment for segment stays shared by staying straight.
        users = np.bincount(sections.border // 2 + 1)[sections.border // 2 + 1]
        straight = (STRAIGHT * sections.sizes + _rounding(sections))[sections.owner]
        room = np.where((sections.border >= 0) & (users == 1), np.minimum(room, straight), room)
        least = np.full(len(knots), np.inf)
        is_segment = sections.following != np.arange(len(knots))
        np.minimum.at(least, np.where(is_segment, segment, there), room.clip(0))

        pinned = sections.pinned | junctions[knots] | _middles(sections, knots)
        pinned |= (room <= 0) | (room <= 0)[sections.preceding]
        stiff = sections.stiff | (junctions & _is_smooth(splines, options))[knots]
        pinned, stiff = (np.bincount(there, flags, len(knots)) > 0 for flags in (pinned, stiff))
        leaders = np.flatnonzero(~roles.follows)
        own = sections.knots_of(leaders)
        demanding = replace(_with_all_channels(sections, roles, there), pinned=pinned, stiff=stiff)
        self.leaders, self.tolerance = demanding.take(leaders), least[own]
        self.segment[knots[~tails]] = np.searchsorted(own, np.where(is_segment, segment, there))[
            ~tails
        ]

    def assembled(self, results: Splines) -> Splines:
        """The whole splines, from their reduced leaders."""
        if self.leaders is self._splines:
            return results
        splines, sections, roles = self._splines, self._all, self._roles
        index = (np.cumsum(~roles.follows) - 1)[roles.leader]
        changed = np.flatnonzero(results.differs_from(self.leaders)[index])
        copies = roles.copied(results.take(index), sections).take(changed)
        deviation = copies.deviation * roles.factor[changed] + self._reserve[changed]
        parts = sections.replacing(changed, replace(copies, deviation=deviation))

        # Everything but the shape comes from each spline's own knots.
        place = np.floor(parts.source).astype(np.intp)
        inner, t = sections.offsets[parts.owner] + place, parts.source - place
        knots, tails = self._knots[inner], self._tails[inner]
        whole = splines.picked(knots, np.arange(len(splines.counts)))
        channels = (
            whole.channels
            + (splines.channels[splines.following[knots]] - whole.channels) * t[:, None]
        )

        # Ends stay exactly where they were, and a junction has a handle from either side.
        points = parts.points.copy()
        for ends, outer in (parts.offsets[:-1], LEFT), (parts.offsets[1:] - 1, RIGHT):
            ends = ends[~parts.closed]
            inward = points[ends, 2 - outer] + (whole.points[ends, KNOT] - points[ends, KNOT])
            points[ends] = whole.points[ends]
            points[ends, 2 - outer] = inward
        head = np.zeros(len(splines.points), dtype=np.intp)
        head[self._knots[sections.offsets[:-1]]] = parts.offsets[:-1]
        points[head[knots[tails]], LEFT] = points[tails, LEFT]

        owner = splines.owner[knots]
        heads = np.flatnonzero(np.diff(owner[parts.offsets[:-1]], prepend=-1))
        whole = replace(
            whole,
            points=points,
            channels=channels.astype(whole.channels.dtype),
            pinned=whole.pinned & (t == 0),
            stiff=whole.stiff & (t == 0),
            border=np.where(whole.border >= 0, 2 * roles.leader[parts.owner], -1),
            source=whole.source + t,
            slid=parts.slid,
            counts=np.bincount(owner[~tails]),
            deviation=np.maximum.reduceat(parts.deviation, heads),
        ).picked(np.flatnonzero(~tails), np.arange(len(splines.counts)))
        return with_ends_aligned(whole.from_old_seam(), splines)


@dataclass(frozen=True)
class _Roles:
    """For each section. Its knot i is knot `shift + way * i` of its leader."""

    leader: Ints
    way: Ints
    shift: Ints
    transfer: Floats  # (sections, 4, 4): from the leader's coordinates to its own
    factor: Floats  # by how much that can lengthen a distance

    @classmethod
    def of(cls, sections: Splines) -> Self:
        # A border goes by its segment with the lowest number.
        named = np.where(sections.border >= 0, sections.border, np.inf)
        anchor = np.lexsort((named, sections.owner))[sections.offsets[:-1]]
        border, rank = sections.border[anchor], anchor - sections.offsets[:-1]
        names = np.where(border >= 0, border // 2, -1 - np.arange(len(border)))
        _, first, name = np.unique(
            np.stack([names, sections.counts]), axis=1, return_index=True, return_inverse=True
        )
        leader = first[name.ravel()]
        way = np.where(border == border[leader], 1, -1)

        matrices = placements(sections)
        transfer = np.linalg.solve(matrices, matrices[leader])
        transfer[(matrices == matrices[leader]).all(axis=(1, 2))] = np.eye(4)
        measured = sections.metric @ transfer[:, :3, :3] @ np.linalg.inv(sections.metric[leader])
        factor = np.where(leader == np.arange(len(leader)), 1, np.linalg.norm(measured, 2, (1, 2)))
        return cls(leader, way, rank[leader] + (way < 0) - way * rank, transfer, factor)

    @property
    def follows(self) -> Bools:
        return self.leader != np.arange(len(self.leader))

    def partners(self, sections: Splines) -> tuple[Ints, Ints]:
        """The leader's knot for each knot, and its segment for each segment."""
        section, rank = expand(sections.counts)
        rank = (self.shift[section] + self.way[section] * rank) % sections.counts[section]
        there = sections.offsets[self.leader[section]] + rank
        return there, np.where(self.way[section] > 0, there, there[sections.following])

    def copied(self, leaders: Splines, sections: Splines) -> Splines:
        """Each section's leader, reduced or not, in the section's direction and coordinates."""
        owner = leaders.owner
        source = (self.way[owner] * (leaders.source - self.shift[owner])) % sections.counts[owner]
        order = np.lexsort((source, owner))
        points = np.where(self.way[owner, None, None] < 0, leaders.points[:, ::-1], leaders.points)
        points = (
            points @ self.transfer[owner, :3, :3].swapaxes(1, 2) + self.transfer[owner, None, :3, 3]
        )
        return replace(
            sections.picked(sections.offsets[owner], np.arange(len(self.leader))),
            points=points[order].astype(sections.points.dtype),
            source=source[order],
            slid=leaders.slid[order],
            counts=leaders.counts,
            deviation=leaders.deviation,
        )

    def gaps(self, sections: Splines) -> Floats:
        """A bound on how much further from each section a copy is than the leader's result."""
        own, copy = sections.cubics, self.copied(sections.take(self.leader), sections).cubics
        gaps = norm((own - copy).swapaxes(0, 1))
        by_chords = np.maximum(gaps[0], gaps[3]) + flatness(own) + flatness(copy)
        gap = sections.each(np.maximum, np.minimum(gaps.max(axis=0), by_chords))
        is_moved = (self.transfer != np.eye(4)).any(axis=(1, 2)) | (gap > 0)
        # The gap counts once along the border, and once more for putting its ends back.
        return 2 * (gap + _rounding(sections) * is_moved) * self.follows


def _rounding(splines: Splines) -> Floats:
    """How far storing may move a point, allowing for handles beyond any point of the input."""
    largest = 2 * splines.each(np.maximum, abs(splines.points).max(axis=(1, 2)))
    return np.spacing(largest) * np.linalg.norm(splines.metric, axis=(1, 2))


def _junctions(splines: Splines) -> Bools:
    """Knots on a border, but for those through which all who come along it go on together."""
    # A segment's number is that of the end by which it is entered. Its other end has the other one.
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


def _cut(splines: Splines, junctions: Bools) -> tuple[Ints, Bools, Splines]:
    """Sections, after the knots that they are made of and which of those also begin another."""
    starts, owner = splines.offsets[:-1], splines.owner
    is_opened = splines.closed & splines.each(np.logical_or, junctions)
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


def _middles(sections: Splines, knots: Ints) -> Bools:
    """The middle knot of each section that ends where it starts, so that its loop keeps two."""
    first, last = sections.offsets[:-1], sections.offsets[1:] - 1
    return np.isin(np.arange(len(knots)), ((first + last) // 2)[knots[first] == knots[last]])


def _is_smooth(splines: Splines, options: "Options") -> Bools:
    """Knots at which a cut must not let a kink in."""
    which = np.flatnonzero(splines.each(np.logical_or, splines.border >= 0))
    knots, result = splines.knots_of(which), np.zeros(len(splines.points), dtype=bool)
    track = Track.of(splines.take(which), np.zeros(len(knots)))
    is_smooth = track.turn <= options.corner_angle
    if options.policy.finds_corners:
        # To such a method, the direction of a polyline's edge may be noise.
        is_curved = track.flatness > 4 * track.step
        is_smooth = (track.turn <= UNSEEN_TURN) & is_curved[np.stack(track.neighbors)].any(axis=0)
    is_end = (track.is_first | track.is_last) & ~track.is_closed
    result[knots] = (is_smooth & ~is_end)[~(track.is_last & track.is_closed)]
    return result


def _with_all_channels(sections: Splines, roles: _Roles, there: Ints) -> Splines:
    """With more channels, in which leaders carry those of their followers that could show."""
    channels, owner = sections.channels, sections.owner
    varies = (channels != channels[sections.following]) & np.isfinite(sections.unseen)[owner]
    differs = (channels != channels[there]).any(axis=1)
    is_stricter = (sections.unseen < sections.unseen[roles.leader]) | (
        sections.eased > sections.eased[roles.leader]
    )
    is_news = sections.each(np.logical_or, differs) | is_stricter.any(axis=1)
    which = np.flatnonzero(sections.each(np.logical_or, varies.any(axis=1)) & is_news)
    which = which[np.argsort(roles.leader[which], kind="stable")]
    leader = roles.leader[which]
    layer = 1 + np.arange(len(which)) - np.searchsorted(leader, leader)
    knots = sections.knots_of(which)

    def layered(values: Floats, to: Ints, layer: Ints, origin: Ints) -> Floats:
        layers = np.repeat(values[:, None], layer.max(initial=0) + 1, axis=1)
        layers[to, layer] = values[origin]
        return layers.reshape(len(values), -1)

    return replace(
        sections,
        channels=layered(channels, there[knots], np.repeat(layer, sections.counts[which]), knots),
        unseen=layered(sections.unseen, leader, layer, which),
        eased=layered(sections.eased, leader, layer, which),
    )
