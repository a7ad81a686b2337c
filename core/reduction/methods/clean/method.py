"""CLEAN's policy, and the way from a track through a drawing to proved spans."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model.guess import Guess
from ...model.keeping import Keeping
from ...model.progress import Progress
from ...model.spans import Spans
from ...model.splice import spliced
from ...model.splines import Splines
from ...model.track import Track
from ...rules import anchors
from ...search.method import Method
from ..fit import Fit
from .corners import with_corners
from .drawing import Drawing
from .finish import softened, straightened
from .fitting import FIRST_STEPS, fitted, refined
from .knots import filled, firm_knots, is_misjudged, respread
from .lines import with_lines
from .mirrors import Mirrors
from .parts import parts_of
from .proved import proved
from .samples import Samples
from .sampling import sampled
from .stiff import with_stiff_knots
from .thin import thinned
from .tolerances import guess
from .worth import is_better

# A trail that the proof has turned down this often stays as it is.
PROOFS = 12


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
        for samples in sampled(track, options.corner_angle):
            spline = track.spline[samples.position.astype(np.intp)]
            samples = replace(samples, position=samples.position + shift[spline])
            found += _redrawn(samples, twice, options.corner_angle)
        progress(1.0)
        return spliced(twice, Spans.join(found))


def _in_place(track: Track, options: Keeping, progress: Progress) -> Track:
    """Knots that may not move cannot be redrawn, so FIT thins the curves between the lines."""
    options = replace(options, keep_straight=True)
    stays = track.once(anchors.corners(track, options)) | anchors.features(track, options)
    track = track.pinning(stays | track.is_first | track.is_last).moving_knots(False)
    return Fit.improved(track, options, progress)


def _redrawn(samples: Samples, track: Track, corner_angle: float) -> Iterator[Spans]:
    """The spans of those trails that can be improved on."""
    parts = with_stiff_knots(with_lines(with_corners(parts_of(samples), corner_angle)), track)
    knots, mirrors = firm_knots(parts), Mirrors.of(samples).shared(samples, track)
    is_left = np.ones(len(samples.closed), dtype=bool)
    # An outline that cannot be symmetric after all starts again without its mirrors.
    while is_left.any():
        drawing = mirrors.completed(knots[is_left[knots.trail]])
        # Clean art shows by its firm knots alone, before anything is fitted.
        firm = drawing[~drawing.is_spare]
        is_left[firm.trail[~is_better(firm, mirrors, track)]] = False
        if not is_left.any():
            break
        drawing = filled(drawing[is_left[drawing.trail]], parts[is_left[parts.trail]], ~mirrors.any)
        drawing = _finished(drawing, mirrors, corner_angle)

        for _ in range(PROOFS):
            is_left[drawing.trail] = False
            if not len(drawing := drawing[is_better(drawing, mirrors, track)]):
                break
            spans, strain = proved(drawing, track), np.zeros(len(drawing))
            strain[drawing.has_segment] = ~spans.is_proved
            fails = drawing.across_trails(np.logical_or, strain > 0)
            yield spans[~fails[drawing.has_segment]]
            is_left[drawing.trail[fails]] = True
            drawing = refined(drawing.moved(strain=strain)[fails], mirrors, corner_angle)
        is_left &= mirrors.any
        mirrors = mirrors.without(is_left)


def _finished(drawing: Drawing, mirrors: Mirrors, corner_angle: float) -> Drawing:
    drawing = mirrors.evened(drawing, mirrors.twins(drawing)).tidied()
    drawing = fitted(drawing, drawing.has_segment, mirrors, FIRST_STEPS)
    if (is_off := is_misjudged(drawing) & ~mirrors.any[drawing.trail]).any():
        again = respread(drawing[is_off]).tidied()
        again = fitted(again, again.has_segment, mirrors, FIRST_STEPS)
        drawing = Drawing.join([drawing[~is_off], again])
    # Open strokes only have to pass, but an outline should settle where it fits best.
    if (is_outline := drawing.samples.is_outline[drawing.trail]).any():
        outlines = drawing[is_outline]
        outlines = fitted(outlines, outlines.has_segment, mirrors, FIRST_STEPS)
        drawing = Drawing.join([drawing[~is_outline], outlines])
    drawing = softened(refined(drawing, mirrors, corner_angle), mirrors, corner_angle)
    return straightened(thinned(drawing, mirrors), mirrors)
