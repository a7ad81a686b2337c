"""Lines that waver: several parts at the scale of the noise, but one at that of the tolerance."""

import numpy as np

from ....arrays import Bools
from ....geometry.vectors import dot, norm
from .cheapest import cheapest
from .drawing import Drawing
from .moments import Moments

SHORTEST_LUMPY_LINE, MOST_LUMPS = 25.0, 24
HIGHEST_LUMP, WORST_MISFIT = 0.85, 0.5  # the largest distance, and the root mean square
# A bow is not a line: a circle must not fit this many times better, by more than noise could.
BOW, BY_CHANCE = 2.5, 24
# Nor is a line with the start of a curve: its ends are at most this many mean distances off.
TAIL = 3.5


def with_lumpy_lines(drawing: Drawing, moments: Moments, is_stop: Bools) -> tuple[Drawing, Moments]:
    """With one line for each run of parts that only wavers about one, within the tolerance."""
    samples, lengths, ends = drawing.samples, drawing.lengths, drawing.points[:, drawing.following]
    middles = samples.smooth_at(drawing.trail, drawing.at + lengths / 2)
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
        wavers = (line < BOW * arc + BY_CHANCE) & (gaps.max(axis=0) < HIGHEST_LUMP)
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
    heads = cheapest(prices, is_cut)
    is_line = (drawing.is_line | is_straight)[heads] | (np.diff(heads, append=len(drawing)) > 1)
    lines = drawing[heads]
    return lines.moved(is_line=is_line & lines.has_segment), moments.merged(heads)
