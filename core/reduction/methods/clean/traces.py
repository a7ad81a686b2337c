"""Polylines that a program traced from an image, and the size of that image's pixels.

Each function knows one kind of trace by its own marks. It gives the size of a pixel for every
spline of that kind, as a share of the spline's size, and zero for the others.
"""

from collections.abc import Callable

import numpy as np

from ....arrays import Bools, Floats
from ....geometry.vectors import TINY, unit
from .survey import Survey

# A part of a trace is too small to redraw if a pixel is more than this share of it.
LARGEST_PIXEL = 0.16
# A finer grid is only the rounding of a file's numbers.
SMALLEST_PIXEL = 2e-4

# A pixel is this many times the zigzag of a square step, and of a cut one.
SQUARE_STEP, CUT_STEP = 0.708, 1.44
# Stairs are this share of the edges. Those run in two or four directions, which rounding may split.
STAIR_SHARE, MOST_DIRECTIONS = 0.3, 6
_PROBES = np.array([[0.83, 0.21], [0.47, -0.66], [0.3, 0.72]])  # askew, to tell directions apart

# Every kind shows its mark on at least this many segments.
FEWEST_MARKS = 4


def stairs(survey: Survey) -> Floats:
    """The border of pixels, however it was turned or scaled, runs in just a few directions."""
    track = survey.track
    directions = (unit(track.cubics[3] - track.cubics[0]).T @ _PROBES) ** 2 @ [100, 170]
    kinds = np.stack([track.spline, directions.astype(np.intp)])[:, ~track.is_null]
    kinds = np.bincount(np.unique(kinds, axis=1)[0], minlength=len(survey.edges))
    is_boxy = survey.is_polyline & (kinds <= MOST_DIRECTIONS)
    is_square = survey.most(track.turn > np.radians(60), 0.8)
    pixels = survey.roughness.zigzag * np.where(is_square, SQUARE_STEP, CUT_STEP)[track.spline]

    def has_such_steps(pixel: Floats) -> Bools:
        return is_boxy & (survey.count(abs(pixels / pixel[track.spline] - 0.8) < 0.3) > 0)

    is_step = (pixels > 0) & (pixels < 0.8 * survey.roughest[track.spline])
    low, high = survey.quantiles(pixels, is_step, [0.2, 0.8])
    is_traced = is_boxy & _shows(survey, is_step, STAIR_SHARE)
    return _with_parts(survey, np.where(is_square, high, low), is_traced, has_such_steps)


def contours(survey: Survey) -> Floats:
    """Marching squares has an edge in each pixel: many cross it, and the rest cut off a corner."""
    moves, spline = np.sort(survey.moves, axis=0), survey.track.spline
    is_slanted = moves[1] > 0

    def keeps_to_pixels(pixel: Floats) -> Bools:
        # The edges of a straight run have been merged.
        steps = moves[2] / pixel[spline]
        fits = (steps < 1) | (abs(steps - steps.round()) < 0.05)
        return survey.is_polyline & survey.most(fits, 0.9) & (survey.count(steps < 1.05) > 0)

    pixel = survey.quantiles(moves[2], is_slanted, [0.85])[0] + TINY
    _, rise, run = moves / pixel[spline]
    crosses = is_slanted & (abs(run - 1) < 0.002)
    is_traced = survey.closed & keeps_to_pixels(pixel) & _shows(survey, crosses, 0.2)
    is_traced &= _shows(survey, is_slanted & (run < 0.6), 0.1)
    # The edges of a flattened curve are alike only where they are parallel.
    is_traced &= np.ptp(survey.quantiles(rise, crosses, [0.1, 0.9]), axis=0) > 0.2
    return _with_parts(survey, pixel, is_traced, keeps_to_pixels)


def polygons(survey: Survey) -> Floats:
    """A polygon through pixels has many edges that miss being level or upright by just one."""
    pixel = survey.least_move
    _, rise, run = np.sort(survey.steps(pixel), axis=0).round()
    is_traced = survey.closed & survey.is_on_grid(pixel) & (pixel > SMALLEST_PIXEL)
    is_traced &= _shows(survey, (rise == 1) & (run > 2), 0.06)
    return _with_parts(survey, pixel, is_traced, survey.is_on_grid)


def _shows(survey: Survey, is_mark: Bools, share: float) -> Bools:
    return survey.most(is_mark, share) & (survey.count(is_mark) >= FEWEST_MARKS)


def _with_parts(
    survey: Survey, pixel: Floats, is_traced: Bools, fits: Callable[[Floats], Bools]
) -> Floats:
    """Holes and specks are too small to tell, but have the pixels of the outlines round them."""
    is_traced, scale = is_traced & (pixel < survey.roughest), survey.track.frames.scale
    if not is_traced.any():
        return np.zeros(len(pixel))
    usual = np.median((pixel * scale)[is_traced]) / scale
    return np.where(is_traced, pixel, usual * (fits(usual) & (usual < LARGEST_PIXEL)))
