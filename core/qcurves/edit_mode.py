"""A q-curve in Edit Mode: one NURBS span whose rows (x, y, z, weight) the user can change.

What is shown there is what comes back, wherever one span can show it.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints
from ..errors import CurvesmithError
from .checks import MAX_COORDINATE, SMALLEST_WEIGHT
from .curve import QCurve
from .edits import nurbs_points, storable

# Control points are near if they are within this many sizes of the box around those shown.
NEAR = 1.0


@dataclass(frozen=True)
class ReadBack:
    curve: QCurve
    sources: Ints  # each point's old index, or -1
    note: str = ""  # what had to change, for the user


def shown_rows(curve: QCurve) -> tuple[Floats, bool]:
    """The rows to edit, and whether their span is the curve. If not, they are its own points."""
    rows = nurbs_points(curve)
    if len(rows) == len(curve.points):
        return rows, True
    if curve.family == "LUPAS":
        with suppress(CurvesmithError):
            weights = curve.balanced_weights()
            if weights.min() > 0 and weights.max() / weights.min() < MAX_COORDINATE:
                weights *= SMALLEST_WEIGHT / weights.min()
                return np.column_stack([curve.points, weights]), True
    return np.column_stack([curve.points, curve.weights]), False


def previewed(curve: QCurve, edited: Floats) -> Floats:
    """`edited` with the weights that it will come back with: a Lupaş curve's depend on n."""
    if curve.family == "LUPAS" and len(edited) != len(curve.points) and shown_rows(curve)[1]:
        rows, is_exact = shown_rows(read_back(curve, edited).curve)
        if is_exact:
            return np.column_stack([edited[:, :3], rows[:, 3]])
    return edited


def read_back(curve: QCurve, edited: Floats) -> ReadBack:
    """The curve that `edited` stands for, at the same q if that has control points near it."""
    shown, is_exact = shown_rows(curve)
    sources = _sources(shown[:, :3], edited[:, :3])
    try:
        result = storable(_at_same_q(curve, shown, is_exact, edited, sources))
    except CurvesmithError:
        return _as_ordinary(curve.q, edited, sources, "cannot give the edited shape")
    if _stray(result.points, edited) > max(NEAR, 2 * _stray(curve.points, shown)):
        return _as_ordinary(curve.q, edited, sources, "would put the control points far away")
    if is_exact and (curve.family == "Q_BEZIER" or shown_rows(result)[1]):
        return ReadBack(result, sources)
    note = f"Edit Mode cannot show this curve at q = {curve.q:.4g}: it follows the edited points"
    return ReadBack(result, sources, note)


def _as_ordinary(q: float, edited: Floats, sources: Ints, reason: str) -> ReadBack:
    """The span itself, which is a curve of either family at q = 1."""
    note = f"q was set to 1 to keep the shape, as q = {q:.4g} {reason}"
    return ReadBack(QCurve(edited[:, :3], 1, edited[:, 3]), sources, note)


def _at_same_q(
    curve: QCurve, shown: Floats, is_exact: bool, edited: Floats, sources: Ints
) -> QCurve:
    points, weights = edited[:, :3], edited[:, 3]
    if is_exact and curve.family == "Q_BEZIER":  # shown by its Bernstein points
        uneven = weights if np.ptp(weights) else None
        return QCurve.from_rational_bezier(points, curve.q, uneven, curve.family)
    if is_exact:  # shown by its own points, which keep their weights
        change = weights / shown[:, 3].astype(np.float32) if len(edited) == len(shown) else 1
        weights = np.where(sources < 0, 1, curve.weights[sources] * change)
    return QCurve(points, curve.q, weights, curve.family)


def _stray(points: Floats, rows: Floats) -> float:
    """How far `points` get outside the box around `rows`, in sizes of that box."""
    low, high = rows[:, :3].min(axis=0), rows[:, :3].max(axis=0)
    outside = np.linalg.norm(points - np.clip(points, low, high), axis=1).max()
    return float(outside / (np.linalg.norm(high - low) or 1))


def _sources(shown: Floats, edited: Floats) -> Ints:
    """Match the rows in order, so that the moves are least; added rows get -1."""
    if len(edited) < len(shown):
        return _subsequence(shown, edited)
    sources = np.full(len(edited), -1)
    sources[_subsequence(edited, shown)] = np.arange(len(shown))
    return sources


def _subsequence(longer: Floats, shorter: Floats) -> Ints:
    """The rising indices of the rows of `longer` that are nearest to those of `shorter`."""
    costs = np.linalg.norm(shorter[:, None] - longer, axis=-1)
    for above, row in pairwise(costs):
        row += np.append(np.inf, np.minimum.accumulate(above)[:-1])
    picks = [len(longer)]
    for row in costs[::-1]:
        picks.append(int(row[: picks[-1]].argmin()))
    return np.array(picks[:0:-1])
