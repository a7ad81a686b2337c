"""Reduction of any number of splines, in one pass over all their knots."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .model.progress import Progress, unreported
from .model.splines import Splines
from .options import Options
from .pipeline import reduce_within
from .rules.count import reduce_to_count, topped_up
from .rules.crossings import spoiled_knots
from .search.method import DEFAULT_SHARE, default_tolerance

# Where outlines would come to cross, the tolerance is cut by each factor in turn until they do not.
RETRIES = (0.4, 0.25, 0.1, 0)

# Knots reduced at a time, which bounds the memory; one longer spline is taken whole.
BLOCK = 25_000


def reduce_splines(
    splines: Splines,
    options: Options,
    progress: Progress = unreported,
    tolerances: Floats | None = None,
) -> Splines:
    """The same splines with fewer knots, each with a proved bound on its deviation.

    `tolerances`, one for each spline, stand in for `tolerances_of`. A count or ratio ignores them.
    """

    def reduce(splines: Splines, tolerance: Floats) -> Splines:
        return _keeping_apart(splines, tolerance, options, progress)

    if options.has_quota:
        wanted = quota(splines, options)
        size = default_tolerance(splines) / DEFAULT_SHARE
        results = reduce_to_count(splines, wanted, size, reduce)
        if options.policy.slides and not options.keep_knots:
            results = topped_up(results, splines, wanted)
    elif options.force:
        results = reduce(splines, np.full(len(splines.points), 1e100))
    else:
        tolerances = tolerances_of(splines, options) if tolerances is None else tolerances
        results = reduce(splines, tolerances[splines.owner])
    return replace(results, changed=results.differs_from(splines))


def tolerances_of(splines: Splines, options: Options) -> Floats:
    """Each spline's tolerance: the one that was given, or else the method's choice."""
    if options.tolerance:
        return np.full(len(splines.counts), float(options.tolerance))
    return options.policy.default_tolerances(splines)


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
