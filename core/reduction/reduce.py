"""Reduction of any number of splines, in one pass over all their knots."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats, Ints
from .forecast import forecast
from .model.guess import Guess
from .model.polylines import with_exact_edges
from .model.progress import Progress, unreported, within
from .model.splines import Splines
from .options import Options
from .pipeline import reduce_within
from .rules.borders import with_borders
from .rules.count import reduce_to_count, topped_up
from .rules.crossings import spoiled_knots
from .rules.keys import reduce_with_keys
from .rules.network import Network
from .rules.noding import Noding
from .rules.sections import Sections
from .rules.touches import without_touches
from .search.method import DEFAULT_SHARE, default_tolerance

# Where outlines would come to cross, the tolerance is cut by each factor in turn until they do not.
# If they still do, they are left as they were.
RETRIES = (0.6, 0.5, 0.4, 0.25, 0.1, 0)
# The first few cuts reach only this many tolerances from a crossing, which spares a long stroke.
LOCAL_RETRIES, REACH = 3, 1.25
# A spline that moved by less than this share of its tolerance is retried only if no other can be.
UNMOVED = 0.01

# How many tolerances the borders of a map may move, for the sake of their junctions.
JUNCTION_SLACK = 2.5

# Knots reduced at a time, which bounds the memory; one longer spline is taken whole.
BLOCK = 25_000


def reduce_splines(
    splines: Splines,
    options: Options,
    progress: Progress = unreported,
    guess: Guess | None = None,
) -> Splines:
    """The same splines with fewer knots, each with a proved bound on its deviation.

    A `guess` replaces `guess_of`.
    """

    def reduce(splines: Splines, tolerance: Floats) -> Splines:
        freely, in_place = (
            partial(_keeping_apart, options=aim, progress=progress)
            for aim in (options, replace(options, keep_knots=True))
        )
        return reduce_with_keys(splines, tolerance, freely, in_place)

    splines, guess = with_borders(splines), guess or guess_of(splines, options)
    if options.has_quota:
        wanted = quota(splines, options)
        size = default_tolerance(splines) / DEFAULT_SHARE
        finest = guess.finest[splines.owner]
        results = reduce_to_count(splines, wanted, size, forecast(splines, options), finest, reduce)
        if options.policy.slides and not options.keep_knots and not splines.keys.size:
            results = topped_up(results, splines, wanted)
    elif options.force:
        results = reduce(splines, np.full(len(splines.points), 1e100))
    else:
        tolerances, splines = guess.tolerances, replace(splines, is_exact=guess.is_exact)
        results = reduce(with_exact_edges(splines, tolerances), tolerances[splines.owner])
    return replace(results, changed=results.differs_from(splines))


def reduce_borders(
    borders: Splines, junction: Ints, tolerances: Floats, progress: Progress = unreported
) -> Splines:
    """The borders of a map after Clean, each of which is given just once.

    `junction` numbers each one's first and last knot, in two columns, or is -1 where that stays.
    The tolerances only stand for their noise, so a junction may move by more.
    """
    options = Options(method="CLEAN")
    sections = Sections(borders, tolerances[borders.owner], options)
    return _uncrossed(sections, junction, options, progress, JUNCTION_SLACK)


def guess_of(splines: Splines, options: Options) -> Guess:
    """Each spline's tolerance: the one that was given, or else the method's choice."""
    if options.tolerance:
        return Guess.plain(np.full(len(splines.counts), float(options.tolerance)))
    return options.policy.guess(splines, options.treat_as)


def quota(splines: Splines, options: Options) -> int:
    """How many knots may be left in all; a count or ratio is of those that are not pinned."""
    pinned = int(splines.pinned.sum())
    return pinned + (options.count or round((options.ratio or 0) * (len(splines.pinned) - pinned)))


def _keeping_apart(
    splines: Splines, tolerance: Floats, options: Options, progress: Progress
) -> Splines:
    """A method that takes knots for noise may take junctions, steps and touches for noise too."""
    if not options.policy.moves_knots or options.keep_knots or not (splines.border >= 0).any():
        sections = Sections(splines, tolerance, options)
        return _uncrossed(sections, np.full_like(sections.junction, -1), options, progress)
    noding = Noding(splines, tolerance)
    splines, tolerance = without_touches(noding.splines, noding.tolerance), noding.tolerance
    sections = Sections(splines, tolerance, options)
    return noding.restored(_uncrossed(sections, sections.junction, options, progress))


def _uncrossed(
    sections: Sections, junction: Ints, options: Options, progress: Progress, slack: float = 1
) -> Splines:
    """Reduce, and then again more closely wherever outlines have come to cross."""
    network = Network(sections.leaders, sections.tolerance, partial(_in_blocks, options))
    network.reduce(junction, slack, progress)
    leaders, limits = network.splines, network.tolerance
    splines, tolerance = sections.splines, sections.given_tolerance
    factors, closest = iter(RETRIES), splines.each(np.minimum, tolerance)
    reaches = iter([REACH * splines.each(np.maximum, tolerance)] * LOCAL_RETRIES)
    while options.policy.has_target:
        results = network.results
        whole = sections.assembled(results)
        closest = np.minimum(closest, splines.each(np.minimum, limits[sections.segment]))
        strokes, reach = options.policy.guards_strokes, next(reaches, None)
        spoiled = sections.segment[spoiled_knots(splines, whole, closest, strokes, reach)]
        knots = spoiled[results.differs_from(leaders)[leaders.owner[spoiled]]]
        if not len(knots):
            # What crosses still does so because a junction moved.
            stays = np.isin(junction, junction[leaders.owner[spoiled]]) & (junction >= 0)
            if not stays.any():
                return whole
            junction = np.where(stays, -1, junction)
            return _uncrossed(sections, junction, options, unreported, slack)
        factor = next(factors, None)
        has_moved = results.deviation[leaders.owner[knots]] > UNMOVED * limits[knots]
        if factor is not None and has_moved.any():
            knots = knots[has_moved]
        if factor is not None:
            reached = results.deviation[leaders.owner[knots]]
            limits[knots] = factor * np.minimum(limits[knots], reached)
        network.redo(np.unique(leaders.owner[knots]), as_given=factor is None)
    return sections.assembled(network.results)


def _in_blocks(
    options: Options, splines: Splines, tolerance: Floats, progress: Progress
) -> Splines:
    results, total = [], len(splines.points)
    cuts = np.flatnonzero(np.diff(splines.offsets[:-1] // BLOCK)) + 1
    for block in np.split(np.arange(len(splines.counts)), cuts):
        first, last = splines.offsets[[block[0], block[-1] + 1]]
        report = within(progress, first / total, last / total)
        results.append(reduce_within(splines.take(block), tolerance[first:last], options, report))
    return Splines.join(results)
