"""Reading each strand as the fewest lines and circular arcs that explain it.

Every part has a price, and its misfit is counted in units of the noise. The cheapest reading is a
shortest path over likely breaks. Parts are fitted one by one, so how they meet is evidence too:
it tells a corner from a smooth joint.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats, Ints, expand
from ...model.cubics import TINY, distance_to_edge, dot, norm, unit
from .drawing import Drawing
from .moments import Moments
from .samples import Samples

# Breaks are the vertices of a polygon that keeps this close to the smoothed strand.
DETAIL, ROUGH_DETAIL = 0.15, 1.0

# No curve is quite an arc: even a clean one counts as having this much noise, and this much more
# for each unit of length between two breaks.
LEAST_NOISE, NOISE_PER_LENGTH = 0.002, 0.0003

LINE_PRICE, ARC_PRICE = 16, 24
WORST_MISFIT = 0.5  # root mean square
SHORTEST_CHORD = 0.66  # of an arc's length: just under a half circle

RETRACE, SHORTEST_RETRACE = 0.8, 1.5
MOST_LUMPS, BOW, HIGHEST_LUMP, TAIL, SHORTEST_LUMPY_LINE = 24, 2.5, 0.85, 3.5, 25
# The search is cut at the sharpest of every so many breaks, and no part passes more than so many.
LANE, MOST_BREAKS = 128, 96


@dataclass(frozen=True)
class Parts:
    """A knot at the start of each part, with unit handles along the parts that meet there."""

    drawing: Drawing
    doubt: Floats  # of the part that follows: the standard error of its directions, in radians
    noise: Floats  # of the part that follows: the standard error of its place

    def __getitem__(self, index: Ints | Bools) -> "Parts":
        return Parts(self.drawing[index], self.doubt[index], self.noise[index])


def parts_of(samples: Samples) -> Parts:
    index = _breaks(samples)
    breaks = Drawing.of(
        samples, samples.strand[index], samples.at[index], is_pinned=samples.pinned[index]
    )
    moments = _moments(breaks, index)
    directions = unit(breaks.chords)
    sharpness = -dot(directions, directions[:, breaks.previous])
    breaks, order = breaks.starting_at(np.where(samples.is_given[index], 2, sharpness))
    moments, sharpness = moments[order], sharpness[order]

    # No fit sees a curve run back along itself.
    arms = np.minimum(breaks.lengths, breaks.lengths[breaks.previous])
    is_cut = samples.is_given[index[order]] | (sharpness > RETRACE) & (arms > SHORTEST_RETRACE)
    is_cut[breaks.heads] = True
    is_cut |= ~breaks.has_segment
    is_stop = is_cut.copy()
    _, rank = expand(np.diff(np.flatnonzero(is_cut), append=len(breaks)))
    block = np.cumsum(rank % LANE == 0) - 1
    sharpest = np.lexsort((-sharpness, block))[rank % LANE == 0]
    is_cut[sharpest[rank[sharpest] >= LANE]] = True

    prices, are_lines = _prices(breaks, moments, is_cut)
    heads = _cheapest(prices, is_cut)
    is_line = are_lines[np.diff(heads, append=len(breaks)) - 1, heads]
    drawing, moments = breaks[heads], moments.merged(heads)
    drawing = drawing.moved(is_line=is_line & drawing.has_segment)
    return _fitted(*_with_lumpy_lines(drawing, moments, is_stop[heads]))


def _breaks(samples: Samples) -> Ints:
    """The samples that Douglas and Peucker's rule keeps, with a loop's last left out."""
    is_break = samples.is_given.copy()
    is_break[samples.first] = is_break[samples.last] = True
    detail = np.maximum(DETAIL, ROUGH_DETAIL * np.cbrt(samples.roughness))[samples.strand]
    start = np.flatnonzero(is_break)
    start, end = start[:-1], start[1:]
    while (is_long := end - start > 1).any():
        start, end = start[is_long], end[is_long]
        counts = end - start - 1
        edge, rank = expand(counts)
        origin = samples.smooth[:, start]
        points = samples.smooth.take(start[edge] + rank + 1, axis=1) - origin.take(edge, axis=1)
        gaps = distance_to_edge(points, (samples.smooth[:, end] - origin).take(edge, axis=1))
        # Favoring the middle keeps the rounds few where many points are equally far.
        share = (rank + 1) / (counts + 1)[edge]
        gaps *= 0.9 + 0.4 * share * (1 - share)
        heads = np.cumsum(counts) - counts
        widest = np.maximum.reduceat(gaps, heads)
        middle = start + 1 + np.maximum.reduceat(rank * (gaps == widest[edge]), heads)
        start, middle, end = (each[widest > detail[start]] for each in (start, middle, end))
        is_break[middle] = True
        start, end = np.r_[start, middle], np.r_[middle, end]
    is_break[samples.last[samples.closed]] = False
    return np.flatnonzero(is_break)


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
    """(breaks passed, breaks): the price of the part from each break, and whether it is a line."""
    prices = np.full((MOST_BREAKS, len(breaks)), np.inf, dtype=np.float32)
    are_lines = np.zeros(prices.shape, dtype=bool)
    ends = breaks.at + breaks.lengths
    start, part, is_cut = np.arange(len(breaks)), moments, np.r_[is_cut, True]
    own = np.r_[0, np.cumsum(moments.misfits()[1])]
    for passed in range(MOST_BREAKS):
        last = start + passed
        line, arc = part.misfits()
        chords = norm(breaks.points[:, breaks.following[last]] - breaks.points[:, start])
        lengths = ends[last] - breaks.at[start]
        worst = WORST_MISFIT**2 * part.mass if passed else np.inf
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
        part = part[going] + moments[start + passed + 1]
    return prices, are_lines


def _cheapest(prices: Floats, is_cut: Bools) -> Ints:
    """The breaks at which the parts of the cheapest reading start. All lanes advance together."""
    starts = np.flatnonzero(is_cut)
    counts = np.diff(starts, append=len(is_cut))
    # The cheapest way from its lane's start to each break, and where the last part then starts.
    total, source = np.zeros(len(is_cut) + 1), np.zeros(len(is_cut) + 1, dtype=np.intp)
    for step in range(1, counts.max() + 1):
        end = starts[counts >= step] + step
        passed = np.arange(min(step, len(prices)))[:, None]
        start = end - 1 - passed
        totals = total[start] * ~is_cut[start] + prices[passed, start]
        total[end], source[end] = totals.min(axis=0), end - 1 - totals.argmin(axis=0)

    is_head, here = is_cut.copy(), starts + counts
    while len(here):
        here = source[here]
        is_head[here] = True
        here = here[~is_cut[here]]
    return np.flatnonzero(is_head)


def _with_lumpy_lines(
    drawing: Drawing, moments: Moments, is_stop: Bools
) -> tuple[Drawing, Moments]:
    """With one line for each run of parts that only wavers about one, within the tolerance."""
    samples, lengths, ends = drawing.samples, drawing.lengths, drawing.points[:, drawing.following]
    middles = samples.smooth_at(drawing.strand, drawing.at + lengths / 2)
    prices = np.full((MOST_LUMPS, len(drawing)), np.inf)
    is_straight = np.zeros(len(drawing), dtype=bool)
    start, run = np.arange(len(drawing)), moments
    for passed in range(MOST_LUMPS):
        last, (line, arc) = start + passed, run.misfits()
        parts = start + np.arange(passed + 1)[:, None]
        points = np.hstack([drawing.points[:, None, start], middles[:, parts], ends[:, parts]])
        chord, points = points[:, -1] - points[:, 0], points - run.center[:, None]
        direction = run.line(chord)[:, None]
        gaps = norm(points - direction * dot(points, direction))
        # Neither a bow, nor a line with the start of a curve at its end.
        wavers = (line < BOW * arc + ARC_PRICE) & (gaps.max(axis=0) < HIGHEST_LUMP)
        wavers &= np.maximum(gaps[0], gaps[-1]) ** 2 < TAIL**2 * line / run.mass
        wavers &= norm(chord) > SHORTEST_LUMPY_LINE
        prices[passed, start[wavers]] = 1 + line[wavers] / run.mass[wavers]
        if not passed:
            is_straight, prices[0] = wavers, 1

        going = np.flatnonzero(
            ~np.r_[is_stop, True][last + 1] & (line < WORST_MISFIT**2 * run.mass)
        )
        if not len(going):
            break
        start = start[going]
        run = run[going] + moments[start + passed + 1]

    # The search may be cut wherever no line passes.
    index = np.arange(len(drawing))
    reach = index + (np.isfinite(prices) * np.arange(MOST_LUMPS)[:, None]).max(axis=0)
    is_cut = np.r_[-1, np.maximum.accumulate(reach)[:-1]] < index
    heads = _cheapest(prices, is_cut)
    is_line = (drawing.is_line | is_straight)[heads] | (np.diff(heads, append=len(drawing)) > 1)
    lines = drawing[heads]
    return lines.moved(is_line=is_line & lines.has_segment), moments.merged(heads)


def _fitted(drawing: Drawing, moments: Moments) -> Parts:
    ends = np.stack([drawing.points, drawing.points[:, drawing.following]])
    arcs = moments.circle(ends, drawing.chords)
    leaving, arriving = np.where(drawing.is_line, moments.line(drawing.chords), arcs)
    handles = np.stack([-arriving[:, drawing.previous], leaving])
    noise = 1 / np.sqrt(moments.mass)
    # A straight line's slope, and a parabola's at its ends, by least squares.
    doubt = np.sqrt(np.where(drawing.is_line, 12, 192)) * noise / (drawing.lengths + TINY)
    return Parts(drawing.moved(handles=handles), doubt, noise)
