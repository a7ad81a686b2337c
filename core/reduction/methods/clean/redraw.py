"""CLEAN from top to bottom: from samples, through lines and arcs and a drawing, to proved spans."""

import numpy as np

from ....arrays import Bools
from ...model.progress import Progress, unreported
from ...model.spans import Spans
from ...model.track import Track
from .draw.finish import softened, straightened
from .draw.fitting import fitted, refined
from .draw.knots import feature_knots, filled, is_misjudged, respread
from .draw.mirrors import Mirrors
from .draw.proving import proved
from .draw.removal import with_fewer_knots
from .draw.worth import is_better
from .drawing import Drawing
from .read.corners import with_corners
from .read.lines import with_lines
from .read.primitives import segmented
from .read.stiff import with_stiff_knots
from .samples import Samples

# A path that the proof has turned down this often stays as it is.
PROOFS = 12


def redrawn(samples: Samples, track: Track, corner_angle: float, progress: Progress) -> list[Spans]:
    """The spans of those paths that can be improved on."""
    primitives = with_lines(with_corners(segmented(samples), corner_angle))
    primitives = with_stiff_knots(primitives, track)
    mirrors = Mirrors.of(samples).shared(samples, track)
    progress(0.25)
    spans, has_failed = _drawn(primitives, mirrors, track, corner_angle, progress)
    # An outline that cannot be symmetric after all starts again without its mirrors.
    if (again := has_failed & mirrors.any).any():
        primitives, mirrors = primitives[again[primitives.path]], mirrors.without(again)
        spans += _drawn(primitives, mirrors, track, corner_angle, unreported)[0]
    return spans


def _drawn(
    primitives: Drawing, mirrors: Mirrors, track: Track, corner_angle: float, progress: Progress
) -> tuple[list[Spans], Bools]:
    """Proved spans, and the paths that were worth redrawing but would not keep the tolerance."""
    drawing = mirrors.completed(feature_knots(primitives))
    # Clean art shows by its features alone, before anything is fitted.
    is_left = np.zeros(len(mirrors.any), dtype=bool)
    is_left[primitives.path] = True
    is_left[drawing.path[~is_better(drawing, mirrors, track)]] = False
    if not is_left.any():
        return [], is_left
    drawing = filled(
        drawing[is_left[drawing.path]], primitives[is_left[primitives.path]], ~mirrors.any
    )
    drawing = _first_fit(drawing, mirrors)
    progress(0.55)
    drawing = softened(refined(drawing, mirrors, corner_angle), mirrors, corner_angle)
    progress(0.7)
    drawing = straightened(with_fewer_knots(drawing, mirrors), mirrors)
    progress(0.85)

    found = []
    for _ in range(PROOFS):
        is_left[drawing.path] = False
        if not len(drawing := drawing[is_better(drawing, mirrors, track)]):
            break
        spans, error = proved(drawing, track), np.zeros(len(drawing))
        error[drawing.has_segment] = ~spans.is_proved
        fails = drawing.across_paths(np.logical_or, error > 0)
        found.append(spans[~fails[drawing.has_segment]])
        is_left[drawing.path[fails]] = True
        drawing = refined(drawing.moved(error=error)[fails], mirrors, corner_angle)
    return found, is_left


def _first_fit(drawing: Drawing, mirrors: Mirrors) -> Drawing:
    """Two kinds of path are fitted twice.

    Noise makes an outline slow to settle where it fits best. And the first errors may show that a
    path got far too few knots, or too many.
    """
    drawing = mirrors.evened(drawing, mirrors.twins(drawing)).tidied()
    drawing = fitted(drawing, drawing.has_segment, mirrors)
    is_off = is_misjudged(drawing) & ~mirrors.any[drawing.path]
    is_noisy = (drawing.samples.is_outline & drawing.samples.is_rough)[drawing.path]
    if not (is_off | is_noisy).any():
        return drawing
    again = [respread(drawing[is_off]).tidied()] if is_off.any() else []
    again = Drawing.join([*again, drawing[is_noisy & ~is_off]])
    return Drawing.join([drawing[~(is_off | is_noisy)], fitted(again, again.has_segment, mirrors)])
