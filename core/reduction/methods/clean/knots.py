"""A first choice of knots: at the features, at an outline's extremes, and a few between."""

from dataclasses import replace

import numpy as np

from ....arrays import Bools, Floats, expand
from .drawing import Drawing
from .parts import bends

# An extreme gets a knot if the curve falls back from it by this much on both sides.
PROMINENCE = 1.0

# A fillet turns by this angle, beside a part this many times as long. Its end gets no knot if
# there is one this near.
FILLET_TURN, FILLET_RATIO, CROWDED = 0.6, 4.0, 3.0

# One cubic can stand for about this much turning, or this many parts.
TURN_PER_CUBIC, PARTS_PER_CUBIC = 4.0, 6.0
# A segment's strain goes as this power of its length. Past these bounds it says little.
ERROR_POWER, STRAINS = 5, (0.1, 100)
# The spare knots are spread again if their number is this far off.
MISJUDGED = 2


def firm_knots(parts: Drawing) -> Drawing:
    """Corners, the ends of lines, pinned knots and extremes."""
    is_firm = parts.is_corner | parts.is_pinned | parts.is_line | parts.is_line[parts.previous]
    if not parts.samples.is_outline.any():
        return parts[is_firm]
    knots = Drawing.join([parts[is_firm], _extremes(parts)])
    # A ripple's two extremes go together, so that those beside them are judged without them.
    is_shallow = knots.is_extreme & (_heights(knots)[1] < PROMINENCE)
    is_ripple = is_shallow & (knots.locks[1] == knots.locks[1][:, knots.following]).all(axis=0)
    is_ripple &= knots.is_extreme[knots.following] & ~is_ripple[knots.previous]
    knots = knots[~(is_ripple | is_ripple[knots.previous])]
    knots = knots[~knots.is_extreme | (_heights(knots).min(axis=0) >= PROMINENCE)]
    knots = Drawing.join([knots, _fillet_ends(parts, ~is_firm)])
    is_crowded = np.minimum(knots.lengths, knots.lengths[knots.previous]) < CROWDED
    return knots[~(knots.is_spare & is_crowded)]


def _fillet_ends(parts: Drawing, among: Bools) -> Drawing:
    """Spare knots where a tight bend meets a long, gentle one: no cubic does both."""
    turns, lengths = parts.on_sides(bends(parts)), parts.on_sides(parts.lengths)
    is_tight = (turns > FILLET_TURN) & (lengths[::-1] > FILLET_RATIO * lengths)
    is_tight &= turns * lengths[::-1] > 2 * FILLET_RATIO * turns[::-1] * lengths
    ends = parts[is_tight.any(axis=0) & among & parts.samples.is_outline[parts.trail]]
    return replace(ends, is_spare=~ends.is_spare)


def _heights(knots: Drawing) -> Floats:
    """(2, knots): how far the knots before and after lie to the side of each one's lock."""
    chords = np.stack([knots.chords[:, knots.previous], knots.chords])
    return abs(chords * (knots.locks[1] == 0)).sum(axis=1)


def _extremes(parts: Drawing) -> Drawing:
    """Knots, with no handles yet, where the arcs run level or upright."""
    previous, following = parts.previous, parts.following
    reaching, leaving = (x + 1j * y for x, y in parts.handles * [[[-1]], [[1]]])
    common = np.where(parts.is_line, leaving, reaching + leaving * ~parts.is_line[previous])
    reaching, leaving = (np.where(parts.is_corner, own, common) for own in (reaching, leaving))
    chords = parts.chords[0] + 1j * parts.chords[1]
    turn = np.angle(chords * leaving.conj()) + np.angle(reaching[following] * chords.conj())

    # In quarter turns, set off a little so that an extreme at a joint falls to one side of it.
    start, turn = np.angle(leaving) / (np.pi / 2) + 1e-7, turn / (np.pi / 2)
    low, high = np.floor(np.sort([start, start + turn], axis=0)).astype(np.intp)
    part, rank = expand((high - low) * (parts.samples.is_outline[parts.trail] & ~parts.is_line))
    quarter = low[part] + 1 + rank
    at = parts.at[part] + parts.lengths[part] * (quarter - start[part]) / turn[part]
    lock = np.array([[1.0, 0, -1, 0], [0, 1, 0, -1]])[:, quarter % 4]
    return Drawing.of(parts.samples, parts.trail[part], at, locks=np.stack([-lock, lock]))


def filled(knots: Drawing, parts: Drawing, wanted: Bools) -> Drawing:
    """With spare knots spread over the `wanted` trails, rather too few than too many."""
    is_stroke = ~parts.samples.is_outline[parts.trail]
    effort = bends(parts) / TURN_PER_CUBIC + is_stroke / PARTS_PER_CUBIC
    return _spread(knots, parts, effort * wanted[parts.trail])


def is_misjudged(drawing: Drawing) -> Bools:
    """For each knot: whether a first fit shows its trail to have far too few spares, or too many.

    Halving every failing segment of a long run would overshoot, and thinning would take long.
    """
    excess = (1 - _needs(drawing)) * drawing.is_spare
    failures = drawing.across_trails(np.add, 1 * (drawing.fails & drawing.is_spare))
    return np.maximum(failures, drawing.across_trails(np.add, excess)) >= MISJUDGED


def respread(drawing: Drawing) -> Drawing:
    """With as many spare knots as the strains call for, where they call for them."""
    return _spread(drawing[~drawing.is_spare], drawing, _needs(drawing))


def _needs(drawing: Drawing) -> Floats:
    return drawing.strain.clip(*STRAINS) ** (1 / ERROR_POWER)


def _spread(knots: Drawing, pieces: Drawing, effort: Floats) -> Drawing:
    """The knots, and spare ones between them at even steps, under one, of the pieces' effort."""
    samples = knots.samples
    first = pieces[pieces.heads[~np.isin(pieces.trail[pieces.heads], knots.trail)]]
    knots = Drawing.join([knots, replace(first, is_spare=np.ones(len(first), dtype=bool))])

    # Effort along three laps of the loops, as the knots may start before the pieces or after them.
    lap, effort = (samples.length * samples.closed)[pieces.trail], effort * pieces.has_segment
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
    spares = Drawing.of(samples, knots.trail[knot], at, is_spare=np.ones(len(at), dtype=bool))
    drawing = Drawing.join([knots, spares])
    return drawing.reseated(drawing.has_segment)
