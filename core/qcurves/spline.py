"""A chain of Lupaş cubics that share one q, on the knots and handles of a Bézier spline.

A Lupaş cubic is the rational cubic whose two inner weights are multiplied by (1 + q + q²) / 3q.
That is 1 at q = 1 and grows on either side. It leaves the tangents at the knots alone, and divides
the curvature on both sides of a knot alike, so the chain stays as smooth as its source.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..errors import CurvesmithError
from ..geometry import bezier
from . import checks, cubics

MAX_CUBICS = 10_000
# The sine of the largest bend between two handles that counts as smooth.
_ALIGNED = 0.01


class QSpline:
    """From rows (x, y, z, weight): knot, handle, handle, knot and so on.

    An open spline of n cubics has 3n + 1 rows. With 3n it is cyclic, and goes on to its first.
    """

    def __init__(self, rows: ArrayLike, q: float = 1.0) -> None:
        rows, self.q = checks.finite(rows, "Control points"), checks.family_q("LUPAS", q)
        if len(rows) < 4 or len(rows) % 3 == 2:
            raise CurvesmithError("A q-spline needs two knots or more, with two handles between")
        if len(rows) // 3 > MAX_CUBICS:
            raise CurvesmithError(
                f"A q-spline has at most {MAX_CUBICS:,} segments: use Reduce Knots first"
            )
        self.points, self.weights = rows[:, :3], rows[:, 3]
        self.cyclic = len(rows) % 3 == 0
        if self.weights.min() <= 0:
            raise CurvesmithError("The weights of a q-spline must be above 0")
        if np.abs(self.nurbs_points()).max() > checks.MAX_COORDINATE:
            raise CurvesmithError("The points or weights are too large to draw, or q too near 0")

    def nurbs_points(self) -> Floats:
        """The rows of the NURBS spline of Bézier spans that it equals."""
        return np.column_stack([self.points, self.weights * self._factors(len(self.points))])

    def to_rational_spans(self) -> tuple[Floats, Floats]:
        """Points (cubic, 4, 3) and weights (cubic, 4)."""
        count = len(self.points)
        spans = self.nurbs_points()[(3 * np.arange(count // 3)[:, None] + np.arange(4)) % count]
        return spans[..., :3], spans[..., 3]

    def to_cubics(self, tolerance: float) -> Floats:
        """A chain of plain cubics within `tolerance`. That of a cyclic spline ends on its start."""
        return cubics.approximate(*self.to_rational_spans(), tolerance)

    def read_back(self, edited: Floats) -> tuple["QSpline", Ints]:
        """The spline whose `nurbs_points` are `edited`, and each point's old index, or −1."""
        weights, sources = edited[:, 3] / self._factors(len(edited)), np.arange(len(edited))
        if len(edited) != len(self.points):
            places = self.points.astype(np.float32).tolist()
            old = {(index % 3, *place): index for index, place in enumerate(places)}
            rows = enumerate(edited[:, :3].tolist())
            sources = np.array([old.get((index % 3, *place), -1) for index, place in rows])
        kept = self.weights[sources]  # exactly, where only rounding differs
        weights = np.where(np.isclose(weights, kept, rtol=1e-6, atol=0), kept, weights)
        return QSpline(np.column_stack([edited[:, :3], weights]), self.q), sources

    def _factors(self, count: int) -> Floats:
        """From the weights of `count` points to those of the NURBS."""
        pull = (1 + self.q + self.q**2) / (3 * self.q)
        return np.resize([1, pull, pull], count) * checks.SMALLEST_WEIGHT / self.weights.min()


def legs(count: int, cyclic: bool) -> Ints:
    """The edges of a control polygon."""
    starts = np.arange(count if cyclic else count - 1)
    return np.column_stack([starts, (starts + 1) % count])


def dragged(spline: QSpline, points: Floats) -> Floats:
    """`points` are the spline's with some moved. Handles follow their knots, and stay in line."""
    before, count = spline.points, len(points)
    owners = (np.arange(count) + 1) // 3 * 3 % count
    is_held = (points != before).any(axis=1)
    points = np.where(is_held[:, None], points, before + (points - before)[owners])

    knots = np.arange(0, count, 3) if spline.cyclic else np.arange(3, count - 1, 3)
    for side in (-1, 1):
        held, free = knots + side, knots - side
        old, opposite = before[held] - before[knots], before[free] - before[knots]
        new = points[held] - points[knots]
        was_smooth = _length(np.cross(old, opposite)) < -_ALIGNED * np.sum(old * opposite, axis=1)
        turns = was_smooth & is_held[held] & ~is_held[free] & (_length(new) > 0)
        scale = _length(opposite[turns]) / _length(new[turns])
        points[free[turns]] = points[knots[turns]] - new[turns] * scale[:, None]
    return points


def with_knot_after(rows: Floats, knot: int) -> tuple[Floats, Ints]:
    """Rows (x, y, z, weight, …) with the cubic after the row `knot` halved, and their old indices.

    That keeps the shape at q = 1. After the end of an open spline, a straight cubic is added.
    """
    count, old = len(rows), np.arange(len(rows))
    if knot == count - 1:
        step = rows[-1, :3] - rows[-2, :3]
        added = np.tile(rows[-1], (3, 1))
        added[:, :3] += np.outer([1, 2, 3], step if step.any() else (rows[-1] - rows[-4])[:3] / 3)
        return np.vstack([rows, added]), np.append(old, [-1] * 3)
    cubic = rows[np.arange(knot, knot + 4) % count]
    cubic[:, :3] *= cubic[:, 3:4]
    first, second = bezier.split(cubic, 0.5)
    inner = np.vstack([first[1:], second[1:3]])
    inner[:, :3] /= inner[:, 3:4]
    return np.vstack([rows[: knot + 1], inner, rows[knot + 3 :]]), np.insert(
        old, knot + 2, [-1] * 3
    )


def without_knot(rows: Floats, knot: int) -> tuple[Floats, Ints]:
    """The reverse of `with_knot_after`: the two cubics at the row `knot` become one."""
    count, rows = len(rows), rows.copy()
    if count <= 6:
        raise CurvesmithError("A q-spline needs at least two knots")
    if count % 3 and knot in (0, count - 1):
        kept = np.arange(count - 3) + 3 * (knot == 0)
        return rows[kept], kept
    before, after = _length(rows[[knot - 1, knot + 1], :3] - rows[knot, :3])
    share = np.clip(before / (before + after), 0.25, 0.75) if before + after else 0.5
    for side, part in ((-1, share), (1, 1 - share)):  # the outer handles grow with their cubic
        anchor, handle = rows[(knot + 3 * side) % count, :3], rows[knot + 2 * side, :3]
        handle[:] = anchor + (handle - anchor) / part
    kept = np.delete(np.arange(count), [knot - 1, knot, knot + 1])
    kept = np.roll(kept, -1) if knot == 0 else kept  # a knot comes first
    return rows[kept], kept


def _length(vectors: Floats) -> Floats:
    return np.linalg.norm(vectors, axis=1)
