"""Second thoughts on a fitted drawing: kinks that came out slight, and curves that are flat."""

import numpy as np

from .....geometry.cubics import flatness
from ..drawing import Drawing
from ..read.lines import LONG
from .fitting import fitted, measured
from .mirrors import Mirrors

# A curve between corners may be a line if it bows less than this, on a clean path and on a rough
# one, and less than this share of its length.
BOW, ROUGH_BOW, BOW_SHARE = 0.3, 1.2, 0.05


def softened(drawing: Drawing, mirrors: Mirrors, corner_angle: float) -> Drawing:
    """With a rough path's kinks between curves made smooth, if they are no corners."""
    samples, previous, following = drawing.samples, drawing.previous, drawing.following
    is_slight = drawing.is_corner & (drawing.turns < corner_angle) & samples.is_rough[drawing.path]
    is_slight &= ~samples.is_given[drawing.sample] & ~drawing.is_pinned
    # A short flat in the bend of a stroke is noise too.
    is_flat = is_slight & is_slight[following] & (drawing.lengths < LONG)
    is_flat &= ~drawing.is_line[previous] & ~drawing.is_line[following]
    is_line = drawing.is_line & ~(is_flat & ~samples.is_outline[drawing.path])
    is_slight &= ~is_line & ~is_line[previous]
    has_one = drawing.across_paths(np.logical_or, is_slight)
    if not has_one.any():
        return drawing

    trial = drawing.unlocked(drawing.on_sides(drawing.is_line & ~is_line)).moved(
        is_line=is_line,
        is_corner=drawing.is_corner & ~is_slight,
        is_interior=drawing.is_interior | is_slight,
    )[has_one]
    active = is_slight[has_one] | is_slight[has_one][trial.following]
    trial = fitted(trial.tidied(), active, mirrors)
    works = ~trial.across_paths(np.logical_or, trial.fails)
    return Drawing.join([drawing[~np.isin(drawing.path, trial.path[works])], trial[works]])


def straightened(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    """With a line for each curve between corners that bends no more than noise would."""
    limit = np.where(drawing.samples.is_rough[drawing.path], ROUGH_BOW, BOW)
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
