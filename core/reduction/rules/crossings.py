"""Where a reduction would change how outlines lie to each other.

Staying within the tolerance does not stop the two sides of a thin stroke from crossing, nor a small
hole from ending up outside its outline. Both would spoil a fill. This compares outlines before and
after: flat splines with themselves, and filled ones with the others of their fill.
"""

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.cubics import evaluate, to_power
from ..model.outlines import Outlines
from ..model.splines import Splines
from .borders import regions


def spoiled_knots(
    before: Splines,
    after: Splines,
    tolerance: Floats,
    strokes: bool = True,
    reach: Floats | None = None,
) -> Ints:
    """Knots of `before` whose following segment has to be matched more closely.

    `tolerance` is each spline's least. Without `strokes`, open splines with no fill may cross.
    With each spline's `reach`, only segments that near a crossing count, and not all that were
    merged with them.
    """
    groups = np.where(before.closed | (before.fill >= 0) | strokes, _groups(before), -1)
    changed = np.isin(groups, groups[after.differs_from(before)]) & (groups >= 0)
    if not changed.any():
        return np.zeros(0, dtype=np.intp)
    count = len(groups)

    new = Outlines.of(after, np.flatnonzero(changed), groups, tolerance)
    edges = new.crossings()
    # The two sides of a shared border are one curve, however their polylines fall.
    borders, sides = after.border[new.knot[edges]] // 2, new.spline[edges]
    edges = edges[:, (borders[0] < 0) | (borders[0] != borders[1]) | (sides[0] == sides[1])]
    suspects = np.isin(groups, groups[new.spline[edges[0]]]) | (changed & (before.fill >= 0))
    if not suspects.any():
        return np.zeros(0, dtype=np.intp)
    old = Outlines.of(before, np.flatnonzero(suspects), groups, tolerance)

    # Outlines that crossed already are the user's business, but a spline may not cross itself more.
    old_edges = old.crossings()
    pairs, old_pairs = (
        _pair_keys(new.spline[edges], count),
        _pair_keys(old.spline[old_edges], count),
    )
    places = _pair_keys(new.knot[edges], len(after.points))
    old_places = _pair_keys(successors(before, after, 0.5)[old.knot[old_edges]], len(after.points))
    is_more = _outnumber(pairs, old_pairs) & _outnumber(places, old_places)
    # An open stroke that crosses itself already is a scribble, with no inside to spoil.
    is_more &= before.closed[new.spline[edges[0]]] | ~np.isin(pairs, old_pairs)
    is_own = new.spline[edges[0]] == new.spline[edges[1]]
    edges = edges[:, np.where(is_own, is_more, ~np.isin(pairs, old_pairs))]

    filled = (before.fill >= 0) & before.closed
    moved = np.stack(np.divmod(np.setxor1d(old.enclosures(filled), new.enclosures(filled)), count))
    moved = moved[:, ~np.isin(_pair_keys(moved, count), np.r_[old_pairs, pairs])]
    # An outline may start on a border, which is neither inside its neighbor nor outside.
    region = regions(after, after.fill)
    moved = moved[:, region[moved[0]] != region[moved[1]]]
    knots = _crossing_knots(before, after, new.knot[edges], new.where_crossing(edges), reach)
    return np.flatnonzero(knots | np.isin(before.owner, moved))


def crossing_segments(splines: Splines) -> Ints:
    """The knots after which a filled spline crosses itself, or another of its fill."""
    which = np.flatnonzero(splines.fill >= 0)
    outlines = Outlines.of(splines, which, splines.fill, splines.sizes)
    return np.unique(outlines.knot[outlines.crossings()])


def _crossing_knots(
    before: Splines, after: Splines, segments: Ints, t: Floats, reach: Floats | None
) -> Bools:
    """The segments of `before` that are to blame where these of `after` cross, at parameter t."""
    segments, t = segments.ravel(), t.ravel()
    points = evaluate(to_power(after.cubics[..., segments]), t).T
    # The box round each new segment's crossings, which is empty if it has none.
    low, high = (np.full((len(after.points), 3), far) for far in (np.inf, -np.inf))
    np.minimum.at(low, segments, points)
    np.maximum.at(high, segments, points)
    # A knot that slid has part of an old segment on either side.
    new = np.stack([successors(before, after, end) for end in (0.001, 0.999)])
    old_low, old_high = before.cubics.min(axis=0).T, before.cubics.max(axis=0).T
    gaps = np.maximum(low[new] - old_high, old_low - high[new]).max(axis=2).min(axis=0)
    if reach is not None and (is_near := gaps < reach[before.owner]).any():
        return is_near
    return gaps < np.inf


def _groups(splines: Splines) -> Ints:
    """A number shared by splines that must not come to cross; -1 for those that are not flat."""
    is_flat = splines.extents.min(axis=1) <= 1e-6 * splines.sizes
    alone = splines.fill.max() + 1 + np.arange(len(is_flat), dtype=np.int64)
    return np.where(splines.fill >= 0, splines.fill, np.where(is_flat, alone, -1))


def _pair_keys(pairs: Ints, count: int) -> Ints:
    return pairs.min(axis=0).astype(np.int64) * count + pairs.max(axis=0)


def _outnumber(keys: Ints, others: Ints) -> Bools:
    """Whether each key occurs more often among the keys than among the others."""
    keys_sorted, others = np.sort(keys), np.sort(others)
    has, had = (
        np.searchsorted(k, keys, "right") - np.searchsorted(k, keys) for k in (keys_sorted, others)
    )
    return has > had


def successors(before: Splines, after: Splines, t: float) -> Ints:
    """The segment of `after` that stands for each segment of `before` at parameter t."""
    places = after.source + before.offsets[after.owner]
    found = np.searchsorted(places, np.arange(len(before.points)) + t) - 1
    # Before a closed spline's first knot comes its last segment.
    return np.where(found < after.offsets[before.owner], after.offsets[before.owner + 1] - 1, found)
