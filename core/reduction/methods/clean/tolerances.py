"""The tolerance for a user who gives none: enough to see past a spline's roughness, and no more.

Each private function gives every spline the tolerance for one kind of roughness, or zero. Lengths
are shares of each spline's size here.
"""

import numpy as np

from ....arrays import Floats
from ....geometry.vectors import TINY, cross, dot, norm, unit
from ...model.track import Track
from . import traces
from .potrace import potraced
from .survey import ROUGHEST_STROKE, Survey

# For a smooth spline, and the least for a rough one: scans and traces are rarely truer.
SMOOTH, LEAST_ROUGH = 0.001, 0.002

# Knots can be placed to this many float32 steps, which are taken up to this share.
ROUNDING_STEPS, COARSEST_ROUNDING = 12, 0.01

# A flattened curve gets this many times its sag, unless that is so deep that it is a polygon.
SAGS, DEEPEST_SAG = 1.25, 0.002

# Noise gets this many times its median zigzag, which is 4.5 standard deviations.
ZIGZAGS = 4.3
# A noisy loop zigzags at this many of its segments, a stroke at this many, and both at this share
# of them. Serifs and notches are fewer.
LOOP_ZIGZAGS, STROKE_ZIGZAGS, ZIGZAG_SHARE = 12, 3, 0.3
# Zigzags that differ by less than this factor are teeth.
ALIKE = 1.3

# A tremor gets this many times the height of its higher lobes. They differ by at most this factor.
LOBES, FEWEST_LOBES, UNLIKE = 3.0, 16, 20

# A wobble gets this many times its median jump, up to this share. It shows in this many edges.
WOBBLES, WIDEST_WOBBLE, WOBBLY_EDGES = 3.0, 0.02, 24

# A slow tremor shows at this stride through a stroke of this many edges. It gets this many times
# the median difference there, but at most this many times what the stroke has otherwise.
STRIDE, DRIFTING_EDGES, DRIFTS, DRIFT_GAIN = 3, 60, 0.85, 1.8

# A trace gets this many pixels, and a pen this many steps of its grid. Potrace's curves get one
# pixel, since more would blur small letters.
STEPS = 1.25
# A pen leaves at least this many edges, most of them no more than this many steps long, and turns
# this often.
PEN_EDGES, PEN_STEPS, PEN_TURNS = 5, 4, 2

# An open polyline of fewer edges says too little of itself, and goes by the rough strokes near it.
TELLING_EDGES = 16


def roughness_of(track: Track) -> Floats:
    """The tolerance that each spline needs; next to nothing if it is smooth."""
    survey = Survey(track)
    smoothed = potraced(survey), STEPS * traces.contours(survey)
    rough = np.max([_noisy(survey), _trembling(survey), *smoothed], axis=0)
    rough = np.where(rough > 0, rough, _wobbling(survey))
    rough = _drifting(survey).clip(rough, DRIFT_GAIN * rough)
    # The steps of a grid would pass for far more noise than they are.
    for stepped in STEPS * traces.polygons(survey), STEPS * traces.stairs(survey), _penned(survey):
        rough = np.where(stepped > 0, stepped, rough)
    rough = np.where(rough > SMOOTH / 2, np.maximum(rough, LEAST_ROUGH), 0)

    is_stroke, scale = survey.is_stroke, track.frames.scale
    is_rough = is_stroke & (rough > 0)
    if is_rough.sum() > is_stroke.sum() / 4:
        typical = np.minimum(np.median((rough * scale)[is_rough]) / scale, ROUGHEST_STROKE)
        rough = np.where(is_stroke & ~is_rough & (survey.edges < TELLING_EDGES), typical, rough)
    # Far from the origin, single precision is itself a kind of roughness.
    rounding = np.minimum(ROUNDING_STEPS * track.frames.step, COARSEST_ROUNDING)
    return np.max([rounding, rough, _flattened(survey)], axis=0)


def _flattened(survey: Survey) -> Floats:
    sag = survey.roughness.sag * (survey.roughness.sag < DEEPEST_SAG)
    return SAGS * np.maximum.reduceat(sag, survey.heads) * survey.most(sag > 0, 0.5)


