"""Second thoughts on a fitted drawing: kinks that came out slight, and curves that are flat."""

import numpy as np

from ....geometry.cubics import flatness
from .drawing import Drawing
from .fitting import fitted, measured
from .lines import SHORTEST_STROKE_LINE
from .mirrors import Mirrors

# A curve between corners may be a line if it bows less than this, on a clean trail and on a rough
# one, and less than this share of its length.
BOW, ROUGH_BOW, BOW_SHARE = 0.3, 1.2, 0.05


def softened(drawing: Drawing, mirrors: Mirrors, corner_angle: float) -> Drawing:
    """With a rough trail's kinks between curves made smooth, if they are no corners."""
    samples, previous, following = drawing.samples, drawing.previous, drawing.following
    is_slight = drawing.is_corner & (drawing.turns < corner_angle) & samples.is_rough[drawing.trail]
    is_slight &= ~samples.is_given[drawing.sample] & ~drawing.is_pinned
    # A short flat in the bend of a stroke is noise too.
    is_flat = is_slight & is_slight[following] & (drawing.lengths < SHORTEST_STROKE_LINE)
    is_flat &= ~drawing.is_line[previous] & ~drawing.is_line[following]
    is_line = drawing.is_line & ~(is_flat & ~samples.is_outline[drawing.trail])
    is_slight &= ~is_line & ~is_line[previous]
    has_one = drawing.across_trails(np.logical_or, is_slight)
    if not has_one.any():
        return drawing

    trial = drawing.unlocked(drawing.on_sides(drawing.is_line & ~is_line)).moved(
        is_line=is_line,
        is_corner=drawing.is_corner & ~is_slight,
        is_spare=drawing.is_spare | is_slight,
    )[has_one]
    active = is_slight[has_one] | is_slight[has_one][trial.following]
    trial = fitted(trial.tidied(), active, mirrors)
    works = ~trial.across_trails(np.logical_or, trial.fails)
    return Drawing.join([drawing[~np.isin(drawing.trail, trial.trail[works])], trial[works]])


def straightened(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    """With a line for each curve between corners that bends no more than noise would."""
    limit = np.where(drawing.samples.is_rough[drawing.trail], ROUGH_BOW, BOW)
    bow = flatness(drawing.cubics(np.arange(len(drawing))))
    is_held = drawing.is_pinned & (drawing.is_locked[0] | drawing.is_locked[1])
    is_loose = drawing.is_corner & ~is_held
    is_flat = (bow < np.minimum(limit, BOW_SHARE * drawing.lengths)) & ~drawing.is_line
    is_flat &= is_loose & is_loose[drawing.following]
    if not is_flat.any():
        return drawing
    fails = measured(drawing.moved(is_line=drawing.is_line | is_flat).tidied(), is_flat).fails
    is_flat &= ~mirrors.with_images(drawing, fails)
    return drawing.moved(is_line=drawing.is_line | is_flat).tidied()
