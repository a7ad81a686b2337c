"""Wavy lines: several primitives at the scale of the noise, but one at that of the tolerance."""

import numpy as np

from .....arrays import Bools
from .....geometry.vectors import dot, norm
from ..drawing import Drawing
from .moments import WORST_MISFIT, Moments
from .shortest_path import cheapest

# Such a line is at least this long, replaces at most this many, and keeps this near to them.
SHORTEST_WAVY_LINE, MOST_WAVES, HIGHEST_WAVE = 25.0, 24, 0.85
# A bow is not a line: a circle must not fit this many times better, by more than noise could.
CIRCLE_GAIN, BY_CHANCE = 2.5, 24
# Nor is a line with the start of a curve: its ends are at most this many mean distances off.
TAIL = 3.5


def with_wavy_lines(drawing: Drawing, moments: Moments, is_stop: Bools) -> tuple[Drawing, Moments]:
    """With one line for each run of primitives that only wavers about one, within the tolerance."""
    samples, lengths = drawing.samples, drawing.lengths
    ends = drawing.points.take(drawing.following, axis=1)
    middles = samples.smooth_at(drawing.path, drawing.at + lengths / 2)
    prices = np.full((MOST_WAVES, len(drawing)), np.inf)
    is_straight = np.zeros(len(drawing), dtype=bool)
    start, run = np.arange(len(drawing)), moments
    for passed in range(MOST_WAVES):
        last, (line, arc) = start + passed, run.misfits()
        members = start + np.arange(passed + 1)[:, None]
        first = drawing.points.take(members[:1], axis=1)
        points = np.hstack([first, middles.take(members, axis=1), ends.take(members, axis=1)])
        chord, points = points[:, -1] - points[:, 0], points - run.center[:, None]
        direction = run.line(chord)[:, None]
        gaps = norm(points - direction * dot(points, direction))
        wavers = (line < CIRCLE_GAIN * arc + BY_CHANCE) & (gaps.max(axis=0) < HIGHEST_WAVE)
        wavers &= np.maximum(gaps[0], gaps[-1]) ** 2 < TAIL**2 * line / run.mass
        wavers &= norm(chord) > SHORTEST_WAVY_LINE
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
    reach = index + (np.isfinite(prices) * np.arange(MOST_WAVES)[:, None]).max(axis=0)
    is_cut = np.r_[-1, np.maximum.accumulate(reach)[:-1]] < index
    heads = cheapest(prices, is_cut)
    is_line = (drawing.is_line | is_straight)[heads] | (np.diff(heads, append=len(drawing)) > 1)
    lines = drawing[heads]
    return lines.moved(is_line=is_line & lines.has_segment), moments.merged(heads)
