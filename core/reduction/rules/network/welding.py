"""Where reduced runs meet, and their cubics with a knot there."""

import numpy as np

from ....arrays import Floats, Ints
from ....geometry.cubics import (
    evaluate,
    leaving_direction,
    part,
    points_at,
    project,
    to_power,
    velocity,
)
from ....geometry.vectors import angle, norm, unit
from ...model.beziers import KNOT, LEFT, RIGHT
from ...model.splines import Splines
from ...model.track import UNSEEN_TURN
from .arms import Arms, nearest_to_lines, within_reach
from .runs import Runs, end_knots, with_ends_at

# A run through a junction holds it this many times as firmly as a rough one that ends there.
FIRMNESS = 1e6
# Moving the end of a run moves the junctions along it a little, so they are settled in rounds.
ROUNDS = 3
# A smooth knot within this many tolerances of a junction slides there, and leaves no sliver.
SLIVER = 4
_PROBES = np.linspace(0, 1, 17)


class Welding:
    """`drawn` are the reduced runs, and `arms` those of their sections."""

    def __init__(self, runs: Runs, drawn: Splines, arms: Arms) -> None:
        self._runs, self._drawn = runs, drawn
        self._passed, self._ended = arms.junction[runs.passing_arms], arms.junction[runs.end_arms]
        self._weights = np.r_[np.full(len(runs.passes), FIRMNESS), arms.firmness[runs.end_arms]]
        self._places = runs.splines.offsets[drawn.owner] + drawn.source
        self._segments = self._segment_at(runs.passes, runs.splines.owner[runs.passes])
        left, knots, right = drawn.points.transpose(1, 2, 0)[[LEFT, KNOT, RIGHT]]
        self._is_inner = ~drawn.is_end
        self._is_corner = angle(knots - left, right - knots) > UNSEEN_TURN

    def meeting_points(self, guesses: Floats, places: Floats, reach: Floats) -> Floats:
        """Each junction, on the runs that pass it and in line with those that end there."""
        drawn, ends = self._drawn, end_knots(self._drawn)
        tips = np.stack([drawn.cubics[..., ends[::2]], drawn.cubics[::-1, :, ends[1::2] - 1]], -1)
        tips = tips.reshape(4, 3, -1)
        junction, directions = (
            np.r_[self._passed, self._ended],
            leaving_direction(tips, np.zeros(1)),
        )
        knots, _ = self._nearest_knots(guesses)
        corners = drawn.points[knots, KNOT].T
        is_at_corner = self._is_corner[knots] & self._is_inner[knots]
        is_at_corner &= norm(corners - places[:, self._passed]) < reach[self._passed]
        points = guesses
        for _ in range(ROUNDS):
            cubics = self._ending_at(points).cubics[..., self._segments]
            power, t = to_power(cubics), _feet(cubics, points[:, self._passed])
            lines = np.c_[evaluate(power, t), tips[0]], np.c_[unit(velocity(power, t)), directions]
            points = within_reach(
                nearest_to_lines(points, junction, *lines, self._weights), places, reach
            )
            points[:, self._passed[is_at_corner]] = corners[:, is_at_corner]
        return points

    def cubics(self, points: Floats, tolerance: Floats) -> tuple[Floats, Floats, Floats]:
        """With a knot at each junction's point; and the places where each starts and ends."""
        drawn, runs = self._ending_at(points), self._runs
        nearest, gaps = self._nearest_knots(points)
        near = np.where(self._is_corner[nearest], 0.01, SLIVER) * tolerance[self._passed]
        stays = ~np.isin(self._places, runs.passes)
        stays[nearest[(gaps < near) & self._is_inner[nearest]]] = False

        places = np.r_[self._places[stays], runs.passes]
        order = np.argsort(places)
        places, knots = (
            places[order],
            np.r_[drawn.points[stays, KNOT], points.T[self._passed]][order],
        )
        run = runs.splines.owner[places.astype(np.intp)]
        chain = Splines.of(knots[:, None].repeat(3, axis=1), np.bincount(run), drawn.closed)
        first = np.flatnonzero(chain.has_segment | drawn.closed[run])
        last, run = chain.following[first], run[first]
        start, end = places[first], places[last] + (last <= first) * runs.splines.counts[run]

        old, p0, p3 = (
            drawn.cubics[..., self._segment_at((start + end) / 2, run)],
            *knots.T[:, [first, last]].swapaxes(0, 1),
        )
        cubics = part(to_power(old), _feet(old, p0), _feet(old, p3))
        cubics[1] += p0 - cubics[0]
        cubics[2] += p3 - cubics[3]
        cubics[0], cubics[3] = p0, p3
        return cubics, start, end

    def _ending_at(self, points: Floats) -> Splines:
        ends = self._drawn.points[end_knots(self._drawn), KNOT].T
        return with_ends_at(self._drawn, np.where(self._ended < 0, ends, points[:, self._ended]))

    def _segment_at(self, places: Floats, run: Ints) -> Ints:
        """Before a loop's first knot comes its last segment."""
        found, offsets = np.searchsorted(self._places, places, "right") - 1, self._drawn.offsets
        return np.where(found < offsets[run], offsets[run + 1] - 1, found)

    def _nearest_knots(self, points: Floats) -> tuple[Ints, Floats]:
        """For each passing of a junction, the nearer end of its segment, and how near that is."""
        knots = np.array([self._segments, self._drawn.following[self._segments]])
        gaps = np.linalg.norm(self._drawn.points[knots, KNOT] - points.T[self._passed], axis=2)
        return np.where(gaps[0] <= gaps[1], *knots), gaps.min(axis=0)


def _feet(cubics: Floats, points: Floats) -> Floats:
    """The parameter of each point's nearest on its cubic, or a little beyond an end."""
    t = _PROBES[norm(points_at(cubics, _PROBES) - points[:, None]).argmin(axis=0)]
    return project(to_power(cubics), points, t, 1e-9 * norm(cubics[3] - cubics[0])).clip(-0.5, 1.5)
