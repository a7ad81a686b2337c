"""An independent measure of knot reduction, by dense sampling. It shares no code with core.

A chain is a (3n + 1, 3) array: knot, handle, handle, knot, and so on.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

Array = NDArray[np.float64]

# The measure's own error, as a share of the tolerance.
ALLOWANCE = 0.01
RECHECKED = 16


def segments(chain: Array) -> Array:
    """(segments, 4, 3)."""
    return np.stack([chain[0:-1:3], chain[1::3], chain[2::3], chain[3::3]], axis=1).astype(float)


def as_chain(points: Array) -> Array:
    """The chain of straight segments through these points, in the plane or in space."""
    p = np.pad(np.asarray(points, dtype=float), [(0, 0), (0, 3 - len(points[0]))])
    thirds = np.stack([p[:-1], (2 * p[:-1] + p[1:]) / 3, (p[:-1] + 2 * p[1:]) / 3], axis=1)
    return np.vstack([thirds.reshape(-1, 3), p[-1:]])


def polyline(chain: Array, tolerance: float) -> Array:
    """Points on the chain, no more than `tolerance` apart, whose edges follow it closely."""
    cubics = segments(chain)
    bend = np.linalg.norm(np.diff(cubics, 2, axis=1), axis=2).max(axis=1)
    speed = 3 * np.linalg.norm(np.diff(cubics, axis=1), axis=2).max(axis=1)
    counts = np.maximum(np.sqrt(0.75 * bend / (tolerance / 250)), speed / tolerance)
    counts = np.ceil(counts).clip(1, 20_000).astype(int)
    owner = np.repeat(np.arange(len(cubics)), counts)
    t = (np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)) / counts[owner]
    basis = np.stack([(1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t**2, t**3], axis=1)
    return np.vstack([np.einsum("ik,ikd->id", basis, cubics[owner]), chain[-1:]])


def distance(a: Array, b: Array, tolerance: float) -> float:
    """The two-sided Hausdorff distance, good to `ALLOWANCE` of the tolerance."""
    line_a, line_b = polyline(a, tolerance), polyline(b, tolerance)
    return max(_furthest(line_a, line_b), _furthest(line_b, line_a))


def _furthest(points: Array, line: Array) -> float:
    near = np.asarray(KDTree(line).query(points, k=min(8, len(line)))[1])
    gaps = _gaps(points, line, np.concatenate([near - 1, near], axis=1).clip(0, len(line) - 2))
    # A crowd of vertices can hide the nearest edge, so the furthest points try them all.
    for index in np.argsort(gaps)[-RECHECKED:]:
        gaps[index] = _gaps(points[[index]], line, np.arange(len(line) - 1)[None])[0]
    return float(gaps.max())


def _gaps(points: Array, line: Array, first: NDArray[np.intp]) -> Array:
    """From each point to the nearest of the edges that start at its row of `first`."""
    edge, offset = line[first + 1] - line[first], points[:, None] - line[first]
    along = (offset * edge).sum(axis=2) / np.maximum((edge * edge).sum(axis=2), 1e-300)
    return np.linalg.norm(offset - along.clip(0, 1)[..., None] * edge, axis=2).min(axis=1)
