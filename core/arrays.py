"""Array types, and index helpers for ragged data kept in flat arrays."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names are for readers: numpy's stubs infer the wrong dtype for mixed arithmetic.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]


def offsets(counts: Ints) -> Ints:
    """Where each of consecutive groups starts, and the last one ends: (2, 3) gives (0, 2, 5)."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.intp)])


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """Each item's group and its rank there: (2, 3) gives (0, 0, 1, 1, 1) and (0, 1, 0, 1, 2).

    Both have 64 bits even where numpy's default has 32, so two of them can be packed into one key.
    """
    group = np.arange(len(counts), dtype=np.intp).repeat(counts)
    return group, np.arange(len(group)) - (np.cumsum(counts, dtype=np.intp) - counts)[group]


class Ragged:
    """A base for splines whose points lie end to end in flat arrays, `counts` of them each."""

    counts: Ints
    closed: Bools

    @cached_property
    def offsets(self) -> Ints:
        return offsets(self.counts)

    @cached_property
    def owner(self) -> Ints:
        """Each point's spline."""
        return expand(self.counts)[0]

    @cached_property
    def following(self) -> Ints:
        """The point after each. The last of an open spline gets itself."""
        following = np.arange(self.offsets[-1]) + 1
        last = self.offsets[1:] - 1
        following[last] = np.where(self.closed, self.offsets[:-1], last)
        return following

    @cached_property
    def preceding(self) -> Ints:
        """The point before each. The first of an open spline gets itself."""
        preceding = np.arange(self.offsets[-1]) - 1
        first = self.offsets[:-1]
        preceding[first] = np.where(self.closed, self.offsets[1:] - 1, first)
        return preceding

    @cached_property
    def has_segment(self) -> Bools:
        """Whether a segment follows each point."""
        return self.following != np.arange(len(self.following))

    @cached_property
    def is_end(self) -> Bools:
        """Whether each point is the first or the last of an open spline."""
        return ~self.has_segment | (self.preceding == np.arange(len(self.preceding)))

    def each(self, combine: np.ufunc, values: Floats) -> Floats:
        """Combine a value per point into one per spline."""
        return combine.reduceat(values, self.offsets[:-1], axis=0)

    def any(self, points: Bools) -> Bools:
        """Whether each spline has one of these points."""
        return self.each(np.logical_or, points)
