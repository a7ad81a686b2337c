"""The tolerance for a user who gives none: enough to see past a spline's roughness, and no more.

Lengths are shares of each spline's size here.
"""

import numpy as np

from ....arrays import Bools, Floats
from ...model.track import Track
from .drawn import is_straight
from .roughness import Roughness

# For a smooth spline, and the least for a rough one: scans and traces are rarely truer.
SMOOTH, LEAST_ROUGH = 0.001, 0.002
# A loop or an open stroke that would need more than this is not rough, but drawn that way.
ROUGHEST_LOOP, ROUGHEST_STROKE = 0.04, 0.08

# A flattened curve gets this many times its sag, unless that is so deep that it is a polygon.
SAGS, DEEPEST_SAG = 1.25, 0.002

# Noise gets this many times its median zigzag, which is 4.5 standard deviations.
ZIGZAGS = 4.3
# A noisy loop zigzags at this many of its segments, a stroke at this many, and both at this share
# of them. Serifs and notches are fewer.
LOOP_ZIGZAGS, STROKE_ZIGZAGS, ZIGZAG_SHARE = 12, 3, 0.3
# Zigzags that differ by less than this factor are teeth.
ALIKE = 1.3

# Pixels, and a pen that reports whole pixels, get this many steps of their grid.
GRID_STEPS = 1.25
FEWEST_STAIRS = 4
# A pen leaves at least this many edges, most at most this many steps long, and turns this often.
PEN_EDGES, PEN_STEPS, PEN_TURNS = 5, 4, 2

# An open polyline of fewer edges says too little of itself, and goes by the rough strokes near it.
TELLING_EDGES = 16


def suitable_tolerances(track: Track) -> Floats:
    splines = _Survey(track)
    on_grid = splines.on_a_grid()
    rough = np.where(on_grid > 0, on_grid, splines.noisy())
    rough = np.where(rough > SMOOTH / 2, np.maximum(rough, LEAST_ROUGH), 0)

    is_stroke = ~splines.closed & splines.most(is_straight(track), 0.95)
    is_rough, scale = is_stroke & (rough > 0), track.frames.scale
    if is_rough.sum() > is_stroke.sum() / 4:
        typical = np.minimum(np.median((rough * scale)[is_rough]) / scale, ROUGHEST_STROKE)
        rough = np.where(is_stroke & ~is_rough & (splines.edges < TELLING_EDGES), typical, rough)
    return np.maximum(SMOOTH, np.maximum(rough, splines.flattened()))


class _Survey:
    """Each method gives every spline the tolerance for one kind of roughness, or zero."""

    def __init__(self, track: Track) -> None:
        self._track, self._roughness = track, Roughness.of_track(track)
        self._heads = np.flatnonzero(track.is_first)
        self.closed = track.frames.splines.closed
        self.edges = self.count(~track.is_null)
        self._roughest = np.where(self.closed, ROUGHEST_LOOP, ROUGHEST_STROKE)

    def count(self, segments: Bools) -> Floats:
        return np.bincount(self._track.spline, segments & ~self._track.is_null)

    def most(self, segments: Bools, share: float) -> Bools:
        return self.count(segments) > share * self.edges

    def flattened(self) -> Floats:
        sag = self._roughness.sag * (self._roughness.sag < DEEPEST_SAG)
        return SAGS * np.maximum.reduceat(sag, self._heads) * self.most(sag > 0, 0.5)

    def noisy(self) -> Floats:
        heights, spline = self._roughness.zigzag, self._track.spline
        zigzags = (heights > 0) & (heights < self._roughest[spline])
        count, order = self.count(zigzags), np.lexsort((heights, ~zigzags, spline))
        ranks = np.outer([0.2, 0.5, 0.8], count).astype(np.intp)
        low, middle, high = heights[order[self._heads + ranks]]
        is_noisy = count >= np.where(self.closed, LOOP_ZIGZAGS, STROKE_ZIGZAGS)
        is_noisy &= self.most(zigzags, ZIGZAG_SHARE) & (high > ALIKE * low)
        return ZIGZAGS * middle * (is_noisy & (ZIGZAGS * middle < self._roughest))

    def on_a_grid(self) -> Floats:
        track, heights = self._track, self._roughness.zigzag
        moves = abs(track.cubics[3] - track.cubics[0])
        moves[moves < 8 * track.step] = 0
        step = np.minimum.reduceat(np.where(moves > 0, moves, 1).min(axis=0), self._heads)
        steps = moves / step[track.spline]
        is_whole = is_straight(track) & (abs(steps - steps.round()).max(axis=0) < 0.1)

        stairs = (heights > 0) & (heights < 1.5 * step[track.spline])
        is_traced = self.most(stairs, ZIGZAG_SHARE) & (self.count(stairs) >= FEWEST_STAIRS)
        is_traced &= GRID_STEPS * step < self._roughest
        is_pen = self.most(steps.max(axis=0) < PEN_STEPS + 0.5, 0.5) & (self.edges >= PEN_EDGES)
        is_pen &= self.count(track.turn > np.pi / 12) >= PEN_TURNS
        is_pixels = self.most(is_whole, 0.95) & (is_traced | is_pen & ~self.closed)
        return np.minimum(GRID_STEPS * step, self._roughest) * is_pixels
