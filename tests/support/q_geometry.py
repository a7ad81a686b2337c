"""Dense samples of q-curves, and distances between polylines."""

import numpy as np
from scipy.spatial import KDTree

from curvesmith.core.qcurves import QCurve


def dense(curve, count=4000):
    """Points along the whole curve, however unevenly its parameter runs."""
    if curve.family == "Q_BEZIER":
        return curve.evaluate(np.linspace(0, 1, count))
    # Doubles cannot get near enough to t = 1, so each half is walked from its own end, evenly in
    # log(t / (1 − t)). q and 1/q draw one shape, whose middle is at odds of q^((1 − n)/2).
    q = max(curve.q, 1 / curve.q)
    middle = (1 - curve.degree) / 2 * np.log(q)
    t = 1 / (1 + np.exp(-np.linspace(2 * middle - 16, middle, count // 2)))
    first, second = (
        QCurve(curve.points[::step], q, curve.weights[::step], "LUPAS").evaluate(t)
        for step in (1, -1)
    )
    return np.vstack([first, second[-2::-1]])


def distance_to_polyline(points, polyline):
    """The largest distance from one of `points` to the polyline."""
    starts, legs = polyline[:-1], np.diff(polyline, axis=0)
    _, near = KDTree(starts + legs / 2).query(points, k=list(range(1, min(len(legs), 96) + 1)))
    offsets, legs = points[:, None] - starts[near], legs[near]
    along = (offsets * legs).sum(-1) / np.maximum((legs**2).sum(-1), 1e-300)
    gaps = offsets - np.clip(along, 0, 1)[..., None] * legs
    return np.linalg.norm(gaps, axis=-1).min(axis=1).max()


def hausdorff(first, second):
    return max(distance_to_polyline(first, second), distance_to_polyline(second, first))


def chain_points(chain, count=200):
    """Points along a chain of cubic Bézier segments."""
    t = np.linspace(0, 1, count)[:, None, None]
    a, b, c, d = chain[:-1:3], chain[1::3], chain[2::3], chain[3::3]
    points = (1 - t) ** 3 * a + 3 * t * (1 - t) ** 2 * b + 3 * t**2 * (1 - t) * c + t**3 * d
    return points.swapaxes(0, 1).reshape(-1, chain.shape[1])
