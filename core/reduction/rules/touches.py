"""Rough outlines that have a few steps in common only because they touch, or cross at a slant.

Two traced discs do so wherever they are under a pixel apart. That is no border to keep: its ends
are chance, and holding them would dent both discs.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.labels import components
from ...geometry.vectors import norm
from ..model.splines import Splines
from ..model.track import Track
from .borders import placements

# Beyond each end of a touch, by its own length or this many tolerances, the outlines are still no
# further apart than this many tolerances, and this share of that distance.
BEYOND, GAP, SLANT = 8, 8, 0.5


def without_touches(splines: Splines, tolerance: Floats) -> Splines:
    border, owner, following = splines.border, splines.owner, splines.following
    is_shared, users = border >= 0, np.bincount(border // 2 + 1)[border // 2 + 1]
    order = np.flatnonzero(is_shared & (users == 2))
    own, other = order[np.argsort(border[order], kind="stable")].reshape(-1, 2).T
    partner = np.arange(len(border))
    partner[own], partner[other] = other, own
    # Outlines of one fill may not cross, and an exact design has no noise.
    may_touch = (splines.closed & ~splines.is_exact)[owner] & (users == 2) & is_shared
    may_touch &= may_touch[partner] & (owner != owner[partner])
    may_touch &= (splines.fill[owner] < 0) | (splines.fill[owner] != splines.fill[owner[partner]])
    sides = np.array([splines.preceding, following])
    side, tips = np.nonzero(may_touch & ~is_shared[sides])
    if not len(tips):
        return splines

    goes_on = np.flatnonzero(is_shared & is_shared[following])
    stretch = components(len(border), np.r_[goes_on, own], np.r_[following[goes_on], other])
    track = Track.of(splines, tolerance)
    lengths = (track.lengths * track.frames.scale[track.spline])[~track.is_closing]
    reach = np.maximum(np.bincount(stretch, lengths)[stretch] / 2, BEYOND * tolerance)[tips]
    here = _beyond(track, tips, side, reach)
    there = _beyond(track, partner[tips], side ^ (border[tips] != border[partner[tips]]), reach)
    is_near = norm(here - there) < np.minimum(GAP * tolerance[tips], SLANT * reach)
    # Both ends, on both outlines.
    is_touch = np.bincount(stretch[tips], is_near, len(border)) == 4
    is_touch &= np.bincount(stretch, ~may_touch, len(border)) == 0
    return replace(splines, border=np.where(is_touch[stretch], -1, border))


def _beyond(track: Track, segments: Ints, side: Ints, distance: Floats) -> Floats:
    """The points in the world so far before (0) or after (1) these segments of closed splines."""
    start = np.flatnonzero(~track.is_closing)[segments]
    spline, frames = track.spline[start], track.frames
    first, last = (
        track.length.at(np.flatnonzero(each)[spline]) for each in (track.is_first, track.is_last)
    )
    along = track.length.at(start + side) - first + (2 * side - 1) * distance / frames.scale[spline]
    points = track.at(track.length.position(first + along % (last - first)))
    matrices = placements(frames.splines)[spline]
    stored = frames.to_stored(points[None], spline)[0]
    return np.einsum("nij,jn->in", matrices[:, :3, :3], stored) + matrices[:, :3, 3].T
