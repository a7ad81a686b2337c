"""How far q can go before a curve leaves its control points behind."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from .checks import Family
from .curve import QCurve

# A curve is still at hand while it is at most this many times the size of its control polygon.
MAX_GROWTH = 3


def largest_tame_q(rows: Floats, family: Family, candidates: Sequence[float]) -> float:
    """The last of rising `candidates` up to which the curve on rows (x, y, z, weight) is at hand.

    The first is taken on trust: up to q = 1 a curve stays in its points' convex hull.
    """
    limit = candidates[0]
    t = np.linspace(0, 1, 4 * len(rows) + 1)
    for q in candidates[1:]:
        try:
            points = QCurve(rows[:, :3], q, rows[:, 3], family).evaluate(t)
        except CurvesmithError:
            break
        if np.ptp(points, axis=0).max() > MAX_GROWTH * np.ptp(rows[:, :3], axis=0).max():
            break
        limit = q
    return limit
