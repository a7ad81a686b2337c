"""Shape keys: the same knots go from every key, and each key stays within the tolerance.

The keys are reduced side by side, as splines of their own whose knots stay in place. Wherever they
disagree, the knots of the key that needs most are pinned in all, and they are reduced again.
Each key's cubics run at their own pace, so a blend of two may stray further than either. That is
checked halfway between the curve and each key, and a span that strays there is cut in two.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.cubics import evaluate, project, to_power
from ...geometry.vectors import norm
from ..model.splines import Reduce, Splines
from .borders import regions, with_borders
from .crossings import successors

# The search for a cubic's nearest point starts from the best of these.
_GUESSES = np.linspace(0, 1, 9)[:, None, None]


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
    keyed = splines.is_keyed.copy()
    region, count = regions(splines, splines.scene), 0
    while keyed.sum() > count:
        count = keyed.sum()
        keyed |= np.isin(splines.fill, splines.fill[keyed]) & (splines.fill >= 0)
        keyed |= np.isin(region, region[keyed])
    return keyed


def _together(splines: Splines, tolerance: Floats, reduce: Reduce) -> Splines:
    """Reduce the curve and each of its keys, pinning knots until all keep the same ones."""
    layers, count, knots = splines.keys.shape[1] + 1, len(splines.counts), len(splines.points)
    # In a key, only neighbors in the curve itself can share a border.
    plain = replace(splines, keys=splines.keys[:, :0], scene=regions(splines, splines.scene))
    shapes = splines.keys.astype(splines.points.dtype).swapaxes(0, 1)
    keys = [with_borders(replace(plain, points=points)) for points in shapes]
    stack, pinned = Splines.side_by_side([plain, *keys]), splines.pinned.copy()
    while True:
        results = reduce(replace(stack, pinned=np.tile(pinned, layers)), np.tile(tolerance, layers))
        kept = np.zeros((layers, knots), dtype=bool)
        kept.flat[stack.offsets[results.owner] + results.source.astype(np.intp)] = True
        is_between = results.any(results.source % 1 != 0).reshape(layers, count)
        disagrees = splines.any((kept != kept[0]).any(axis=0)) | is_between.any(axis=0)

        extra = kept & ~pinned & disagrees[splines.owner]
        if extra.any():
            opens = pinned | (splines.source == 0)
            needs = np.add.reduceat(extra.astype(np.intp), np.flatnonzero(opens), axis=1)
            pinned |= extra[needs.argmax(axis=0)[np.cumsum(opens) - 1], np.arange(knots)]
            continue

        # Only a method that adds knots can still disagree.
        unsettled = np.flatnonzero(np.tile(disagrees, layers))
        merged = _merged(splines, results.replacing(unsettled, stack.take(unsettled)))
        cuts = _cuts_for_blends(splines, merged, tolerance) & ~pinned
        if not cuts.any():
            return merged
        pinned |= cuts | kept[0] & splines.any(cuts)[splines.owner]


def _merged(splines: Splines, results: Splines) -> Splines:
    """The reduced curve with its keys, from the `results` of them all side by side."""
    layers, count = splines.keys.shape[1] + 1, len(splines.counts)
    first = results.take(np.arange(count))
    return replace(
        first,
        scene=splines.scene,
        keys=results.points.reshape(layers, -1, 3, 3)[1:].swapaxes(0, 1),
        pinned=splines.pinned[splines.offsets[first.owner] + first.source.astype(np.intp)],
        deviation=results.deviation.reshape(layers, count).max(axis=0),
    )


def _cuts_for_blends(before: Splines, after: Splines, tolerance: Floats) -> Bools:
    """The middle knot of each span that strays with some key at half strength."""
    span = successors(before, after, 0.5)
    strays = np.zeros(len(after.points), dtype=bool)
    for key in range(before.keys.shape[1]):
        old, new = (
            to_power(replace(s, points=(s.points + s.keys[:, key].astype(float)) / 2).cubics)
            for s in (before, after)
        )
        new = new[..., span]
        for points in old[0], evaluate(old, np.array(0.5)):
            gaps = norm((evaluate(new, _GUESSES) - points).swapaxes(0, 1))
            t = project(new, points, _GUESSES.ravel()[gaps.argmin(axis=0)], tolerance / 10)
            strays[span[norm(evaluate(new, t) - points) > tolerance]] = True

    laps = before.counts[after.owner]
    covered = (after.source[after.following] - after.source) % laps
    middles = before.offsets[after.owner] + (after.source + covered // 2) % laps
    return np.isin(np.arange(len(span)), middles[strays & (covered > 1)])
