"""Starting points for new curves: an arch of any degree, and exact conic arcs."""

from math import cos, sin, tau

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from . import checks
from .checks import Family
from .curve import QCurve

# Below this middle weight an arc's middle point is over ten radii away, and at 0 it is infinite.
MIN_ARC_WEIGHT = 0.1


def arch(degree: int, size: float = 2.0) -> Floats:
    """Control points (degree + 1, 3) evenly spaced on a half circle `size` wide, along X."""
    checks.check_degree(degree)
    angles = np.linspace(-np.pi / 2, np.pi / 2, degree + 1)
    return size / 2 * np.column_stack([np.sin(angles), np.cos(angles), 0 * angles]).round(15)


def elliptic_arc(radii: tuple[float, float], angle: float, q: float, family: Family) -> QCurve:
    """An arc about the origin that starts on +X and sweeps `angle`, short of a full turn.

    It is a quadratic, except near a half turn, which has no finite quadratic control polygon.
    """
    if not 0 < angle < tau:
        raise CurvesmithError("The angle must be above 0° and below 360°")
    weight = cos(angle / 2)
    rows = np.array(
        [[1, 0, 0, 1], [weight, sin(angle / 2), 0, weight], [cos(angle), sin(angle), 0, 1]]
    )
    if abs(weight) < MIN_ARC_WEIGHT:
        rows = np.array([[3, 0, 0], [1, 2, 0], [0, 2, 1], [0, 0, 3]]) / 3 @ rows
    points = rows[:, :3] / rows[:, 3:] * [*radii, 1]
    return QCurve.from_rational_bezier(points, q, rows[:, 3], family)


def conic_arch(width: float, height: float, weight: float, q: float, family: Family) -> QCurve:
    """An arch on the X axis with its top at `height`: a parabola at `weight` 1, then hyperbolas."""
    points = [(-width / 2, 0, 0), (0, height * (1 + weight) / weight, 0), (width / 2, 0, 0)]
    return QCurve.from_rational_bezier(points, q, [1, weight, 1], family)