def _noisy(survey: Survey) -> Floats:
    heights = survey.roughness.zigzag
    zigzags = (heights > 0) & (heights < survey.roughest[survey.track.spline])
    low, middle, high = survey.quantiles(heights, zigzags, [0.2, 0.5, 0.8])
    is_noisy = survey.count(zigzags) >= np.where(survey.closed, LOOP_ZIGZAGS, STROKE_ZIGZAGS)
    is_noisy &= survey.most(zigzags, ZIGZAG_SHARE) & (high > ALIKE * low)
    return ZIGZAGS * middle * (is_noisy & (ZIGZAGS * middle < survey.roughest))


def _trembling(survey: Survey) -> Floats:
    """A hand's tremor is smooth from point to point, but bends to either side in turn."""
    track = survey.track
    starts = track.is_first | np.roll(survey.roughness.zigzag > 0, 1)
    lobe, spline = np.cumsum(starts) - 1, track.spline[starts]
    spans = np.bincount(lobe, survey.roughness.lengths)
    heights = spans * np.bincount(lobe, track.turn * ~track.is_last) / 8
    count, heads = np.bincount(spline), lobe[survey.heads]
    ranks = np.outer([0.2, 0.8], count).astype(np.intp)
    low, high = heights[np.lexsort((heights, spline))[heads + ranks]]
    # Nearly all of the spline is such lobes, which are neither alike nor of two sorts.
    is_lobe = heights < 3 * high[spline]
    is_tremor = np.bincount(spline, spans * is_lobe) > 0.8 * np.bincount(spline, spans)
    is_tremor &= (count >= FEWEST_LOBES) & (high > ALIKE**2 * low) & (high < UNLIKE * low)
    is_tremor &= survey.is_polyline & (LOBES * high < survey.roughest / 2)
    return LOBES * high * is_tremor


def _wobbling(survey: Survey) -> Floats:
    """On a bend a tremor need not turn back, but it makes the curvature jump up and down."""
    track, arms = survey.track, survey.roughness.arm
    before, after = survey.roughness.neighbors
    lengths = (track.lengths + track.lengths[before]) / 2
    curvature = cross(*track.tangents) / (lengths + TINY)
    jumps = curvature - (curvature[:, before] + curvature[:, after]) / 2
    heights = WOBBLES * survey.quantiles(norm(jumps) * arms**2, ~track.is_null, [0.5])[0]
    is_wobbly = survey.most(dot(jumps, jumps[:, after]) < 0, 0.5) & (survey.edges >= WOBBLY_EDGES)
    return heights * (is_wobbly & survey.is_stroke & (heights < WIDEST_WOBBLE))


def _drifting(survey: Survey) -> Floats:
    """Neighboring points share much of a hand's error, so compare points further apart."""
    track = survey.track
    knots = np.arange(len(track)) + STRIDE * np.arange(-2, 3)[:, None]
    is_inside = (track.spline.take(knots[[0, -1]], mode="clip") == track.spline).all(axis=0)
    points = track.cubics[0].take(knots, axis=1, mode="clip")
    across = cross(np.diff(points, 4, axis=1)[:, 0], unit(points[:, 3] - points[:, 1]))
    median = survey.quantiles(norm(across), is_inside & ~track.is_null, [0.5])[0]
    is_long = survey.is_stroke & (survey.edges >= DRIFTING_EDGES)
    return DRIFTS * median * is_long


def _penned(survey: Survey) -> Floats:
    """A pen that reports whole pixels leaves short edges on a grid."""
    step = survey.least_move
    is_pen = survey.is_stroke & survey.is_on_grid(step) & (survey.edges >= PEN_EDGES)
    is_pen &= survey.most(survey.steps(step).max(axis=0) < PEN_STEPS + 0.5, 0.5)
    is_pen &= survey.count(survey.track.turn > np.pi / 12) >= PEN_TURNS
    return np.minimum(STEPS * step, ROUGHEST_STROKE) * is_pen
