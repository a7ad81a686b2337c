"""Joining strands whose ends meet."""

import numpy as np

from ..arrays import offsets
from ..reduction import Splines, join_ends
from .strands import BEZIER, FREE, POLY, Strands


def joined(strands: Strands, tolerance: float | None) -> tuple[Strands, int]:
    """The strands, which are in Bézier form, with their loose ends joined, and how many joints."""
    groups = np.where(strands.any(~strands.selected | strands.held), -1, strands.group)
    if (groups < 0).all():
        return strands, 0
    splines = strands.splines()
    result = join_ends(splines, groups)
    if tolerance and result.splines.deviation.max() > tolerance / 2:
        result = join_ends(splines, groups, tolerance / 2)
    if not result.joints:
        return strands, 0

    knots, new, starts = result.knots, result.splines, offsets(result.sizes)[:-1]
    is_flipped = np.isin(strands.owner[knots], result.parts[result.flipped])
    types = np.where(is_flipped[:, None], strands.types[knots, ::-1], strands.types[knots])
    is_new = (result.sizes > 1) | (new.closed != strands.closed[result.parts[starts]])
    was_end = np.isin(knots, [strands.offsets[:-1], strands.offsets[1:] - 1])
    types[was_end & is_new[new.owner]] = FREE
    attributes = strands.attributes[knots]
    if "tilt" in attributes.values:  # it turns about the curve's direction
        attributes.values["tilt"][is_flipped] *= -1
    is_poly = np.logical_and.reduceat(strands.kinds[result.parts] == POLY, starts)
    return strands.picked(
        knots,
        result.parts[starts],
        points=new.points,
        types=types,
        attributes=attributes,
        kinds=np.where(is_poly, POLY, BEZIER),
        counts=new.counts,
        closed=new.closed,
        deviation=new.deviation,
        altered=strands.altered[result.parts[starts]] | is_new,
    ), result.joints


def meeting_ends(parts: list[Strands]) -> int:
    """How many joints could be made if these strands, in Bézier form, were all one."""
    loose = [part.only((part.group >= 0) & ~part.closed) for part in parts]
    world = [part.in_world(part.points) for part in loose if len(part.counts)]
    counts = np.concatenate([part.counts for part in loose])
    if len(counts) < 2:
        return 0
    splines = Splines.of(np.concatenate(world), counts)
    return join_ends(splines).joints
