"""What a designer would see in the parts: corners, lines, and which lines are level or upright."""

from dataclasses import replace

import numpy as np

from ....arrays import Bools, Floats, expand
from ...model.cubics import TINY, distance_to_edge, dot, norm, unit
from .drawing import Drawing, between
from .drawn import TANGENT
from .parts import Parts
from .samples import LEAST_NOISE

# A corner turns by this many standard errors. A kink under the corner angle is kept too, if it
# turns by this share of that angle and by so many standard errors that it is no accident.
CORNER_ERRORS, KINK_SHARE, KINK_ERRORS = 2.0, 1 / 3, 5.0

STRAIGHT_BEND, CORNER_HEIGHT = 1.2, 10.0
POLYGON_BULGE = 1.0
KINK_HEIGHT = 2.0
# A part no longer than this is a blunted corner, if the sides would meet this near to it.
# A cut across it, as sampling leaves on a clean curve, may be deeper than a rounding.
BLUNT, BLUNT_GAP, CUT_GAP = 6.0, 0.55, 0.9

# A line that runs smoothly into a curve is at least this long, on an outline and elsewhere,
SHORTEST_LINE, SHORTEST_STROKE_LINE = 6.0, 40.0
# and had it bent as that curve does, it would bulge by this many standard errors.
CONTRAST, INFLECTION_CONTRAST = 30.0, 60.0

TURN_BETWEEN, TURN_BESIDE, EXACT, EXACT_CONTRAST = 1.0, 0.6, 0.02, 30
_BEYOND = np.array([0.1, 0.25, 0.5])[:, None]
_MIDDLE = np.linspace(0.15, 0.85, 5)[:, None]
# A line is nearly level within this angle and so many standard errors, if its points then keep
# within this share of their room.
LEVEL_ANGLE, LEVEL_ERRORS, LEVEL_ROOM = np.radians(2), 3.0, 0.95


def with_features(parts: Parts, corner_angle: float) -> Drawing:
    parts = _sharpened(parts, corner_angle)
    drawing = parts.drawing
    previous, following = drawing.previous, drawing.following
    turn, doubt = _turns(drawing), np.hypot(parts.doubt, parts.doubt[previous])
    is_corner = (turn > corner_angle) & (turn > CORNER_ERRORS * doubt)
    is_kink = (turn > KINK_SHARE * corner_angle) & (turn > KINK_ERRORS * doubt)
    # Between short or tightly bent parts, a little rounding would hide the turn.
    lengths = drawing.lengths
    sides = lengths / np.maximum(1, bends(drawing) * ~drawing.is_line / STRAIGHT_BEND)
    height = np.minimum(sides, sides[previous]) * np.tan(np.minimum(turn, 3) / 2) ** 2
    roughness = drawing.samples.roughness[drawing.strand]
    is_corner &= height > CORNER_HEIGHT * np.sqrt(roughness + LEAST_NOISE)
    sample = drawing.sample
    noise = drawing.samples.noise[drawing.samples.wrapped(drawing.strand, sample - [[1], [0]])]
    is_drawn = (noise.max(axis=0) < LEAST_NOISE) & (abs(_own_turns(drawing) - turn) < turn / 4)
    is_corner |= is_kink & (
        is_drawn | (height > KINK_HEIGHT) & (drawing.is_line | drawing.is_line[previous])
    )

    # Two lines meet at a kink, unless one curve could run along both.
    bulge = turn * np.minimum(lengths, lengths[previous]) / 8
    two_lines = drawing.is_line & drawing.is_line[previous]
    is_corner |= two_lines & (turn > KINK_ERRORS * doubt) & (bulge > POLYGON_BULGE)
    on_line = drawing.samples.on_line[sample] & drawing.has_segment
    is_corner &= ~(on_line | on_line[previous]) | (_own_turns(drawing) > TANGENT)
    is_corner |= drawing.samples.is_corner[sample] | on_line & on_line[previous]
    is_corner |= ~drawing.has_segment | ~drawing.has_segment[previous]
    drawing = drawing.moved(is_corner=is_corner)

    is_line = drawing.is_line & _stands_out(replace(parts, drawing=drawing))
    clash = is_line & is_line[previous] & ~is_corner
    is_shorter = lengths < lengths[previous]
    is_line &= ~(clash & is_shorter) & ~(clash & ~is_shorter)[following]
    is_line = (
        on_line | is_line & ~(on_line[previous] & ~is_corner) & ~(on_line & ~is_corner)[following]
    )
    return _levelled(drawing.moved(is_line=is_line), parts.doubt)


def _turns(drawing: Drawing) -> Floats:
    return between(-drawing.handles[0], drawing.handles[1])


def _own_turns(drawing: Drawing) -> Floats:
    """Of the samples themselves, at each knot."""
    samples, strand = drawing.samples, drawing.strand
    edges = samples.wrapped(strand, drawing.sample - [[1], [0]])
    steps = unit(samples.points[:, edges + 1] - samples.points[:, edges])
    return between(steps[:, 0], steps[:, 1])


def bends(drawing: Drawing) -> Floats:
    """How far each part turns."""
    chords = unit(drawing.chords)
    arriving = -drawing.handles[0][:, drawing.following]
    return (between(drawing.handles[1], chords) + between(chords, arriving)) * drawing.has_segment


