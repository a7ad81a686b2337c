"""The control net that every shape shares: a profile of n cubics times four quarter circles.

Each of the profile's 3n + 1 points sweeps a row: a ring of twelve control points, which starts on
+X and runs counterclockwise seen from above, or a pole if it is an end on the axis. Two cubics from
pole to pole give the paper's eight patches and 62 points, numbered from the top.
"""

from math import sqrt

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.chains import cubics_of

# The handle length that puts a cubic's midpoint on the unit circle; the paper calls it m.
KAPPA = 4 * (sqrt(2) - 1) / 3

_QUARTER = np.array([1, 1 + KAPPA * 1j, KAPPA + 1j])
CIRCLE = np.concatenate([_QUARTER * turn for turn in (1, 1j, -1, -1j)])  # as x + iy
QUARTERS = (np.arange(0, 12, 3)[:, None] + np.arange(4)) % 12  # the cubics of a ring

RINGS = np.arange(1, 61).reshape(5, 12)  # of eight patches


def sweep(profile: Floats, section: Floats = CIRCLE) -> Floats:
    """The rows (row, 12, xyz) of a profile of (r, z)."""
    rows = np.empty((len(profile), 12, 3))
    rows[..., :2] = profile[:, :1, None] * np.column_stack([np.real(section), np.imag(section)])
    rows[..., 2] = profile[:, 1:]
    return rows + 0.0  # adding zero turns −0.0 into 0.0


def circles(points: Floats, edges: int) -> Floats:
    """(points, edges + 1, xyz): the true circle that each (r, z) sweeps, to draw it."""
    r, z = points.T[..., None]
    angles = np.linspace(0, 2 * np.pi, edges + 1)
    return np.stack(np.broadcast_arrays(r * np.cos(angles), r * np.sin(angles), z), axis=-1)


def number(rows: Floats) -> Ints:
    """Which control point is at each place (row, 12). A loop's last row is its first."""
    is_new = np.ones(rows.shape[:2], dtype=bool)
    is_new[[0, -1], 1:] = np.ptp(rows[[0, -1]], axis=1).any(axis=1)[:, None]
    numbers = np.cumsum(is_new).reshape(is_new.shape) - 1
    if np.array_equal(rows[0], rows[-1]):
        numbers[-1] = numbers[0]
    return numbers


def gather(rows: Floats, numbers: Ints) -> Floats:
    """The distinct control points of `rows`."""
    points = np.empty((numbers.max() + 1, 3))
    points[numbers] = rows
    return points


def patch_indices(numbers: Ints) -> Ints:
    """A band of four patches for each cubic. In each, u runs along the profile and v around."""
    return cubics_of(numbers)[:, :, QUARTERS].swapaxes(1, 2).reshape(-1, 4, 4)


def revolve(profile: Floats, section: Floats = CIRCLE) -> Floats:
    """The control points of a profile of (r, z)."""
    rows = sweep(profile, section)
    return gather(rows, number(rows))


ROWS = np.vstack([np.full(12, 0), RINGS, np.full(12, 61)])
PATCH_INDICES = patch_indices(ROWS)
