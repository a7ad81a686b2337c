"""How many samples to draw a curve's spans with.

Blender 5 spends about 0.1 ms on each sample at degree 30, and such a curve may have a thousand
legs, most of them nearly straight. So a curve of many legs gets as few samples as look the same.
The measure is a sampled one: it decides only how the exact spline is shown.
"""

from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats
from ..geometry.bezier import bernstein
from ..geometry.vectors import distance_to_edge

# At the default resolution or below, a curve is thinned to no fewer samples than this, and its
# chords stray by at most this part of its size. A higher resolution tightens both in proportion.
DEFAULT_RESOLUTION = 32  # samples for each leg, as `subdivision.MAX_WEIGHT_RATIO` assumes
MIN_SAMPLES = 256
MAX_STRAY = 0.001
# Each chord is compared with the curve in this many steps.
STEPS = 4


def samples_per_leg(rows: Floats, degree: int, resolution: int) -> int:
    """At most `resolution`, for rows (x, y, z, positive weight) of spans end to end."""
    fineness = max(resolution / DEFAULT_RESOLUTION, 1)
    weighted = np.column_stack([rows[:, :3] - rows[0, :3], np.ones(len(rows))]) * rows[:, 3:]
    spans = sliding_window_view(weighted, degree + 1, axis=0)[::degree].swapaxes(1, 2)
    samples = ceil(fineness * MIN_SAMPLES / (len(rows) - 1))
    while samples < resolution and _stray(spans, samples * degree) > MAX_STRAY / fineness:
        samples = ceil(1.5 * samples)
    return min(samples, resolution)


def _stray(spans: Floats, chord_count: int) -> float:
    """How far spans (span, point, 4) get from their chords, as a part of the curve's size."""
    t = np.linspace(0, 1, STEPS * chord_count + 1)
    weighted = bernstein(spans.shape[1] - 1, t) @ spans
    points = weighted[..., :3] / weighted[..., 3:]
    size = np.ptp(points, axis=(0, 1)).max()
    if size == 0:
        return 0.0
    points /= size
    chords = np.diff(points[:, ::STEPS], axis=1).reshape(-1, 1, 3)
    steps = points[:, :-1].reshape(-1, STEPS, 3)
    return float(distance_to_edge((steps - steps[:, :1]).T, chords.T).max())
