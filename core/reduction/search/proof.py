"""The one proof that a cubic stays within the tolerance of what it replaces.

It bounds the Fréchet distance: `pairing` cuts the two curves into the same number of pieces, paired
in order, and `refinement` bounds the gap within each pair. So the bound holds in both directions
and along the whole curve.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...geometry.cubics import leaving_direction, to_power
from ...geometry.vectors import angle
from ..model.frames import NULL_STEPS
from ..model.ruler import Ruler
from ..model.spans import Spans
from ..model.track import UNSEEN_TURN, Track
from .drift import drift_of
from .pairing import PIECES, paired
from .proposal import Proposal
from .refinement import bounded

# Pieces at a time: the last rounds of a block have few left, and cost the same however large it is.
BLOCK = 16384


def prove(track: Track, proposal: Proposal, pace: Ruler, forced: bool = False) -> Spans:
    """The proposal as it will be stored, with a bound wherever one is in tolerance.

    Between marks, the cubic's parameter is taken to grow as `pace` does.
    `forced` lets radius and tilt change as they will.
    """
    pieces = np.cumsum(proposal.marks[-1] - proposal.marks[0] + PIECES)
    blocks = np.split(np.arange(len(pieces)), np.flatnonzero(np.diff(pieces // BLOCK)) + 1)
    return Spans.concatenate([_prove(track, proposal[block], pace, forced) for block in blocks])


def _prove(track: Track, proposal: Proposal, pace: Ruler, forced: bool) -> Spans:
    start, end = proposal.marks[0], proposal.marks[-1]
    cubics = track.rounded(_on_their_knots(track, proposal.cubics, start, end), start)
    pieces = paired(track, proposal, to_power(cubics), pace)
    deviation = bounded(track, pieces, ~_swings(track, cubics, start, end))
    drift = drift_of(track, start, end, pieces, np.isfinite(deviation) & (not forced))
    return Spans(start, end, cubics, np.where(drift <= 1, deviation, np.inf), drift)


def _on_their_knots(track: Track, cubics: Floats, start: Floats, end: Floats) -> Floats:
    """With every end that may not leave the curve put on it. A handle of no length goes along."""
    placed = cubics.copy()
    for positions, knot, handle in (start, 0, 1), (end, 3, 2):
        np.copyto(placed[knot], track.at(positions), where=~track.may_move(positions))
        np.copyto(placed[handle], placed[knot], where=(cubics[handle] == cubics[knot]).all(axis=0))
    return placed


def _swings(track: Track, cubics: Floats, start: Floats, end: Floats) -> Bools:
    """Whether each cubic turns the curve at a stiff knot."""
    swings = np.zeros(len(start), dtype=bool)
    for positions, side, way in (start, 1, 1), (end, 0, -1):
        knot = positions.astype(np.intp)
        if (is_stiff := track.stiff[knot] & (positions == knot)).any():
            direction = way * leaving_direction(cubics[::way], NULL_STEPS * track.step[knot])
            swings |= is_stiff & (angle(direction, track.tangents[side][:, knot]) > UNSEEN_TURN)
    return swings
