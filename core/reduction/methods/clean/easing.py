"""Giving a failing segment more freedom, by the least change that may help.

In this order: a smooth knot at a sharp place becomes a corner, a cramped extreme comes loose, and a
corner that pulls a line away is rounded. Else a curve gains a knot, a level line may tilt, and a
tilted one may bend. A tiny segment that still fails is given up, and follows its samples exactly.
"""

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....geometry.vectors import norm, unit
from .drawing import PASSABLE, Drawing, between
from .equations import GOAL
from .gaps import Gaps
from .mirrors import Mirrors
from .samples import Samples

# A place is sharp if the samples turn by this much within this length to either side,
SHARP = np.radians(100), 2.0
# and where they run back, as at the tip of a spike, if they turn by this much within this one.
TIP = np.radians(60), 0.7

TINY_SEGMENT, CRAMPED_SEGMENT = 2.5, 8.0
# A corner that proves round gets a fillet that starts this far from it.
FILLET = 4.0
# A segment with more strain than this is no start for a fit, and is guessed again.
WILD = 2.0
# A smooth knot starts this near the middle of its segment, and then finds its own place.
OFF_MIDDLE = 0.08


def eased(drawing: Drawing, mirrors: Mirrors, corner_angle: float) -> Drawing:
    """The drawing with its failing segments changed. They, and their halves, still `fail`."""
    drawing = drawing.moved(strain=mirrors.with_images(drawing, drawing.strain))
    may_kink = corner_angle < SHARP[0]
    drawing, is_helped = _loosened(drawing, mirrors, may_kink)
    if (is_round := mirrors.with_twins(drawing, _is_round(drawing) & ~is_helped)).any():
        drawing, is_helped = _rounded(drawing, is_round, is_helped)
    waits = drawing.fails & ~is_helped & ~is_helped[drawing.following]
    is_tiny = waits & (drawing.lengths < TINY_SEGMENT)

    segments = np.flatnonzero(waits & ~is_tiny)
    shares, are_corners = _split_places(drawing, segments, mirrors, may_kink)
    splits = ~drawing.is_line[segments] | are_corners
    drawing = _without_lines(drawing, segments[~splits], segments[splits])

    # A new corner changes both halves beyond what splitting can tell.
    strain = np.where(is_tiny, -1, drawing.strain)
    strain[segments[are_corners]] = np.inf
    drawing = drawing.moved(strain=strain).split(
        segments[splits], shares[splits], are_corners[splits]
    )
    if (drawing.strain > WILD).any():
        drawing = drawing.reseated(drawing.strain > WILD)
    return _traced(drawing, drawing.strain < 0) if is_tiny.any() else drawing


def _loosened(drawing: Drawing, mirrors: Mirrors, may_kink: bool) -> tuple[Drawing, Bools]:
    """With the knots that hold a failing segment back set free; and which those are."""
    previous, is_cramped = drawing.previous, drawing.fails & (drawing.lengths < CRAMPED_SEGMENT)
    is_sharp = _turns(drawing.samples, drawing.trail, drawing.at, SHARP[1]) > SHARP[0]
    kinks = (drawing.fails | drawing.fails[previous]) & is_sharp & ~drawing.is_corner & may_kink
    kinks = mirrors.with_twins(drawing, kinks)
    slips = (is_cramped | is_cramped[previous]) & drawing.is_extreme & ~mirrors.any[drawing.trail]
    return drawing.moved(
        is_corner=drawing.is_corner | kinks,
        is_spare=(drawing.is_spare | slips) & ~kinks,
    ).unlocked((kinks | slips) & ~drawing.on_sides(drawing.is_line)), kinks | slips


def _is_round(drawing: Drawing) -> Bools:
    """Whether a corner is so far from the samples that it pulls a line out of its room."""
    samples = drawing.samples
    gap = norm(drawing.points - samples.point_at(drawing.trail, drawing.at))
    pulls = drawing.on_sides(drawing.fails & drawing.is_line).sum(axis=0) > 0
    pulls &= drawing.on_sides(drawing.fails & ~drawing.is_line).sum(axis=0) == 0
    is_free = drawing.is_corner & ~drawing.is_pinned & ~samples.is_corner[drawing.sample]
    is_free &= samples.is_rough[drawing.trail]
    has_sides = drawing.on_sides(drawing.lengths).min(axis=0) > CRAMPED_SEGMENT
    return pulls & is_free & has_sides & (gap > GOAL * samples.room[drawing.sample])


