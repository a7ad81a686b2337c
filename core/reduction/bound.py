"""The one proof that a cubic stays within the tolerance of what it replaces.

It bounds the Fréchet distance: the two curves are cut into the same number of pieces, paired in
order, so the bound holds in both directions and along the whole curve. Two paired pieces are
cubics, and so is their difference, which lies in the hull of its control points: they are no
further apart than their furthest pair of control points. Nearly straight pieces have a second
bound, through their chords, that does not depend on how fast each is run through. Pieces are
halved until the bound is close to the largest gap seen. A poor pairing can only loosen the bound.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Bools, Floats, Ints, expand, offsets
from ..bezier import split
from .cubics import TINY, flatness, norm, part, project, to_power
from .ruler import Ruler
from .spans import Spans
from .track import Track

# A span starts as at least this many pieces; each halving then quarters the bound's slack.
PIECES = 12
HALVINGS = 9
BLOCK = 4096

# Points are paired to within this share of the tolerance, and of the spline's size.
PAIRING, FINE = 0.04, 1e-4

# The bound is refined until it is within this factor of a gap that really occurs.
TIGHTNESS = 1.03

# Blender's Ease departs from a straight blend by up to √3/18 of the change along a segment,
# and B-Spline and Cardinal also by up to a sixth of the change along the segments beside it.
EASING, SPILL = 0.1, 1 / 6


@dataclass(frozen=True)
class Proposal:
    """Cubics for spans of a track, with a hint of how the two pair up."""

    cubics: Floats
    marks: Floats  # (samples, spans): positions on the track, from each span's start to its end
    t: Floats  # (samples, spans): the cubic's parameter at each mark
    hopeful: Bools  # whether the cubic is worth a proof

    def __getitem__(self, index: Ints) -> Self:
        return type(self)(*(array[..., index] for array in vars(self).values()))

    def only_if(self, condition: Bools) -> Self:
        return replace(self, hopeful=self.hopeful & condition)


def prove(track: Track, proposal: Proposal, pace: Ruler, forced: bool = False) -> Spans:
    """The proposal, rounded as it will be stored, with a bound wherever one is in tolerance.

    Between marks, the cubic's parameter is taken to grow as `pace` does.
    `forced` lets radius and tilt change as they will.
    """
    # A few thousand pieces at a time stay in the processor's cache.
    pieces = np.cumsum(proposal.marks[-1] - proposal.marks[0] + PIECES)
    blocks = np.split(np.arange(len(pieces)), np.flatnonzero(np.diff(pieces // BLOCK)) + 1)
    return Spans.concatenate([_prove(track, proposal[block], pace, forced) for block in blocks])


def _prove(track: Track, proposal: Proposal, pace: Ruler, forced: bool) -> Spans:
    start, end = proposal.marks[0], proposal.marks[-1]
    cubics = track.rounded(proposal.cubics, start)
    span, a, b = _cut(track, start, end)
    first, segment = np.searchsorted(span, np.arange(len(start))), a.astype(np.intp)
    old, power = track.between(a, b), to_power(cubics).take(span, axis=-1)

    precision = np.minimum(PAIRING * track.tolerance[segment[first]], FINE)
    t0 = project(power, old[0], _hinted(pace, proposal, span, a), precision[span])
    t0 = _in_order(t0.clip(0, 1), span)
    t0[first] = 0
    t1 = np.roll(t0, -1)
    t1[first - 1] = 1

    drift = np.maximum.reduceat(_drift(track, start, end, span, a, t0), first)
    deviation = np.where(forced | (drift <= 1), 0, np.inf)
    seen = np.zeros(len(start))
    for halvings_left in range(HALVINGS, -1, -1):
        at_ends, bound = (
            _gaps(old, part(power, t0, t1), track.flatness[segment]) + track.deviation[segment]
        )
        np.maximum.at(seen, span, at_ends)
        tolerance = track.tolerance[segment]
        aim = np.minimum(tolerance, TIGHTNESS * seen[span] + 2 * track.step[segment])
        settled = bound <= (aim if halvings_left else tolerance)
        np.maximum.at(deviation, span[settled], bound[settled])
        deviation[span[~(at_ends <= tolerance if halvings_left else settled)]] = np.inf

        rest = np.flatnonzero(~settled & np.isfinite(deviation[span]))
        if not len(rest):
            break
        state = span, segment, old, power, t0, t1
        span, segment, old, power, t0, t1 = (array.take(rest, axis=-1) for array in state)
        early, late = split(old, 0.5)
        t = project(power, late[0], (t0 + t1) / 2, precision[span]).clip(t0, t1)
        halves = (span, span), (segment, segment), (early, late), (power, power), (t0, t), (t, t1)
        span, segment, old, power, t0, t1 = (np.concatenate(pair, axis=-1) for pair in halves)
    return Spans(start, end, cubics, deviation, drift)


def _gaps(old: Floats, new: Floats, segment_flatness: Floats) -> Floats:
    """For paired pieces: the larger gap between their ends, and a bound on all their gaps."""
    gaps = norm((old - new).swapaxes(0, 1))
    at_ends, bound = np.maximum(gaps[0], gaps[3]), gaps.max(axis=0)
    if len(flat := np.flatnonzero(segment_flatness < bound - at_ends)):
        by_chords = at_ends[flat] + flatness(old.take(flat, -1)) + flatness(new.take(flat, -1))
        bound[flat] = np.minimum(bound[flat], by_chords)
    return np.stack([at_ends, bound])


def _cut(track: Track, start: Floats, end: Floats) -> tuple[Ints, Floats, Floats]:
    """Pieces that each lie in one segment: their spans, and where they start and end."""
    span, rank = expand((np.ceil(end) - np.floor(start)).astype(np.intp))
    segment = np.floor(start)[span] + rank
    a, b = np.maximum(segment, start[span]), np.minimum(segment + 1, end[span])
    length = track.length.at(b) - track.length.at(a)
    counts = 1 + (PIECES * length / (np.bincount(span, length)[span] + TINY)).astype(np.intp)
    whole, rank = expand(counts)
    cuts = a[whole] + (b - a)[whole] * rank / counts[whole]
    following = np.roll(cuts, -1)
    following[offsets(counts)[1:] - 1] = b
    return span[whole], cuts, following


def _hinted(pace: Ruler, proposal: Proposal, span: Ints, positions: Floats) -> Floats:
    """The proposal's parameters, interpolated at positions."""
    marks = pace.at(proposal.marks)
    origin, total = marks[0], marks[-1] - marks[0] + TINY
    known = (marks - origin) / total + 2 * np.arange(len(origin))
    wanted = (pace.at(positions) - origin[span]) / total[span] + 2 * span
    return np.interp(wanted, known.T.ravel(), proposal.t.T.ravel())


def _in_order(t: Floats, span: Ints) -> Floats:
    """The nearest parameters that never fall within a span."""
    lifted = t + 2 * span
    highest, lowest = np.maximum.accumulate(lifted), np.minimum.accumulate(lifted[::-1])[::-1]
    return (highest + lowest) / 2 - 2 * span


def _drift(track: Track, start: Floats, end: Floats, span: Ints, at: Floats, t: Floats) -> Floats:
    """How much radius or tilt changes at each cut, in units that just show."""
    if not track.looks_vary:
        return np.zeros(len(span))
    first, last = track.blend(track.looks, start), track.blend(track.looks, end)
    drift = abs(first[:, span] + (last - first)[:, span] * t - track.blend(track.looks, at))

    before, after = track.neighbors
    opening, closing = start.astype(np.intp), np.ceil(end).astype(np.intp)
    beside = np.maximum(
        track.look_changes[:, before[opening]], track.look_changes[:, after[closing]]
    )
    easing = EASING * abs(last - first) + SPILL * beside
    drift += (easing * track.frames.splines.eased[track.spline[opening]].T)[:, span]
    return drift.max(axis=0) + track.drift[at.astype(np.intp)]
