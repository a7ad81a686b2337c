"""Reduction to a number of knots: the least tolerance that leaves no more, then an exact count.

A small reduction takes hardly longer for being done several times over at once, so each pass
tries as many tolerances as the size of the input allows.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Floats, expand
from ..model.cubics import part, to_power
from ..model.splines import KNOT, LEFT, RIGHT, Splines

# The search ends once it knows the tolerance to this factor.
CLOSE_FACTOR = 1.12

# Below this share of a spline's size, float32 leaves little to gain.
FINEST = 1e-6

# Tolerances per pass, and knots in all their copies.
MOST_TRIES, MOST_KNOTS = 5, 2000

Reduce = Callable[[Splines, Floats], Splines]


def reduce_to_count(splines: Splines, wanted: int, size: float, reduce: Reduce) -> Splines:
    """At most `wanted` knots, or the fewest that can be. `size` is that of a typical spline."""
    total = len(splines.points)
    if wanted >= total:
        return splines
    fine, coarse = FINEST * size, max(float(splines.sizes.max()), size)
    (best,) = _reduce_each(splines, np.array([coarse]), reduce)
    wanted = max(wanted, len(best.points))
    tries = int(np.clip(MOST_KNOTS // total, 1, MOST_TRIES))
    while coarse > CLOSE_FACTOR * fine:
        steps = np.geomspace(fine, coarse, tries + 2)
        results = [*_reduce_each(splines, steps[1:-1], reduce), best]
        first = next(i for i, result in enumerate(results) if len(result.points) <= wanted)
        (fine, coarse), best = steps[first : first + 2], results[first]
    return best


def _reduce_each(splines: Splines, tolerances: Floats, reduce: Reduce) -> list[Splines]:
    copies, count = range(len(tolerances)), len(splines.counts)
    # Each copy's outlines are a fill of their own.
    shifts = (splines.fill >= 0) * (splines.fill.max() + 1)
    joined = Splines.join([replace(splines, fill=splines.fill + i * shifts) for i in copies])
    results = reduce(joined, np.repeat(tolerances, len(splines.points)))
    return [results.take(np.arange(count) + i * count) for i in copies]


def topped_up(results: Splines, splines: Splines, wanted: int) -> Splines:
    """With new segments subdivided, since like parts all gain a knot at the same tolerance."""
    laps = splines.counts[results.owner]
    covered = (results.source[results.following] - results.source) % laps
    spare = np.maximum(np.floor(covered) - 2, 0) * (results.border < 0)
    missing = min(wanted - len(results.points), spare.sum())
    if missing <= 0:
        return results
    pieces = 1 + np.diff(np.round(np.cumsum(spare) * missing / spare.sum()), prepend=0).astype(int)
    knot, rank = expand(pieces)
    t, is_split = rank / pieces[knot], pieces[knot] > 1

    here, there = (results.points[k].astype(float) for k in (knot, results.following[knot]))
    whole = np.stack([here[:, KNOT].T, here[:, RIGHT].T, there[:, LEFT].T, there[:, KNOT].T])
    cubics = part(to_power(whole), t, t + 1 / pieces[knot]).swapaxes(1, 2)[:, is_split]
    channels = results.channels[knot]
    channels += (results.channels[results.following[knot]] - channels) * t[:, None]
    topped = replace(
        results.picked(knot, np.arange(len(results.counts))),
        channels=channels,
        stiff=results.stiff[knot] & (rank == 0),
        pinned=results.pinned[knot] & (rank == 0),
        source=(results.source[knot] + t * covered[knot]) % laps[knot],
        slid=results.slid[knot] | (rank > 0),
        counts=results.each(np.add, pieces),
    )
    points = topped.points
    points[is_split, KNOT], points[is_split, RIGHT] = cubics[0], cubics[1]
    points[topped.following[is_split], LEFT] = cubics[2]

    largest = results.each(np.maximum, abs(results.points).max(axis=(1, 2)))
    rounding = np.spacing(largest) * np.linalg.norm(results.metric, axis=(1, 2))
    return replace(
        topped, deviation=results.deviation + rounding * (topped.counts > results.counts)
    )
