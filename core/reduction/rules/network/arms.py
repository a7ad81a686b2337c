"""How sections leave their junctions. Section s has the arms 2s, at its start, and 2s + 1."""

import numpy as np

from ....arrays import Floats, Ints, expand
from ....geometry.vectors import TINY, dot, norm, unit
from ...model.splines import Splines
from ...model.track import Track

# An arm is looked at in this many points, and over each of these lengths, in tolerances.
POINTS, SCALES = 24, (8, 16, 40)
# Two arms that turn by more do not run on. The method may still find a corner where they turn less.
SHARPEST = np.radians(50)
# Nor do they if a line each fits them better than one curve does, by this much.
KINK = 0.03
# An arm that misses by this many tolerances has another feature on it.
WORST = 0.7
# The pull of a junction towards where it was, against that of a line through it.
ANCHOR = 0.03
# A line that is straight to this share of the tolerance, as a page's edge is, keeps its junction.
EXACT = 0.001
# A junction is off by at most this many times the noise of its arms.
SIGMAS = 3.5


class Arms:
    """`junction` has a number for each arm, or -1 if that end stays. `tolerance` is per arm too."""

    def __init__(self, sections: Splines, junction: Ints, tolerance: Floats) -> None:
        track = Track.of(sections, np.zeros(len(sections.points)))
        scale = np.repeat(track.frames.scale, 2)
        ends = np.column_stack([sections.offsets[:-1], sections.offsets[1:] - 1]).ravel()
        at = track.length.at(ends).reshape(-1, 2)
        start, span = at.ravel(), (at[:, ::-1] - at).ravel()
        self.junction, self.tolerance, self.lengths = junction, tolerance, abs(span) * scale
        shares = np.minimum(np.c_[list(SCALES)] * tolerance / self.lengths, 1)
        places = start + span * shares * np.linspace(0, 1, POINTS)[:, None, None]
        positions = track.length.position(places).clip(*np.repeat(ends.reshape(-1, 2), 2, 0).T)
        self._points = track.at(positions) * scale  # (3, points, scales, arms)
        self._weights = np.minimum(self.lengths / (SCALES[0] * tolerance), 1) ** 2
        is_exact = (shares[1] < 1) & (_misfit(self._points[:, :, 1], 1) < (EXACT * tolerance) ** 2)
        self.firmness = self._weights * np.where(is_exact, EXACT**-2, 1)
        near = self._points[:, :, 0]
        self._middles = near.mean(axis=1)
        self._directions = unit(np.linspace(-1, 1, POINTS) @ near)

    def meeting_points(self, places: Floats) -> Floats:
        """Each junction, moved to where its arms point, as far as their noise allows."""
        lines = self._middles, self._directions, self.firmness
        noise = np.zeros(places.shape[1] + 1)
        np.maximum.at(noise, self.junction, np.sqrt(_misfit(self._points[:, :, 0], 2)))
        points = nearest_to_lines(places, self.junction, *lines)
        return within_reach(points, places, SIGMAS * noise[:-1])

    def mates(self) -> Ints:
        """For each arm, the one that it runs on into, or -1. The smoothest pairs come first."""
        order = np.argsort(self.junction, kind="stable")[np.count_nonzero(self.junction < 0) :]
        ordered = self.junction[order]
        first, rank = expand(np.searchsorted(ordered, ordered, "right") - np.arange(len(order)) - 1)
        pairs = order[np.array([first, first + rank + 1])]
        pairs = pairs[:, dot(*self._directions[:, pairs].swapaxes(0, 1)) < -np.cos(SHARPEST)]
        curved, bent = self._misfits(pairs)
        # A stub fits any curve, and so says nothing.
        order = np.argsort(curved + (1 - self._weights[pairs]).sum(axis=0))
        pairs, mates = (
            pairs[:, order[(curved < bent + KINK)[order]]],
            np.full(len(self.junction), -1),
        )
        while pairs.size:
            best = np.full(len(mates), pairs.size)
            np.minimum.at(best, pairs, np.tile(np.arange(pairs.shape[1]), (2, 1)))
            chosen = pairs[:, (best[pairs] == np.arange(pairs.shape[1])).all(axis=0)]
            mates[chosen] = chosen[::-1]
            pairs = pairs[:, (mates[pairs] < 0).all(axis=0)]
        return mates

    def _misfits(self, pairs: Ints) -> tuple[Floats, Floats]:
        """The mean squares by which one parabola misses both arms, and a line for each does.

        They are in tolerances, and summed over the scales. A scale at which both fail counts alike.
        """
        arms = self._points[..., pairs] / self.tolerance[pairs].max(axis=0)
        both = np.concatenate([arms[:, ::-1, :, 0], arms[:, :, :, 1]], axis=1)
        misfits = np.minimum([_misfit(both, 2), _misfit(arms, 1).mean(axis=1)], WORST**2)
        return misfits[0].sum(axis=0), misfits[1].sum(axis=0)


def _misfit(points: Floats, degree: int) -> Floats:
    """The mean square of (3, points, ...) from a polynomial of this degree over their chord."""
    points = points - points.mean(axis=1, keepdims=True)
    along = unit(points[:, -1:] - points[:, :1])
    x = dot(points, along)
    rest, slope, bow = points - x * along, unit(x), x**2 - (x**2).mean(axis=0)
    for term in (slope, unit(bow - slope * dot(bow, slope)))[:degree]:
        rest -= term * (term * rest).sum(axis=1, keepdims=True)
    return dot(rest, rest).mean(axis=0)


def nearest_to_lines(
    places: Floats, junction: Ints, points: Floats, directions: Floats, weights: Floats | float
) -> Floats:
    """For each of the (3, junctions) places, the point of least squared distance from its lines."""
    across = (junction >= 0) * weights * (np.eye(3)[..., None] - directions * directions[:, None])
    matrix, pull = np.tile(ANCHOR * np.eye(3), (places.shape[1], 1, 1)), np.zeros(places.T.shape)
    np.add.at(matrix, junction, across.T)
    np.add.at(pull, junction, dot(across, (points - places[:, junction])[:, None]).T)
    return places + np.linalg.solve(matrix, pull[..., None])[..., 0].T


def within_reach(points: Floats, places: Floats, reach: Floats) -> Floats:
    return places + (points - places) * np.minimum(reach / (norm(points - places) + TINY), 1)
