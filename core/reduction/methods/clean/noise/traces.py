"""Polylines whose points come from pixels, and the size of those pixels.

A design may have steps too, but it repeats them, or sizes them freely. Pixels are all of one size,
and follow a curve irregularly. Holes, specks and short strokes are too small to tell by, so splines
with pixels of one size give their evidence together.
"""

import numpy as np

from .....arrays import Bools, Floats, Ints
from .....geometry.vectors import TINY
from .survey import MANY, Evidence, Survey

# Sizes that differ by less than this share are the same but for a file's rounding.
SAME_SIZE = 0.06

# In a traced curve, this share of the edges zigzag, where half of those of a code or a maze do.
ZIGZAG_SHARE = 0.62
# Outlines of fewer pixels than this across may all be sprites.
SMALLEST_TRACE = 50
# All, but for flaws in the picture.
NEARLY_ALL = 0.93

# Rounding makes this share of the edges miss an axis by one step, in this many different ways.
NEAR_MISSES, WAYS_TO_MISS = 0.08, 8


def stairs(survey: Survey) -> Evidence:
    """The border of pixels, however it was turned or scaled: runs, with single steps between."""
    track, lengths, sides = survey.track, survey.zigzags.lengths, survey.zigzags.neighbors
    zigzags = (survey.zigzags.zigzag > 0) & survey.is_boxy[track.spline]
    heights = lengths * np.sin(track.turn)
    lowest = survey.quantile(heights, zigzags, 1 - NEARLY_ALL)[track.spline]
    pixel = survey.quantile(heights, zigzags & (heights < 1.6 * lowest), 0.8)
    group = _alike(pixel * survey.scale)

    def count(edges: Bools) -> Floats:
        return np.bincount(group, survey.count(edges))[group]

    unit = pixel[track.spline] + TINY
    is_step = zigzags & (abs(heights / unit - 0.85) < 0.15 + SAME_SIZE)  # a cut one is lower
    in_a_row, in_stairs = zigzags & zigzags[sides[1]], is_step & zigzags[sides].all(axis=0)
    change = np.round(abs(lengths[sides[0]] - lengths[sides[1]]) / unit) * in_stairs
    runs = lengths / unit / [[1], [np.sqrt(2)]]
    is_on_grid = _is_whole(runs).any(axis=0) & _is_whole(track.turn / (np.pi / 4))
    is_sure = count(zigzags) > ZIGZAG_SHARE * count(~track.is_null)
    is_sure &= count(zigzags & is_on_grid) > NEARLY_ALL * count(zigzags)
    is_sure &= count(in_a_row & (is_step | is_step[sides[1]])) > NEARLY_ALL * count(in_a_row)
    # Along a line or a curve, a run that differs from the last mostly does so by one pixel.
    is_irregular = (change == 1) & ~survey.advances[0, track.spline]
    is_sure &= count(is_irregular) >= np.maximum(MANY, 0.4 * count(change > 0))
    is_sure &= np.bincount(group, (pixel > 0) & (pixel < 1 / SMALLEST_TRACE))[group] > 0
    # A comb or a code may lie beside a trace. Few of its many steps are in stairs.
    steps = survey.count(is_step)
    is_sure &= (steps < 2 * MANY) | (survey.count(in_stairs) > steps / 4)
    return Evidence(pixel * (count(in_stairs) >= MANY / 3), is_sure)


def _is_whole(numbers: Floats) -> Bools:
    return abs(numbers - numbers.round()) < 0.1


def _alike(sizes: Floats) -> Ints:
    """A number that like sizes share."""
    order = np.argsort(sizes)
    is_new = np.diff(sizes[order], prepend=0) > SAME_SIZE * sizes[order]
    return np.cumsum(is_new)[np.argsort(order)]


def contours(survey: Survey) -> Evidence:
    """Marching squares has an edge in each pixel: many cross it, and the rest cut off a corner."""
    moves, spline = np.sort(abs(survey.chords), axis=0), survey.track.spline
    is_slanted = moves[1] > 0

    def keeps_to(pixel: Floats) -> Bools:
        # The edges of a straight run have been merged.
        steps = moves[2] / pixel[spline]
        fits = (steps < 1) | (abs(steps - steps.round()) < 0.05)
        return survey.is_polyline & survey.most(fits, 0.9) & (survey.count(steps < 1.05) > 0)

    pixel = survey.quantile(moves[2], is_slanted, 0.85) + TINY
    _, rise, run = moves / pixel[spline]
    crosses = is_slanted & (abs(run - 1) < 0.002)
    is_traced = survey.closed & keeps_to(pixel) & (survey.count(crosses) >= MANY)
    in_a_row = crosses & crosses[survey.zigzags.neighbors[0]]
    is_traced &= survey.most(in_a_row, 0.08) & survey.most(is_slanted & (run < 0.6), 0.1)
    # They cross at every slope, where those of a pattern or a flattened curve have a few.
    slopes = np.unique((32 * spline + 30 * rise.clip(0, 1)).astype(np.intp)[crosses])
    is_traced &= np.bincount(slopes // 32, minlength=len(pixel)) >= MANY
    if is_traced.any():
        pixel = np.where(is_traced, pixel, _typical(survey, pixel, is_traced))
        is_traced |= keeps_to(pixel)
    return Evidence(pixel * is_traced, is_traced)


def grid(survey: Survey, is_patterned: Bools) -> Evidence:
    """A pen that reports whole pixels, or a polygon through some of a border's.

    Many of its edges miss being level or upright by just one step, as no designer's do.
    """
    moves, spline = abs(survey.chords), survey.track.spline

    def keeps_to(step: Floats) -> Bools:
        steps = moves / step[spline]
        return survey.is_polyline & survey.most(_is_whole(steps).min(axis=0), NEARLY_ALL)

    step = np.minimum.reduceat(np.where(moves > 0, moves, 1).min(axis=0), survey.heads)
    if not (is_on_grid := keeps_to(step) & ~survey.is_boxy).any():
        return Evidence(0 * step, is_on_grid)
    step = _typical(survey, step, is_on_grid)
    is_on_grid = keeps_to(step) & ~is_patterned
    steps = (survey.chords / step[spline]).round()
    _, rise, run = np.sort(abs(steps), axis=0)
    misses = (rise == 1) & (run > 1) & is_on_grid[spline]
    is_suspect = misses.sum() >= max(MANY / 2, NEAR_MISSES * survey.edges[is_on_grid].sum())
    # A chart of whole numbers has such edges too.
    misses &= ~survey.advances.max(axis=0)[spline]
    is_sure = np.unique(steps[:, misses], axis=1).shape[1] >= WAYS_TO_MISS
    return Evidence(step * (is_on_grid & is_suspect), is_on_grid & is_sure)


def _typical(survey: Survey, sizes: Floats, which: Bools) -> Floats:
    """The median over the edges of these splines, as a share of every spline's size."""
    weighted = np.repeat((sizes * survey.scale)[which], survey.edges[which].astype(np.intp))
    return np.median(weighted) / survey.scale
