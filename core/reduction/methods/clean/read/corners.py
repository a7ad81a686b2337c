"""Which joints are corners, judged at the scale of the noise and of the tolerance."""

from dataclasses import replace

import numpy as np

from .....arrays import Bools, Floats
from .....geometry.vectors import TINY, dot, norm, unit
from ..drawing import Drawing, between
from ..samples import LEAST_NOISE
from .given import TANGENT
from .primitives import Primitives, bends

# A corner turns by this many standard errors, and stands out from any rounding of it by this many
# times the root of the noise. Only as much of a side counts as bends by this angle.
CORNER_ERRORS, CORNER_HEIGHT, SIDE_BEND = 2.0, 10.0, 1.2
# A kink under the corner angle turns by this share of it and by this many standard errors. It is
# kept if the input has that very kink, or if it stands out this far beside a line.
KINK_SHARE, KINK_ERRORS, KINK_HEIGHT = 1 / 3, 5.0, 2.0
# Two lines meet at a kink however slight, if an arc along both would bulge by this much.
POLYGON_BULGE = 1.0
# A line shorter than this, round which an outline turns by this much, is the end of a spike.
TIP_LENGTH, TIP_TURN = 3.5, np.radians(120)

# A primitive no longer than this is a blunted corner, if the sides would meet this near to it.
# A cut across it, as sampling leaves on a clean curve, may be deeper than a rounding.
BLUNT, BLUNT_GAP, CUT_GAP = 6.0, 0.55, 0.9
# So may anything this short on a rough path: blur takes a pixel or two off a corner.
BLURRED = 3.3


def with_corners(primitives: Primitives, corner_angle: float) -> Primitives:
    primitives = _sharpened(primitives, corner_angle)
    drawing, samples = primitives.drawing, primitives.drawing.samples
    turn, doubt = drawing.turns, np.hypot(*drawing.on_sides(primitives.doubt))
    sides = drawing.lengths / np.maximum(1, bends(drawing) * ~drawing.is_line / SIDE_BEND)
    height = drawing.on_sides(sides).min(axis=0) * np.tan(turn.clip(0, 3) / 2) ** 2
    least_height = CORNER_HEIGHT * np.sqrt(samples.roughness + LEAST_NOISE)[drawing.path]
    is_corner = (turn > corner_angle) & (turn > CORNER_ERRORS * doubt) & (height > least_height)

    own_turn, is_clean = _at_the_samples(drawing)
    lines = drawing.on_sides(drawing.is_line).sum(axis=0)
    is_kink = is_clean & (abs(own_turn - turn) < turn / 4) | (height > KINK_HEIGHT) & (lines > 0)
    is_kink &= turn > KINK_SHARE * corner_angle
    bulge = turn * drawing.on_sides(drawing.lengths).min(axis=0) / 8
    is_kink |= (lines == 2) & (bulge > POLYGON_BULGE)
    is_corner |= is_kink & (turn > KINK_ERRORS * doubt)

    # The flat end of a thin spike has two corners, however short it is.
    ends = np.stack([turn, turn[drawing.following]])
    is_tip = drawing.is_line & (drawing.lengths < TIP_LENGTH) & samples.is_outline[drawing.path]
    is_tip &= (ends.min(axis=0) > corner_angle) & (ends.sum(axis=0) > TIP_TURN)
    is_corner |= is_tip | is_tip[drawing.previous]

    # What was drawn on purpose overrules all that.
    drawn = drawing.on_sides(samples.on_line[drawing.sample] & drawing.has_segment).sum(axis=0)
    is_corner &= (drawn == 0) | (own_turn > TANGENT)
    is_corner |= samples.is_corner[drawing.sample] | (drawn == 2) | drawing.is_end
    return replace(primitives, drawing=drawing.moved(is_corner=is_corner))


def _at_the_samples(drawing: Drawing) -> tuple[Floats, Bools]:
    """How far the samples themselves turn at each knot, and whether they are clean there."""
    samples = drawing.samples
    edges = samples.wrapped(drawing.path, drawing.sample - [[1], [0]])
    steps = unit(samples.points[:, edges + 1] - samples.points[:, edges])
    return between(steps[:, 0], steps[:, 1]), samples.noise[edges].max(axis=0) < LEAST_NOISE


def _sharpened(primitives: Primitives, corner_angle: float) -> Primitives:
    """Without the short ones that only cut or round off a corner by less than the tolerance."""
    drawing, samples, path = primitives.drawing, primitives.drawing.samples, primitives.drawing.path
    previous, following, lengths = drawing.previous, drawing.following, drawing.lengths
    reaching, leaving = -drawing.handles[0], drawing.handles[1][:, following]
    turn, cosine, chords = between(reaching, leaving), dot(reaching, leaving), drawing.chords
    ahead = (dot(chords, reaching) - cosine * dot(chords, leaving)) / (1 - cosine**2 + 1e-9)
    corner, middle = drawing.points + ahead * reaching, drawing.at + lengths / 2
    at = samples.nearest(samples.points, path, middle, corner, 4)

    is_rough = samples.is_rough[path]
    is_blurred = is_rough & (lengths < BLURRED)
    widest = np.where(is_blurred | drawing.is_line & ~is_rough, CUT_GAP, BLUNT_GAP)
    is_blunt = (turn > corner_angle) & (norm(samples.point_at(path, at) - corner) < widest)
    is_blunt &= (lengths < BLUNT) & (abs(at - middle) <= lengths / 2)
    is_blunt &= turn < np.pi - TANGENT  # the sides of a bar never meet
    # In a tight curve, too, the tangents beside each primitive meet near it.
    sides, curvature = np.stack([previous, following]), bends(drawing) / (lengths + TINY)
    is_blunt &= (curvature * ~drawing.is_line)[sides].max(axis=0) * lengths < turn / 4
    is_blunt &= (lengths < lengths[sides].min(axis=0)) & (previous != following)
    # A flat run of pixels does not end where its line does, if blur took off the corner.
    ends = np.stack([drawing.sample, drawing.sample[following]])
    stays = samples.pinned[ends] | samples.is_corner[ends] | samples.is_given[ends] & ~is_blurred
    is_blunt &= ~stays.any(axis=0)

    # The next primitive now starts at the corner.
    is_after, handles = is_blunt[previous], drawing.handles.copy()
    handles[0] = np.where(is_after, handles[0][:, previous], handles[0])
    sharp = drawing.moved(
        at=drawing.at - is_after * (drawing.at + lengths - at)[previous],
        points=np.where(is_after, corner[:, previous], drawing.points),
        handles=handles,
    )
    return replace(primitives, drawing=sharp)[~is_blunt]
