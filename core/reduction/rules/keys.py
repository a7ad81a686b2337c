"""Shape keys: the same knots go from every key, and each key stays within the tolerance.

The keys are reduced side by side, as splines of their own whose knots stay in place. Wherever they
disagree, the knots of the key that needs most are pinned in all, and they are reduced again.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats
from ..model.splines import Splines
from .borders import regions, with_borders

Reduce = Callable[[Splines, Floats], Splines]


def reduce_with_keys(
    splines: Splines, tolerance: Floats, freely: Reduce, in_place: Reduce
) -> Splines:
    """`in_place` reduces without sliding knots, and is used only where a key changes the shape."""
    if not splines.keys.shape[1]:
        return freely(splines, tolerance)
    is_keyed, parts, order = _is_keyed(splines), [], []
    if len(which := np.flatnonzero(~is_keyed)):
        plain = replace(splines, keys=splines.keys[:, :0]).take(which)
        results = freely(plain, tolerance[splines.knots_of(which)])
        parts += [
            replace(results, keys=np.repeat(results.points[:, None], splines.keys.shape[1], 1))
        ]
        order += [which]
    if len(which := np.flatnonzero(is_keyed)):
        parts += [_together(splines.take(which), tolerance[splines.knots_of(which)], in_place)]
        order += [which]
    return Splines.join(parts).take(np.argsort(np.concatenate(order)))


def _is_keyed(splines: Splines) -> Bools:
    """Splines that a key changes, and those that may share a fill or a border with them."""
    keyed = splines.each(
        np.logical_or, (splines.keys != splines.points[:, None]).any(axis=(1, 2, 3))
    )
    region, count = regions(splines, splines.scene), 0
    while keyed.sum() > count:
        count = keyed.sum()
        keyed |= np.isin(splines.fill, splines.fill[keyed]) & (splines.fill >= 0)
        keyed |= np.isin(region, region[keyed])
    return keyed


def _together(splines: Splines, tolerance: Floats, reduce: Reduce) -> Splines:
    layers, count, knots = splines.keys.shape[1] + 1, len(splines.counts), len(splines.points)
    # In a key, only neighbors in the curve itself can share a border.
    plain = replace(splines, keys=splines.keys[:, :0], scene=regions(splines, splines.scene))
    fills = (splines.fill >= 0) * (splines.fill.max() + 1)
    keys = [
        replace(plain, points=points, fill=splines.fill + (i + 1) * fills)
        for i, points in enumerate(splines.keys.astype(splines.points.dtype).swapaxes(0, 1))
    ]
    stack, pinned = Splines.join([plain, *map(with_borders, keys)]), splines.pinned.copy()
    while True:
        results = reduce(replace(stack, pinned=np.tile(pinned, layers)), np.tile(tolerance, layers))
        kept = np.zeros((layers, knots), dtype=bool)
        kept.flat[stack.offsets[results.owner] + results.source.astype(np.intp)] = True
        is_between = results.each(np.logical_or, results.source % 1 != 0).reshape(layers, count)
        disagrees = splines.each(np.logical_or, (kept != kept[0]).any(axis=0)) | is_between.any(
            axis=0
        )

        extra = kept & ~pinned & disagrees[splines.owner]
        if not extra.any():
            break
        opens = pinned | (splines.source == 0)
        needs = np.add.reduceat(extra.astype(np.intp), np.flatnonzero(opens), axis=1)
        pinned |= extra[needs.argmax(axis=0)[np.cumsum(opens) - 1], np.arange(knots)]

    # Only a method that adds knots can still disagree.
    unsettled = np.flatnonzero(np.tile(disagrees, layers))
    results = results.replacing(unsettled, stack.take(unsettled))
    first = results.take(np.arange(count))
    return replace(
        first,
        scene=splines.scene,
        keys=results.points.reshape(layers, -1, 3, 3)[1:].swapaxes(0, 1),
        pinned=splines.pinned[splines.offsets[first.owner] + first.source.astype(np.intp)],
        deviation=results.deviation.reshape(layers, count).max(axis=0),
    )
