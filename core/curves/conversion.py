"""The Bézier form of poly, Catmull-Rom and NURBS splines."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from . import nurbs
from .strands import ALIGNED, CATMULL_ROM, FREE, NURBS, POLY, VECTOR, Strands

# A converted knot gets Aligned handles if the sine of the angle between them is less than this.
SMOOTH = 1e-4


def is_convertible(strands: Strands) -> Bools:
    """False for NURBS splines that are rigged, have custom knots, or that Blender cannot draw."""
    order, endpoint, bezier = strands.nurbs.T
    counts, closed = strands.counts, strands.closed
    is_valid = (order >= 2) & (counts >= order) & ~strands.any(strands.weights <= 0)
    fills_spans = np.where(
        closed, counts % np.maximum(order - 1, 1) == 0, (endpoint > 0) | (counts > order)
    )
    is_valid &= (bezier == 0) | fills_spans
    return (strands.kinds != NURBS) | (is_valid & ~strands.any(strands.held))


def as_bezier(strands: Strands) -> Strands:
    """The same curves as Bézier splines. `kinds` still says what each was."""
    if (strands.kinds == CATMULL_ROM).any():
        strands = _from_catmull_rom(strands)
    if (strands.kinds == NURBS).any():
        strands = _from_nurbs(strands)
    is_poly = strands.kinds == POLY
    if not is_poly.any():
        return strands
    return replace(
        strands.straightened(is_poly),
        types=np.where(is_poly[strands.owner, None], VECTOR, strands.types),
        # A poly spline blends radius and tilt along straight lines, whatever its settings say.
        eased=strands.eased & ~is_poly[:, None],
    )


def _from_catmull_rom(strands: Strands) -> Strands:
    knots, which = strands.points[:, 1].astype(float), strands.kinds == CATMULL_ROM
    handle = (knots[strands.following] - knots[strands.preceding]) / 6
    exact = np.stack([knots - handle, knots, knots + handle], axis=1)
    points = np.where(
        which[strands.owner, None, None], exact.astype(strands.points.dtype), strands.points
    )
    return replace(
        strands,
        points=points,
        types=np.where(which[strands.owner, None], ALIGNED, strands.types),
        deviation=np.where(which, _rounding(strands, points - exact), strands.deviation),
    )


def _from_nurbs(strands: Strands) -> Strands:
    # Each point is a row of its place, its places in the shape keys, and its attributes.
    count, shapes = len(strands.points), 1 + strands.keys.shape[1]
    places = np.concatenate([strands.points[:, None], strands.keys], axis=1)
    columns = np.repeat(strands.attributes.columns(count)[:, None], 3, axis=1)
    rows = np.concatenate([places.swapaxes(1, 2).reshape(count, 3, -1), columns], axis=2)

    triples: list[Floats] = np.split(rows.astype(float), strands.offsets[1:-1])
    sources: list[Ints] = np.split(np.arange(count), strands.offsets[1:-1])
    errors = np.zeros(len(triples))
    for at in np.flatnonzero(strands.kinds == NURBS):
        closed, (order, endpoint, bezier) = bool(strands.closed[at]), strands.nurbs[at].tolist()
        cubics, errors[at] = nurbs.to_cubics(
            triples[at][:, 1], strands.weights[sources[at]], closed, order, endpoint, bezier
        )
        triples[at] = _knots_of(cubics, closed)
        evenly = np.linspace(0, len(sources[at]) - 1, len(triples[at]))
        sources[at] = sources[at][np.rint(evenly).astype(np.intp)]

    rows, source = np.concatenate(triples), np.concatenate(sources)
    exact = rows[..., : 3 * shapes].reshape(len(rows), 3, shapes, 3).swapaxes(1, 2)
    places = exact.astype(strands.points.dtype)
    result = strands.picked(
        source,
        slice(None),
        counts=np.array([len(knots) for knots in triples]),
        points=places[:, 0],
        keys=places[:, 1:],
        attributes=strands.attributes.resampled(source, rows[:, 1, 3 * shapes :]),
    )
    which, is_wanted = strands.kinds == NURBS, strands.any(strands.selected)  # whole, or not at all
    is_new, (left, right) = which[result.owner], np.diff(exact[:, 0], axis=1).swapaxes(0, 1)
    lengths = np.linalg.norm(left, axis=1) * np.linalg.norm(right, axis=1)
    is_smooth = (left * right).sum(axis=1) > np.sqrt(1 - SMOOTH**2) * lengths
    errors[which] *= np.linalg.norm(strands.metric[which], 2, axis=(1, 2))
    errors += _rounding(result, (places - exact)[:, 0])
    return replace(
        result,
        types=np.where(is_new[:, None], np.where(is_smooth, ALIGNED, FREE)[:, None], result.types),
        selected=np.where(is_new, is_wanted[result.owner], result.selected),
        altered=strands.altered | which,
        eased=strands.eased & ~which[:, None],
        deviation=np.where(which, errors, strands.deviation),
    )


def _knots_of(cubics: Floats, closed: bool) -> Floats:
    """(knots, 3, columns): left handle, knot and right handle."""
    if closed:
        return np.stack([np.roll(cubics[:, 2], 1, axis=0), cubics[:, 0], cubics[:, 1]], axis=1)
    first, last = 2 * cubics[:1, 0] - cubics[:1, 1], 2 * cubics[-1:, 3] - cubics[-1:, 2]
    sides = [first, cubics[:, 2]], [cubics[:, 0], cubics[-1:, 3]], [cubics[:, 1], last]
    return np.stack([np.concatenate(side) for side in sides], axis=1)


def _rounding(strands: Strands, moves: Floats) -> Floats:
    """The longest of each spline's (points, 3, 3) moves."""
    lengths = np.linalg.norm(moves @ strands.metric[0].T, axis=2).max(axis=1)
    return strands.each(np.maximum, lengths)
