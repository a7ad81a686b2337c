"""Taking back the knots that a finished drawing can do without."""

import numpy as np

from ....arrays import Bools, Floats
from .drawing import Drawing
from .fitting import STEPS, fitted
from .lines import SHORTEST_LINE
from .mirrors import Mirrors

# Open strokes come by the thousand, and gain little from later rounds.
LOOP_ROUNDS, STROKE_ROUNDS = 16, 2
# Noise makes a fit slow to settle, so a rough loop then tries its knots anew, for this many steps.
LATE_STEPS = 8
# A trial changes two segments on either side of its knot, so trials this far apart do not meet.
APART = 5
# A corner of an open stroke may go if one of its sides is shorter than this.
SHORT_SIDE = 8.0
# An outline is lumpy if this share of its knots are spare.
LUMPY_SHARE = 0.65


def thinned(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    drawing = _without_extremes(_without_stubs(drawing, mirrors), mirrors)
    is_refused = np.zeros(len(drawing), dtype=bool)
    for done in range(LOOP_ROUNDS):
        is_rough = drawing.samples.is_rough[drawing.trail] & (done >= STROKE_ROUNDS)
        is_refused &= ~is_rough | (done > STROKE_ROUNDS)
        is_refused |= ~drawing.samples.closed[drawing.trail] & (done >= STROKE_ROUNDS)
        is_tried = _apart(drawing, _may_go(drawing, mirrors) & ~is_refused, mirrors)
        if not is_tried.any():
            break
        steps = LATE_STEPS if (is_tried & is_rough).any() else STEPS
        # Only the trails with a trial take part, which saves time when few are left.
        has_trial = drawing.across_trails(np.logical_or, is_tried)
        part, stays = drawing[has_trial], np.ones(len(drawing), dtype=bool)
        part, stays[has_trial] = _without(part, is_tried[has_trial], mirrors, steps)
        is_refused = (is_refused | is_tried)[stays]
        drawing = Drawing.join([drawing[~has_trial], part])
    return drawing


def _without_stubs(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    """A line that the curves at both its ends have all but swallowed was none."""
    is_smooth = ~drawing.is_corner & ~drawing.is_pinned & ~drawing.samples.is_given[drawing.sample]
    is_stub = drawing.is_line & (drawing.lengths < SHORTEST_LINE) & ~mirrors.any[drawing.trail]
    is_stub &= is_smooth & is_smooth[drawing.following]
    is_spare = is_stub[drawing.previous] | is_stub & ~drawing.is_level
    drawing = drawing.unlocked(np.stack([is_spare, is_spare]))
    return drawing.moved(is_line=drawing.is_line & ~is_stub, is_spare=drawing.is_spare | is_spare)


def _without_extremes(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    """Where most of an outline's knots only follow its lumps, its extremes are spare too."""
    is_lumpy = drawing.across_trails(np.add, drawing.is_spare - LUMPY_SHARE) > 0
    is_freed = drawing.is_extreme & is_lumpy & ~mirrors.any[drawing.trail]
    return drawing.moved(locks=drawing.locks * ~is_freed, is_spare=drawing.is_spare | is_freed)


def _without(
    drawing: Drawing, is_tried: Bools, mirrors: Mirrors, steps: int
) -> tuple[Drawing, Bools]:
    """The drawing without those of the knots that it can spare, and which knots stay."""
    kept = np.flatnonzero(~is_tried)
    trial, lost = drawing[kept], drawing.following[kept]
    merged = is_tried[lost]
    trial = trial.moved(is_line=trial.is_line & (drawing.is_line[lost] | ~merged))
    active = trial.beside(merged)
    trial = fitted(trial.reseated(merged).tidied(), active, mirrors, steps)
    fails = trial.beside(trial.fails)
    fails |= mirrors.any[trial.trail] & trial.across_trails(np.logical_or, fails)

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
    # An extreme between spare knots only costs one more.
    is_idle = drawing.is_spare[previous] & drawing.is_spare[following] & ~mirrors.any[drawing.trail]
    is_idle |= drawing.is_spare
    is_idle &= ~is_corner & ~drawing.is_line & ~drawing.is_line[previous]
    is_hook = is_corner & (np.minimum(lengths, lengths[previous]) < SHORT_SIDE)
    is_hook &= ~samples.closed[drawing.trail] & ~samples.is_corner[drawing.sample]
    is_hook &= ~(samples.on_line[drawing.sample] | samples.on_line[drawing.sample][previous])
    is_hook &= (is_corner | ~drawing.is_line)[previous] & (is_corner[following] | ~drawing.is_line)
    # A loop keeps two knots, and four if they are extremes.
    count = drawing.across_trails(np.add, np.ones(len(drawing), dtype=np.intp))
    is_too_few = samples.closed[drawing.trail] & (count <= np.where(drawing.is_spare, 2, 4))
    return (is_idle | is_hook) & ~drawing.is_pinned & ~is_too_few


def _apart(drawing: Drawing, knots: Bools, mirrors: Mirrors) -> Bools:
    """As many of these knots as are far enough apart, spare ones between short segments first.

    A symmetric outline tries one knot at a time, with its images.
    """
    lengths, is_mirrored = drawing.lengths, mirrors.any[drawing.trail]
    rank = np.argsort(np.lexsort((lengths * lengths[drawing.previous], ~drawing.is_spare)))
    score = np.where(knots, rank, len(rank))
    chosen = knots & is_mirrored & (score == drawing.across_trails(np.minimum, score))
    chosen = mirrors.with_twins(drawing, chosen)
    is_left = drawing.across_trails(np.add, 1 - chosen) > 1
    chosen &= is_left & ~drawing.across_trails(np.logical_or, chosen & chosen[drawing.following])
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
