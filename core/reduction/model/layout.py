"""The order of the knots on a track, and which of them stay.

A position on a track is a knot's index plus the parameter on the segment after it. A closed
spline repeats its first knot at its end, and no segment follows a spline's last knot.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from .frames import Frames


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Every array has one entry per knot."""

    frames: Frames
    spline: Ints
    pinned: Bools
    held: Bools  # pinned by the caller, and so in place whatever the method
    stiff: Bools
    moves_knots: bool = False  # see `Method.moves_knots`
    laps: int = 1  # how often each closed spline is laid round

    def __len__(self) -> int:
        return len(self.spline)

    @cached_property
    def is_last(self) -> Bools:
        return np.diff(self.spline, append=-1) != 0

    @cached_property
    def is_first(self) -> Bools:
        return np.roll(self.is_last, 1)

    @cached_property
    def is_closed(self) -> Bools:
        return self.frames.splines.closed[self.spline]

    @cached_property
    def is_open_end(self) -> Bools:
        return (self.is_first | self.is_last) & ~self.is_closed

    @cached_property
    def is_closing(self) -> Bools:
        """Whether each knot is the copy of its first with which a closed spline ends."""
        return self.is_last & self.is_closed

    @cached_property
    def neighbors(self) -> tuple[Ints, Ints]:
        """The segments before and after each knot, across seams. Open ends get an empty one."""
        first, last = np.flatnonzero(self.is_first), np.flatnonzero(self.is_last)
        closed = self.frames.splines.closed
        before, after = np.arange(len(self)) - 1, np.arange(len(self))
        before[first], after[last] = last - closed, np.where(closed, first, last)
        return before, after

    @cached_property
    def lap(self) -> Ints:
        """For each knot, the number of segments once round its spline; 0 if that is open."""
        segments = np.flatnonzero(self.is_last) - np.flatnonzero(self.is_first)
        return segments[self.spline] // self.laps * self.is_closed

    def stretches(self) -> tuple[Ints, Ints]:
        """The first and last knot of every stretch between knots that stay."""
        stays = np.flatnonzero(self.pinned | self.is_first | self.is_last)
        inside = ~self.is_last[stays[:-1]]
        return stays[:-1][inside], stays[1:][inside]

    def is_whole_loop(self, start: Floats, end: Floats) -> Bools:
        """Whether a span would leave a closed spline one knot, which Blender does not draw."""
        first, last = np.ceil(start).astype(np.intp), end.astype(np.intp)
        return self.is_closing[last] & self.is_first[first]

    def may_move(self, positions: Floats) -> Bools:
        """Whether a knot at each position may be put off the curve."""
        knot = positions.astype(np.intp)
        is_fixed = self.held[knot] | self.is_open_end[knot]
        return ~(is_fixed & (positions == knot)) & self.moves_knots
