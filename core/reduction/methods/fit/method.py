"""FIT: as few cubics as we can find, with knots free to slide along the curve.

New knots lie on the curve and are smooth. Handles at corners and open ends may swing a little.
Where knots that stay in place do as well as sliding ones, they are preferred.
"""

from itertools import pairwise

import numpy as np

from ....arrays import Bools, Floats, Ints, expand
from ....geometry.cubics import is_plain
from ....geometry.vectors import TINY, angle, dot, norm
from ...model.keeping import Keeping
from ...model.progress import Progress
from ...model.ruler import Ruler
from ...model.spans import Spans
from ...model.track import Track
from ...rules.anchors import corners
from ...search.method import Method
from ...search.proof import prove
from ...search.proposal import Proposal
from ...search.sweep import sweep
from ..handles import cubics_through, normalized
from .minimax import fit_handles
from .tangents import KINK, Tangents

# A cubic's error has up to five lobes; this many samples see each one's peak.
SAMPLES = 24

# Knots slide only where the tolerance is this many float32 steps, so that rounding has room.
SLIDING_STEPS = 16

# Shares of the tolerance at which a fit is good enough: for a span that the search hopes to outdo,
# which needs only room for what the samples miss, and for one that is likely to be final.
PASSABLE, POLISHED = 0.85, 0.2
# Whatever the tolerance, an error above this share of a span's length is worth lessening.
SHAPELY = 0.008

# A symmetric cubic misses a V by 2/27 of its depth or more; a lopsided one, by about this share.
MISSED_DEPTH = 0.05

# How far a knot may be taken back towards the middle of its two spans.
_RETREATS = np.array([1 / 3, 2 / 3, 1])[:, None]


def _worth_sweeping(track: Track) -> tuple[Ints, Ints]:
    """The stretches, with those of a coarse polygon cut into their edges, which need no search.

    For a knot to go, some cubic has to pass the middles of two edges, and the V between them.
    """
    start, end = track.stretches()
    before, _ = track.neighbors
    arm = np.minimum(track.lengths, track.lengths[before]) / 2
    slack = track.tolerance + track.flatness
    is_deep = MISSED_DEPTH * arm * np.sin(track.turn) / 2 > np.maximum(slack, slack[before])
    shallow = np.cumsum(~is_deep)
    is_coarse = shallow[end - 1] == shallow[start]
    stretch, rank = expand(np.where(is_coarse, end - start, 1))
    start = start[stretch] + rank
    return start, np.where(is_coarse[stretch], start + 1, end[stretch])


def _balanced(method: "Fit", spans: Spans) -> Spans:
    """The spans, with the error shared out where a short, easy one follows a long, tight one."""
    ruler = method.ruler
    lengths = ruler.at(spans.end) - ruler.at(spans.start)
    joints = spans.start[1:]
    uneven = (spans.end[:-1] == joints) & ~np.isin(joints, method.track.stretches()[0])
    uneven &= (lengths[1:] < lengths[:-1]) & (2 * spans.deviation[1:] < spans.deviation[:-1])
    uneven[1:] &= ~uneven[:-1]
    left = np.flatnonzero(uneven)
    if not len(left):
        return spans

    knot = spans.end[left]
    tries = ruler.position(ruler.at(knot) - _RETREATS * (lengths[left] - lengths[left + 1]) / 2)
    tries = np.where(knot % 1 == 0, np.minimum(np.ceil(tries), knot), tries).ravel()
    start, end = np.tile([spans.start[left], spans.end[left + 1]], len(_RETREATS))
    method.enough[:] = POLISHED
    proposal, error = method.fitted(np.r_[start, tries], np.r_[tries, end])
    worst = np.where(proposal.hopeful, error, np.inf).reshape(2, len(_RETREATS), -1).max(axis=0)
    best = worst.argmin(axis=0) * len(left) + np.arange(len(left))
    pairs = prove(method.track, proposal[np.r_[best, best + len(tries)]], method.pace)
    deviation = pairs.deviation.reshape(2, -1).max(axis=0)
    gains = np.isfinite(worst.min(axis=0)) & (deviation < spans.deviation[left])
    spans[np.r_[left[gains], left[gains] + 1]] = pairs[np.tile(gains, 2)]
    return spans


def _groups(track: Track, spans: Spans, tangents: Tangents) -> Ints:
    """A number for each run of spans between unchanged knots. A run is kept or dropped whole."""
    first = spans.start.astype(np.intp)
    is_untouched = (spans.start == first) & ~tangents.is_turned(spans.start)
    opens = track.is_first[first] & (spans.start == first)
    group = np.cumsum(is_untouched | opens)
    # A loop's last group carries on into its first if the knot at its seam has changed.
    heads, tails = np.flatnonzero(opens), np.flatnonzero(np.roll(opens, -1))
    joined = np.arange(len(group) + 1)
    joined[group[tails]] = np.where(is_untouched[heads], group[tails], group[heads])
    return joined[group]


