"""The control net that every shape shares: a profile of two cubics times four quarter circles.

The 62 points are the top pole, five rings of twelve from top to bottom, and the bottom pole. Each
ring starts on +X and runs counterclockwise seen from above.
"""

from math import sqrt

import numpy as np

from ..arrays import Floats

# The handle length that puts a cubic's midpoint on the unit circle; the paper calls it m.
KAPPA = 4 * (sqrt(2) - 1) / 3

_QUARTER = np.array([1, 1 + KAPPA * 1j, KAPPA + 1j])
CIRCLE = np.concatenate([_QUARTER * turn for turn in (1, 1j, -1, -1j)])  # as x + iy

TOP, BOTTOM = 0, 61
RINGS = np.arange(1, 61).reshape(5, 12)

_ROWS = np.vstack([np.full(12, TOP), RINGS, np.full(12, BOTTOM)])
# The four upper patches, then the four lower ones. In each, u runs down and v runs around.
PATCH_INDICES = np.array(
    [
        _ROWS[row : row + 4, np.arange(column, column + 4) % 12]
        for row in (0, 3)
        for column in (0, 3, 6, 9)
    ]
)


def revolve(profile: Floats, section: Floats = CIRCLE) -> Floats:
    """The control points (62, 3) of a profile (7, 2) of (r, z), from the top pole down."""
    points = np.zeros((BOTTOM + 1, 3))
    points[RINGS, :2] = profile[1:-1, :1, None] * np.column_stack(
        [np.real(section), np.imag(section)]
    )
    points[_ROWS, 2] = profile[:, 1:]
    return points
