"""Knot removal: each knot that marks no feature is left out on trial, and goes if the fit holds."""

import numpy as np

from .....arrays import Bools, Floats
from ..drawing import Drawing
from ..read.lines import SHORTEST_LINE
from .fitting import fitted
from .mirrors import Mirrors

# Strokes come by the thousand, and gain little from later rounds. A smooth curve in space, such as
# a hair, gains nothing: its knots were spread by its errors.
OUTLINE_ROUNDS, STROKE_ROUNDS = 16, 2
# A trial changes two segments on either side of its knot, so trials this far apart do not meet.
APART = 5
# A corner of an open stroke may go if one of its sides is shorter than this.
SHORT_SIDE = 8.0


def with_fewer_knots(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    drawing, samples = _without_short_lines(drawing, mirrors), drawing.samples
    rounds = np.where(samples.is_outline, OUTLINE_ROUNDS, STROKE_ROUNDS)
    rounds *= samples.is_rough | (len(samples.points) == 2)
    is_refused = np.zeros(len(drawing), dtype=bool)
    for done in range(OUTLINE_ROUNDS):
        is_refused |= done >= rounds[drawing.path]
        is_tried = _apart(drawing, _may_go(drawing, mirrors) & ~is_refused, mirrors)
        if not is_tried.any():
            break
        # Only the paths with a trial take part, which saves time when few are left.
        has_trial = drawing.across_paths(np.logical_or, is_tried)
        part, stays = drawing[has_trial], np.ones(len(drawing), dtype=bool)
        part, stays[has_trial] = _without(part, is_tried[has_trial], mirrors)
        is_refused = (is_refused | is_tried)[stays]
        drawing = Drawing.join([drawing[~has_trial], part])
    return drawing


def _without_short_lines(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    """A line that the curves at both its ends have all but swallowed was none."""
    is_smooth = ~drawing.is_corner & ~drawing.is_pinned & ~drawing.samples.is_given[drawing.sample]
    is_short = drawing.is_line & (drawing.lengths < SHORTEST_LINE) & ~mirrors.any[drawing.path]
    is_short &= is_smooth & is_smooth[drawing.following]
    is_freed = is_short[drawing.previous] | is_short & ~drawing.is_level
    drawing = drawing.unlocked(np.array([is_freed, is_freed]))
    return drawing.moved(
        is_line=drawing.is_line & ~is_short, is_interior=drawing.is_interior | is_freed
    )


def _without(drawing: Drawing, is_tried: Bools, mirrors: Mirrors) -> tuple[Drawing, Bools]:
    """The drawing without those of the knots that it can spare, and which knots stay."""
    kept = np.flatnonzero(~is_tried)
    trial, lost = drawing[kept], drawing.following[kept]
    merged = is_tried[lost]
    trial = trial.moved(is_line=trial.is_line & (drawing.is_line[lost] | ~merged))
    active = trial.beside(merged)
    trial = fitted(trial.reseated(merged).tidied(), active, mirrors)
    fails = trial.beside(trial.fails)
    fails |= mirrors.any[trial.path] & trial.across_paths(np.logical_or, fails)

    stays = np.ones(len(drawing), dtype=bool)
    stays[lost[merged & ~fails]] = False
    changed = trial.beside(merged & ~fails)
    knots = changed | changed[trial.previous]
    values = {
        name: getattr(drawing, name).copy() for name in ("at", "points", "handles", "is_line")
    }
    values["at"][kept[knots]] = trial.at[knots]
    values["points"][:, kept[knots]] = trial.points[:, knots]
    values["is_line"][kept[changed]] = trial.is_line[changed]
    for side, where in enumerate((changed[trial.previous], changed)):
        values["handles"][side][:, kept[where]] = trial.handles[side][:, where]
    return drawing.moved(**values)[stays], stays


def _may_go(drawing: Drawing, mirrors: Mirrors) -> Bools:
    previous, following, lengths = drawing.previous, drawing.following, drawing.lengths
    samples, is_corner = drawing.samples, drawing.is_corner
    # An extreme between interior knots only costs one more.
    is_idle = (
        drawing.is_interior[previous] & drawing.is_interior[following] & ~mirrors.any[drawing.path]
    )
    is_idle |= drawing.is_interior
    is_idle &= ~is_corner & ~drawing.is_line & ~drawing.is_line[previous]
    is_hook = is_corner & (np.minimum(lengths, lengths[previous]) < SHORT_SIDE)
    is_hook &= ~samples.closed[drawing.path] & ~samples.is_corner[drawing.sample]
    is_hook &= ~(samples.on_line[drawing.sample] | samples.on_line[drawing.sample][previous])
    is_hook &= (is_corner | ~drawing.is_line)[previous] & (is_corner[following] | ~drawing.is_line)
    # A loop keeps two knots, and four if they are extremes.
    count = drawing.across_paths(np.add, np.ones(len(drawing), dtype=np.intp))
    is_too_few = samples.closed[drawing.path] & (count <= np.where(drawing.is_interior, 2, 4))
    return (is_idle | is_hook) & ~drawing.is_pinned & ~is_too_few


def _apart(drawing: Drawing, knots: Bools, mirrors: Mirrors) -> Bools:
    """As many of these knots as are far enough apart, interior ones between short segments first.

    A symmetric outline tries one knot at a time, with its images.
    """
    lengths, is_mirrored = drawing.lengths, mirrors.any[drawing.path]
    rank = np.argsort(np.lexsort((lengths * lengths[drawing.previous], ~drawing.is_interior)))
    score = np.where(knots, rank, len(rank))
    chosen = knots & is_mirrored & (score == drawing.across_paths(np.minimum, score))
    chosen = mirrors.with_twins(drawing, chosen)
    is_left = drawing.across_paths(np.add, 1 - chosen) > 1
    chosen &= is_left & ~drawing.across_paths(np.logical_or, chosen & chosen[drawing.following])
    knots = knots & ~is_mirrored
    for _ in range(2):
        score = np.where(knots, rank, len(rank))
        chosen |= knots & (score == _among_neighbors(drawing, np.minimum, score))
        knots &= ~_among_neighbors(drawing, np.logical_or, chosen)
    return chosen


def _among_neighbors(drawing: Drawing, combine: np.ufunc, values: Floats) -> Floats:
    """Each knot's value combined with those of the knots that a trial of it would disturb."""
    for _ in range(APART - 1):
        values = combine(values, combine(values[drawing.previous], values[drawing.following]))
    return values
