"""Approximating rational spans by cubic Bézier segments, within a proved tolerance.

Each span N/W gets the cubic C with its ends and end derivatives. Then N/W − C = (N − CW)/W is a
rational curve of degree n + 3 with positive weights, so its control points bound it. Spans whose
bound is too large are halved. The bound compares equal parameters, so it holds in both directions.
Knot reduction, which has a proved bound of its own, then thins the result.
"""

from math import comb

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..geometry import bezier
from ..reduction import reduce_knots

FINE_SHARE = 0.1  # of the tolerance, for the first step; knot reduction spends the rest
MAX_SEGMENTS = 20_000  # far more than any tolerance that float32 can keep asks for


def approximate(points: Floats, weights: Floats, tolerance: float) -> Floats:
    """A chain (3m + 1, dimension) within `tolerance` of the spans that `drawable_spans` gives."""
    fine = _halve_until_within(points, weights, FINE_SHARE * tolerance)
    return reduce_knots(fine, tolerance=(1 - FINE_SHARE) * tolerance).points


def _halve_until_within(points: Floats, weights: Floats, tolerance: float) -> Floats:
    # Control points run along axis 0 and spans along axis 1, as `bezier.split` wants them.
    spans = np.dstack([points * weights[..., None], weights]).swapaxes(0, 1)
    while spans.shape[1] <= MAX_SEGMENTS:
        cubics = _hermite(spans)
        too_far = _error_bounds(spans, cubics) > tolerance
        if not too_far.any():
            return np.vstack([*cubics[:3].swapaxes(0, 1), cubics[3, -1]])
        first, second = bezier.split(spans[:, too_far], 0.5)
        spans[:, too_far] = first
        spans = np.insert(spans, np.flatnonzero(too_far) + 1, second, axis=1)
    raise CurvesmithError("The tolerance is too small for a curve of this size")


def _hermite(spans: Floats) -> Floats:
    weights = spans[..., -1:]
    points = spans[..., :-1] / weights
    third = (len(spans) - 1) / 3
    leaving = third * weights[1] / weights[0] * (points[1] - points[0])
    arriving = third * weights[-2] / weights[-1] * (points[-1] - points[-2])
    return np.stack([points[0], points[0] + leaving, points[-1] - arriving, points[-1]])


def _error_bounds(spans: Floats, cubics: Floats) -> Floats:
    degree = len(spans) - 1
    spans = spans * np.array([float(comb(degree, i)) for i in range(degree + 1)])[:, None, None]
    # Multiplying Bernstein polynomials convolves their coefficients times their binomials.
    errors = np.zeros((degree + 4, *spans.shape[1:]))
    for j, point in enumerate(cubics):
        term = spans.copy()
        term[..., :-1] -= point * spans[..., -1:]
        errors[j : j + degree + 1] += comb(3, j) * term
    return np.hypot.reduce(errors[..., :-1] / errors[..., -1:], axis=-1).max(axis=0)