def _sharpened(parts: Parts, corner_angle: float) -> Parts:
    """Without the short parts that only cut or round off a corner by less than the tolerance."""
    drawing = parts.drawing
    previous, following, lengths = drawing.previous, drawing.following, drawing.lengths
    reaching, leaving = -drawing.handles[0], drawing.handles[1][:, following]
    turn, cosine = between(reaching, leaving), dot(reaching, leaving)
    chords = drawing.chords
    ahead = (dot(chords, reaching) - cosine * dot(chords, leaving)) / (1 - cosine**2 + 1e-9)
    corner, middle = drawing.points + ahead * reaching, drawing.at + lengths / 2
    at = drawing.samples.nearest(drawing.samples.points, drawing.strand, middle, corner, 4)
    gap = norm(
        drawing.samples.blend(drawing.samples.points, drawing.samples.index(drawing.strand, at))
        - corner
    )

    is_cut_off = drawing.is_line & ~drawing.samples.is_rough[drawing.strand]
    curvature = bends(drawing) * ~drawing.is_line / (lengths + TINY)
    is_blunt = (lengths < BLUNT) & (lengths < np.minimum(lengths[previous], lengths[following]))
    is_blunt &= (
        (turn > corner_angle)
        & (gap < np.where(is_cut_off, CUT_GAP, BLUNT_GAP))
        & (abs(at - middle) <= lengths / 2)
    )
    is_blunt &= np.maximum(curvature[previous], curvature[following]) * lengths < turn / 4
    is_given = drawing.samples.is_given[drawing.sample]
    is_blunt &= ~is_given & ~is_given[following] & (previous != following)

    # The next part now starts at the corner.
    handles = drawing.handles.copy()
    handles[0] = np.where(is_blunt[previous], handles[0][:, previous], handles[0])
    sharp = drawing.moved(
        at=drawing.at - (is_blunt * (drawing.at + lengths - at))[previous],
        points=np.where(is_blunt[previous], corner[:, previous], drawing.points),
        handles=handles,
    )
    return replace(parts, drawing=sharp)[~is_blunt]


def _stands_out(parts: Parts) -> Bools:
    """Whether each part is clearly straighter than the curves that it runs into smoothly."""
    drawing, samples = parts.drawing, parts.drawing.samples
    previous, following, lengths = drawing.previous, drawing.following, drawing.lengths
    direction, chords = drawing.handles[1], unit(drawing.chords)
    away = np.stack([direction - chords[:, previous], chords[:, following] - direction], axis=1)
    nearby = 2 * norm(away) / (lengths[np.stack([previous, following])] + TINY)
    # A short neighbor may be a mere lump, so look as far again as the line is long.
    far = samples.smooth_at(
        drawing.strand, drawing.at + lengths * np.stack([-_BEYOND, 1 + _BEYOND])
    )
    ends = drawing.points[:, None], drawing.points[:, None, following]
    steps = unit(np.stack([ends[0] - far[:, 0], far[:, 1] - ends[1]], axis=1))
    turns = np.minimum(nearby * lengths, 4 * between(steps, direction[:, None, None]).max(axis=1))
    is_smooth = ~np.stack([drawing.is_corner, drawing.is_corner[following]])
    turn = np.where(is_smooth, turns, np.pi).min(axis=0)

    # Any curve is straight for a while where it changes hands.
    inflects = is_smooth.all(axis=0) & (dot(away[:, 0], away[:, 1]) < 0)
    is_clear = turn * lengths / 8 > np.where(inflects, INFLECTION_CONTRAST, CONTRAST) * parts.noise
    is_clear &= turn > np.where(is_smooth.all(axis=0), TURN_BETWEEN, TURN_BESIDE)
    middle = samples.smooth_at(drawing.strand, drawing.at + lengths * _MIDDLE)
    wobble = distance_to_edge(middle - middle[:, :1], middle[:, -1:] - middle[:, :1]).max(axis=0)
    is_exact = (wobble < EXACT) & ~samples.is_rough[drawing.strand]
    is_clear |= is_exact & (
        turn * lengths / 8 > EXACT_CONTRAST * (1 + inflects) * (wobble + EXACT / 4)
    )
    is_outline = samples.is_outline[drawing.strand]
    is_long = lengths > np.where(is_outline, SHORTEST_LINE, SHORTEST_STROKE_LINE)
    return ~is_smooth.any(axis=0) | (is_long & is_clear)


def _levelled(drawing: Drawing, doubt: Floats) -> Drawing:
    """With the lines that can be level or upright locked so."""
    samples, following = drawing.samples, drawing.following
    direction = drawing.handles[1]
    axis = (np.arange(len(direction))[:, None] == abs(direction).argmax(axis=0)) * np.sign(
        direction
    )
    is_near = between(direction, axis) < LEVEL_ANGLE + np.minimum(LEVEL_ERRORS * doubt, 0.2)
    are_pinned = drawing.is_pinned & drawing.is_pinned[following]
    lines = np.flatnonzero(drawing.is_line & is_near & ~are_pinned & (len(direction) == 2))

    strand, start = drawing.strand[lines], drawing.at[lines]
    first = samples.index(strand, start).astype(np.intp)
    last = np.ceil(samples.index(strand, start + drawing.lengths[lines])).astype(np.intp)
    counts = (last - first - 1) % samples.edges[strand] + 2
    line, rank = expand(counts)
    index = samples.wrapped(strand[line], first[line] + rank)
    height = (samples.points[:, index] * (axis[:, lines] == 0)[:, line]).sum(axis=0)
    heads, room = np.cumsum(counts) - counts, LEVEL_ROOM * samples.room[index]
    fits = np.maximum.reduceat(height - room, heads) < np.minimum.reduceat(height + room, heads)

    is_level = np.isin(np.arange(len(drawing)), lines[fits])
    # Two in a row along one axis would have to be one.
    is_level &= ~(is_level & (dot(axis, axis[:, following]) != 0))[drawing.previous]
    locks = axis * is_level
    return drawing.moved(locks=np.stack([-locks[:, drawing.previous], locks]))
