"""From sections to runs and back, with the proof of each."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ....arrays import Floats, Ints
from ....geometry.cubics import to_power
from ....geometry.vectors import norm
from ...methods.by_length import paired_by_length
from ...model.beziers import KNOT
from ...model.progress import Progress, unreported, within
from ...model.splines import Reduce, Splines
from ...model.track import Track
from ...search.pairing import paired
from ...search.refinement import bounded
from ..borders import placements
from .arms import Arms, within_reach
from .runs import Runs, end_knots, with_ends_at
from .welding import Welding

# A junction moves by at most this share of the tolerance, and of its shortest section.
REACH, SHORT_REACH = 0.8, 0.4
# One that would move by less than this share of the tolerance stays where it is.
UNMOVED = 1e-6

_Method = Callable[..., Splines]  # of splines, a tolerance for each knot, and a `progress`


class Network:
    """Splines, of which some are open sections between junctions that may move.

    The caller has it `reduce` once, and may then lower `tolerance` and `redo` some of them.
    """

    def __init__(self, splines: Splines, tolerance: Floats, method: _Method) -> None:
        self.splines = self.results = splines
        self.tolerance, self._method = tolerance.copy(), method
        # How far each one's ends have moved, and the most that this can add up to.
        self._shift, self._limit = np.zeros((2, len(splines.counts)))

    def reduce(self, junction: Ints, slack: float, progress: Progress) -> None:
        """`junction` numbers each spline's two ends, in columns, or is -1 for one that stays.

        Sections with such a junction are proved within `slack` tolerances.
        """
        splines, tolerance = self.splines, self.tolerance
        if not len(which := np.flatnonzero((junction >= 0).any(axis=1))):
            self.results = self._method(splines, tolerance, progress)
            return
        sections, least = splines.take(which), splines.each(np.minimum, tolerance)[which]
        numbers = np.unique(np.r_[-1, junction[which].ravel()], return_inverse=True)[1][1:] - 1
        share = len(sections.points) / len(tolerance)
        method = partial(self._method, progress=within(progress, 0, share))
        drawn, moved = _redrawn(sections, numbers, least, slack * least, method)

        # A section that failed its proof is reduced alone. The move of each end then takes up some
        # of the tolerance of the segment there.
        ends = end_knots(sections)
        shifts = np.linalg.norm((moved.measured - sections.measured)[ends, KNOT], axis=1)
        segments = splines.knots_of(which)[ends - np.arange(len(ends)) % 2]
        self._shift[which] = shifts.reshape(-1, 2).max(axis=1)
        self._limit = slack * splines.each(np.maximum, tolerance)
        np.minimum.at(tolerance, segments, tolerance[segments] - shifts / slack)
        self.splines, is_proved = splines.replacing(which, moved), np.isfinite(drawn.deviation)
        self.results = self.splines.replacing(which[is_proved], drawn.only(is_proved))
        if len(rest := np.setdiff1d(np.arange(len(junction)), which[is_proved])):
            self.redo(rest, within(progress, share, 1))

    def redo(self, which: Ints, progress: Progress = unreported, as_given: bool = False) -> None:
        """Reduce these splines again, each alone; or put them back `as_given`."""
        redone, tolerance = self.splines.take(which), self.tolerance[self.splines.knots_of(which)]
        redone = redone if as_given else self._method(redone, tolerance, progress)
        bound = np.minimum(redone.deviation + self._shift[which], self._limit[which])
        redone = replace(redone, deviation=np.maximum(redone.deviation, bound))
        self.results = self.results.replacing(which, redone)


def _redrawn(
    sections: Splines, junction: Ints, tolerance: Floats, limit: Floats, reduce: Reduce
) -> tuple[Splines, Splines]:
    """The sections redrawn, with an infinite deviation where unproved; and with just new ends."""
    matrices, ends = _into_one_space(sections), end_knots(sections)
    common = _transformed(sections, matrices)
    common = replace(common, metric=np.broadcast_to(np.eye(3), sections.metric.shape))
    is_free, tips = junction >= 0, common.points[ends, KNOT].T
    arms = Arms(common, junction, np.repeat(tolerance, 2))
    furthest = np.minimum(REACH * np.repeat(limit, 2), SHORT_REACH * arms.lengths)
    least, reach = (_least(junction, each) for each in (arms.tolerance, furthest))
    places = np.zeros((3, len(reach)))
    places[:, junction[is_free]] = tips[:, is_free]

    guesses = within_reach(arms.meeting_points(places), places, reach)
    runs = Runs(common, arms.mates())
    starts = np.where(is_free, guesses[:, junction], tips)
    given = with_ends_at(runs.splines, starts[:, runs.end_arms])
    drawn = reduce(given, tolerance[sections.owner[runs.knots]])
    # A junction moves only for the sake of a run that changes.
    is_changed = drawn.differs_from(given)[runs.of_section]
    reach *= np.bincount(junction + 1, np.repeat(is_changed, 2))[1:] > 0
    welding = Welding(runs, drawn, arms)
    points = welding.meeting_points(guesses, places, reach)
    after = _transformed(runs.cut(*welding.cubics(points, least)), np.linalg.inv(matrices))

    stays = ~is_free | (norm(points - places) < UNMOVED * least)[junction]
    targets = np.where(stays, sections.points[ends, KNOT].T, after.points[end_knots(after), KNOT].T)
    after = replace(after, metric=sections.metric)
    after, moved = (_ending_at(targets, each, sections) for each in (after, sections))
    deviation = _deviations(sections, after, limit)
    is_changed &= (after.counts != sections.counts) | (deviation > UNMOVED * tolerance)
    return replace(after, deviation=np.where(is_changed, deviation, np.inf)), moved


def _least(junction: Ints, values: Floats) -> Floats:
    least = np.full(junction.max() + 2, np.inf)
    np.minimum.at(least, junction, values)
    return least[:-1]


def _into_one_space(sections: Splines) -> Floats:
    """The map of each into the space in which the first one's distances count."""
    matrices, metric = placements(sections), np.eye(4)
    metric[:3, :3] = sections.metric[0]
    return metric @ np.linalg.solve(matrices[0], matrices)


def _transformed(splines: Splines, matrices: Floats) -> Splines:
    own = matrices[splines.owner]
    return replace(
        splines, points=splines.points @ own[:, :3, :3].swapaxes(1, 2) + own[:, None, :3, 3]
    )


def _ending_at(targets: Floats, sections: Splines, given: Splines) -> Splines:
    """In the precision of the given sections, and with their word on each knot."""
    points = with_ends_at(sections, targets).points.astype(given.points.dtype)
    old = given.points[given.offsets[sections.owner] + sections.source.astype(np.intp), KNOT]
    return replace(
        sections, points=points, slid=(points[:, KNOT] != old).any(axis=1), pinned=sections.is_end
    )


def _deviations(before: Splines, after: Splines, limit: Floats) -> Floats:
    """A bound on the distance between each pair of sections, or infinity past the limit."""
    track, segments = Track.of(before, limit[before.owner]), np.flatnonzero(after.has_segment)
    scale, owner = track.frames.scale, after.owner[segments]
    cubics = after.cubics[..., segments] / scale[owner]
    start, end = before.offsets[owner] + after.source[[segments, segments + 1]]
    proposal, _ = paired_by_length(track, cubics, start, end)
    bounds = bounded(
        track, paired(track, proposal, to_power(cubics), track.length), proposal.hopeful
    )
    return np.maximum.reduceat(bounds, np.searchsorted(owner, np.arange(len(scale)))) * scale
