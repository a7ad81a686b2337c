"""Cubics that stand for parts of a track."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Bools, Floats, Ints


@dataclass
class Spans:
    """Every array has one entry per span along its last axis."""

    start: Floats
    end: Floats
    cubics: Floats
    deviation: Floats  # a proved bound on the distance to the input; infinite if there is none
    drift: Floats  # the largest change of a channel, where 1 just shows

    @classmethod
    def unproved(cls, start: Floats, end: Floats) -> Self:
        count = len(start)
        return cls(start, end, np.zeros((4, 3, count)), np.full(count, np.inf), np.zeros(count))

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """All the spans, in order along the track."""
        spans = cls.concatenate(parts)
        return spans[np.argsort(spans.start, kind="stable")]

    def __iter__(self) -> Iterator[Floats]:
        return iter(vars(self).values())

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, index: Ints | Bools) -> Self:
        return type(self)(*(array[..., index] for array in self))

    def __setitem__(self, index: Ints | Bools, other: Self) -> None:
        for array, new in zip(self, other, strict=True):
            array[..., index] = new

    @property
    def is_proved(self) -> Bools:
        return np.isfinite(self.deviation)

    def count_between(self, start: Floats, end: Floats) -> Ints:
        """How many of these ordered spans start in each of the ranges."""
        return np.searchsorted(self.start, end) - np.searchsorted(self.start, start)

    def within(self, start: Floats, end: Floats) -> Bools:
        """Whether each span starts in one of the ranges, which are in order and apart."""
        return np.searchsorted(start, self.start, "right") > np.searchsorted(
            end, self.start, "right"
        )

    def gains(self, group: Ints | None = None) -> Self:
        """Only the spans that are proved and save knots, judged one by one or in groups."""
        group = np.arange(len(self)) if group is None else group
        saved = np.round(np.bincount(group, self.end - self.start - 1))
        return self[((saved > 0) & (np.bincount(group, ~self.is_proved) == 0))[group]]
