"""One reduction at a given tolerance: exact merges first, then the chosen method."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from . import anchors
from .alignment import with_ends_aligned
from .exact import merge_exactly
from .fit import fit
from .options import Options
from .published import Curvature, Extend
from .spans import Spans
from .splines import Splines
from .sweep import Progress, sweep, whole_or_swept
from .track import Track


def reduce_within(
    splines: Splines, tolerance: Floats, options: Options, progress: Progress
) -> Splines:
    """The reduced splines. `tolerance` holds for the segment after each knot."""
    track = Track.of(splines, tolerance)
    track = track.pinning(track.once(anchors.corners(track, options)))
    copies, first = anchors.seams(track, options)
    pinned = track.pinned[~(track.is_last & track.is_closed)]
    opened = replace(splines, pinned=pinned).take(copies, first)
    track = Track.of(opened, tolerance[splines.knots_of(copies, first)])

    if options.method == "EXACT" or track.is_last.all():
        track = track.replaced_by(merge_exactly(track, progress))
    else:
        track = track.replaced_by(merge_exactly(track))
        track = track.replaced_by(_approximate(track, options, progress))

    results = track.to_splines()
    order = np.lexsort((results.deviation, results.counts, copies))
    results = results.take(order[np.diff(copies[order], prepend=-1) != 0])
    return with_ends_aligned(_from_old_seam(results), splines)


def _approximate(track: Track, options: Options, progress: Progress) -> Spans:
    corners = anchors.corners(track, options) & track.pinned
    track = track.pinning(anchors.features(track, options) | anchors.repeats(track))
    has_pins = np.logical_or.reduceat(track.pinned, np.flatnonzero(track.is_first))
    track = track.pinning((track.is_first | track.is_last) & has_pins[track.spline])
    if options.method == "FIT":
        return fit(track, corners, options.keep_knots, progress)
    if options.force:
        track = track.pinning(anchors.far_sides(track))
        spans = whole_or_swept(Curvature(track, forced=True), progress)
    else:
        method = Extend(track) if options.method == "EXTEND" else Curvature(track, forced=False)
        spans = sweep(method, *track.stretches(), progress)
    return spans.gains()


def _from_old_seam(splines: Splines) -> Splines:
    """Closed splines start where they did, or at the next knot."""
    earliest = np.lexsort((splines.source, splines.owner))[splines.offsets[:-1]]
    return splines.take(np.arange(len(splines.counts)), earliest - splines.offsets[:-1])
