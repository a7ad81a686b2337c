"""The lines and corners that someone drew on purpose, as far as the input's own knots tell.

A straight segment or a kink beside a curved segment is no accident of sampling, unless it is tiny.
A polyline tells nothing, but for a long flat run of pixels.
"""

import numpy as np

from .....arrays import Bools, Floats
from ....model.track import Track
from ..noise.survey import MANY
from ..noise.zigzags import DEEPEST_SAG, SHARPEST_FLATTENING

# In tolerances: anything shorter may be noise.
SHORTEST_DRAWN = 3.0
# A line is long from this many, or the second among the edges of a flattened curve.
LONG_LINE, VERY_LONG_LINE = 25.0, 100.0
# A line's end that turns by less than this is tangent, and by more than this a corner.
TANGENT, KINKED = np.radians([2, 10])
# Beside a circle's top run of pixels, the next is at least a fifth as long. In tolerances, a pixel
# step is lower than this, and a telling run longer than this.
TREAD, STEP, SHORTEST_RUN = 0.16, 1.5, 8.0


def given_features(track: Track, unit: Floats, corner_angle: float) -> tuple[Bools, Bools]:
    """Segments that are lines, and knots that are corners."""
    before, after = track.neighbors
    straight, is_long = track.is_straight, track.lengths > SHORTEST_DRAWN * unit
    is_curved = is_long & (track.flatness > 0.05 * unit)
    by_curve = is_curved[before] | is_curved[after]
    is_kink = track.turn > KINKED * corner_angle / np.radians(30)
    is_plain = is_kink | (track.turn < TANGENT)
    lines = (
        straight & is_long & is_plain & np.roll(is_plain, -1) & (by_curve | np.roll(by_curve, -1))
    )
    corners = is_kink & is_long[before] & is_long[after] & (by_curve | lines[before] | lines[after])
    exact = exact_lines(track, unit)
    corners |= (exact[before] | exact[after]) & (track.turn > TANGENT) & by_curve
    return lines | exact | _flat_runs(track, track.lengths / unit), corners


def exact_lines(track: Track, unit: Floats) -> Bools:
    """The long lines of exact splines. Most joints of a flattened curve or a trace are slight."""
    sides = np.stack(track.solid_neighbors)
    shorter = track.lengths[sides].min(axis=0)
    is_slight = (track.turn < SHARPEST_FLATTENING) & (track.turn * shorter / 8 < DEEPEST_SAG * unit)
    is_slight |= shorter < STEP * unit
    is_slight &= track.is_straight[sides].all(axis=0) & ~track.is_open_end
    slight, joints = (np.bincount(track.spline, each) for each in (is_slight, ~track.is_null))
    is_flattened = (slight > np.maximum(MANY, joints / 2))[track.spline]
    is_long = track.lengths > LONG_LINE * unit
    # Rounding may cut a flattened line in pieces, which meet with next to no turn.
    is_whole = (track.turn > TANGENT / 4) & np.roll(track.turn > TANGENT / 4, -1)
    is_long &= ~is_flattened | is_whole & (track.lengths > VERY_LONG_LINE * unit)
    return track.frames.splines.is_exact[track.spline] & track.is_straight & is_long


def _flat_runs(track: Track, lengths: Floats) -> Bools:
    """Runs of pixels that are too long for the top of a curve, by the steps that follow them."""
    before, after = track.solid_neighbors
    sides = np.stack([before, np.roll(after, -1)])
    is_square = abs(track.turn - np.pi / 2) < TANGENT
    is_step, treads = lengths[sides] < STEP, lengths[np.take_along_axis(sides, sides, axis=1)]
    is_run = track.is_straight & is_square & np.roll(is_square, -1) & (lengths > SHORTEST_RUN)
    return is_run & is_step.any(axis=0) & (~is_step | (treads < TREAD * lengths)).all(axis=0)
