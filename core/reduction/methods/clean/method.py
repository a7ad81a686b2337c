"""CLEAN as a method: its policy, and the way from a track to samples and back."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ....arrays import offsets
from ...model.guess import Guess
from ...model.keeping import Keeping
from ...model.progress import Progress, within
from ...model.spans import Spans
from ...model.splice import spliced
from ...model.splines import Splines
from ...model.track import Track
from ...rules import anchors
from ...search.method import Method
from ..fit import Fit
from .noise.tolerances import guess
from .read.sampling import sampled
from .redraw import redrawn


class Clean(Method):
    label = "Clean"
    description = "Redraw with sharp corners, straight lines and few knots, ignoring noise"
    recommended = slides = moves_knots = finds_corners = True
    guards_strokes = False
    idle_hint = "Nothing to clean: try Rough, a larger Tolerance, or Fit"
    ignores = frozenset({"keep_knots", "keep_straight"})

    @classmethod
    def guess(cls, splines: Splines, treat_as: str) -> Guess:
        return guess(splines, treat_as)

    @classmethod
    def improved(cls, track: Track, options: Keeping, progress: Progress) -> Track:
        if options.keep_knots:
            return _in_place(track, options, progress)
        twice = track.twice_round()
        found = [Spans.unproved(np.zeros(0), np.zeros(0))]
        shift = np.flatnonzero(twice.is_first) - np.flatnonzero(track.is_first)
        groups = list(sampled(track, options.corner_angle))
        shares = offsets(np.array([len(samples.at) for samples in groups]))
        for samples, done in zip(groups, pairwise(shares / max(shares[-1], 1)), strict=True):
            spline = track.spline[samples.position.astype(np.intp)]
            samples = replace(samples, position=samples.position + shift[spline])
            found += redrawn(samples, twice, options.corner_angle, within(progress, *done))
        progress(1.0)
        return spliced(twice, Spans.join(found))


def _in_place(track: Track, options: Keeping, progress: Progress) -> Track:
    """Knots that may not move cannot be redrawn, so FIT thins the curves between the lines."""
    options = replace(options, keep_straight=True)
    stays = track.once(anchors.corners(track, options)) | anchors.features(track, options)
    track = track.pinning(stays | track.is_first | track.is_last).moving_knots(False)
    return Fit.improved(track, options, progress)
