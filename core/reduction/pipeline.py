"""One reduction at a given tolerance: exact merges first, then the chosen method."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .methods.exact import merge_exactly
from .model.progress import Progress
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
    track = Track.of(splines, tolerance)
    track = track.pinning(track.once(anchors.corners(track, options)))
    copies, first = seams(track, options)
    pinned = track.pinned[~(track.is_last & track.is_closed)]
    opened = replace(splines, pinned=pinned).take(copies, first)
    track = Track.of(opened, tolerance[splines.knots_of(copies, first)])

    if options.policy.approximates:
        track = _anchored(track.replaced_by(merge_exactly(track)), options)
    if not track.is_last.all():
        track = track.replaced_by(options.policy.search(track, options, progress))

    results = track.to_splines()
    order = np.lexsort((results.deviation, results.counts, copies))
    results = results.take(order[np.diff(copies[order], prepend=-1) != 0])
    return with_ends_aligned(_from_old_seam(results), splines)


def _anchored(track: Track, options: Options) -> Track:
    track = track.pinning(anchors.features(track, options) | anchors.repeats(track))
    has_pins = np.logical_or.reduceat(track.pinned, np.flatnonzero(track.is_first))
    return track.pinning((track.is_first | track.is_last) & has_pins[track.spline])


def _from_old_seam(splines: Splines) -> Splines:
    """Closed splines start where they did, or at the next knot."""
    earliest = np.lexsort((splines.source, splines.owner))[splines.offsets[:-1]]
    return splines.take(np.arange(len(splines.counts)), earliest - splines.offsets[:-1])
