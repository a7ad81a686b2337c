"""Segmenting each path into the fewest lines and circular arcs that explain it.

Among the ways to cut a path at its `breaks` into primitives P, this finds the least

    Σ_P  price(P) + ∫_P d(s)² / N(s) ds

where d is the distance from the path to the best line or circle for P, and N is the noise's
variance times the length over which it holds. The integral is thus a chi-squared, and the price is
how much of that a primitive has to explain. It is a shortest path over the breaks.

Primitives are fitted one by one, so how they meet is evidence too: it tells a corner from a smooth
joint.
"""

from dataclasses import dataclass

import numpy as np

from .....arrays import Bools, Floats, Ints, expand
from .....geometry.vectors import TINY, dot, norm, unit
from ..drawing import Drawing, between
from ..samples import LEAST_NOISE, Samples
from .breaks import breaks_of
from .moments import WORST_MISFIT, Moments
from .shortest_path import cheapest
from .wavy_lines import with_wavy_lines

# An arc misses a curve by more the longer it is, as if by this much noise for each unit of length.
NOISE_PER_LENGTH = 0.0003

# In units of chi-squared: a primitive has to explain this much to be worth having.
LINE_PRICE, ARC_PRICE = 16, 22
SHORTEST_CHORD = 0.66  # of an arc's length: just under a half circle

# The search is cut at the sharpest of every so many breaks, and none passes more than so many.
LANE, MOST_BREAKS = 128, 40


@dataclass(frozen=True)
class Primitives:
    """A knot at the start of each primitive, with unit handles along the two that meet there."""

    drawing: Drawing
    doubt: Floats  # of the primitive that follows: the standard error of its directions, in radians
    noise: Floats  # of the primitive that follows: the standard error of its place

    def __getitem__(self, index: Ints | Bools) -> "Primitives":
        return Primitives(self.drawing[index], self.doubt[index], self.noise[index])


def bends(drawing: Drawing) -> Floats:
    """How far each primitive turns."""
    chords, arriving = unit(drawing.chords), -drawing.handles[0].take(drawing.following, axis=1)
    return (between(drawing.handles[1], chords) + between(chords, arriving)) * drawing.has_segment


def segmented(samples: Samples) -> Primitives:
    index = breaks_of(samples)
    breaks = Drawing.of(
        samples, samples.path[index], samples.at[index], is_pinned=samples.pinned[index]
    )
    moments = _moments(breaks, index)
    directions = unit(breaks.chords)
    sharpness = -dot(directions, directions[:, breaks.previous])
    breaks, order = breaks.starting_at(np.where(samples.is_given[index], 2, sharpness))
    moments, sharpness = moments[order], sharpness[order]

    is_cut = samples.is_given[index[order]]
    is_cut[breaks.heads] = True
    is_cut |= ~breaks.has_segment
    is_stop = is_cut.copy()
    _, rank = expand(np.diff(np.flatnonzero(is_cut), append=len(breaks)))
    block = np.cumsum(rank % LANE == 0) - 1
    sharpest = np.lexsort((-sharpness, block))[rank % LANE == 0]
    is_cut[sharpest[rank[sharpest] >= LANE]] = True

    prices, are_lines = _prices(breaks, moments, is_cut)
    heads = cheapest(prices, is_cut)
    is_line = are_lines[np.diff(heads, append=len(breaks)) - 1, heads]
    drawing, moments = breaks[heads], moments.merged(heads)
    drawing = drawing.moved(is_line=is_line & drawing.has_segment)
    return _fitted(*with_wavy_lines(drawing, moments, is_stop[heads]))


def _moments(breaks: Drawing, index: Ints) -> Moments:
    """Of the edges after each break, weighted by length over noise."""
    samples = breaks.samples
    counts = np.diff(index, append=len(samples.at))
    steps = np.diff(samples.at, append=0)
    steps[samples.last] = TINY
    following = np.roll(samples.points, -1, axis=1)
    least = LEAST_NOISE + NOISE_PER_LENGTH * np.repeat(breaks.lengths, counts)
    return Moments.of_edges(samples.points, following, steps / (samples.noise + least), counts)


def _prices(breaks: Drawing, moments: Moments, is_cut: Bools) -> tuple[Floats, Bools]:
    """(breaks passed, breaks): the price of each primitive, and whether it is a line."""
    prices = np.full((MOST_BREAKS, len(breaks)), np.inf, dtype=np.float32)
    are_lines = np.zeros(prices.shape, dtype=bool)
    ends = breaks.at + breaks.lengths
    start, primitive, is_cut = np.arange(len(breaks)), moments, np.r_[is_cut, True]
    line, arc = moments.misfits()
    own = np.r_[0, np.cumsum(arc)]
    for passed in range(MOST_BREAKS):
        last = start + passed
        chords = norm(breaks.points.take(breaks.following[last], 1) - breaks.points.take(start, 1))
        lengths = ends[last] - breaks.at[start]
        worst = WORST_MISFIT**2 * primitive.mass if passed else np.inf
        is_open = (chords >= SHORTEST_CHORD * lengths) | (passed == 0)
        as_line = np.where(line < worst, line + LINE_PRICE, np.inf)
        as_arc = np.where(arc < worst, arc + ARC_PRICE, np.inf)
        prices[passed, start] = np.where(is_open, np.minimum(as_line, as_arc), np.inf)
        are_lines[passed, start] = as_line <= as_arc

        excess = arc - (own[last + 1] - own[start])
        going = np.flatnonzero(
            ~is_cut[last + 1] & is_open & (excess < (3 + passed / 4) * ARC_PRICE)
        )
        if not len(going):
            break
        start = start[going]
        primitive = primitive[going] + moments[start + passed + 1]
        line, arc = primitive.misfits()
    return prices, are_lines


def _fitted(drawing: Drawing, moments: Moments) -> Primitives:
    chords, arcs = drawing.chords, np.flatnonzero(~drawing.is_line)
    directions = np.stack([moments.line(chords)] * 2)
    ends = np.stack([drawing.points.take(knots, 1) for knots in (arcs, drawing.following[arcs])])
    directions[..., arcs] = moments[arcs].circle(ends, chords.take(arcs, axis=1))
    leaving, arriving = directions
    handles = np.stack([-arriving.take(drawing.previous, axis=1), leaving])
    noise = 1 / np.sqrt(moments.mass)
    # A straight line's slope, and a parabola's at its ends, by least squares.
    doubt = np.sqrt(np.where(drawing.is_line, 12, 192)) * noise / (drawing.lengths + TINY)
    return Primitives(drawing.moved(handles=handles), doubt, noise)
