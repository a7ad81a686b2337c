"""Sections joined into runs through their junctions, and the runs cut into sections again."""

from dataclasses import replace

import numpy as np

from ....arrays import Floats, Ints, expand, offsets
from ....geometry.cubics import flatness
from ....geometry.labels import walks
from ....geometry.vectors import norm
from ...model.beziers import KNOT, LEFT, RIGHT
from ...model.splines import Splines
from ...model.track import BULGE


class Runs:
    """A place is a knot's index in `splines`, plus the parameter on the segment after it."""

    def __init__(self, sections: Splines, mates: Ints) -> None:
        self._sections = sections
        self._entries, sizes = entries, sizes = walks(mates)
        heads = offsets(sizes)[:-1]
        first, last = entries[heads], entries[heads + sizes - 1] ^ 1
        closed, section = mates[first] >= 0, entries // 2
        has_tail = mates[entries ^ 1] < 0
        counts = sections.counts[section] - 1 + has_tail
        entry, rank = expand(counts)
        ends = end_knots(sections)
        self.knots = ends[entries][entry] + np.where(entries % 2, -1, 1)[entry] * rank
        points = sections.points[self.knots]
        points = np.where((entries % 2)[entry, None, None], points[:, ::-1], points)

        # Where each section starts. There a run passes a junction, or starts itself.
        self._starts = offsets(counts)[:-1]
        passes = mates[entries] >= 0
        self.passes, self.passing_arms = self._starts[passes], entries[passes]
        before = mates[self.passing_arms]
        points[self.passes, LEFT] = sections.points[ends[before], np.where(before % 2, LEFT, RIGHT)]
        self.end_arms = np.column_stack([first, last])[~closed].ravel()
        counts, stiff = np.add.reduceat(counts, heads), sections.stiff[self.knots]
        self.splines = Splines.of(points, counts, closed, stiff=stiff)
        self.splines.pinned[end_knots(self.splines)] = True
        self.of_section = expand(sizes)[0][np.argsort(section)]

    def cut(self, cubics: Floats, start: Floats, end: Floats) -> Splines:
        """The sections, made of these cubics, each from one place to another of one section."""
        index = np.searchsorted(self._starts, start, "right") - 1
        section, is_backwards = np.divmod(self._entries[index], 2)
        ends = np.array([start, end]) - self._starts[index]
        ends = np.where(is_backwards, self._sections.counts[section] - 1 - ends[::-1], ends)
        order = np.lexsort((ends[0], section))
        cubics = np.where(is_backwards, cubics[::-1], cubics)[..., order].swapaxes(1, 2)

        counts = np.bincount(section) + 1
        owner, knots = expand(counts)[0], np.arange(len(order)) + section[order]
        points, source = np.zeros((len(owner), 3, 3)), np.zeros(len(owner))
        points[knots + 1], source[knots + 1] = cubics[3, :, None], ends[1, order]
        points[knots], source[knots] = cubics[0, :, None], ends[0, order]
        points[knots, RIGHT], points[knots + 1, LEFT] = cubics[1], cubics[2]
        old = self._sections.offsets[owner] + source.astype(np.intp)
        return self._sections.picked(
            old, slice(None), points=points, source=source, counts=counts, closed=counts < 0
        )


def end_knots(splines: Splines) -> Ints:
    """The first and the last knot of each open spline, in turn."""
    return np.column_stack([splines.offsets[:-1], splines.offsets[1:] - 1])[~splines.closed].ravel()


def with_ends_at(splines: Splines, targets: Floats) -> Splines:
    """With the `end_knots` at these points. Lines stay lines, and curves keep their directions."""
    ends, points = end_knots(splines), splines.points.astype(float)
    moves = np.zeros((len(points), 3))
    moves[ends] = targets.T - points[ends, KNOT]
    points += moves[:, None]
    segments = np.unique(ends - np.arange(len(ends)) % 2)
    cubics = splines.cubics[..., segments]
    lines = segments[flatness(cubics) <= BULGE * norm(cubics[3] - cubics[0])]
    third = (moves[lines + 1] - moves[lines]) / 3
    points[lines, RIGHT] += third
    points[lines + 1, LEFT] -= third
    points[ends, KNOT] = targets.T
    return replace(splines, points=points)
