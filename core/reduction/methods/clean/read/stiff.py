"""Directions that a drawing may not change."""

import numpy as np

from .....geometry.vectors import dot, unit
from ....model.track import UNSEEN_TURN, Track
from ..drawing import Drawing
from .given import TANGENT


def with_stiff_knots(primitives: Drawing, track: Track) -> Drawing:
    """With the direction kept at stiff knots, and where a smooth curve goes on unchanged."""
    samples, chords = primitives.samples, unit(primitives.chords)
    knot = samples.position[primitives.sample].astype(np.intp)
    goes_on = primitives.is_end & ~track.is_open_end[knot]
    if goes_on.any():
        goes_on &= track.turn[knot] < TANGENT
    is_stiff = primitives.is_pinned & (track.stiff[knot] | goes_on)
    if not is_stiff.any():
        return primitives
    reaching, leaving = (
        unit(samples.from_track(t[:, knot], primitives.path)) for t in track.tangents
    )
    locks = np.where(is_stiff, np.stack([-reaching, leaving]), primitives.locks)
    # A line cannot both keep a direction and reach its other end, unless it runs that way.
    along = np.stack([dot(leaving, chords), dot(reaching[:, primitives.following], chords)])
    is_askew = (along < np.cos(UNSEEN_TURN / 2)) & np.stack(
        [is_stiff, is_stiff[primitives.following]]
    )
    is_line = primitives.is_line & ~is_askew.any(axis=0)
    locks *= (primitives.on_sides(is_line) | is_stiff)[:, None]
    return primitives.moved(locks=locks, is_line=is_line, is_corner=primitives.is_corner | is_stiff)
