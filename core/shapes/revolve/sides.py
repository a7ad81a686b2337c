"""The part of a drawing beside its axis, x = 0, and which of its ends were meant to be on it.

An end that stops short is not moved. A flat cap closes the gap, so all that was drawn stays.
"""

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...geometry import chains
from ...geometry.chains import cubics_of
from .lathe import CROSSES_AXIS
from .measures import NEAR, ROUNDING, headings, size_of
from .notes import Note

_MISSED = 0.05  # of the size: how far before or past the axis an end that heads for it may stop


def without_overshoot(chain: Floats) -> tuple[Floats, list[Note]]:
    """Ends that were drawn a little past x = 0 are cut off there."""
    size = size_of(chain)
    for across in () if chains.is_loop(chain) else (chain[:, 0], -chain[:, 0]):
        low, high = chains.extent(across)
        if NEAR * size < -low < min(_MISSED * size, high / 5):
            parts = chains.parts_above(chain, across, 0)
            if len(parts) == 1:
                return parts[0], [_overshoot(low)]
    return chain, []


def _overshoot(low: float) -> Note:
    return Note("Cut off {} beyond the axis", -low)


def right_side(chain: Floats) -> Floats:
    """What is right of the axis. A side that was drawn along the axis sweeps nothing."""
    touching = ROUNDING * size_of(chain)
    parts = chains.parts_above(chain, chain[:, 0], touching)
    widest = max((part[:, 0].max() for part in parts), default=0)
    parts = [part for part in parts if part[:, 0].max() > NEAR * widest]
    if len(parts) != 1:
        raise CurvesmithError(
            "The profile meets its axis between its ends"
            if parts
            else "The profile lies on its axis"
        )
    part = parts[0]
    # A cut right beside a knot is made at the knot, which may be a little further off.
    is_cut = ~(part[[0, -1], None] == chain[[0, -1]]).all(axis=2).any(axis=1) | (
        chains.is_loop(chain) and not chains.is_loop(part)
    )
    part[[0, -1], 0] *= ~is_cut & (part[[0, -1], 0] > 2 * touching)
    return part


def drawn_side(chain: Floats, closes: bool) -> tuple[Floats, list[Note]]:
    """The profile of a drawing that shows one side. If it `closes`, near misses of the axis do."""
    size, (low, radius), notes = size_of(chain), chains.extent(chain[:, 0]), []
    if low < -NEAR * size:
        raise CurvesmithError(CROSSES_AXIS)
    if low < -ROUNDING * size:
        notes.append(_overshoot(low))
    if not closes:
        return right_side(chain), notes
    chain, moved = _with_side_on_axis(chain, min(NEAR * size / 10, radius / 20), ROUNDING * size)
    chain, gap = _capped(right_side(chain), size, radius)
    if (gap := max(gap, moved)) > ROUNDING * size:
        notes.append(Note("Closed a gap of {} to the axis (the axis Origin keeps it)", gap))
    return chain, notes


def _with_side_on_axis(chain: Floats, reach: float, rounding: float) -> tuple[Floats, float]:
    """A loop's side that wavers along the axis is put on it. A ruled one is a narrow bore."""
    x, up = cubics_of(chain).transpose(2, 0, 1)
    is_along = np.abs(x).max(axis=1) < reach
    is_ruled = (np.ptp(x, axis=1) <= rounding) & (np.ptp(up, axis=1) > reach)
    if not chains.is_loop(chain) or not is_along.any() or (is_along & is_ruled).any():
        return chain, 0
    chain = chain.copy()
    chain[3 * np.flatnonzero(is_along)[:, None] + np.arange(4), 0] = 0
    chain[[0, -1], 0] = chain[[0, -1], 0].min()
    return chain, float(np.abs(x[is_along]).max())


def _capped(chain: Floats, size: float, radius: float) -> tuple[Floats, float]:
    """Ends very near the axis are capped, and so are near ones that head for it.

    A narrow neck stays open. So do two ends at the very same radius, which no hand draws.
    """
    gaps, (across, up) = chain[[0, -1], 0], headings(chain).T
    if np.ptp(gaps) <= ROUNDING * size:
        return chain, 0
    reach = np.where(
        -across > np.abs(up), min(_MISSED * size, radius / 5), min(NEAR * size, radius / 20)
    )
    gaps = gaps * (gaps < reach)
    for gap in gaps[::-1]:
        if gap:
            chain = np.vstack([chain, np.linspace(chain[-1], (0, chain[-1, 1]), 4)[1:]])
        chain = chain[::-1]
    return chain, float(gaps.max())
