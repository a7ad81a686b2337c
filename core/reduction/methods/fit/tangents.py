"""The direction that a new knot gets, at any position on a track.

On a clean curve it is the curve's own. At a polyline's vertex, or where a drawn stroke trembles,
it is the direction of the curve seen at the scale of the tolerance, so that the result is smooth.
A kink that cannot be rounded off within the tolerance keeps its two directions.
"""

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....geometry.cubics import velocity
from ....geometry.vectors import TINY, angle, dot, norm, unit
from ...model.track import Track

# A cubic is fitted to this many points around a knot, in windows that double while it fits.
_WINDOW = np.linspace(-1, 1, 11)
_POWERS = np.vander(_WINDOW, 4, increasing=True)
_FIT = np.linalg.pinv(_POWERS)
MISFIT = 0.6  # root mean square, in tolerances
ROUGHEST = 0.01  # of a spline's size: larger wiggles are its shape, whatever the tolerance
BLOCK = 1024  # knots at a time, to stay in the processor's cache

# A knot keeps its own direction if that strays by at most this many tolerances across its window.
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
        before, after = track.neighbors
        tolerance = np.minimum(track.tolerance[before], track.tolerance[after])
        lengths = track.lengths
        inner = ~track.pinned & ~track.is_null[before] & ~track.is_null[after]

        narrowest = np.maximum(np.minimum(lengths[before], lengths[after]), 2 * tolerance)
        seen, width = _seen_from_afar(
            track, np.flatnonzero(inner), narrowest, np.minimum(tolerance, ROUGHEST)
        )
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

        is_free = (corners | track.is_open_end) & ~track.stiff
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
        own = velocity(self._track.power.take(segment, axis=-1), positions - segment)
        between = np.where(self._blends[segment], self._track.blend(self._leaving, positions), own)
        return np.where(positions == segment, at_knots.take(segment, axis=-1), unit(between))


def _seen_from_afar(
    track: Track, knots: Ints, half: Floats, tolerance: Floats
) -> tuple[Floats, Floats]:
    """The direction in the last window but one that a cubic fits, and half that window's width."""
    seen, width = unit(np.add(*track.tangents)), np.zeros(len(track))
    start, end = track.stretches()
    stretch = np.searchsorted(start, np.arange(len(track)), "right") - 1
    windows = _Windows(track, start[stretch], end[stretch])
    for block in np.array_split(knots, 1 + len(knots) // BLOCK):
        size, narrower = half[block], None
        while len(block):
            direction, misfit = windows.fit(block, size)
            fits = misfit < MISFIT * tolerance[block]
            seen[:, block[fits]] = (direction if narrower is None else narrower)[:, fits]
            width[block[fits]] = size[fits] / 2
            block, size, narrower = block[fits], 2 * size[fits], direction[:, fits]
    return seen, width


class _Windows:
    """Lengths of curve around knots, which stay inside a stretch or wrap round a loop."""

    def __init__(self, track: Track, start: Ints, end: Ints) -> None:
        self._track = track
        self._bounds = track.length.at(np.stack([start, np.arange(len(track)), end]))
        self._is_loop = track.is_closed & ~track.pinned[start]

    def fit(self, knots: Ints, half: Floats) -> tuple[Floats, Floats]:
        """The direction of a cubic fitted to each window, and its root mean square error."""
        (low, here, high), is_loop = self._bounds[:, knots], self._is_loop[knots]
        center = np.where(is_loop, here, np.clip(here, low + half, high - half))
        lengths = center + half * _WINDOW[:, None]
        lengths += (high - low) * is_loop * (1.0 * (lengths < low) - (lengths >= high))
        points = self._track.at(self._track.length.position(lengths.clip(low, high)))
        power = _FIT @ points
        errors = points - _POWERS @ power
        misfit = np.where(2 * half <= high - low, np.sqrt(dot(errors, errors).mean(axis=0)), np.inf)
        return unit(velocity(power.swapaxes(0, 1), (here - center) / half)), misfit


def _towards(axis: Floats, wanted: Floats, swing: Floats) -> Floats:
    """The unit vector nearest `wanted` that is at most `swing` radians from `axis`."""
    turn = np.minimum(angle(axis, wanted), swing)
    return axis * np.cos(turn) + unit(wanted - axis * dot(wanted, axis)) * np.sin(turn)
