"""Which straight primitives are lines, not flat stretches of a curve, and which are level."""

import numpy as np

from .....arrays import Bools, Floats, Ints, expand
from .....geometry.vectors import TINY, distance_to_edge, dot, norm, unit
from ..drawing import Drawing, between
from .primitives import Primitives

# A line that runs smoothly into a curve is at least this long, on an outline and elsewhere.
SHORTEST_LINE, LONG = 6.0, 40.0
# Had it bent as that curve does, it would turn by this angle, or by this with curves at both ends,
TURN_BESIDE, TURN_BETWEEN = 0.6, 1.0
# and bulge by this many times its own wobble.
CONTRAST = 30.0
# A level or upright line that is long, or starts at a corner, is so common that this many times
# less will do.
LEVEL_BENEFIT = 3.0
# On a clean path, one that wobbles less than this need not turn.
EXACT = 0.02
# Where that is looked at, in lengths of the line.
_ALONG = np.linspace(0.15, 0.85, 5)[:, None]

# A line is nearly level within this angle and so many standard errors, up to this angle more,
LEVEL_ANGLE, LEVEL_ERRORS, MOST_DOUBT = np.radians(2), 3.0, 0.2
# if its points then keep within this share of their room.
LEVEL_ROOM = 0.95


def with_lines(primitives: Primitives) -> Drawing:
    drawing = primitives.drawing
    previous, following, is_smooth = drawing.previous, drawing.following, ~drawing.is_corner
    is_drawn = drawing.samples.on_line[drawing.sample] & drawing.has_segment
    is_line = drawing.is_line & _stands_out(primitives) | is_drawn
    # Of two lines that meet smoothly, the lesser is the start of a curve.
    clash = is_line & is_line[previous] & is_smooth
    rank = np.where(is_drawn, np.inf, drawing.lengths)
    is_lesser = rank < rank[previous]
    is_line &= ~(clash & is_lesser) & ~(clash & ~is_lesser)[following]
    drawing = drawing.moved(is_line=is_line)
    return _levelled(drawing, primitives.doubt) if len(drawing.points) == 2 else drawing


def _stands_out(primitives: Primitives) -> Bools:
    """Whether each primitive is clearly straighter than the curves that it runs into smoothly."""
    drawing, samples, path = primitives.drawing, primitives.drawing.samples, primitives.drawing.path
    lengths = drawing.lengths
    is_smooth = ~np.stack([drawing.is_corner, drawing.is_corner[drawing.following]])
    turns = _turns_beside(drawing)
    turn, is_between = np.where(is_smooth, turns, np.pi).min(axis=0), is_smooth.all(axis=0)
    hidden = turn * lengths / 8 / CONTRAST
    is_likely = abs(drawing.handles[1]).max(axis=0) > np.cos(LEVEL_ANGLE)
    is_likely &= ~is_between | (lengths > LONG)
    least_turn = np.where(is_between, TURN_BETWEEN, TURN_BESIDE)
    benefit = np.where(is_likely, LEVEL_BENEFIT, 1)
    is_clear = (primitives.noise < hidden * benefit) & (turn * benefit > least_turn)

    points = samples.smooth_at(path, drawing.at + lengths * _ALONG)
    wobble = distance_to_edge(points - points[:, :1], points[:, -1:] - points[:, :1]).max(axis=0)
    is_clear |= (wobble < np.minimum(EXACT, hidden - EXACT / 4)) & ~samples.is_rough[path]
    is_long = lengths > np.where(samples.is_outline[path], SHORTEST_LINE, LONG)
    return ~is_smooth.any(axis=0) | (is_long & is_clear)


def _turns_beside(drawing: Drawing) -> Floats:
    """(2, primitives): how far each would turn if it bent as what comes before it, and after it."""
    previous, following, lengths = drawing.previous, drawing.following, drawing.lengths
    direction, chords = drawing.handles[1], unit(drawing.chords)
    away = np.stack([direction - chords[:, previous], chords[:, following] - direction], axis=1)
    return 2 * norm(away) * lengths / (lengths[np.stack([previous, following])] + TINY)


def _levelled(drawing: Drawing, doubt: Floats) -> Drawing:
    """With the lines that can be level or upright locked so."""
    following, direction = drawing.following, drawing.handles[1]
    axis = np.eye(2)[:, abs(direction).argmax(axis=0)] * np.sign(direction)
    is_level = between(direction, axis) < LEVEL_ANGLE + np.minimum(LEVEL_ERRORS * doubt, MOST_DOUBT)
    is_level &= drawing.is_line & ~(drawing.is_pinned & drawing.is_pinned[following])
    is_level[is_level] = _have_room(drawing, np.flatnonzero(is_level), 1 * (axis[1] == 0))
    # Two in a row along one axis would have to be one.
    is_level &= ~(is_level & (dot(axis, axis[:, following]) != 0))[drawing.previous]
    locks = axis * is_level
    return drawing.moved(locks=np.stack([-locks[:, drawing.previous], locks]) * ~drawing.is_pinned)


def _have_room(drawing: Drawing, lines: Ints, coordinate: Ints) -> Bools:
    """Whether one value of each line's coordinate is near enough to all its samples."""
    samples, path, start = drawing.samples, drawing.path[lines], drawing.at[lines]
    first, last = (samples.sample(path, at) for at in (start, start + drawing.lengths[lines]))
    line, rank = expand((last - first - 1) % samples.edges[path] + 2)
    index, heads = samples.wrapped(path[line], first[line] + rank), np.flatnonzero(rank == 0)
    value, room = samples.points[coordinate[lines][line], index], LEVEL_ROOM * samples.room[index]
    return np.maximum.reduceat(value - room, heads) < np.minimum.reduceat(value + room, heads)
