"""Keeping shared borders shared: each is reduced once, and copied to all that run along it.

Splines are cut into sections at their `junctions`. Where several sections are the same border, the
first is the leader and the others are its `followers`. Only leaders are reduced, each within the
tolerances, pins and channels of all its followers too.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ..model.beziers import KNOT, LEFT, RIGHT
from ..model.splines import Splines
from ..options import Options
from .alignment import with_ends_aligned
from .followers import Roles, with_all_channels
from .junctions import cut_at, junctions_of, loop_middles, numbered, smooth_knots

# A line is still straight if it strays by this share of its size.
STRAIGHT = 1e-6
# A junction moves only if the sections round it have this share of their tolerance left.
ROOMY = 0.5


class Sections:
    """The caller reduces `leaders` within `tolerance`, and hands the results to `assembled`.

    For each segment of the whole splines, `segment` is the leader's segment that stands for it.
    `junction` has two columns, which number the leaders' ends that may move, and are -1 elsewhere.
    """

    def __init__(self, splines: Splines, tolerance: Floats, options: Options) -> None:
        self.splines = self.leaders = splines
        self.tolerance, self.segment = tolerance, np.arange(len(tolerance))
        self.given_tolerance, self.junction = tolerance, np.full((len(splines.counts), 2), -1)
        if not (splines.border >= 0).any():
            return
        junctions = junctions_of(splines)
        self._knots, self._tails, self._all = knots, tails, sections = cut_at(splines, junctions)
        self._roles = roles = Roles.of(sections)
        there, segment = roles.partners(sections)

        # A copy of its leader is not exactly a follower. That gap comes out of its tolerance.
        self._reserve = roles.gaps(sections) + sections.deviation * roles.follows
        room = (tolerance[knots] - self._reserve[sections.owner]) / roles.factor[sections.owner]
        # A line that its neighbor divides at other knots has no copy. It has to stay straight.
        users = np.bincount(sections.border // 2 + 1)[sections.border // 2 + 1]
        straight = (STRAIGHT * sections.sizes + 2 * sections.rounding)[sections.owner]
        room = np.where((sections.border >= 0) & (users == 1), np.minimum(room, straight), room)
        least = np.full(len(knots), np.inf)
        np.minimum.at(least, segment, room.clip(0))

        pinned = sections.pinned | junctions[knots] | loop_middles(sections, knots)
        pinned |= (room <= 0) | (room <= 0)[sections.preceding]
        stiff = sections.stiff | (junctions & smooth_knots(splines, options))[knots]
        pinned, stiff = (np.bincount(there, flags, len(knots)) > 0 for flags in (pinned, stiff))
        leaders = np.flatnonzero(~roles.follows)
        own = sections.knots_of(leaders)
        demanding = replace(with_all_channels(sections, roles, there), pinned=pinned, stiff=stiff)
        self.leaders, self.tolerance = demanding.take(leaders), least[own]
        self.segment[knots[~tails]] = np.searchsorted(own, segment[~tails])

        # Rough splines have rough junctions. One stays if anything but their shape hangs on it.
        is_tied = splines.pinned[knots] | stiff | (room < ROOMY * tolerance[knots])
        is_tied |= (sections.channels != sections.channels[sections.following]).any(axis=1)
        is_tied &= sections.has_segment | splines.pinned[knots]
        is_fixed = sections.any(is_tied) | sections.is_exact | sections.closed
        stays = is_fixed[sections.owner] | stiff | (splines.is_end | ~junctions)[knots]
        self.junction = numbered(sections, knots, there, stays)[leaders]

    def assembled(self, results: Splines) -> Splines:
        """The whole splines, from their reduced leaders."""
        if self.leaders is self.splines:
            return results
        splines, sections, roles = self.splines, self._all, self._roles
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
        change = splines.channels[splines.following[knots]] - whole.channels
        channels = whole.channels + change * t[:, None]

        # Ends that were not moved stay exactly, and a junction has a handle from either side.
        points = parts.points.copy()
        for ends, outer in (parts.offsets[:-1], LEFT), (parts.offsets[1:] - 1, RIGHT):
            ends = ends[~parts.closed & ~parts.slid[ends]]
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
