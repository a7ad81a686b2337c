"""Noise in a polyline's points, from a hand or a scanner.

The fourth difference of every s-th point is blind to a cubic, so across the curve it shows only
what is irregular. As the stride s grows, that of a smooth shape grows as s⁴, and that of a pattern
vanishes at the pattern's period. That of noise levels off, at 8.4 standard deviations, once the
stride is longer than the error's memory.
"""

import numpy as np

from .....arrays import Bools, Floats
from .....geometry.vectors import TINY, cross, norm, unit
from .survey import MANY, Evidence, Survey

STRIDES = np.array([1, 2, 3, 4, 5, 6, 8, 10, 12, 15])
# A spline must be this many strides long to tell anything.
ROOM = 6
# The median difference, in standard deviations: 0.6745 √70.
MEDIAN_DIFFERENCE = 5.64
# It is level if from some stride to three times that it varies by less than this factor; surely so
# by the second. That of a coastline, which is rough at every scale, triples.
FLAT_SPREAD, SURE_SPREAD = 2.5, 1.7
# A pattern's falls to this share of it at some longer stride.
VANISHED = 0.4


def differences(survey: Survey) -> Floats:
    """(strides, splines): the median fourth difference; zero where there are too few points."""
    return np.array([_median_difference(survey, stride) for stride in STRIDES])


def is_patterned(survey: Survey, levels: Floats) -> Bools:
    """Whether the differences all but vanish at some stride, as those of teeth do."""
    has_vanished = levels < VANISHED * np.maximum.accumulate(levels)
    return (has_vanished & (survey.edges > MANY * STRIDES[:, None])).max(axis=0)


def tremor(survey: Survey, levels: Floats) -> Evidence:
    """The standard deviation of each spline's noise."""
    starts = STRIDES[STRIDES[-1] >= 3 * STRIDES]
    ranges = [levels[(start <= STRIDES) & (3 * start >= STRIDES)] for start in starts]
    spreads = np.array([(each.max(axis=0) + 1e-9) / (each.min(axis=0) + TINY) for each in ranges])
    flattest, spread = spreads.argmin(axis=0), spreads.min(axis=0)
    level = np.choose(flattest, [each.mean(axis=0) for each in ranges])
    is_noisy = survey.is_polyline & ~survey.is_boxy & (spread < FLAT_SPREAD)
    is_noisy &= ~is_patterned(survey, levels)
    is_sure = (spread < SURE_SPREAD) & (survey.edges >= 4 * MANY * starts[flattest])
    return Evidence(level / MEDIAN_DIFFERENCE * is_noisy, is_sure & ~survey.is_graph)


def _median_difference(survey: Survey, stride: int) -> Floats:
    track = survey.track
    knots = np.arange(len(track)) + stride * np.arange(-2, 3)[:, None]
    is_inside = (track.spline.take(knots[[0, -1]], mode="clip") == track.spline).all(axis=0)
    is_inside &= (knots[0] >= 0) & (knots[-1] < len(track))
    points = track.cubics[0].take(knots, axis=1, mode="clip")
    across = cross(np.diff(points, 4, axis=1)[:, 0], unit(points[:, 3] - points[:, 1]))
    return survey.quantile(norm(across), is_inside, 0.5) * (survey.edges > ROOM * stride)
