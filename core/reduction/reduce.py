"""Reduction of any number of splines, in one pass over all their knots."""

import numpy as np

from ..arrays import Floats
from .model.progress import Progress, unreported
from .model.splines import Splines
from .options import DEFAULT_SHARE, Options
from .pipeline import reduce_within
from .rules.count import reduce_to_count, topped_up
from .rules.crossings import spoiled_knots

# Where outlines would come to cross, the tolerance is cut by each factor in turn until they do not.
RETRIES = (0.4, 0.25, 0.1, 0)

# Knots reduced at a time, which bounds the memory; one longer spline is taken whole.
BLOCK = 25_000


def reduce_splines(splines: Splines, options: Options, progress: Progress = unreported) -> Splines:
    """The same splines with fewer knots, each with a proved bound on its deviation."""

    def reduce(splines: Splines, tolerance: Floats) -> Splines:
        return _keeping_apart(splines, tolerance, options, progress)

    tolerance = options.tolerance or default_tolerance(splines)
    if options.has_quota:
        wanted = quota(splines, options)
        results = reduce_to_count(splines, wanted, tolerance / DEFAULT_SHARE, reduce)
        slides = options.policy.slides and not options.keep_knots
        return topped_up(results, splines, wanted) if slides else results
    return reduce(splines, np.full(len(splines.points), 1e100 if options.force else tolerance))


def default_tolerance(splines: Splines) -> float:
    sizes = splines.sizes[splines.in_scope & (splines.sizes > 0)]
    return DEFAULT_SHARE * (float(np.median(sizes)) if len(sizes) else 1.0)


def quota(splines: Splines, options: Options) -> int:
    """How many knots may be left in all; a count or ratio is of those that are not pinned."""
    pinned = int(splines.pinned.sum())
    return pinned + (options.count or round((options.ratio or 0) * (len(splines.pinned) - pinned)))


def _keeping_apart(
    splines: Splines, tolerance: Floats, options: Options, progress: Progress
) -> Splines:
    results = _in_blocks(splines, tolerance, options, progress)
    if not options.policy.has_target:
        return results
    tolerance = tolerance.copy()
    for factor in RETRIES:
        knots = spoiled_knots(splines, results, splines.each(np.minimum, tolerance))
        if not len(knots):
            break
        owners = splines.owner[knots]
        tolerance[knots] = factor * np.minimum(tolerance[knots], results.deviation[owners])
        again = np.unique(owners)
        redone = _in_blocks(
            splines.take(again), tolerance[splines.knots_of(again)], options, unreported
        )
        results = results.replacing(again, redone)
    return results


def _in_blocks(
    splines: Splines, tolerance: Floats, options: Options, progress: Progress
) -> Splines:
    results, total = [], len(splines.points)
    cuts = np.flatnonzero(np.diff(splines.offsets[:-1] // BLOCK)) + 1
    for block in np.split(np.arange(len(splines.counts)), cuts):
        first, last = splines.offsets[[block[0], block[-1] + 1]]

        def report(share: float, first: int = first, last: int = last) -> None:
            progress(float(first + share * (last - first)) / total)

        results.append(reduce_within(splines.take(block), tolerance[first:last], options, report))
    return Splines.join(results)
