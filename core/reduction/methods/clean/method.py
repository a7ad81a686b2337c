"""CLEAN's policy, and the way from a track through a drawing to proved spans."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ....arrays import Bools, Floats
from ...model.cubics import dot, unit
from ...model.progress import Progress
from ...model.spans import Spans
from ...model.splines import Splines
from ...model.track import UNSEEN_TURN, Track
from ...rules import anchors
from ...search.method import Method
from ..fit import Fit
from .drawing import Drawing
from .drawn import TANGENT
from .features import with_features
from .finish import softened, straightened
from .knots import filled, firm_knots
from .mirrors import Mirrors
from .parts import parts_of
from .proved import proved
from .refine import FIRST_STEPS, fitted, refined
from .tolerances import suitable_tolerances
from .samples import MOVING_STEPS, Samples, sampled
from .thin import thinned
from .worth import is_better

if TYPE_CHECKING:
    from ...options import Options

# A strand that the proof has turned down this often stays as it is.
PROOFS = 12


class Clean(Method):
    label = "Clean"
    description = "Redraw with sharp corners, straight lines and few knots, ignoring noise"
    recommended = slides = moves_knots = finds_corners = True
    guards_strokes = False
    count_hint, idle_hint = "try Fit", "Already clean; a larger Tolerance or Fit leaves fewer knots"
    ignores = frozenset({"keep_knots", "keep_straight"})

    @classmethod
    def default_tolerances(cls, splines: Splines) -> Floats:
        track = Track.of(splines, np.ones(len(splines.points)))
        return suitable_tolerances(track) * track.frames.scale

    @classmethod
    def improved(cls, track: Track, options: "Options", progress: Progress) -> Track:
        if options.keep_knots:
            return _in_place(track, options, progress)
        twice = track.twice_round()
        found = [Spans.unproved(np.zeros(0), np.zeros(0))]
        shift = np.flatnonzero(twice.is_first) - np.flatnonzero(track.is_first)
        for samples in sampled(track, _is_free(track), options.corner_angle):
            spline = track.spline[samples.position.astype(np.intp)]
            samples = replace(samples, position=samples.position + shift[spline])
            found += _redrawn(samples, twice, options.corner_angle)
        return twice.replaced_by(Spans.join(found))


def _in_place(track: Track, options: "Options", progress: Progress) -> Track:
    """Knots that may not move cannot be redrawn, so FIT thins the curves between the lines."""
    options = replace(options, method="FIT", keep_straight=True)
    stays = track.once(anchors.corners(track, options)) | anchors.features(track, options)
    track = track.pinning(stays | track.is_first | track.is_last).moving_knots(False)
    return Fit.improved(track, options, progress)


def _held(parts: Drawing, track: Track) -> Drawing:
    """With the direction kept at stiff knots, and where a smooth curve goes on unchanged."""
    samples, previous = parts.samples, parts.previous
    knot = samples.position[parts.sample].astype(np.intp)
    is_end = ~parts.has_segment | ~parts.has_segment[previous]
    is_inner = track.is_closed | ~(track.is_first | track.is_last)
    goes_on = is_end & (is_inner & (track.turn < TANGENT))[knot]
    is_held = parts.is_pinned & (track.stiff[knot] | goes_on)
    if not is_held.any():
        return parts
    reaching, leaving = (unit(samples.from_track(t[:, knot], parts.strand)) for t in track.tangents)
    locks = np.where(is_held, np.stack([-reaching, leaving]), parts.locks)
    # A line cannot both keep a direction and reach its other end, unless it runs that way.
    along = np.stack(
        [dot(leaving, unit(parts.chords)), dot(reaching[:, parts.following], unit(parts.chords))]
    )
    is_askew = (along < np.cos(UNSEEN_TURN / 2)) & np.stack([is_held, is_held[parts.following]])
    is_line = parts.is_line & ~is_askew.any(axis=0)
    locks *= (np.stack([is_line[previous], is_line]) | is_held)[:, None]
    return parts.moved(locks=locks, is_line=is_line, is_corner=parts.is_corner | is_held)


def _is_free(track: Track) -> Bools:
    """The segments that may change."""
    stays = track.pinned | (track.is_first | track.is_last) & ~track.is_closed
    has_room = track.tolerance - track.deviation > MOVING_STEPS * track.step
    return has_room & ~track.is_null & ~(stays & np.roll(stays, -1))


def _redrawn(samples: Samples, track: Track, corner_angle: float) -> list[Spans]:
    parts = _held(with_features(parts_of(samples), corner_angle), track)
    knots, mirrors = firm_knots(parts), Mirrors.of(samples)
    may_kink, found = corner_angle < np.pi / 2, []
    left = np.ones(len(samples.closed), dtype=bool)
    # An outline that cannot be symmetric after all starts again without its mirrors.
    while left.any():
        halves = mirrors.completed(knots[left[knots.strand]])
        drawing = filled(halves, parts[left[parts.strand]], ~mirrors.any)
        drawing = mirrors.evened(drawing, mirrors.twins(drawing)).tidied()
        drawing = refined(*fitted(drawing, drawing.has_segment, mirrors, FIRST_STEPS), mirrors, may_kink)
        if len(drawing):
            drawing = thinned(softened(drawing, mirrors, corner_angle), mirrors)
            drawing = straightened(drawing, mirrors)
        for _ in range(PROOFS):
            if not len(drawing):
                break
            is_worth = is_better(drawing, mirrors, track)
            left[drawing.strand[~is_worth]] = False
            if not len(drawing := drawing[is_worth]):
                break
            spans, strain = proved(drawing, track), np.zeros(len(drawing))
            strain[drawing.has_segment] = ~spans.is_proved
            goes_on = drawing.across_strands(np.logical_or, strain > 0)
            found.append(spans[~goes_on[drawing.has_segment]])
            left[drawing.strand[~goes_on]] = False
            drawing = refined(drawing[goes_on], strain[goes_on], mirrors, may_kink)
        left &= mirrors.any
        mirrors = mirrors.without(left)
    return found
