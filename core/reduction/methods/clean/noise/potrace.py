"""Knowing the work of Potrace, which is Inkscape's Trace Bitmap, and the size of its pixels.

It rounds the vertices of a polygon. Knots lie in the middle of the polygon's edges, and only lines
meet at a corner. Both handles of a curve go the same share of the way to its vertex: 4/3 (1 - 1/h)
for a vertex h pixels high, but from 0.55 to 1. So each curve tells the size of a pixel, or too
large a size if several were merged into it.
"""

import numpy as np

from .....arrays import Bools, Floats
from .....geometry.vectors import TINY, cross, norm
from ..read.given import KINKED
from .survey import Evidence, Survey

# Shares, lengths and sizes that differ by less than this are equal but for a file's rounding.
ALIKE = 0.06
# This share of the curves, and this many different ones, must agree on one size.
AGREEING, FEWEST_CURVES = 0.12, 3
# A trace is sure if this share of the whole drawing's segments are as Potrace leaves them.
UNTOUCHED = 0.88
# Only a simple shape, of up to this many sides, comes out with no curve at all.
MOST_SIDES = 16
# A direction is level or upright within the first angle, and has just missed it within the second.
LEVEL, ASKEW = np.radians([0.2, 5])


def potraced(survey: Survey) -> Evidence:
    if not survey.closed.any():
        return Evidence(np.zeros(len(survey.closed)), survey.closed)
    track, (p0, p1, p2, p3) = survey.track, survey.track.cubics
    start, end, chord = p1 - p0, p3 - p2, p3 - p0
    early, late = (norm(cross(start, end)) / (norm(cross(chord, h)) + TINY) for h in (end, start))
    is_curve = track.flatness > 0.01 * track.lengths
    is_even = abs(early - late) < ALIKE
    slant = np.arccos(abs(track.tangents[1]).max(axis=0).clip(0, 1))
    is_like = _could_be_traced(survey, is_curve, is_even, slant)
    # A font's quadratic curves are even too, but all by two thirds.
    is_like &= survey.count(is_curve & (abs(early - 2 / 3) < 0.002)) <= 0.7 * survey.count(is_curve)

    tells = is_curve & is_even & is_like[track.spline] & (early > 0.57) & (early < 0.99)
    heights = 2 * norm(cross(start, chord)) / (early * abs(chord).sum(axis=0) + TINY)
    sizes = heights * (1 - 0.75 * early) * track.frames.scale[track.spline]
    arms = np.where(is_curve, [norm(start), norm(end)] / (early + TINY), track.lengths)
    before, after = track.solid_neighbors
    # At an extreme, symmetry alone may put a knot midway between two vertices.
    is_midway = (slant > LEVEL) & (abs(arms[1][before] - arms[0][after]) < ALIKE * arms[0][after])
    is_mark = tells & (is_midway | np.roll(is_midway, -1))
    if not is_mark.any():
        return Evidence(np.zeros(len(is_like)), is_like)

    size = _commonest(sizes[is_mark])
    agrees = tells & (abs(sizes - size) < ALIKE * size)
    is_like &= survey.count(tells & (sizes < size / 2)) == 0
    pixel, votes = size / track.frames.scale, (tells & is_like[track.spline]).sum()
    # Copies of one curve agree too, but count as one.
    is_likely = len(np.unique(early[agrees & is_mark].round(2))) >= FEWEST_CURVES
    is_likely &= agrees.sum() >= AGREEING * votes
    # Many a finished logo began as a trace. Only one that no one has touched is still rough.
    is_untouched = is_like[track.spline] & (~is_curve | (abs(early - late) < ALIKE / 4))
    is_sure = is_untouched[~track.is_null].mean() > UNTOUCHED
    return Evidence(pixel * (is_like & is_likely), is_like & is_sure)


def _commonest(sizes: Floats) -> float:
    """The middle one of the most sizes that are alike."""
    sizes = np.sort(sizes)
    counts = np.searchsorted(sizes, sizes * (1 + ALIKE), "right") - np.arange(len(sizes))
    return float(sizes[int(counts.argmax() + counts.max() // 2)])


def _could_be_traced(survey: Survey, is_curve: Bools, is_even: Bools, slant: Floats) -> Bools:
    """For each spline. `slant` is how far each knot's direction is from level or upright."""
    # A designer puts knots at the extremes, and draws lines that are level or clearly not.
    is_askew = (survey.edges <= MOST_SIDES) & (survey.count((slant > LEVEL) & (slant < ASKEW)) > 0)
    is_untidy = np.where(survey.is_polyline, is_askew, survey.count(slant > LEVEL) > 0)
    is_kink = survey.track.turn > KINKED
    has_kinked_curve = survey.count(is_curve & (is_kink | np.roll(is_kink, -1))) > 0
    are_even = survey.count(is_curve & ~is_even) <= 0.3 * survey.count(is_curve)
    return survey.closed & is_untidy & are_even & ~has_kinked_curve
