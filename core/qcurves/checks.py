"""The limits on a q-curve's input, and the checks that enforce them."""

from numbers import Integral
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError

Family = Literal["Q_BEZIER", "LUPAS"]

MAX_DEGREE = 63  # Blender's NURBS splines stop at order 64
MAX_Q = 1e4  # q to the power MAX_DEGREE still fits a double
MAX_COORDINATE = 1e18  # its square still fits float32
# Blender skips the division where the denominator is within 0.001 of 1, so keep it well above.
SMALLEST_WEIGHT = 2.0


def finite(values: ArrayLike, name: str) -> Floats:
    """A copy of `values` as floats, none of them infinite or NaN."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise CurvesmithError(f"{name} must be numeric, in rows of equal length") from None
    if not np.isfinite(array).all():
        raise CurvesmithError(f"{name} must be finite")
    return array


def number(value: float, name: str) -> float:
    array = finite(value, name)
    if array.ndim:
        raise CurvesmithError(f"{name} must be a single number")
    return float(array)


def parameters(t: ArrayLike) -> Floats:
    t = finite(t, "t")
    if ((t < 0) | (t > 1)).any():
        raise CurvesmithError("t must be between 0 and 1")
    return t


def check_degree(degree: int) -> None:
    if not isinstance(degree, Integral) or not 1 <= degree <= MAX_DEGREE:
        raise CurvesmithError(
            f"The degree must be from 1 to {MAX_DEGREE} (2 to {MAX_DEGREE + 1} control points)"
        )


def family_named(name: str) -> Family:
    """In any letter case."""
    if not (found := [each for each in get_args(Family) if each == str(name).upper()]):
        raise CurvesmithError(f"The family must be Q_BEZIER or LUPAS, not {name!r}")
    return found[0]


def family_q(family: Family, q: float) -> float:
    """`q` as a float, if `family` has a basis for it."""
    q = number(q, "q")
    if abs(q) > MAX_Q:
        raise CurvesmithError(f"q must be between {-MAX_Q:g} and {MAX_Q:g}")
    if family == "LUPAS" and q <= 0:
        raise CurvesmithError(f"A Lupaş curve needs q above 0, not {q:g}")
    return q


def control_points(points: ArrayLike, weights: ArrayLike | None) -> tuple[Floats, Floats]:
    """Points shaped (n + 1, 2 or 3) and weights shaped (n + 1,), which default to 1."""
    points = finite(points, "Control points")
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise CurvesmithError("Control points must be rows of 2 or 3 coordinates")
    check_degree(len(points) - 1)
    weights = np.ones(len(points)) if weights is None else finite(weights, "Weights")
    if weights.shape != (len(points),):
        raise CurvesmithError(f"{len(points)} control points need {len(points)} weights")
    return points, weights
