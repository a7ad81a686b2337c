"""A first choice of knots: at the features, at an outline's extremes, and a few between."""

from dataclasses import replace

import numpy as np

from .....arrays import Bools, Floats, expand
from ..drawing import Drawing
from ..read.primitives import bends

# An extreme gets a knot if the curve falls back from it by this much on both sides.
PROMINENCE = 1.0

# One cubic can stand for about this much turning, or this many primitives.
TURN_PER_CUBIC, PRIMITIVES_PER_CUBIC = 4.0, 6.0
# A segment's error goes as this power of its length. Past these bounds it says little.
ERROR_POWER, TELLING_ERRORS = 5, (0.1, 100)
# The interior knots are spread again if their number is this far off.
MISJUDGED = 2


def feature_knots(read: Drawing) -> Drawing:
    """Corners, the ends of lines, pinned knots and extremes."""
    is_feature = read.is_corner | read.is_pinned | read.is_line | read.is_line[read.previous]
    if not read.samples.is_outline.any():
        return read[is_feature]
    knots = Drawing.join([read[is_feature], _extremes(read)])
    return knots[~knots.is_extreme | (_heights(knots).min(axis=0) >= PROMINENCE)]


def _heights(knots: Drawing) -> Floats:
    """(2, knots): how far the knots before and after lie to the side of each one's lock."""
    chords = np.stack([knots.chords[:, knots.previous], knots.chords])
    return abs(chords * (knots.locks[1] == 0)).sum(axis=1)


def _extremes(read: Drawing) -> Drawing:
    """Knots, with no handles yet, where the arcs run level or upright."""
    previous, following = read.previous, read.following
    reaching, leaving = (x + 1j * y for x, y in read.handles * [[[-1]], [[1]]])
    common = np.where(read.is_line, leaving, reaching + leaving * ~read.is_line[previous])
    reaching, leaving = (np.where(read.is_corner, own, common) for own in (reaching, leaving))
    chords = read.chords[0] + 1j * read.chords[1]
    turn = np.angle(chords * leaving.conj()) + np.angle(reaching[following] * chords.conj())

    # In quarter turns, set off a little so that an extreme at a joint falls to one side of it.
    start, turn = np.angle(leaving) / (np.pi / 2) + 1e-7, turn / (np.pi / 2)
    low, high = np.floor(np.sort([start, start + turn], axis=0)).astype(np.intp)
    arc, rank = expand((high - low) * (read.samples.is_outline[read.path] & ~read.is_line))
    quarter = low[arc] + 1 + rank
    at = read.at[arc] + read.lengths[arc] * (quarter - start[arc]) / turn[arc]
    lock = np.array([[1.0, 0, -1, 0], [0, 1, 0, -1]])[:, quarter % 4]
    return Drawing.of(read.samples, read.path[arc], at, locks=np.stack([-lock, lock]))


def filled(knots: Drawing, primitives: Drawing, wanted: Bools) -> Drawing:
    """With interior knots spread over the `wanted` paths, rather too few than too many."""
    is_stroke = ~primitives.samples.is_outline[primitives.path]
    effort = bends(primitives) / TURN_PER_CUBIC + is_stroke / PRIMITIVES_PER_CUBIC
    return _spread(knots, primitives, effort * wanted[primitives.path])


def is_misjudged(drawing: Drawing) -> Bools:
    """For each knot: whether a first fit shows its path to have far too few knots, or too many.

    Halving every failing segment of a long run would overshoot, and removal would take long.
    """
    excess = (1 - _needs(drawing)) * drawing.is_interior
    failures = drawing.across_paths(np.add, 1 * (drawing.fails & drawing.is_interior))
    return np.maximum(failures, drawing.across_paths(np.add, excess)) >= MISJUDGED


def respread(drawing: Drawing) -> Drawing:
    """With as many interior knots as the errors call for, where they call for them."""
    return _spread(drawing[~drawing.is_interior], drawing, _needs(drawing))


def _needs(drawing: Drawing) -> Floats:
    return drawing.error.clip(*TELLING_ERRORS) ** (1 / ERROR_POWER)


def _spread(knots: Drawing, pieces: Drawing, effort: Floats) -> Drawing:
    """The knots, and interior ones between them at even steps, under one, of the pieces' effort."""
    samples = knots.samples
    first = pieces[pieces.heads[~np.isin(pieces.path[pieces.heads], knots.path)]]
    knots = Drawing.join([knots, replace(first, is_interior=np.ones(len(first), dtype=bool))])

    # Effort along three laps of the loops, as the knots may start before the pieces or after them.
    lap, effort = (samples.length * samples.closed)[pieces.path], effort * pieces.has_segment
    places = np.r_[pieces.at, (pieces.at + [[-1], [1]] * lap)[:, lap > 0].ravel()]
    efforts = np.r_[effort, np.tile(effort[lap > 0], 2)][np.argsort(places)]
    places, totals = np.sort(places), np.cumsum(efforts + 1e-9) - efforts
    low, high = (np.interp(at, places, totals) for at in (knots.at, knots.at + knots.lengths))
    counts = ((high - low) * ~knots.is_line).astype(np.intp)
    counts = np.maximum(counts, knots.following == np.arange(len(knots)))
    knot, rank = expand(counts)
    share = (rank + 1) / (counts[knot] + 1)
    at = np.interp(low[knot] + (high - low)[knot] * share, totals, places)
    at = np.where(counts[knot] > (high - low)[knot], knots.at[knot] + knots.lengths[knot] / 2, at)
    interior = Drawing.of(samples, knots.path[knot], at, is_interior=np.ones(len(at), dtype=bool))
    drawing = Drawing.join([knots, interior])
    return drawing.reseated(drawing.has_segment)
