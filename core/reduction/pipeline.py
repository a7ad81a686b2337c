"""One reduction at a given tolerance: exact merges first, then the chosen method."""

import numpy as np

from ..arrays import Floats, Ints
from .methods.exact import merge_exactly
from .model.progress import Progress
from .model.splice import spliced
from .model.splines import Splines
from .model.track import Track
from .options import Options
from .rules import anchors
from .rules.alignment import with_ends_aligned
from .seams import seams


def reduce_within(
    splines: Splines, tolerance: Floats, options: Options, progress: Progress
) -> Splines:
    """The reduced splines. `tolerance` holds for the segment after each knot."""
    track, policy = with_corners(Track.of(splines, tolerance), options), options.policy
    copies = np.arange(len(splines.counts))
    if splines.closed.any():
        # A loop may be tried from several of its knots, as copies of which the best is kept.
        copies, first = (_at_a_pin if policy.finds_corners else seams)(track, options)
        knots = splines.knots_of(copies, first)
        pinned = track.pinned[~track.is_closing]
        track = Track.of(splines.take(copies, first), tolerance[knots], pinned[knots])

    if policy.approximates:
        track = _anchored(spliced(track, merge_exactly(track)), options)
    if not track.is_last.all():
        track = policy.improved(track.moving_knots(policy.moves_knots), options, progress)

    results = track.to_splines()
    order = np.lexsort((results.deviation, results.counts, copies))
    results = results.take(order[np.diff(copies[order], prepend=-1) != 0])
    return with_ends_aligned(results.from_old_seam(), splines)


def with_corners(track: Track, options: Options) -> Track:
    """With its corners pinned, unless the method has no use for that."""
    if not options.policy.has_target or options.policy.finds_corners:
        return track
    return track.pinning(track.once(anchors.corners(track, options)))


def _at_a_pin(track: Track, options: Options) -> tuple[Ints, Ints]:
    """Each spline once, and the knot to start it from: for a loop, the first that stays."""
    first = np.flatnonzero(track.is_first)
    stays = (track.pinned | anchors.features(track, options)) & track.is_closed & ~track.is_last
    return np.arange(len(first)), np.lexsort((~stays, track.spline))[first] - first


def _anchored(track: Track, options: Options) -> Track:
    """With the knots pinned that the method must keep. A loop with pins was cut open at one."""
    track = track.pinning(anchors.features(track, options) | anchors.repeats(track))
    if options.policy.finds_corners:
        return track
    has_pins = np.logical_or.reduceat(track.pinned, np.flatnonzero(track.is_first))
    return track.pinning((track.is_first | track.is_last) & has_pins[track.spline])
