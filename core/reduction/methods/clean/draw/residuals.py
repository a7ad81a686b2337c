"""How far the samples lie from the segments that stand for them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from .....arrays import Bools, Floats, Ints
from .....geometry.cubics import evaluate, newton_step, to_power, velocity
from .....geometry.vectors import TINY, norm
from ..drawing import Drawing
from ..samples import Samples

# The longest move of a sample's parameter in one of Newton's steps.
LONGEST_STEP = 0.15
# The proof finds a little more drift between the samples than at them.
DRIFT_MARGIN = 1.05


@dataclass(frozen=True)
class Residuals:
    """An entry for each sample of some segments, and for both places at which each one ends."""

    samples: Samples
    heads: Ints  # each segment's first entry
    tails: Ints  # and its last
    index: Floats  # of the sample
    along: Floats  # its length from the segment's start
    lengths: Floats  # of its segment
    t: Floats
    gap: Floats  # from the segment to the sample
    tangent: Floats
    is_end: Bools  # whether its partner is a knot
    distance: Floats
    room: Floats

    @classmethod
    def of(cls, drawing: Drawing, segments: Ints, steps: int = 2) -> Self:
        samples = drawing.samples
        path, at = drawing.path[segments], drawing.at[segments]
        lengths = drawing.lengths[segments]
        places = np.array([at, at + lengths])
        ends, laps = samples.index(path, places), samples.laps(path, places)
        first = np.floor(ends[0])
        last = np.ceil(ends[1]) + (laps[1] - laps[0]) * samples.edges[path]
        counts = np.maximum(last - first + 1, 2).astype(np.intp)
        tails = counts.cumsum() - 1
        heads = tails + 1 - counts

        def each(values: Floats) -> Floats:
            return values.repeat(counts, axis=-1)

        index = each(first.astype(np.intp) - heads) + np.arange(counts.sum())
        is_past = index >= each(samples.last[path])
        index -= is_past * each(samples.edges[path])
        points = samples.points.take(index, axis=1, mode="clip")
        points[:, heads], points[:, tails] = samples.blend(samples.points, ends).swapaxes(0, 1)
        along = samples.at.take(index, mode="clip") - each(samples.blend(samples.at, ends[0]))
        along += is_past * each(samples.length[path])
        along[heads], along[tails] = 0, lengths
        room = samples.room.take(index, mode="clip")
        room[tails] = room[tails - 1]
        index = index.astype(float)
        index[heads], index[tails] = ends

        # A first guess: the parameter runs faster where a handle is short.
        cubics = drawing.cubics(segments)
        handles = norm((cubics[1:3] - cubics[::3]).swapaxes(0, 1))
        early, late = each((lengths / (3 * handles + TINY)).clip(0.4, 2) - 1)
        share = along / each(lengths + TINY)
        t = share + share * (1 - share) * (early - share * (early + late))
        power = each(to_power(cubics))
        for _ in range(steps):
            slide = newton_step(power, points, t)
            t = (t + slide.clip(-LONGEST_STEP, LONGEST_STEP)).clip(0, 1)
        t[heads], t[tails] = 0, 1

        gap, tangent = points - evaluate(power, t), velocity(power, t)
        tangent /= norm(tangent) + TINY
        is_end = (t == 0) | (t == 1)
        return cls(
            samples,
            heads,
            tails,
            index,
            along,
            each(lengths),
            t,
            gap,
            tangent,
            is_end,
            norm(gap),
            room,
        )

    @cached_property
    def owner(self) -> Ints:
        """Which of the segments each entry belongs to."""
        return np.arange(len(self.heads)).repeat(self.tails + 1 - self.heads)

    @cached_property
    def retraces(self) -> Floats:
        """Half of how far later samples run back behind each one."""
        lifted = self.t + 2 * self.owner
        return (lifted - np.minimum.accumulate(lifted[::-1])[::-1]) * self.lengths / 2

    @cached_property
    def errors(self) -> Floats:
        """The share of its room that each sample uses, as the curve must pass them in order."""
        return np.hypot(self.distance, self.retraces) / self.room

    @cached_property
    def drifts(self) -> Floats:
        """How far radius and the like change at each sample, in units that just show."""
        if not len(self.samples.looks):
            return np.zeros(len(self.t))
        looks = self.samples.blend(self.samples.looks, self.index)
        first, last = (looks[:, ends].take(self.owner, axis=1) for ends in (self.heads, self.tails))
        return abs(first + (last - first) * self.t - looks).max(axis=0) * DRIFT_MARGIN

    def best(self, score: Floats) -> Ints:
        """Each segment's entry of the highest score."""
        is_best = score == np.maximum.reduceat(score, self.heads)[self.owner]
        return np.maximum.reduceat(np.arange(len(score)) * is_best, self.heads)
