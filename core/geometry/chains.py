"""Chains of cubics, held as rows of knot, handle, handle, knot: measuring and cutting them.

A place on a chain is a cubic's index plus the parameter on it.
"""

from itertools import pairwise
from math import ceil, floor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError
from .bezier import bernstein, split
from .cubics import TO_POWER

# Blender's float32 ends here, and squares of larger numbers would soon overflow.
LARGEST = 1e38
_NOT_FINITE = f"The points must be finite numbers, no larger than {LARGEST:g}"
# A cut this close to a knot is made at the knot, and leaves no sliver.
_SLIVER = 1e-4
_DERIVATIVE = TO_POWER[:0:-1] * np.c_[3:0:-1] / 3  # a third of it, from t² down


def checked_chain(points: Any, closed: bool = False) -> Floats:
    """A caller's chain as an array, which is single precision only if it was."""
    try:
        is_single = getattr(points, "dtype", None) == np.float32
        chain = np.array(points, dtype=np.float32 if is_single else float)
    except (TypeError, ValueError) as error:
        raise CurvesmithError("The points must be rows of 2 or 3 numbers") from error
    if chain.ndim != 2 or chain.shape[1] not in (2, 3) or len(chain) % 3 != 1 or len(chain) < 4:
        raise CurvesmithError(
            f"The points must be 3n + 1 rows (4, 7, 10, …) of 2 or 3 numbers, not {chain.shape}"
        )
    if not (abs(chain) <= LARGEST).all():
        raise CurvesmithError(_NOT_FINITE)
    if closed and abs(chain[0] - chain[-1]).max() > 1e-9 * np.ptp(chain, axis=0).max():
        raise CurvesmithError("A closed spline must end on its first knot")
    return chain


def polyline(points: ArrayLike, closed: bool = False) -> Floats:
    """The chain of straight segments through 2D or 3D points, and back to the first if `closed`.

    >>> polyline([(0, 0), (3, 0)]).tolist()
    [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 0.0]]
    """
    try:
        corners = np.array(points, dtype=float)
    except (TypeError, ValueError):
        corners = np.zeros((0, 0))
    if corners.ndim != 2 or corners.shape[1] not in (2, 3) or len(corners) < 2:
        raise CurvesmithError("A polyline needs two or more points, as rows of 2 or 3 numbers")
    if not (abs(corners) <= LARGEST).all():
        raise CurvesmithError(_NOT_FINITE)
    return through(np.vstack([corners, corners[: int(closed and not is_loop(corners))]]))


def cubics_of(chain: Floats) -> Floats:
    """(3n + 1, ...) as (n, 4, ...)."""
    return chain[np.arange(0, len(chain) - 1, 3)[:, None] + np.arange(4)]


def samples(chain: Floats, steps: int) -> Floats:
    """`steps` points on each cubic, and the last knot."""
    points = bernstein(3, np.arange(steps) / steps) @ cubics_of(chain)
    return np.vstack([points.reshape(-1, chain.shape[1]), chain[-1:]])


def lengths(chain: Floats) -> Floats:
    """Of each cubic, roughly."""
    return np.linalg.norm(np.diff(samples(chain, 8), axis=0), axis=1).reshape(-1, 8).sum(axis=1)


def area_of(loop: Floats) -> float:
    """Roughly; positive if it runs counterclockwise."""
    x, y = samples(loop - loop[0], 4).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def extent(values: Floats) -> tuple[float, float]:
    """The least and the greatest value that a chain of numbers takes."""
    cubics = cubics_of(values)
    a, b, c = _DERIVATIVE @ cubics.T
    q = -(b + np.copysign(np.sqrt(np.maximum(b * b - 4 * a * c, 0)), b)) / 2
    with np.errstate(all="ignore"):
        turns = np.clip(np.nan_to_num(np.column_stack([q / a, c / q])), 0, 1)
    found = np.append(bernstein(3, turns) @ cubics[..., None], values[::3])
    return float(found.min()), float(found.max())


def runs_above(values: Floats, level: float) -> list[tuple[float, float]]:
    """From which place to which a chain of numbers is above `level`."""
    cubics = cubics_of(values - level)
    places = set(map(float, range(len(cubics) + 1)))
    for index in np.flatnonzero((cubics.min(axis=1) < 0) & (cubics.max(axis=1) > 0)).tolist():
        powers = TO_POWER[::-1] @ cubics[index]
        roots = np.roots(np.where(abs(powers) > 1e-12 * abs(powers).max(), powers, 0))
        places.update(index + t.real for t in roots if not t.imag and _is_inside(t.real))
    runs: list[tuple[float, float]] = []
    for start, end in pairwise(sorted(places)):
        if bernstein(3, (start + end) / 2 % 1) @ cubics[floor(start)] > 0:
            runs.append((runs.pop()[0] if runs and runs[-1][1] == start else start, end))
    return runs


def parts_above(chain: Floats, values: Floats, level: float) -> list[Floats]:
    """The parts of `chain` where `values` are above `level`. A loop's seam does not end one."""
    runs = runs_above(values, level)
    parts = [between(chain, *run) for run in runs]
    if is_loop(chain) and len(runs) > 1 and (runs[0][0], runs[-1][1]) == (0, len(chain) // 3):
        parts[0] = np.concatenate([parts.pop(), parts[0][1:]])
    return parts


def between(chain: Floats, start: float, end: float) -> Floats:
    first, last = floor(start), ceil(end) - 1
    part = chain[3 * first : 3 * last + 4].copy()
    part[-4:] = split(part[-4:], end - last)[0]
    part[:4] = split(part[:4], (start - first) / min(end - first, 1))[1]
    return part


def through(corners: Floats) -> Floats:
    """The chain of straight cubics through `corners`."""
    steps = np.diff(corners, axis=0)
    thirds = np.stack([corners[:-1] + steps * third / 3 for third in range(3)], axis=1)
    return np.concatenate([thirds.reshape(-1, *corners.shape[1:]), corners[-1:]])


def as_rows(points: Floats) -> Floats:
    """Complex numbers as rows of two coordinates."""
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def is_loop(chain: Floats) -> bool:
    return np.array_equal(chain[0], chain[-1])


def turns(chain: Floats) -> Floats:
    """The angle at each knot of a flat chain; at an open end, π."""
    cubics = cubics_of(chain[:, 0] + 1j * chain[:, 1])
    # The later terms give a direction to a handle of no length.
    fading = np.array([1, 1e-5, 1e-10])
    leaving = (cubics[:, 1:] - cubics[:, :1]) @ fading
    arriving = (cubics[:, 3:] - cubics[:, 2::-1]) @ fading
    angles = np.abs(np.angle(leaving * np.roll(arriving, 1).conj()))
    angles[0] = angles[0] if is_loop(chain) else np.pi
    return np.append(angles, angles[0])


def _is_inside(t: float) -> bool:
    return _SLIVER < t < 1 - _SLIVER
