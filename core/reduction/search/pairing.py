"""The proof's first half: cutting a span and its cubic into pieces that are paired in order.

Nothing here has to be right for the proof to hold. Any pairing that runs through both curves from
start to end without turning back gives a true bound, and a poor one only a loose bound.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints, expand, offsets
from ...geometry.cubics import project
from ...geometry.vectors import TINY
from ..model.ruler import Ruler
from ..model.track import Track
from .proposal import Proposal

# A span starts as at least this many pieces.
PIECES = 12

# Points are paired to within this share of the tolerance, and of the spline's size.
PAIRING, FINE = 0.04, 1e-4


@dataclass(frozen=True)
class Pieces:
    """Every array has one entry per piece along its last axis, in order along the spans."""

    span: Ints
    at: Floats  # where it starts on the track; it stays within that segment
    old: Floats  # its control points
    power: Floats  # its span's cubic
    t0: Floats  # where its partner starts and ends on that cubic
    t1: Floats
    precision: Floats


def paired(track: Track, proposal: Proposal, power: Floats, pace: Ruler) -> Pieces:
    """Between marks, the cubic's parameter is taken to grow as `pace` does."""
    start, end = proposal.marks[0], proposal.marks[-1]
    span, a, b = _cut(track, start, end)
    first = np.searchsorted(span, np.arange(len(start)))
    old, power = track.between(a, b), power.take(span, axis=-1)

    precision = np.minimum(PAIRING * track.tolerance[start.astype(np.intp)], FINE)[span]
    t0 = project(power, old[0], _hinted(pace, proposal, span, a), precision)
    t0 = _in_order(t0.clip(0, 1), span)
    t0[first] = 0
    t1 = np.append(t0[1:], 1)
    t1[first - 1] = 1
    return Pieces(span, a, old, power, t0, t1, precision)


def _cut(track: Track, start: Floats, end: Floats) -> tuple[Ints, Floats, Floats]:
    """Pieces that each lie in one segment: their spans, and where they start and end."""
    span, rank = expand((np.ceil(end) - np.floor(start)).astype(np.intp))
    segment = np.floor(start)[span] + rank
    a, b = np.maximum(segment, start[span]), np.minimum(segment + 1, end[span])
    length = track.lengths[segment.astype(np.intp)] * (b - a)
    counts = 1 + (PIECES * length / (np.bincount(span, length)[span] + TINY)).astype(np.intp)
    whole, rank = expand(counts)
    cuts = a[whole] + (b - a)[whole] * rank / counts[whole]
    following = np.append(cuts[1:], 0)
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
