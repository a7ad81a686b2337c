"""Many vectors at once, shaped (3, ...) or (2, ...).

Coordinates come first, so that numpy's inner loops run along the long axes. On small arrays the
calls cost more than the arithmetic, hence `np.array` for the slower `np.stack`. An index such as
`a[..., i]` lays that axis first in memory, which slows all that follows, hence `take`.
"""

import numpy as np

from ..arrays import Floats

# Keeps a division by a zero length finite, and is too small to change any other.
TINY = 1e-30


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("i...,i...->...", a, b)


def product(a: Floats, b: Floats) -> Floats:
    """Of many matrices, shaped (rows, columns, n). One `einsum` over all four axes is slower."""
    return np.array([np.einsum("kn,kjn->jn", row, b) for row in a])


def cross(a: Floats, b: Floats) -> Floats:
    return np.array([a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)])


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """The vectors scaled to length one; a zero vector stays zero."""
    return vectors / (norm(vectors) + TINY)


def angle(a: Floats, b: Floats) -> Floats:
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def share_along(points: Floats, edges: Floats) -> Floats:
    """Where each point is nearest to the line segment from the origin to its edge's end, 0 to 1."""
    return (dot(points, edges) / (dot(edges, edges) + TINY)).clip(0, 1)


def distance_to_edge(points: Floats, edges: Floats) -> Floats:
    """From each point to the line segment that runs from the origin to its edge's end."""
    return norm(points - edges * share_along(points, edges))
