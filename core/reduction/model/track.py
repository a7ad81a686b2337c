"""Splines cut open and laid end to end, the form in which every method sees them.

This is their shape; `layout` tells which knot follows which. Each spline is scaled to size one, so
that one track can hold a logo and a road.
"""

from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...arrays import Bools, Floats, Ints, expand, offsets
from ...geometry.bezier import bernstein
from ...geometry.cubics import evaluate, flatness, leaving_direction, part, to_power
from ...geometry.vectors import TINY, angle, norm, unit
from .beziers import KNOT, LEFT, RIGHT
from .frames import NULL_STEPS, Frames
from .layout import Layout
from .ruler import Ruler
from .splines import Splines

# A tolerance beyond this many sizes of a spline is no limit at all.
WIDEST = 1e6
# Leaves room for the rounding of the proof's own arithmetic.
MARGIN = 1 - 1e-6

# Lengths are tabulated on this many chords per segment. They only guide searches.
CHORDS = 4

# Rounding, and exact merges, may turn a segment by this many steps over its length.
ROUNDED_STEPS = 400
# A change of direction that does not show.
UNSEEN_TURN = np.radians(0.5)
# A segment is straight if it bulges by less than this share of its length.
BULGE = 1e-4


@dataclass(frozen=True, kw_only=True)
class Track(Layout):
    """Every array has one entry per knot along its last axis."""

    stored: Floats  # (3, 3, knots): left handle, knot and right handle, as they will be stored
    channels: Floats
    source: Floats  # as in `Splines`, like `slid`
    slid: Bools
    # For the segment after each knot: how far the result may lie from the input, and how far this
    # track already does, both as a distance and as a change of its channels.
    tolerance: Floats
    deviation: Floats
    drift: Floats

    @classmethod
    def of(cls, splines: Splines, tolerance: Floats, corners: Bools | bool = False) -> Self:
        """`tolerance` and `corners` have an entry per knot of `splines`. Corners are pinned."""
        frames = Frames.of(splines)
        spline, rank = expand(splines.counts + splines.closed)
        knot = splines.offsets[spline] + rank % splines.counts[spline]
        # Past its old seam, a closed spline's sources count on, so that they can be interpolated.
        laps = np.cumsum(np.diff(splines.source[knot], prepend=0) <= 0, dtype=np.intp)
        laps -= laps[offsets(splines.counts + splines.closed)[spline]]
        return cls(
            frames=frames,
            stored=np.ascontiguousarray(np.moveaxis(splines.points[knot], 0, -1)),
            channels=splines.channels[knot].T.astype(float),
            spline=spline,
            pinned=(splines.pinned | corners)[knot],
            held=splines.pinned[knot],
            stiff=splines.stiff[knot],
            source=splines.source[knot] + laps * splines.counts[spline],
            slid=splines.slid[knot],
            tolerance=np.minimum(MARGIN * tolerance[knot] / frames.scale[spline], WIDEST),
            deviation=(splines.deviation / frames.scale)[spline],
            drift=np.zeros(len(knot)),
        )

    def pinning(self, knots: Bools) -> Self:
        return self._with(pinned=self.pinned | knots)

    def limited_to(self, tolerance: Floats) -> Self:
        return self._with(tolerance=np.minimum(self.tolerance, tolerance))

    def moving_knots(self, moves_knots: bool) -> Self:
        return self._with(moves_knots=moves_knots)

    def _with(self, **changes: Floats | bool) -> Self:
        # Unlike `replace`, a copy keeps what was computed from the shape.
        track = copy(self)
        vars(track).update(changes)
        return track

    @cached_property
    def step(self) -> Floats:
        return self.frames.step[self.spline]

    @cached_property
    def cubics(self) -> Floats:
        points = self.frames.to_track(self.stored, self.spline)
        following = np.roll(points, -1, axis=-1)
        cubics = np.stack([points[KNOT], points[RIGHT], following[LEFT], following[KNOT]])
        last = np.flatnonzero(self.is_last)
        cubics[..., last] = points[KNOT][:, last]
        return cubics

    @cached_property
    def power(self) -> Floats:
        return to_power(self.cubics)

    @cached_property
    def is_null(self) -> Bools:
        """Whether the segment after each knot is a repeated point."""
        reach = norm((self.cubics[1:] - self.cubics[0]).swapaxes(0, 1)).max(axis=0)
        return reach <= self.frames.repeat[self.spline]

    def once(self, knots: Bools) -> Bools:
        """These knots, thinned to one per repeated point, and to none where one stays anyway."""
        is_new = self.is_first | ~np.roll(self.is_null, 1)
        stays = self.pinned | self.is_open_end
        place = np.cumsum(is_new) - 1
        # The last place of a closed spline is its first again.
        same = np.arange(place[-1] + 1)
        same[place[self.is_closing]] = place[self.is_first & self.is_closed]
        is_taken = np.bincount(same[place], stays) > 0
        return knots & is_new & (same[place] == place) & ~is_taken[same[place]]

    @cached_property
    def solid_neighbors(self) -> tuple[Ints, Ints]:
        """As `neighbors`, but passing over repeated points."""
        index = np.arange(len(self))
        open_end = self.is_last & ~self.is_closed
        back = np.maximum.accumulate(np.where(~self.is_null | self.is_first | open_end, index, 0))
        on = np.where(~self.is_null | self.is_last, index, len(self))
        on = np.minimum.accumulate(on[::-1])[::-1]
        before, after = self.neighbors
        # Repeated points may reach a seam, and carry on from its other side.
        before, after = back[before], on[after]
        past_seam = self.is_closed & self.is_null
        before = np.where(past_seam[before], back[self.neighbors[0][before]], before)
        return before, np.where(past_seam[after], on[self.neighbors[1][after]], after)

    @cached_property
    def tangents(self) -> tuple[Floats, Floats]:
        """The unit directions in which the curve reaches and leaves each knot."""
        before, after = self.solid_neighbors
        noise = NULL_STEPS * self.step
        reaching = -leaving_direction(self.cubics[::-1], noise) * ~self.is_null
        leaving = leaving_direction(self.cubics, noise) * ~self.is_null
        reaching, leaving = reaching.take(before, axis=1), leaving.take(after, axis=1)
        # Where rounding alone parts the two, the longer segment knows better.
        behind, ahead = self.lengths[before], self.lengths[after]
        rounding = np.minimum(
            ROUNDED_STEPS * self.step / (np.minimum(behind, ahead) + TINY), UNSEEN_TURN
        )
        is_smooth = (angle(reaching, leaving) < rounding) & (behind > 0) & (ahead > 0)
        common = unit(reaching * behind + leaving * ahead)
        return np.where(is_smooth, common, reaching), np.where(is_smooth, common, leaving)

    @cached_property
    def turn(self) -> Floats:
        """The angle at each knot; zero at open ends."""
        return angle(*self.tangents)

    @property
    def chords(self) -> Floats:
        """(3, CHORDS, knots): a polyline along each segment, as steps."""
        basis = np.diff(bernstein(3, np.linspace(0, 1, CHORDS + 1)), axis=0)
        return np.einsum("ck,kin->icn", basis, self.cubics - self.cubics[0])

    @cached_property
    def lengths(self) -> Floats:
        return norm(self.chords).sum(axis=0)

    @cached_property
    def flatness(self) -> Floats:
        return flatness(self.cubics)

    @cached_property
    def is_straight(self) -> Bools:
        """Whether the segment after each knot is a line. A repeated point is none."""
        return (self.flatness <= 4 * self.step + BULGE * self.lengths) & ~self.is_null

    @cached_property
    def length(self) -> Ruler:
        return Ruler(norm(self.chords))

    @cached_property
    def looks(self) -> Floats:
        """(channels, knots): the visible channels, scaled so that a change of 1 just shows."""
        return self.channels[self.frames.shown] / self.frames.unseen.take(self.spline, axis=1)

    @cached_property
    def look_changes(self) -> Floats:
        """How much the looks change along the segment after each knot."""
        return abs(np.roll(self.looks, -1, axis=1) - self.looks) * ~self.is_last

    @cached_property
    def looks_vary(self) -> bool:
        return bool(self.look_changes.any())

    def at(self, positions: Floats) -> Floats:
        segment = positions.astype(np.intp)
        return evaluate(self.power.take(segment, axis=-1), positions - segment)

    def between(self, start: Floats, end: Floats) -> Floats:
        """The cubics between positions that share a segment."""
        segment = start.astype(np.intp)
        return part(self.power.take(segment, axis=-1), start - segment, end - segment)

    def blend(self, values: Floats, positions: Floats) -> Floats:
        """Values per knot, interpolated at positions."""
        knot = positions.astype(np.intp)
        here, there = values.take(knot, axis=-1), values.take(knot + 1, axis=-1, mode="clip")
        return here + (there - here) * (positions - knot)

    def keeps_directions(self, cubics: Floats, first: Ints, last: Ints, slack: Floats) -> Bools:
        """Whether cubics between knots leave and arrive as the track does, give or take `slack`."""
        before, after = self.solid_neighbors
        noise, keeps = NULL_STEPS * self.step[first], np.ones(len(first), dtype=bool)
        for segment, order in (after[first], 1), (before[last], -1):
            own = leaving_direction(self.cubics[::order, :, segment], noise)
            turn = angle(leaving_direction(cubics[::order], noise), own)
            keeps &= turn < UNSEEN_TURN + 3 * slack / (self.lengths[segment] + TINY)
        return keeps

    def rounded(self, cubics: Floats, start: Floats) -> Floats:
        """Cubics that start at these positions, as they will be once stored."""
        spline = self.spline[start.astype(np.intp)]
        return self.frames.to_track(self.frames.to_stored(cubics, spline), spline)

    def twice_round(self) -> Self:
        """With each closed spline laid round twice, so that spans may cross its seam.

        `spliced` takes spans from any one lap's length of it, and gives a track of one lap.
        """
        if not self.is_closed.any():
            return self
        first, last = np.flatnonzero(self.is_first), np.flatnonzero(self.is_last)
        lap, closed = last - first, self.frames.splines.closed
        spline, rank = expand(lap + lap * closed + 1)
        laps = rank // np.maximum(lap, 1)[spline] * closed[spline]
        twice = replace(self, stored=self._sealed()).take(first[spline] + rank - laps * lap[spline])
        return replace(
            twice, source=twice.source + laps * self.frames.splines.counts[spline], laps=2
        )

    def take(self, knots: Ints) -> Self:
        """A track of only these knots, with their entries unchanged."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        arrays = {name: a for name, a in values.items() if isinstance(a, np.ndarray)}
        return replace(self, **{name: a.take(knots, axis=-1) for name, a in arrays.items()})

    def _sealed(self) -> Floats:
        """`stored`, in which the first knot of a closed spline has both its handles."""
        stored, closed = self.stored.copy(), self.is_closed
        stored[LEFT][:, self.is_first & closed] = stored[LEFT][:, self.is_closing]
        return stored

    def to_splines(self) -> Splines:
        splines = self.frames.splines
        first, last = np.flatnonzero(self.is_first), np.flatnonzero(self.is_last)
        points = np.moveaxis(self._sealed(), -1, 0)
        keep = ~self.is_closing
        return replace(
            splines,
            points=points[keep],
            channels=self.channels.T[keep].astype(splines.channels.dtype),
            keys=np.zeros((keep.sum(), 0, 3, 3), dtype=points.dtype),
            pinned=self.held[keep],
            stiff=self.stiff[keep],
            border=np.full(keep.sum(), -1),
            source=(self.source % splines.counts[self.spline])[keep],
            slid=self.slid[keep],
            counts=last - first + ~splines.closed,
            deviation=np.maximum.reduceat(self.deviation, first) * self.frames.scale,
        )
