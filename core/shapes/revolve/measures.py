"""Measuring drawings, which are chains of (x, up)."""

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...geometry import chains
from ...geometry.vectors import distance_to_edge
from ..parameters import MAX_LENGTH

# These are parts of a drawing's size.
ROUNDING = 1e-6  # what single precision makes of equal numbers
NEAR = 0.01  # by how much a hand misses the axis, or the end of another stroke
_LOPSIDED = 0.04  # traced photographs of bottles differ from their mirror images by up to this

_PROBES = 300
_POINTS = 2000  # of the polyline that stands for a chain


def require_finite(chain: Floats) -> None:
    if len(chain) < 4 or not np.all(np.abs(chain) <= MAX_LENGTH):
        raise CurvesmithError(
            f"The profile needs two points or more, finite and within ±{MAX_LENGTH:g}"
        )


def box_of(chain: Floats) -> Floats:
    """(left, bottom) and (right, top)."""
    return np.transpose([chains.extent(values) for values in chain.T])


def size_of(chain: Floats) -> float:
    return float(np.ptp(box_of(chain), axis=0).max())


def polyline_of(chain: Floats) -> Floats:
    return chains.samples(chain, max(1, 3 * _POINTS // len(chain)))


def spread(chain: Floats) -> Floats:
    """Points at even distances along it."""
    points = polyline_of(chain)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    even = np.linspace(0, along[-1], _PROBES)
    return np.column_stack([np.interp(even, along, values) for values in points.T])


def headings(chain: Floats) -> Floats:
    """The unit vector in which each end points, from far enough back to ignore a wobble."""
    points = spread(chain)
    ways = points[[0, -1]] - points[[5, -6]]
    return ways / np.linalg.norm(ways, axis=1, keepdims=True).clip(min=np.finfo(float).tiny)


def distances(points: Floats, chain: Floats) -> Floats:
    """From each of a few points to the chain."""
    line = polyline_of(chain).T
    starts, edges = line[:, None, :-1], np.diff(line)[:, None]
    batches = np.array_split(points.T[..., None], 1 + len(points) * line.size // 10**6, axis=1)
    return np.concatenate([distance_to_edge(b - starts, edges).min(axis=1) for b in batches])


def asymmetries(chain: Floats, coordinate: int = 0, about: float | None = None) -> Floats:
    """How far its points are from its mirror image: left for right, or with 1, top for bottom."""
    mirrored = spread(chain)
    about = sum(chains.extent(chain[:, coordinate])) / 2 if about is None else about
    mirrored[:, coordinate] = 2 * about - mirrored[:, coordinate]
    return distances(mirrored, chain)


def is_symmetric(chain: Floats, coordinate: int = 0) -> bool:
    sides = np.ptp(box_of(chain), axis=0)
    limit = min(_LOPSIDED * sides.max(), sides.min() / 5)
    return bool(asymmetries(chain, coordinate).max() < limit)


def area_of(loop: Floats) -> float:
    x, up = polyline_of(loop).T
    return abs(float(np.sum((x[1:] + x[:-1]) * np.diff(up)))) / 2
