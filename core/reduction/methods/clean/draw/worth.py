"""Whether a path is clean already, and so to be left alone."""

import numpy as np

from .....arrays import Bools, Floats
from ....model.track import Track
from ..drawing import Drawing
from ..read.given import LONG_LINE
from .mirrors import Mirrors

# A spline is clean if redrawing would leave more than this share of its knots,
CLEAN_SHARE = 0.75
# unless that makes it symmetric, when it was further than this from its image.
SYMMETRIC = 0.04


def is_better(drawing: Drawing, mirrors: Mirrors, track: Track) -> Bools:
    """For each knot: whether its path is worth replacing with the drawing."""
    samples, path = drawing.samples, drawing.path
    first, last = samples.position[[samples.first, samples.last]].astype(np.intp)[:, path]

    def given(segments: Bools) -> Floats:
        total = np.cumsum(segments) - segments
        return total[last] - total[first]

    def drawn(segments: Bools) -> Floats:
        return drawing.across_paths(np.add, segments.astype(np.intp))

    chords, count = abs(track.cubics[3] - track.cubics[0]), drawn(drawing.has_segment)
    is_level = track.is_straight & (np.sort(chords, axis=0)[1] <= 4 * track.step)
    is_tidier = drawn(drawing.is_level) > given(is_level)
    is_tidier |= (mirrors.holds * mirrors.gap.clip(0, 1)).max(axis=0)[path] > SYMMETRIC
    is_tidier |= samples.is_rough[path]
    # A polyline has no curves that a designer drew, so any knot less is a gain.
    is_tidier |= (given(track.is_straight) == last - first) & (count < last - first)
    return (count <= np.where(is_tidier, 1, CLEAN_SHARE) * (last - first)) & _keeps_lines(drawing)


def _keeps_lines(drawing: Drawing) -> Bools:
    """For each knot: whether no curve of its path stands for much of an exact spline's line."""
    samples = drawing.samples
    steps = np.diff(samples.at, append=0) * samples.stays_straight
    if not steps.any():
        return np.ones(len(drawing), dtype=bool)
    total, path = np.cumsum(steps) - steps, drawing.path
    start, end = (
        samples.blend(total, samples.index(path, at))
        + samples.laps(path, at) * (total[samples.last] - total[samples.first])[path]
        for at in (drawing.at, drawing.at + drawing.lengths)
    )
    bends = ~drawing.is_line & (end - start > LONG_LINE / 2)
    return ~drawing.across_paths(np.logical_or, bends)
