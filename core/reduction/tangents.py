"""The direction that a new knot gets, at any position on a track.

On a clean curve it is the curve's own. At a polyline's vertex, or where a drawn stroke trembles,
it is the direction of the curve seen at the scale of the tolerance, so that the result is smooth.
A kink that cannot be rounded off within the tolerance keeps its two directions.
"""

import numpy as np

from ..arrays import Bools, Floats, Ints
from .cubics import TINY, angle, dot, norm, unit, velocity
from .track import Track

# A cubic is fitted to this many points around a knot, in windows that double while it fits.
_WINDOW = np.linspace(-1, 1, 13)
_POWERS = np.vander(_WINDOW, 4, increasing=True)
_FIT = np.linalg.pinv(_POWERS)
MISFIT = 0.6  # root mean square, in tolerances

# A direction this near the window's, in tolerances at the window's edge, is clean.
CLEAN = 0.3
# A smaller angle at a knot is the rounding of its handles.
KINK = np.radians(0.2)

# A handle may be turned by this many tolerances: the curve then moves by 3/4 of it at most.
TURN = 1.25

# How far a handle at a corner or an open end may swing: more if it is short, and may be noise.
SWING = np.radians([15, 30])


class Tangents:
    def __init__(self, track: Track, corners: Bools) -> None:
        self._track = track
        reaching, leaving = track.tangents
        before, after = track.neighbours
        tolerance = np.minimum(track.tolerance[before], track.tolerance[after])
        lengths = track.lengths
        inner = ~track.pinned & ~track.is_null[before] & ~track.is_null[after]

        narrowest = np.maximum(np.minimum(lengths[before], lengths[after]), 2 * tolerance)
        seen, width = _seen_from_afar(track, np.flatnonzero(inner), narrowest, tolerance)
        handles = np.maximum(norm(np.diff(track.cubics, axis=0)[::2].swapaxes(0, 1)), lengths / 3)
        turn_on = TURN * tolerance / (handles[0][after] + TINY)
        turn_back = TURN * tolerance / (handles[1][before] + TINY)
        for _ in range(2):
            seen = _towards(reaching, _towards(leaving, seen, turn_on), turn_back)
        suits_both = angle(leaving, seen) <= 1.001 * turn_on
        rough = (track.turn > KINK) | (angle(leaving, seen) * width > CLEAN * tolerance)

        # Indexing by `after` gives the two ends of a closed spline one answer.
        self.smoothed: Bools = (inner & suits_both & rough)[after]
        self._reaching = np.where(self.smoothed, seen[:, after], reaching)
        self._leaving = np.where(self.smoothed, seen[:, after], leaving)
        is_flat = track.flatness < track.tolerance
        self._blends = self.smoothed & np.roll(self.smoothed, -1) & is_flat

        is_free = corners | ((track.is_first | track.is_last) & ~track.is_closed)
        # The two sides of a sharp spike must not swing across each other.
        swing = np.minimum(np.clip([turn_on, turn_back], *SWING), (np.pi - track.turn) / 3)
        self._swing = np.tan(swing) * is_free

    def of_spans(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The directions of both handles, (2, 3, spans), and the tangents of their swings."""
        directions = np.stack([self._at(start, self._leaving), -self._at(end, self._reaching)])
        positions = np.stack([start, end])
        knots = positions.astype(np.intp)
        return directions, np.take_along_axis(self._swing, knots, axis=1) * (knots == positions)

    def is_turned(self, positions: Floats) -> Bools:
        """Whether the direction at each position differs from the curve's own."""
        knot = positions.astype(np.intp)
        return np.where(positions == knot, self.smoothed[knot], self._blends[knot])

    def _at(self, positions: Floats, at_knots: Floats) -> Floats:
        segment = positions.astype(np.intp)
        own = velocity(self._track.power[..., segment], positions - segment)
        between = np.where(self._blends[segment], self._track.blend(self._leaving, positions), own)
        return np.where(positions == segment, at_knots[:, segment], unit(between))


def _seen_from_afar(
    track: Track, knots: Ints, half: Floats, tolerance: Floats
) -> tuple[Floats, Floats]:
    """The direction in the last window but one that a cubic fits, and half that window's width."""
    seen, width = unit(np.add(*track.tangents)), np.zeros(len(track))
    half, tolerance = half[knots], tolerance[knots]
    start, end = track.stretches()
    stretch = np.searchsorted(start, knots, "right") - 1
    low, high = track.length.at(start[stretch]), track.length.at(end[stretch])
    is_loop = track.is_closed[knots] & ~track.pinned[start[stretch]]
    here = track.length.at(knots)
    pending = None
    while len(knots):
        centre = np.where(is_loop, here, np.clip(here, low + half, high - half))
        lengths = centre[:, None] + half[:, None] * _WINDOW
        wrapped = low[:, None] + (lengths - low[:, None]) % (high - low)[:, None]
        lengths = np.where(is_loop[:, None], wrapped, np.clip(lengths, low[:, None], high[:, None]))
        points = track.at(track.length.position(lengths))
        power = points @ _FIT.T
        misfit = points - power @ _POWERS.T
        fits = dot(misfit, misfit).mean(axis=1) < (MISFIT * tolerance) ** 2
        fits &= 2 * half <= high - low
        direction = unit(velocity(np.moveaxis(power, -1, 0), (here - centre) / half))

        seen[:, knots[fits]] = (direction if pending is None else pending)[:, fits]
        width[knots[fits]] = half[fits] / 2
        state = knots, 2 * half, tolerance, low, high, is_loop, here, direction
        knots, half, tolerance, low, high, is_loop, here, pending = (a[..., fits] for a in state)
    return seen, width


def _towards(axis: Floats, wanted: Floats, swing: Floats) -> Floats:
    """The unit vector nearest `wanted` that is at most `swing` radians from `axis`."""
    turn = np.minimum(angle(axis, wanted), swing)
    return axis * np.cos(turn) + unit(wanted - axis * dot(wanted, axis)) * np.sin(turn)
