"""Directions that a drawing may not change."""

import numpy as np

from ....geometry.vectors import dot, unit
from ...model.track import UNSEEN_TURN, Track
from .drawing import Drawing
from .drawn import TANGENT


def with_stiff_knots(parts: Drawing, track: Track) -> Drawing:
    """With the direction kept at stiff knots, and where a smooth curve goes on unchanged."""
    samples, chords = parts.samples, unit(parts.chords)
    knot = samples.position[parts.sample].astype(np.intp)
    goes_on = parts.is_end & (~track.is_open_end & (track.turn < TANGENT))[knot]
    is_stiff = parts.is_pinned & (track.stiff[knot] | goes_on)
    if not is_stiff.any():
        return parts
    reaching, leaving = (unit(samples.from_track(t[:, knot], parts.trail)) for t in track.tangents)
    locks = np.where(is_stiff, np.stack([-reaching, leaving]), parts.locks)
    # A line cannot both keep a direction and reach its other end, unless it runs that way.
    along = np.stack([dot(leaving, chords), dot(reaching[:, parts.following], chords)])
    is_askew = (along < np.cos(UNSEEN_TURN / 2)) & np.stack([is_stiff, is_stiff[parts.following]])
    is_line = parts.is_line & ~is_askew.any(axis=0)
    locks *= (parts.on_sides(is_line) | is_stiff)[:, None]
    return parts.moved(locks=locks, is_line=is_line, is_corner=parts.is_corner | is_stiff)