class Fit(Method):
    label = "Fit"
    description = "Leave as few knots as the tolerance allows"
    slides = True
    count_hint = "corners and ends stay"
    likely_length = 28.0

    @classmethod
    def search(cls, track: Track, options: Keeping, progress: Progress) -> Spans:
        method = cls(track, corners(track, options) & track.pinned)
        start, end = _worth_sweeping(track)
        slides = (track.tolerance > SLIDING_STEPS * track.step)[start] & (not options.keep_knots)
        spans = sweep(method, start, end, progress, slides)
        return _balanced(method, spans.gains(_groups(track, spans, method.tangents)))

    def __init__(self, track: Track, corners: Bools) -> None:
        super().__init__(track)
        self.tangents = Tangents(track, corners)
        self._effort = _effort(track, self.tangents.smoothed)
        self.ruler = Ruler(self._effort)
        self.enough = np.where(track.pinned | track.is_last, POLISHED, PASSABLE)

    def expected_spans(self) -> Floats:
        is_kink = (self.track.turn > KINK) & ~self.tangents.smoothed
        return np.minimum(1, self._effort.sum(axis=0) / self.likely_length + is_kink)

    def propose(self, start: Floats, end: Floats) -> Proposal:
        return self.fitted(start, end)[0]

    def fitted(self, start: Floats, end: Floats) -> tuple[Proposal, Floats]:
        """The proposal, and each cubic's largest error at the marks, as a share of the room."""
        track = self.track
        marks = self.ruler.spread(start, end, SAMPLES)
        # Kinks and the peaks of noise are at knots, so sample those where they are near.
        inner, knots = marks[1:-1], np.round(marks[1:-1])
        near = (2 * knots > marks[:-2] + inner) & (2 * knots < inner + marks[2:])
        marks[1:-1] = np.where(near, knots, inner)

        points = track.at(marks)
        samples, t, length = normalized(points)
        room = (track.tolerance - track.deviation)[marks[:-1].astype(np.intp)].min(axis=0)
        goal = np.maximum(room / length, TINY)
        enough = np.minimum(self.enough[np.ceil(end).astype(np.intp)], SHAPELY / goal)
        handles, t, error = fit_handles(
            samples, t, *self.tangents.of_spans(start, end), goal, enough
        )
        cubics = cubics_through(points, handles * length)
        return Proposal(cubics, marks, t, (error <= 1) & is_plain(cubics)), error

    def keep(self, start: Floats, end: Floats) -> Spans:
        """Where a knot's direction has changed, the part is fitted or has its handles turned."""
        spans = super().keep(start, end)
        turned = np.flatnonzero(self.tangents.is_turned(start) | self.tangents.is_turned(end))
        parts, refitted = spans[turned], self.attempt(start[turned], end[turned])
        spans[turned] = refitted
        rest = np.flatnonzero(~refitted.is_proved)
        if len(rest):
            spans[turned[rest]] = prove(
                self.track, self._with_handles_turned(parts[rest]), self.pace
            )
        return spans

    def _with_handles_turned(self, parts: Spans) -> Proposal:
        directions, _ = self.tangents.of_spans(parts.start, parts.end)
        cubics = parts.cubics.copy()
        polygon = sum(norm(leg) for leg in np.diff(cubics, axis=0))
        shortest = np.minimum(self.track.tolerance[parts.start.astype(np.intp)], polygon / 3)
        for knot, handle, direction in (0, 1, directions[0]), (3, 2, directions[1]):
            length = np.maximum(dot(cubics[handle] - cubics[knot], direction), shortest)
            cubics[handle] = cubics[knot] + length * direction
        t = np.linspace(0 * parts.start, 1, SAMPLES)
        return Proposal(
            cubics, parts.start + t * (parts.end - parts.start), t, np.ones(len(parts), dtype=bool)
        )


def _effort(track: Track, smoothed: Bools) -> Floats:
    """√(length × turning / tolerance) per chord: it grows as the edges a polyline would need."""
    chords, (reaching, leaving) = track.chords, track.tangents
    path = [leaving, *chords.swapaxes(0, 1), np.roll(reaching, -1, axis=-1)]
    bends = np.array([angle(*pair) for pair in pairwise(path)])
    bends[1:-1] /= 2
    kinks = np.where(smoothed, track.turn, 0)
    turning = bends[:-1] + bends[1:] + (kinks + np.roll(kinks, -1)) / (2 * len(bends[1:]))
    lengths = norm(chords)
    # Count straight parts as if they bent like a circle across the whole spline.
    return np.sqrt(lengths * (turning + 2 * lengths) / track.tolerance.clip(1e-9, 1))
