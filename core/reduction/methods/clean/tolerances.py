"""The tolerance for a user who gives none: enough to see past a spline's roughness, and no more.

Lengths are shares of each spline's size here.
"""

import numpy as np

from ....arrays import Bools, Floats, Ints
from ...model.track import Track
from .drawn import is_straight
from .roughness import Roughness

SMOOTH = 0.001
# A flattened curve gets this many times its sag, unless that is so deep that it is a polygon.
SAGS, DEEPEST_SAG = 1.25, 0.002
# Noise gets this many times its median zigzag, which is 4.5 standard deviations,
ZIGZAGS = 4.3
# and points on a grid this many of its steps.
STEPS = 1.25
# What is rough at all is rarely true to less than this.
LEAST_ROUGH = 0.002
# A loop or an open stroke that would need more is not rough, but drawn that way.
ROUGHEST_LOOP, ROUGHEST_STROKE = 0.04, 0.08
# A rough loop zigzags at this many of its segments, a rough stroke at this many, and both at this
# share of them. Serifs and notches are fewer.
LOOP_ZIGZAGS, STROKE_ZIGZAGS, ZIGZAG_SHARE = 12, 3, 0.3
# A pen on a grid leaves at least this many edges, most of them at most this many steps long.
PEN_EDGES, PEN_STEPS = 5, 4


def suitable_tolerances(track: Track) -> Floats:
    roughness, spline = Roughness.of_track(track), track.spline
    is_edge, closed = roughness.lengths > 0, track.frames.splines.closed
    edges, roughest = np.bincount(spline, is_edge), np.where(closed, ROUGHEST_LOOP, ROUGHEST_STROKE)

    def most(segments: Bools, share: float) -> Bools:
        return np.bincount(spline, segments & is_edge) > share * edges

    zigzags = (roughness.zigzag > 0) & (roughness.zigzag < 1.2 * roughest[spline])
    is_rough = np.bincount(spline, zigzags) >= np.where(closed, LOOP_ZIGZAGS, STROKE_ZIGZAGS)
    is_rough &= most(zigzags, ZIGZAG_SHARE)
    low, middle, high = _quantiles(roughness.zigzag, zigzags, spline, [0.2, 0.5, 0.8])
    # Zigzags that are all alike are teeth, or else pixels.
    rough = ZIGZAGS * middle * (is_rough & (high > 1.3 * low))

    moves = abs(track.cubics[3] - track.cubics[0])
    moves[moves < 8 * track.step] = 0
    step = np.minimum.reduceat(
        np.where(moves > 0, moves, 1).min(axis=0), np.flatnonzero(track.is_first)
    )
    steps = moves / step[spline]
    on_grid = most(is_straight(track) & (abs(steps - steps.round()).max(axis=0) < 0.1), 0.95)
    is_short = steps.max(axis=0) < PEN_STEPS + 0.5
    is_pen = ~closed & (edges >= PEN_EDGES) & most(is_short, 0.5)
    is_stairs = most(zigzags & (roughness.zigzag < 1.5 * step[spline]), ZIGZAG_SHARE)
    is_stairs &= np.bincount(spline, zigzags) >= STROKE_ZIGZAGS + closed
    rough = np.where(on_grid & (is_pen | is_stairs), STEPS * step, rough)

    rough = np.maximum(rough, LEAST_ROUGH * (rough > SMOOTH / 2))

    is_slight = roughness.sag < DEEPEST_SAG
    sag = np.maximum.reduceat(roughness.sag * is_slight, np.flatnonzero(track.is_first))
    sag *= most(is_slight & (roughness.sag > 0), 0.5)
    # A short stroke is all noise, and still wants smoothing.
    rough = np.where(
        closed,
        rough * (rough < roughest),
        np.minimum(rough, roughest) * ((rough < roughest) | is_pen & on_grid),
    )
    return np.maximum(SMOOTH, np.maximum(rough, SAGS * sag))


def _quantiles(values: Floats, which: Bools, group: Ints, shares: list[float]) -> Floats:
    """(shares, groups), of the chosen values; arbitrary for a group with none."""
    order = np.lexsort((values, ~which, group))
    heads = np.flatnonzero(np.diff(group, prepend=-1))
    return values[order[heads + np.outer(shares, np.bincount(group, which)).astype(np.intp)]]
