"""Blender's NURBS splines as chains of cubics.

Up to order 4, with equal weights, a span is a cubic already. Any other is cut into more and more
cubics, each with the span's own ends and tangents, until single precision can hardly tell.
"""

import numpy as np

from ..arrays import Floats
from ..geometry.bezier import bernstein

# Cutting stops when the cubics are within this share of the spline's size, or at this many a span.
CLOSE, MOST_PIECES = 2e-6, 64
_PROBES = np.linspace(0, 1, 9)[1:-1]


def knot_vector(count: int, order: int, closed: bool, endpoint: bool, bezier: bool) -> Floats:
    """Blender's knots, for `count` points and, if closed, the first `order - 1` of them again."""
    repeats = order - 1 if bezier else 1
    head = order - closed if endpoint else min(2, repeats)
    tail = 2 * order - 1 if closed else order * endpoint
    total = count + order + (order - 1) * closed
    place = np.arange(total - tail + 1) - (endpoint and closed)
    knots = np.where(place < head, np.minimum(place, 0), 1 + (place - head) // repeats)
    # The last knots are spaced like the first.
    return np.cumsum([0.0, *np.resize(np.diff(knots), total - 1)])


def to_cubics(
    values: Floats, weights: Floats, closed: bool, order: int, endpoint: bool, bezier: bool
) -> tuple[Floats, float]:
    """(cubics, 4, columns) for (points, columns), and how far the first three columns are off."""
    knots = knot_vector(len(values), order, closed, endpoint, bezier)
    weighted = np.hstack([values, np.ones((len(values), 1))]) * weights[:, None]
    spans = _spans(np.vstack([weighted, weighted[: (order - 1) * closed]]), knots, order - 1)
    close, pieces = CLOSE * np.linalg.norm(np.ptp(values[:, :3], axis=0)), 1
    while True:
        points, tangents = _evaluate(spans, np.linspace(0, 1, pieces + 1))
        tangents /= 3 * pieces
        start, end = points[:, :-1], points[:, 1:]
        cubics = np.stack([start, start + tangents[:, :-1], end - tangents[:, 1:], end], axis=2)
        true, _ = _evaluate(spans, ((np.arange(pieces)[:, None] + _PROBES) / pieces).ravel())
        gaps = (bernstein(3, _PROBES) @ cubics).reshape(true.shape) - true
        error = float(np.linalg.norm(gaps[..., :3], axis=-1).max())
        if error <= close or pieces >= MOST_PIECES:
            return cubics.reshape(-1, 4, values.shape[1]), error
        pieces *= 2


def _spans(points: Floats, knots: Floats, degree: int) -> Floats:
    """(spans, degree + 1, columns): each span's Bézier points, as blossoms of its two ends."""
    span = degree + np.flatnonzero(np.diff(knots[degree : len(points) + 1]))
    window = span[:, None] + np.arange(-degree, 1)
    # (spans, Bézier point, de Boor point, columns)
    level = np.repeat(points[window][:, None], degree + 1, axis=1)
    for step in range(1, degree + 1):
        t = knots[span[:, None] + (np.arange(degree + 1) >= step)][..., None]
        low, high = knots[window[:, None, step:]], knots[window[:, None, step:] + degree + 1 - step]
        share = ((t - low) / (high - low))[..., None]
        level = (1 - share) * level[:, :, :-1] + share * level[:, :, 1:]
    return level[:, :, 0]


def _evaluate(spans: Floats, t: Floats) -> tuple[Floats, Floats]:
    """Points and derivatives of rational spans, whose last column is the weight."""
    degree = spans.shape[1] - 1
    weighted = bernstein(degree, t) @ spans
    slope = degree * bernstein(degree - 1, t) @ np.diff(spans, axis=1)
    points = weighted[..., :-1] / weighted[..., -1:]
    return points, (slope[..., :-1] - points * slope[..., -1:]) / weighted[..., -1:]
