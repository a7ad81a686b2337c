"""The knots that CLEAN means to leave, and what each has to be: sharp or smooth, level or free."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....geometry.bezier import split
from ....geometry.vectors import norm, unit
from .samples import Samples

# The share of its room that a sample may use. The rest is for the curve between samples.
PASSABLE = 0.975

# The length of a handle, as a share of its segment's. A shorter one would show as a hook.
SHORTEST, NATURAL, LONGEST = 0.08, 0.35, 1.0


@dataclass(frozen=True)
class Drawing:
    """Every array has one entry per knot along its last axis, in order along the paths."""

    samples: Samples
    path: Ints
    at: Floats
    slid: Floats  # how far it has slid from where it was put
    points: Floats
    handles: Floats  # (2, dimensions, knots): backwards and forwards, as vectors from the knot
    locks: Floats  # as `handles`: the unit direction that each must have, or zero
    error: Floats  # of the segment that follows: the largest share of its room that a sample uses
    is_line: Bools  # of the segment that follows
    is_corner: Bools  # whether its handles are free of each other
    is_pinned: Bools
    is_interior: Bools  # whether it is there only to keep the curve within the tolerance

    @classmethod
    def of(cls, samples: Samples, path: Ints, at: Floats, **given: Any) -> Self:
        """Smooth knots in the middle of the noise, but for what is given."""
        flags = ("is_line", "is_corner", "is_pinned", "is_interior")
        vectors = (2, len(samples.points), len(at))
        plain = {name: np.zeros(len(at), dtype=bool) for name in flags}
        plain |= {name: np.zeros(len(at)) for name in ("slid", "error")}
        plain |= {name: np.zeros(vectors) for name in ("handles", "locks")}
        plain["points"] = samples.smooth_at(path, at)
        return cls(samples, path, at, **(plain | given))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        arrays = zip(*(part._arrays() for part in parts), strict=True)
        joined = cls(parts[0].samples, *(np.concatenate(each, axis=-1) for each in arrays))
        return joined[np.argsort(joined.at, kind="stable")]

    def _arrays(self) -> list[Floats]:
        return [getattr(self, entry.name) for entry in fields(self)[1:]]

    def __len__(self) -> int:
        return len(self.at)

    def __getitem__(self, index: Ints | Bools) -> Self:
        index = np.arange(len(self))[index]
        return type(self)(self.samples, *(array.take(index, axis=-1) for array in self._arrays()))

    def moved(self, **changes: Floats) -> Self:
        """As `replace`, but it keeps what is known of the knots' order."""
        drawing = copy(self)
        vars(drawing).update(changes)
        for source, cached in ("at", "lengths"), ("at", "sample"), ("locks", "is_locked"):
            if source in changes:
                vars(drawing).pop(cached, None)
        return drawing

    def replacing(self, knots: Bools, others: Self) -> Self:
        """With others in the places of these knots."""
        arrays = [array.copy() for array in self._arrays()]
        for array, new in zip(arrays, others._arrays(), strict=True):
            array[..., knots] = new
        return type(self)(self.samples, *arrays)

    # Order

    @cached_property
    def heads(self) -> Ints:
        """The first knot of each path that is here."""
        return np.flatnonzero(np.diff(self.path, prepend=-1))

    @cached_property
    def following(self) -> Ints:
        """Each knot's next, going round every path as if it were closed."""
        following = np.arange(1, len(self) + 1)
        following[self.heads - 1] = np.append(self.heads[-1:], self.heads[:-1])
        return following

    @cached_property
    def previous(self) -> Ints:
        previous = np.empty_like(self.following)
        previous[self.following] = np.arange(len(self))
        return previous

    @cached_property
    def is_last(self) -> Bools:
        return self.following <= np.arange(len(self))

    @cached_property
    def has_segment(self) -> Bools:
        return self.samples.closed[self.path] | ~self.is_last

    @cached_property
    def is_end(self) -> Bools:
        """Of an open path."""
        return ~(self.has_segment & self.has_segment[self.previous])

    def across_paths(self, combine: np.ufunc, values: Floats) -> Floats:
        """For each knot, the values of its whole path combined."""
        if not len(self):
            return values
        counts = np.diff(self.heads, append=len(self))
        return np.repeat(combine.reduceat(values, self.heads), counts)

    def beside(self, segments: Bools) -> Bools:
        """These segments and their neighbors."""
        return (segments | segments[self.following] | segments[self.previous]) & self.has_segment

    def starting_at(self, score: Floats) -> tuple[Self, Ints]:
        """With each loop starting at its knot of the highest score; and the knots' new order."""
        index = np.arange(len(self))
        is_best = score == self.across_paths(np.maximum, score)
        is_early = index < self.across_paths(np.minimum, np.where(is_best, index, len(self)))
        at = self.at + is_early * (self.samples.length * self.samples.closed)[self.path]
        order = np.argsort(at, kind="stable")
        return replace(self, at=at)[order].in_first_lap(), order

    def in_first_lap(self) -> Self:
        laps = self.across_paths(np.minimum, self.samples.laps(self.path, self.at))
        return self.moved(at=self.at - laps * self.samples.length[self.path])

    def on_sides(self, segments: Floats) -> Floats:
        """(2, knots): a value of the segment before each knot, and of the one after."""
        return np.array([segments[self.previous], segments])

    # Shape

    @property
    def fails(self) -> Bools:
        return self.error > PASSABLE

    @property
    def turns(self) -> Floats:
        return between(-unit(self.handles[0]), unit(self.handles[1]))

    @cached_property
    def is_locked(self) -> Bools:
        """(2, knots), for the two handles."""
        return (self.locks != 0).any(axis=1)

    @property
    def is_level(self) -> Bools:
        """Whether the segment that follows is a line that is held level or upright."""
        is_locked = self.is_locked & ~self.is_pinned
        return self.is_line & (is_locked[1] | is_locked[0][self.following])

    def unlocked(self, handles: Bools) -> Self:
        """With these (2, knots) handles free to turn, unless their knot is pinned."""
        return self.moved(locks=self.locks * ~(handles & ~self.is_pinned)[:, None])

    @cached_property
    def lengths(self) -> Floats:
        """Of what each segment stands for."""
        lap = self.samples.length[self.path] * self.is_last
        return (self.at[self.following] + lap - self.at) * self.has_segment

    @cached_property
    def sample(self) -> Ints:
        """The one nearest each knot's place."""
        return self.samples.sample(self.path, self.at)

    @property
    def is_extreme(self) -> Bools:
        """Whether a knot between two curves is held level or upright."""
        by_line = self.is_line | self.is_line[self.previous]
        return self.is_locked[1] & ~by_line & ~self.is_pinned

    @property
    def chords(self) -> Floats:
        return self.points.take(self.following, axis=1) - self.points

    def handles_of(self, segments: Ints) -> tuple[Floats, Floats]:
        back, on = self.handles
        return on.take(segments, axis=1), back.take(self.following[segments], axis=1)

    def cubics(self, segments: Ints) -> Floats:
        p0, p3 = self.points.take(segments, axis=1), self.points.take(self.following[segments], 1)
        leaving, arriving = self.handles_of(segments)
        return np.array([p0, p0 + leaving, p3 + arriving, p3])

    def tidied(self) -> Self:
        """With lines straight, level ones level, and handles in line with what they must."""
        following, previous = self.following, self.previous
        points = self._levelled_points() if self.is_level.any() else self.points
        third = (points.take(following, axis=1) - points) / 3
        is_straight = self.on_sides(self.is_line)[:, None]
        handles = np.where(is_straight, [-third.take(previous, axis=1), third], self.handles)
        directions = unit(handles.swapaxes(0, 1)).swapaxes(0, 1)
        is_fixed = is_straight | self.is_locked[:, None]
        fixed = np.where(is_straight, directions, self.locks)
        common = unit(np.where(is_fixed.any(axis=0), fixed[1] - fixed[0], handles[1] - handles[0]))
        own = np.where(is_fixed, fixed, directions)
        directions = np.where(self.is_corner, own, np.array([-common, common]))

        lengths = self.on_sides(self.lengths)
        reach = (handles * directions).sum(axis=1)
        bent = directions * reach.clip(SHORTEST * lengths, LONGEST * lengths)[:, None]
        return self.moved(points=points, handles=np.where(is_straight, handles, bent))

    def _levelled_points(self) -> Floats:
        """A level line goes through its pinned end, or else between its ends."""
        following, previous = self.following, self.previous
        across = (self.locks[0].take(following, axis=1) == 0) & (self.locks[1] == 0) & self.is_level
        share = (1.0 + self.is_pinned[following] - self.is_pinned) / 2
        middle = self.points + self.chords * share
        points = np.where(across, middle, self.points)
        return np.where(across.take(previous, axis=1), middle.take(previous, axis=1), points)

    def seen_directions(self) -> Floats:
        """As `handles`: the ways that the samples leave each knot, over a fifth of a segment."""
        samples, lengths = self.samples, self.on_sides(self.lengths)
        steps = np.where(self.is_corner, lengths, lengths.min(axis=0)) * [[-0.2], [0.2]]
        here = samples.smooth_at(self.path, self.at)
        back, on = (samples.smooth_at(self.path, self.at + step) - here for step in steps)
        return np.where(self.is_corner, [unit(back), unit(on)], [unit(back - on), unit(on - back)])

    def reseated(self, segments: Bools) -> Self:
        """With these segments as a first guess again: on the samples, and leaving along them."""
        sides, lengths = self.on_sides(segments)[:, None], self.on_sides(self.lengths)[:, None]
        here, seen = self.samples.smooth_at(self.path, self.at), self.seen_directions()
        is_inner = (sides | ~self.on_sides(self.has_segment)[:, None]).all(axis=0)
        turns = sides & (is_inner | self.is_corner)
        directions = np.where(turns, seen, [unit(handle) for handle in self.handles])
        return self.moved(
            points=np.where(is_inner & ~self.is_pinned, here, self.points),
            handles=np.where(sides, directions * NATURAL * lengths, self.handles),
        )

    def split(self, segments: Ints, t: Floats, is_corner: Bools) -> Self:
        early, late = split(self.cubics(segments), t)
        handles = self.handles.copy()
        handles[1][:, segments] = early[1] - early[0]
        handles[0][:, self.following[segments]] = late[2] - late[3]
        knots = self.of(
            self.samples,
            self.path[segments],
            self.at[segments] + t * self.lengths[segments],
            error=self.error[segments],
            points=late[0],
            handles=np.array([early[2], late[1]]) - late[0],
            is_corner=is_corner,
            is_interior=~is_corner,
        )
        return self.join([replace(self, handles=handles), knots])


def between(a: Floats, b: Floats) -> Floats:
    """The angle between unit vectors of any dimension."""
    return 2 * np.arctan2(norm(a - b), norm(a + b))
