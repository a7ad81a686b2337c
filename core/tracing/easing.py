"""Easing the corners of a region that a fill or a bevel cannot take, by too little to see."""

import numpy as np

from ..arrays import Floats
from ..geometry import chains

# A bevel of a sharper corner than this would reach out more than eight times its depth.
SHARPEST_TURN = np.radians(166)
# Such a corner is cut off by this many gaps, but by no more than this share of a segment.
CUT, MOST_CUT = 10, 0.25


def eased(outlines: list[Floats], gap: float) -> list[Floats]:
    """With the knots at which they touch drawn back by `gap`, and with their spikes blunted."""
    knots = np.concatenate([outline[:-1:3] for outline in outlines]) @ (1, 1j)
    places, counts = np.unique(knots, return_counts=True)
    return [_blunted(_parted(outline, places[counts > 1], gap), CUT * gap) for outline in outlines]


def _parted(outline: Floats, touches: Floats, gap: float) -> Floats:
    points = outline[:-1] @ (1, 1j)
    at = 3 * np.flatnonzero(np.isin(points[::3], touches))
    rows = (at + np.c_[[-1, 0, 1]]) % len(points)
    inwards = np.exp(1j * np.angle(points[rows[::2]] - points[at])).sum(axis=0)
    moves = np.zeros_like(points)
    moves[at] = gap * np.exp(1j * np.angle(inwards)) * (abs(inwards) > 0.01)
    # Each handle moves by its share of both knots' moves, so that lines stay lines.
    moves = chains.through(np.append(moves[::3], moves[0]))
    return outline + chains.as_rows(moves)


def _blunted(outline: Floats, cut: float) -> Floats:
    is_sharp = chains.turns(outline) > SHARPEST_TURN
    if not is_sharp.any():
        return outline
    shares = np.minimum(cut / chains.lengths(outline), MOST_CUT)
    ends = zip(
        chains.cubics_of(outline), shares * is_sharp[:-1], shares * is_sharp[1:], strict=True
    )
    parts = [chains.between(cubic, first, 1 - last) for cubic, first, last in ends]
    rows = []
    for part, following, is_cut in zip(parts, parts[1:] + parts[:1], is_sharp[1:], strict=True):
        rows += [part[:3], chains.through(np.array([part[3], following[0]]))[: 3 * is_cut]]
    return np.vstack([*rows, parts[0][:1]])
