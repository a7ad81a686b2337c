"""How much radius and tilt change where one cubic stands for a span."""

import numpy as np

from ...arrays import Floats
from ..model.track import Track
from .pairing import Pieces

# Blender's Ease departs from a straight blend by up to √3/18 of the change along a segment,
# and B-Spline and Cardinal also by up to a sixth of the change along the segments beside it.
EASING, SPILL = 0.1, 1 / 6


def drift_of(track: Track, start: Floats, end: Floats, pieces: Pieces) -> Floats:
    """The largest change along each span, in units that just show."""
    if not track.looks_vary:
        return np.zeros(len(start))
    span, at, t = pieces.span, pieces.at, pieces.t0
    first, last = track.blend(track.looks, start), track.blend(track.looks, end)
    drift = abs(first[:, span] + (last - first)[:, span] * t - track.blend(track.looks, at))

    before, after = track.neighbors
    opening, closing = start.astype(np.intp), np.ceil(end).astype(np.intp)
    beside = np.maximum(
        track.look_changes[:, before[opening]], track.look_changes[:, after[closing]]
    )
    easing = EASING * abs(last - first) + SPILL * beside
    drift += (easing * track.frames.splines.eased[track.spline[opening]].T[track.frames.shown])[
        :, span
    ]
    drift = drift.max(axis=0) + track.drift[at.astype(np.intp)]
    return np.maximum.reduceat(drift, np.searchsorted(span, np.arange(len(start))))
