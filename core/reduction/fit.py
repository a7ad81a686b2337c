"""FIT: as few cubics as we can find, with knots free to slide along the curve.

New knots lie on the curve and are smooth. Handles at corners and open ends may swing a little.
Where knots that stay in place do as well as sliding ones, they are preferred.
"""

import numpy as np

from ..arrays import Bools, Floats
from .bound import Proposal
from .cubics import TINY, angle, is_plain, norm
from .handles import cubics_through, normalised
from .minimax import fit_handles
from .spans import Spans
from .sweep import Method, Progress, fewer, sweep
from .tangents import Tangents
from .track import Ruler, Track

# A cubic's error has up to five lobes; this many samples see each one's peak.
SAMPLES = 22

# Knots slide only where the tolerance is this many float32 steps, so that rounding has room.
SLIDING_STEPS = 16

# With more segments than this to a span, nobody knows the old knots one by one.
SPARSE = 4


def fit(track: Track, corners: Bools, keep_knots: bool, progress: Progress) -> Spans:
    method = Fit(track, corners)
    start, end = track.stretches()
    slides = (track.tolerance > SLIDING_STEPS * track.step)[start] & (not keep_knots)
    spans = sweep(method, start, end, progress, slides)

    counts = spans.count_between(start, end)
    sparse = slides & (counts > 1) & (counts < end - start) & (end - start <= SPARSE * counts)
    start, end = start[sparse], end[sparse]
    spans = fewer(spans, sweep(method, start, end), start, end, or_equal=True)
    return spans.gains(method.tangents.is_original(spans.start))


class Fit(Method):
    likely_length = 25.0

    def __init__(self, track: Track, corners: Bools) -> None:
        self.track = track
        self.tangents = Tangents(track, corners)
        self._effort = _effort(track, self.tangents.smoothed)
        self.ruler = Ruler(self._effort)

    def expected_spans(self) -> Floats:
        return np.minimum(1, self._effort.sum(axis=0) / self.likely_length)

    def propose(self, start: Floats, end: Floats) -> Proposal:
        track = self.track
        marks = self.ruler.spread(start, end, SAMPLES)
        # Kinks and the peaks of noise are at knots, so sample those where they are near.
        inner, knots = marks[1:-1], np.round(marks[1:-1])
        near = (2 * knots > marks[:-2] + inner) & (2 * knots < inner + marks[2:])
        marks[1:-1] = np.where(near, knots, inner)

        points = track.at(marks)
        samples, t, length = normalised(points)
        room = (track.tolerance - track.deviation)[marks[:-1].astype(np.intp)].min(axis=0)
        goal = np.maximum(room / length, TINY)
        handles, t, error = fit_handles(samples, t, *self.tangents.of_spans(start, end), goal)
        cubics = cubics_through(points, handles * length)
        return Proposal(cubics, marks, t, (error <= 1) & is_plain(cubics))

    def keep(self, start: Floats, end: Floats) -> Spans:
        spans = super().keep(start, end)
        turned = self.tangents.is_turned(start) | self.tangents.is_turned(end)
        spans[turned] = self.attempt(start[turned], end[turned])
        return spans


def _effort(track: Track, smoothed: Bools) -> Floats:
    """√(length × turning / tolerance) per chord: it grows as the edges a polyline would need."""
    reaching, leaving = track.tangents
    path = [leaving[:, None], track.chords, np.roll(reaching, -1, axis=-1)[:, None]]
    directions = np.concatenate(path, axis=1)
    bends = angle(directions[:, :-1], directions[:, 1:])
    bends[1:-1] /= 2
    kinks = np.where(smoothed, track.turn, 0)
    turning = bends[:-1] + bends[1:] + (kinks + np.roll(kinks, -1)) / (2 * len(bends[1:]))
    lengths = norm(track.chords)
    # Count straight parts as if they bent like a circle across the whole spline.
    return np.sqrt(lengths * (turning + 2 * lengths) / track.tolerance.clip(1e-9, 1))
