"""The tolerance for a user who gives none: enough to see past a spline's roughness, and no more.

Lengths are shares of each spline's size here.
"""

import numpy as np

from ....arrays import Bools, Floats
from ...model.cubics import unit
from ...model.track import Track
from .drawn import is_straight
from .roughness import Roughness

# For a smooth spline, and the least for a rough one: scans and traces are rarely truer.
SMOOTH, LEAST_ROUGH = 0.001, 0.002
# A loop or an open stroke that would need more than this is not rough, but drawn that way.
ROUGHEST_LOOP, ROUGHEST_STROKE = 0.04, 0.08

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

# A trace gets this many times the zigzag of a square step or of a cut one: about 1.25 pixels or 1.
SQUARE_STEPS, CUT_STEPS = 0.885, 1.8
# It has at least this many stairs, and edges in two or four directions, which rounding may split.
FEWEST_STAIRS, MOST_DIRECTIONS = 4, 6
_PROBES = np.array([[0.83, 0.21], [0.47, -0.66], [0.3, 0.72]])  # askew, to tell directions apart
# A part of a trace is too small to redraw if that is more than this share of it.
SMALLEST_PART = 0.2

# A pen gets this many steps of its grid. It leaves at least this many edges, most of them no more
# than this many steps long, and turns this often.
GRID_STEPS, PEN_EDGES, PEN_STEPS, PEN_TURNS = 1.25, 5, 4, 2

# An open polyline of fewer edges says too little of itself, and goes by the rough strokes near it.
TELLING_EDGES = 16


def roughness_of(track: Track) -> Floats:
    """The tolerance that each spline needs; next to nothing if it is smooth."""
    splines = _Survey(track)
    rough = np.maximum(splines.noisy(), splines.trembling())
    for on_a_grid in splines.traced(), splines.penned():
        rough = np.where(on_a_grid > 0, on_a_grid, rough)
    rough = np.where(rough > SMOOTH / 2, np.maximum(rough, LEAST_ROUGH), 0)

    is_stroke = ~splines.closed & splines.most(is_straight(track), 0.95)
    is_rough, scale = is_stroke & (rough > 0), track.frames.scale
    if is_rough.sum() > is_stroke.sum() / 4:
        typical = np.minimum(np.median((rough * scale)[is_rough]) / scale, ROUGHEST_STROKE)
        rough = np.where(is_stroke & ~is_rough & (splines.edges < TELLING_EDGES), typical, rough)
    # Far from the origin, single precision is itself a kind of roughness.
    rounding = np.minimum(ROUNDING_STEPS * track.frames.step, COARSEST_ROUNDING)
    return np.max([rounding, rough, splines.flattened()], axis=0)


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
        low, middle, high = self._heights(zigzags, [0.2, 0.5, 0.8])
        is_noisy = self.count(zigzags) >= np.where(self.closed, LOOP_ZIGZAGS, STROKE_ZIGZAGS)
        is_noisy &= self.most(zigzags, ZIGZAG_SHARE) & (high > ALIKE * low)
        return ZIGZAGS * middle * (is_noisy & (ZIGZAGS * middle < self._roughest))

    def trembling(self) -> Floats:
        """A hand's tremor is smooth from point to point, but bends to either side in turn."""
        track, lengths = self._track, self._roughness.lengths
        starts = track.is_first | np.roll(self._roughness.zigzag > 0, 1)
        lobe, spline = np.cumsum(starts) - 1, track.spline[starts]
        spans = np.bincount(lobe, lengths)
        heights = spans * np.bincount(lobe, track.turn * ~track.is_last) / 8
        count, heads = np.bincount(spline), lobe[self._heads]
        ranks = np.outer([0.2, 0.8], count).astype(np.intp)
        low, high = heights[np.lexsort((heights, spline))[heads + ranks]]
        # Nearly all of the spline is such lobes, which are neither alike nor of two sorts.
        is_lobe = heights < 3 * high[spline]
        is_tremor = np.bincount(spline, spans * is_lobe) > 0.8 * np.bincount(spline, spans)
        is_tremor &= (count >= FEWEST_LOBES) & (high > ALIKE**2 * low) & (high < UNLIKE * low)
        is_tremor &= self.most(is_straight(track), 0.95) & (LOBES * high < self._roughest / 2)
        return LOBES * high * is_tremor

    def traced(self) -> Floats:
        """The border of pixels, however it was turned or scaled, runs in just a few directions."""
        track, scale = self._track, self._track.frames.scale
        directions = (unit(track.cubics[3] - track.cubics[0]).T @ _PROBES) ** 2 @ [100, 170]
        kinds = np.unique(
            np.stack([track.spline, directions.astype(np.intp)])[:, ~track.is_null], axis=1
        )
        is_boxy = np.bincount(kinds[0], minlength=len(scale)) <= MOST_DIRECTIONS
        is_boxy &= self.most(is_straight(track), 0.95)
        is_square = self.most(track.turn > np.radians(60), 0.8)
        factor = np.where(is_square, SQUARE_STEPS, CUT_STEPS)

        def heights(stairs: Bools) -> Floats:
            low, high = self._heights(stairs, [0.2, 0.8])
            return factor * np.where(is_square, high, low) * (is_boxy & (self.count(stairs) > 0))

        zigzag = self._roughness.zigzag * factor[track.spline]
        stairs = (zigzag > 0) & (zigzag < self._roughest[track.spline])
        is_traced = self.most(stairs, ZIGZAG_SHARE) & (self.count(stairs) >= FEWEST_STAIRS)
        tolerance = heights(stairs) * is_traced
        if not tolerance.any():
            return tolerance
        # Holes and specks are too small to tell, but have the pixels of the outlines round them.
        pixel = np.median((tolerance * scale)[tolerance > 0]) / scale
        stairs = abs(zigzag / pixel[track.spline] - 0.8) < 0.3
        is_part = (heights(stairs) > 0) & (tolerance == 0) & (pixel < SMALLEST_PART)
        return np.where(is_part, pixel, tolerance)

    def penned(self) -> Floats:
        """A pen that reports whole pixels leaves short edges on a grid."""
        track = self._track
        moves = abs(track.cubics[3] - track.cubics[0])
        moves[moves < 8 * track.step] = 0
        step = np.minimum.reduceat(np.where(moves > 0, moves, 1).min(axis=0), self._heads)
        steps = moves / step[track.spline]
        is_pen = self.most(
            is_straight(track) & (abs(steps - steps.round()).max(axis=0) < 0.1), 0.95
        )
        is_pen &= self.most(steps.max(axis=0) < PEN_STEPS + 0.5, 0.5) & (self.edges >= PEN_EDGES)
        is_pen &= ~self.closed & (self.count(track.turn > np.pi / 12) >= PEN_TURNS)
        return np.minimum(GRID_STEPS * step, ROUGHEST_STROKE) * is_pen

    def _heights(self, zigzags: Bools, shares: list[float]) -> Floats:
        """(shares, splines): quantiles of these zigzags' heights; arbitrary where there is none."""
        heights = self._roughness.zigzag
        order = np.lexsort((heights, ~zigzags, self._track.spline))
        return heights[order[self._heads + np.outer(shares, self.count(zigzags)).astype(np.intp)]]
