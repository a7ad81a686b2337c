"""The one proof that a cubic stays within the tolerance of what it replaces.

It bounds the Fréchet distance: `pairing` cuts the two curves into the same number of pieces, paired
in order, and `refinement` bounds the gap within each pair. So the bound holds in both directions
and along the whole curve.
"""

import numpy as np

from ..model.cubics import to_power
from ..model.ruler import Ruler
from ..model.spans import Spans
from ..model.track import Track
from .drift import drift_of
from .pairing import PIECES, paired
from .proposal import Proposal
from .refinement import bounded

# Pieces at a time: a few thousand stay in the processor's cache.
BLOCK = 4096


def prove(track: Track, proposal: Proposal, pace: Ruler, forced: bool = False) -> Spans:
    """The proposal, rounded as it will be stored, with a bound wherever one is in tolerance.

    Between marks, the cubic's parameter is taken to grow as `pace` does.
    `forced` lets radius and tilt change as they will.
    """
    pieces = np.cumsum(proposal.marks[-1] - proposal.marks[0] + PIECES)
    blocks = np.split(np.arange(len(pieces)), np.flatnonzero(np.diff(pieces // BLOCK)) + 1)
    return Spans.concatenate([_prove(track, proposal[block], pace, forced) for block in blocks])


def _prove(track: Track, proposal: Proposal, pace: Ruler, forced: bool) -> Spans:
    start, end = proposal.marks[0], proposal.marks[-1]
    cubics = track.rounded(proposal.cubics, start)
    pieces = paired(track, proposal, to_power(cubics), pace)
    drift = drift_of(track, start, end, pieces)
    return Spans(start, end, cubics, bounded(track, pieces, forced | (drift <= 1)), drift)