def _rounded(drawing: Drawing, corners: Bools, is_helped: Bools) -> tuple[Drawing, Bools]:
    """With a fillet for each of these corners. The knots at its ends count as helped."""
    old, reach = drawing[corners], np.minimum(FILLET, drawing.on_sides(drawing.lengths).min(0) / 3)
    samples, trail, reach = drawing.samples, old.trail, reach[corners]
    before = Drawing.of(samples, trail, old.at - reach, locks=old.locks * [[[1]], [[0]]])
    after = Drawing.of(
        samples, trail, old.at + reach, locks=old.locks * [[[0]], [[1]]], is_line=old.is_line
    )
    helped = np.r_[drawing.at[is_helped], before.at, after.at]
    drawing = Drawing.join([drawing[~corners], before, after])
    # The fillet and the segments beside it are guessed afresh.
    is_new = drawing.beside(np.isin(drawing.at, before.at))
    strain = np.where(is_new, np.inf, drawing.strain)
    return drawing.moved(strain=strain), np.isin(drawing.at, helped)


def _without_lines(drawing: Drawing, lines: Ints, splits: Ints) -> Drawing:
    """With failing lines no longer level, or no longer lines; segments to split are neither."""
    is_blamed, is_split = np.zeros((2, len(drawing)), dtype=bool)
    is_blamed[lines], is_split[splits] = True, True
    # A line is the last to give way: the curve beside it may be what pulls it.
    is_blamed &= ~drawing.beside(is_split | drawing.fails & ~drawing.is_line)
    is_line = drawing.is_line & ~is_split & ~(is_blamed & ~drawing.is_level)
    is_freed = is_blamed | is_split & drawing.is_line
    return drawing.moved(is_line=is_line).unlocked(drawing.on_sides(is_freed))


def _split_places(
    drawing: Drawing, segments: Ints, mirrors: Mirrors, may_kink: bool
) -> tuple[Floats, Bools]:
    """The share of each segment after which its new knot goes, and whether that is a corner."""
    if not len(segments):
        return np.zeros(0), np.zeros(0, dtype=bool)
    gaps, samples = Gaps.of(drawing, segments), drawing.samples
    owner = segments[gaps.owner]
    trail, at = drawing.trail[owner], drawing.at[owner] + gaps.along
    inside = np.minimum(gaps.along, gaps.lengths - gaps.along)
    turn = _turns(samples, trail, at, SHARP[1])
    is_sharp = (turn > SHARP[0]) & (inside > SHARP[1]) & may_kink
    is_tip = (gaps.strains > PASSABLE) & (gaps.is_end | (gaps.retraces > gaps.distance))
    is_tip &= (_turns(samples, trail, at, TIP[1]) > TIP[0]) & (inside > TIP[1] / 2)
    is_corner = (is_sharp | is_tip) & ~mirrors.any[trail]

    # A tip comes first, then the sharpest place, then the furthest, or where radius strays most.
    strain = np.arctan(np.maximum(gaps.strains, gaps.drifts))
    worst = gaps.best(np.where(is_corner, np.where(is_tip, 8 + strain, 4 + turn), strain))
    free = np.where(gaps.drifts > gaps.strains, 0.4, OFF_MIDDLE) * ~mirrors.any[trail]
    free = np.where(is_corner, 0.5, free)[worst]
    return (gaps.along / gaps.lengths)[worst].clip(0.5 - free, 0.5 + free), is_corner[worst]


def _turns(samples: Samples, trail: Ints, at: Floats, reach: float) -> Floats:
    behind, here, ahead = (samples.smooth_at(trail, at + reach * way) for way in (-1, 0, 1))
    return between(unit(here - behind), unit(ahead - here))


def _traced(drawing: Drawing, segments: Bools) -> Drawing:
    """With these segments as the very edges between their samples, which cannot fail."""
    samples, gaps = drawing.samples, Gaps.of(drawing, np.flatnonzero(segments), steps=0)
    is_inner = np.minimum(gaps.along, gaps.lengths - gaps.along) > 1e-3
    edges = drawing[np.flatnonzero(segments)[gaps.owner[is_inner]]]
    edges = Drawing.of(samples, edges.trail, edges.at + gaps.along[is_inner], strain=edges.strain)
    drawing = Drawing.join([drawing, edges])

    is_traced = drawing.strain < 0
    is_end = is_traced | is_traced[drawing.previous]
    # A level line beside them has to tilt if its end moves.
    is_shifted = is_traced | drawing.beside(is_traced) & drawing.is_line
    return drawing.unlocked(drawing.on_sides(is_shifted) | is_end).moved(
        points=np.where(is_end, samples.point_at(drawing.trail, drawing.at), drawing.points),
        strain=abs(drawing.strain),
        is_line=drawing.is_line | is_traced,
        is_corner=drawing.is_corner | is_end,
        is_pinned=drawing.is_pinned | is_end,
        is_spare=drawing.is_spare & ~is_end,
    )
