"""Reduction to a number of knots, by searching for the least tolerance that leaves no more.

Each try, or pass, is a whole reduction. To need few, the tolerance is read from a `forecast`, which
each pass corrects. `topped_up` then adds the knots that are missing from the exact count.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, expand
from ...geometry.cubics import part, to_power
from ..model.beziers import KNOT, LEFT, RIGHT
from ..model.splines import Reduce, Splines

# The search ends once it knows the tolerance to this factor. It trusts the forecast on that if the
# result falls short of the count by at most this share of the knots above the fewest possible.
CLOSE_FACTOR, SHORTFALL = 1.2, 0.08

# Below this share of a spline's size, float32 leaves little to gain.
FINEST = 1e-6

# A reduction needs about this share of the knots that the forecast adds to the fewest.
THRIFT = 0.76
# After this many passes with too many knots, one pass finds the fewest that are possible.
PATIENCE = 3

# Up to this many knots, three reductions at once cost little more than one. So a pass also tries a
# tolerance on either side, at first by this factor.
FEW_KNOTS, FIRST_DOUBT = 250, 1.4


class _Outcome(NamedTuple):
    tolerance: float
    knots: int
    result: Splines | None = None  # None for an outcome that is only assumed


def reduce_to_count(
    splines: Splines, wanted: int, size: float, forecast: Floats, floors: Floats, reduce: Reduce
) -> Splines:
    """At most `wanted` knots, or the fewest that can be.

    `size` is that of a typical spline. `forecast` has a tolerance for each knot that could go.
    No segment gets a tolerance below its one of the `floors`.
    """
    total, fewest = len(splines.points), len(splines.points) - len(forecast)
    if wanted >= total:
        return splines
    finest = max(FINEST * size, float(floors.min()) / CLOSE_FACTOR)
    widest = max(float(splines.sizes.max()), size)
    levels = np.r_[widest, forecast.clip(finest, widest), finest]
    outcomes, passes = [], 0
    while True:
        fine, coarse = _bracket(outcomes, wanted, _Outcome(finest, total), _Outcome(widest, fewest))
        least = _between(fine, coarse, wanted + 0.5, levels)
        is_used_up = wanted + 1 - coarse.knots <= SHORTFALL * (wanted - fewest)
        is_close = coarse.tolerance <= CLOSE_FACTOR * (least if is_used_up else fine.tolerance)
        if coarse.result is not None and is_close:
            return coarse.result

        if coarse.result is None and (is_close or wanted <= fewest or passes >= PATIENCE):
            (result,) = _reduce_each(splines, np.array([widest]), floors, reduce)
            fewest = len(result.points)
            outcomes.append(_Outcome(widest, fewest, result))
            wanted = max(wanted, fewest)
            continue
        tolerances = _next_tolerances(fine.tolerance, least, coarse.tolerance, passes, total)
        results = _reduce_each(splines, tolerances, floors, reduce)
        outcomes += map(_Outcome, tolerances, [len(r.points) for r in results], results)
        passes += 1


def _bracket(
    outcomes: list[_Outcome], wanted: int, finest: _Outcome, widest: _Outcome
) -> tuple[_Outcome, _Outcome]:
    """The last outcome with too many knots, and the first with few enough."""
    fine = finest
    for outcome in sorted(outcomes, key=lambda outcome: outcome.tolerance):
        if outcome.result is not None and outcome.knots <= wanted:
            # A result also serves for any tolerance down to its deviation.
            used = np.clip(outcome.result.deviation.max(), fine.tolerance, outcome.tolerance)
            return fine, outcome._replace(tolerance=used)
        fine = outcome
    return fine, widest


def _between(fine: _Outcome, coarse: _Outcome, knots: float, levels: Floats) -> float:
    """The tolerance that leaves so many knots, if they grow in step with the forecast's."""
    ranks = np.arange(len(levels))
    depths = 1e-9 * ranks - np.log(levels)
    low, high = np.interp(-np.log([coarse.tolerance, fine.tolerance]), depths, ranks)
    if fine.result is None:
        rank = low + (knots - coarse.knots) / THRIFT
    else:
        rank = np.interp(knots, [coarse.knots, fine.knots], [low, high])
    return float(np.exp(-np.interp(rank, ranks, depths)))


def _next_tolerances(fine: float, least: float, coarse: float, passes: int, knots: int) -> Floats:
    """A little above the `least` that is expected to do, and well inside the range."""
    # Where the forecast keeps failing, the margins grow until each pass halves the range.
    margin = np.exp(min(np.log(CLOSE_FACTOR) * 2**passes / 4, np.log(coarse / fine) / 2))
    guess = np.clip(least * np.sqrt(CLOSE_FACTOR), fine * margin, coarse / margin)
    sides = np.array([-1, 0, 1] if knots <= FEW_KNOTS else [0])
    tolerances = guess * (CLOSE_FACTOR if passes else FIRST_DOUBT) ** sides
    return tolerances[(fine < tolerances) & (tolerances < coarse)]


def _reduce_each(
    splines: Splines, tolerances: Floats, floors: Floats, reduce: Reduce
) -> list[Splines]:
    copies, count = range(len(tolerances)), len(splines.counts)
    joined = Splines.side_by_side([splines for _ in copies])
    results = reduce(joined, np.maximum(tolerances[:, None], floors).ravel())
    return [results.take(np.arange(count) + i * count) for i in copies]


def topped_up(results: Splines, splines: Splines, wanted: int) -> Splines:
    """With new segments subdivided to reach the count, which no tolerance may give exactly."""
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

    is_longer = topped.counts > results.counts
    return replace(topped, deviation=results.deviation + results.rounding * is_longer)
