"""Knot insertion: a segment that is too far off gets more freedom, by the least change that helps.

A curve gains a knot, which is a corner at a sharp place. A level line may tilt, and a tilted one
may bend. A tiny segment that still fails is given up, and follows its samples exactly.
"""

import numpy as np

from .....arrays import Bools, Floats, Ints
from .....geometry.vectors import unit
from ..drawing import PASSABLE, Drawing, between
from ..samples import Samples
from .mirrors import Mirrors
from .residuals import Residuals

# A place is sharp if the samples turn by this much within this length to either side,
SHARP = np.radians(100), 2.0
# and where they run back, as at the tip of a spike, if they turn by this much within this one.
TIP = np.radians(60), 0.7

TINY_SEGMENT = 2.5
# A segment with more error than this is no start for a fit, and is guessed again.
WILD = 2.0
# A smooth knot starts this near the middle of its segment, and then finds its own place.
OFF_MIDDLE = 0.08


def with_more_freedom(drawing: Drawing, mirrors: Mirrors, corner_angle: float) -> Drawing:
    """The drawing with its failing segments changed. They, and their halves, still `fail`."""
    drawing = drawing.moved(error=mirrors.with_images(drawing, drawing.error))
    may_kink = corner_angle < SHARP[0]
    is_tiny = drawing.fails & (drawing.lengths < TINY_SEGMENT)

    segments = np.flatnonzero(drawing.fails & ~is_tiny)
    shares, are_corners = _split_places(drawing, segments, mirrors, may_kink)
    splits = ~drawing.is_line[segments] | are_corners
    drawing = _without_lines(drawing, segments[~splits], segments[splits])

    # A new corner changes both halves beyond what splitting can tell.
    error = np.where(is_tiny, -1, drawing.error)
    error[segments[are_corners]] = np.inf
    drawing = drawing.moved(error=error).split(
        segments[splits], shares[splits], are_corners[splits]
    )
    if (drawing.error > WILD).any():
        drawing = drawing.reseated(drawing.error > WILD)
    return _traced(drawing, drawing.error < 0) if is_tiny.any() else drawing


def _without_lines(drawing: Drawing, lines: Ints, splits: Ints) -> Drawing:
    """With failing lines no longer level, or no longer lines; segments to split are neither."""
    gives_way, is_split = np.zeros((2, len(drawing)), dtype=bool)
    gives_way[lines], is_split[splits] = True, True
    # A line is the last to give way: the curve beside it may be what pulls it.
    gives_way &= ~drawing.beside(is_split | drawing.fails & ~drawing.is_line)
    is_line = drawing.is_line & ~is_split & ~(gives_way & ~drawing.is_level)
    is_freed = gives_way | is_split & drawing.is_line
    return drawing.moved(is_line=is_line).unlocked(drawing.on_sides(is_freed))


def _split_places(
    drawing: Drawing, segments: Ints, mirrors: Mirrors, may_kink: bool
) -> tuple[Floats, Bools]:
    """The share of each segment after which its new knot goes, and whether that is a corner."""
    if not len(segments):
        return np.zeros(0), np.zeros(0, dtype=bool)
    residuals, samples = Residuals.of(drawing, segments), drawing.samples
    owner = segments[residuals.owner]
    path, at = drawing.path[owner], drawing.at[owner] + residuals.along
    inside = np.minimum(residuals.along, residuals.lengths - residuals.along)
    turn = _turns(samples, path, at, SHARP[1])
    is_sharp = (turn > SHARP[0]) & (inside > SHARP[1]) & may_kink
    is_tip = (residuals.errors > PASSABLE) & (
        residuals.is_end | (residuals.retraces > residuals.distance)
    )
    is_tip &= (_turns(samples, path, at, TIP[1]) > TIP[0]) & (inside > TIP[1] / 2)
    is_corner = (is_sharp | is_tip) & ~mirrors.any[path]

    # A tip comes first, then the sharpest place, then the furthest, or where radius strays most.
    error = np.arctan(np.maximum(residuals.errors, residuals.drifts))
    worst = residuals.best(np.where(is_corner, np.where(is_tip, 8 + error, 4 + turn), error))
    free = np.where(residuals.drifts > residuals.errors, 0.4, OFF_MIDDLE) * ~mirrors.any[path]
    free = np.where(is_corner, 0.5, free)[worst]
    return (residuals.along / residuals.lengths)[worst].clip(0.5 - free, 0.5 + free), is_corner[
        worst
    ]


def _turns(samples: Samples, path: Ints, at: Floats, reach: float) -> Floats:
    behind, here, ahead = (samples.smooth_at(path, at + reach * way) for way in (-1, 0, 1))
    return between(unit(here - behind), unit(ahead - here))


def _traced(drawing: Drawing, segments: Bools) -> Drawing:
    """With these segments as the very edges between their samples, which cannot fail."""
    samples, residuals = drawing.samples, Residuals.of(drawing, np.flatnonzero(segments), steps=0)
    is_inner = np.minimum(residuals.along, residuals.lengths - residuals.along) > 1e-3
    edges = drawing[np.flatnonzero(segments)[residuals.owner[is_inner]]]
    edges = Drawing.of(samples, edges.path, edges.at + residuals.along[is_inner], error=edges.error)
    drawing = Drawing.join([drawing, edges])

    is_traced = drawing.error < 0
    is_end = is_traced | is_traced[drawing.previous]
    # A level line beside them has to tilt if its end moves.
    is_shifted = is_traced | drawing.beside(is_traced) & drawing.is_line
    return drawing.unlocked(drawing.on_sides(is_shifted) | is_end).moved(
        points=np.where(is_end, samples.point_at(drawing.path, drawing.at), drawing.points),
        error=abs(drawing.error),
        is_line=drawing.is_line | is_traced,
        is_corner=drawing.is_corner | is_end,
        is_pinned=drawing.is_pinned | is_end,
        is_interior=drawing.is_interior & ~is_end,
    )
