"""Between a q-curve and the single-precision NURBS points that an editor shows for it."""

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from .checks import MAX_COORDINATE, SMALLEST_WEIGHT
from .curve import QCurve
from .spline import QSpline

# Rounding to float32 has kept a shape if it moved it by less than this part of its size.
SHAPE_TOLERANCE = 1e-4
# What a few operations in float32 may leave, as a part of the largest coordinate.
ROUNDING = 8 * float(np.finfo(np.float32).eps)


def nurbs_points(curve: QCurve) -> Floats:
    """Rows (x, y, z, weight) of the curve's spans end to end; n + 1 of them for a single span."""
    points, weights = curve.to_rational_spans()
    if not np.allclose(weights, 1, rtol=1e-12, atol=0):
        weights = weights * SMALLEST_WEIGHT / weights.min()
    if max(np.abs(points).max(), weights.max() ** 0.5) > MAX_COORDINATE:
        raise CurvesmithError(
            "The curve is too large to draw: lower the degree or bring q nearer 1"
        )
    spans = np.dstack([points, weights])
    return np.vstack([*spans[:, :-1], spans[-1, -1]])


def storable(curve: QCurve) -> QCurve:
    """The curve in 3D and single precision, if it keeps its shape and can be drawn."""
    nurbs_points(curve)
    with np.errstate(over="ignore"):
        points, weights = curve.points.astype(np.float32), curve.weights.astype(np.float32)
    if np.isfinite(points).all() and np.allclose(weights, curve.weights, ROUNDING, atol=0):
        points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
        result = QCurve(points, float(np.float32(curve.q)), weights, curve.family)
        t = np.linspace(0, 1, 4 * curve.degree + 1)
        before = curve.evaluate(t)
        allowed = SHAPE_TOLERANCE * np.ptp(before, axis=0).max() + ROUNDING * np.abs(before).max()
        if np.abs(result.evaluate(t)[:, : before.shape[1]] - before).max() <= allowed:
            return result
    raise CurvesmithError(
        f"At q = {curve.q:g} and degree {curve.degree}, the control points or weights "
        "are too extreme to store without changing the shape: bring q nearer to 1"
    )


def transformed(curve: QCurve, edited: Floats) -> QCurve | None:
    """The curve under the affine map that takes its `nurbs_points` to `edited`, if there is one."""
    drawn = nurbs_points(curve)
    if drawn.shape != edited.shape or not np.allclose(drawn[:, 3], edited[:, 3], ROUNDING, atol=0):
        return None
    if np.array_equal(drawn.astype(np.float32), edited):
        return curve
    center, new_center = drawn[:, :3].mean(axis=0), edited[:, :3].mean(axis=0)
    before, after = drawn[:, :3] - center, edited[:, :3] - new_center
    matrix = np.linalg.lstsq(before, after, rcond=SHAPE_TOLERANCE)[0]
    # The rounding of where the points were is still in them, scaled along.
    reach = max(np.abs(edited[:, :3]).max(), np.abs(drawn[:, :3]).max() * np.abs(matrix).max())
    if np.abs(before @ matrix - after).max() > ROUNDING * reach:
        return None
    points = (curve.points - center) @ matrix + new_center
    return QCurve(points, curve.q, curve.weights, curve.family)


def bezier_chain(curve: QCurve | QSpline, tolerance: float, matrix: Floats) -> Floats:
    """Cubics that stay within `tolerance` of the curve in float32, once both are under `matrix`."""
    scale = float(np.linalg.norm(matrix, ord=2)) or 1.0
    rounding = ROUNDING * np.abs(curve.to_rational_spans()[0]).max()
    if tolerance <= 2 * rounding * scale:
        raise CurvesmithError(
            f"The tolerance must be above {2 * rounding * scale:.2g} at this size"
        )
    return curve.to_cubics(tolerance / scale - rounding)


def with_point_after(rows: Floats, index: int) -> Floats:
    """Rows (x, y, z, weight) with a new one halfway to the next, or continuing the last leg."""
    if index + 1 < len(rows):
        new = (rows[index] + rows[index + 1]) / 2
    else:
        new = np.append(2 * rows[-1, :3] - rows[-2, :3], rows[-1, 3])
    return np.insert(rows, index + 1, new, axis=0)


def resampled(values: Floats, count: int, start: float = 0, end: float = 1) -> Floats:
    """`count` rows evenly from `start` to `end` of those given, which lie evenly on [0, 1]."""
    new, old = np.linspace(start, end, count), np.linspace(0, 1, len(values))
    return np.apply_along_axis(lambda column: np.interp(new, old, column), 0, values)
