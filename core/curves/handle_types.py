"""Handle types that fit a reduced spline's handles, so that Blender's next edit moves nothing."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.cubics import flatness
from ..geometry.vectors import norm, share_along
from ..reduction import KNOT, RIGHT, Splines, is_aligned
from .resolution import UNSEEN_TWIST
from .strands import ALIGNED, AUTO, FREE, VECTOR, Strands

# A segment is straight if its handles are off its chord by no more than rounding leaves them: by
# these shares of the spline's largest coordinate and of its own length.
POSITION_SLACK, LENGTH_SLACK = 1e-6, 2e-5
# Straightening it may take a curve past its tolerance by this share of it, as aligning may.
OVERDRAFT = 0.005
# It may also move radius and the like along the segment, by this share of a change that shows.
UNSEEN_SLIDE = 0.05


def typed(
    old: Strands,
    plain: Strands,
    after: Splines,
    source: Ints,
    tolerance: Floats,
    makes_edges: Bools,
) -> Strands:
    """`plain`, the strands for the reducer's result `after`, with handle types that fit.

    So far each knot has those of knot `source` of `old`. In the splines of `makes_edges`, straight
    segments get Vector handles, to be drawn as one edge.
    """
    following, knots = after.following, np.arange(len(after.points))
    previous = after.preceding

    is_same = (after.points == old.points[source]).all(axis=2) & ~after.slid[:, None]
    is_untouched = is_same[:, KNOT:].all(axis=1) & is_same[following, :RIGHT].all(axis=1)
    is_untouched &= old.following[source] == source[following]
    is_off_limits = is_untouched & (after.pinned | after.pinned[following] | plain.is_edge)
    lines = after.straightened(np.ones(len(after.counts), dtype=bool))
    is_line, moves = _lines(after, lines.deviation, tolerance)
    is_line &= plain.has_segment & makes_edges[after.owner] & ~is_off_limits
    is_line &= plain.twist <= UNSEEN_TWIST

    # Each handle belongs to a segment. The outer one at an open end follows the inner one.
    segments = np.stack([previous, np.where(plain.has_segment, knots, previous)], axis=1)
    is_outer = np.stack([previous == knots, ~plain.has_segment], axis=1)
    is_vector = is_line[segments] & (~is_outer | (plain.types == VECTOR))
    if is_vector.any():
        where = np.insert(is_vector, KNOT, False, axis=1)[..., None]
        deviation = after.deviation + after.each(np.maximum, moves * is_line)
        after = replace(
            after,
            points=np.where(where, lines.points, after.points),
            keys=np.where(where[:, None], lines.keys, after.keys),
            deviation=np.minimum(deviation, np.maximum(after.deviation, tolerance)),
        )

    # An old type still fits if nothing has changed from which Blender would place that handle.
    is_settled = is_untouched[segments] & ~is_line[segments]
    is_whole = is_settled.all(axis=1, keepdims=True) & is_same.all(axis=1, keepdims=True)
    still_fits = np.where(plain.types == VECTOR, is_settled, is_whole)
    is_still = (after.points == old.points[source]).all(axis=(1, 2))[:, None]
    still_fits |= (plain.types == FREE) | ((plain.types == ALIGNED) & is_still)
    still_fits &= ~after.slid[:, None]
    still_fits &= (plain.types != AUTO) | ~is_vector.any(axis=1, keepdims=True)

    in_line = np.all([is_aligned(shape, tolerance) for shape in after.shapes()], axis=0)
    # Aligning a handle with one of no length would shrink it to nothing too.
    is_null = (after.points[:, ::2] == after.points[:, [KNOT]]).all(axis=2)
    in_line &= is_null[:, 0] == is_null[:, 1]
    types = np.where(still_fits, plain.types, np.where(in_line, ALIGNED, FREE)[:, None])
    types = np.where(is_vector, VECTOR, types).astype(np.int8)
    return replace(
        plain, types=types, points=after.points, keys=after.keys, deviation=after.deviation
    )


def _lines(splines: Splines, stored: Floats, tolerance: Floats) -> tuple[Bools, Floats]:
    """Whether one edge can stand for the segment after each knot, and how far that moves it.

    `stored` is how far rounding takes each spline's Vector handles off their edges.
    """
    owner = splines.owner
    room = (np.maximum(tolerance - splines.deviation, 0) + OVERDRAFT * tolerance)[owner]
    is_line, (moves, slide) = np.ones(len(owner), dtype=bool), np.zeros((2, len(owner)))
    for shape in splines.shapes():
        cubics = shape.cubics
        points = (cubics[1:] - cubics[0]).swapaxes(0, 1)
        along, length = share_along(points[:, :2], points[:, 2:]), norm(points[:, 2])
        move = flatness(cubics)
        rounding = POSITION_SLACK * splines.each(np.maximum, abs(cubics[0]).max(axis=0))[owner]
        is_line &= (move <= rounding + LENGTH_SLACK * length) & (length > 0)
        moves = np.maximum(moves, move + stored[owner])
        slide = np.maximum(slide, abs(along - [[1 / 3], [2 / 3]]).max(axis=0))

    is_line &= moves <= room
    changes = abs(splines.channels[splines.following] - splines.channels)
    changes = changes / (splines.unseen[owner] + 1e-300)
    # One edge blends evenly, so it cannot stand in a spline whose values are eased.
    is_eased: Bools = np.any(splines.any(changes > UNSEEN_SLIDE) & splines.eased, axis=1)
    return is_line & (slide * changes.max(axis=1) <= UNSEEN_SLIDE) & ~is_eased[owner], moves
