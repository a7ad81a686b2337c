"""The q-curve itself: an immutable value whose operations return new curves."""

from decimal import Decimal
from math import comb
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError
from ..geometry import bezier
from . import checks, cubics, forms, subdivision
from .basis import log_lupas_coefficients, powers, scaled_terms
from .checks import Family
from .forms import Decimals

Conic = Literal["LINE", "ELLIPSE", "PARABOLA", "HYPERBOLA"]

# Settings that passed through Blender's float32 are this far from a parabola or a line.
CONIC_TOLERANCE = 1e-6
# A change of basis has kept the shape if rounding moves it by less than this part of its size.
SHAPE_TOLERANCE = 1e-9


class QCurve:
    """The curve Σ wᵢPᵢBᵢ(t) / Σ wᵢBᵢ(t) for t in [0, 1], where Bᵢ is `q_basis`.

    `points` is (n + 1, 2 or 3) for a degree n from 1 to 63, and `weights` default to 1. Settings
    that have no curve, such as a denominator with a zero, raise `CurvesmithError`.
    """

    def __init__(
        self,
        points: ArrayLike,
        q: float = 1.0,
        weights: ArrayLike | None = None,
        family: str = "Q_BEZIER",
    ) -> None:
        self._points, self._weights = checks.control_points(points, weights)
        self._points.flags.writeable = self._weights.flags.writeable = False
        self._family: Family = checks.family_named(family)
        self._q = checks.family_q(self.family, q)
        self._rows = forms.homogeneous(self.points, self.weights)
        self._bernstein = forms.to_bernstein(self._rows, self.q, self.family)
        subdivision.check_denominator(self._bernstein)

    @classmethod
    def from_rational_bezier(
        cls,
        points: ArrayLike,
        q: float = 1.0,
        weights: ArrayLike | None = None,
        family: str = "Q_BEZIER",
    ) -> "QCurve":
        """The curve of this family and q with the shape of an ordinary rational Bézier curve."""
        family = checks.family_named(family)
        return cls._from_bernstein(
            cls(points, 1, weights)._rows, checks.family_q(family, q), family
        )

    @property
    def points(self) -> Floats:
        return self._points

    @property
    def weights(self) -> Floats:
        return self._weights

    @property
    def q(self) -> float:
        return self._q

    @property
    def family(self) -> Family:
        return self._family

    @property
    def degree(self) -> int:
        return len(self.points) - 1

    @property
    def has_convex_hull_property(self) -> bool:
        """Whether q and the weights guarantee that the curve stays in its points' convex hull."""
        positive_basis = self.family == "LUPAS" or 0 <= self.q <= 1 or self.degree == 1
        return positive_basis and bool((self.weights >= 0).all() or (self.weights <= 0).all())

    def __repr__(self) -> str:
        return (
            f"QCurve({self.points.tolist()}, q={self.q}, "
            f"weights={self.weights.tolist()}, family={self.family!r})"
        )

    def evaluate(self, t: ArrayLike) -> Floats:
        """The points at `t`, shaped (*t.shape, dimension)."""
        return self.derivative(t, order=0)

    def derivative(self, t: ArrayLike, order: int = 1) -> Floats:
        """The derivative of the given order at `t`, shaped (*t.shape, dimension)."""
        if order not in range(checks.MAX_DEGREE + 1):
            raise CurvesmithError(f"The order must be a whole number up to {checks.MAX_DEGREE}")
        t = checks.parameters(t)
        # At q = 1 the Lupaş coefficients are the binomials of the Bernstein basis.
        rows, q = (self._rows, self.q) if self.family == "LUPAS" else (self._bernstein, 1.0)
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            terms = scaled_terms(log_lupas_coefficients(self.degree, q), t, int(order))
            sums = [term @ forms.floats(rows) for term in terms]
            results: list[Floats] = []
            for k, total in enumerate(sums):  # Leibniz's rule for N = RW, solved for R⁽ᵏ⁾
                known = sum(comb(k, j) * results[j] * sums[k - j][..., -1:] for j in range(k))
                results.append((total[..., :-1] - known) / sums[0][..., -1:])
        if not np.isfinite(results[-1]).all():
            raise CurvesmithError("The curve overflows: lower the degree or bring q nearer to 1")
        return results[-1]

    @forms.precise()
    def de_casteljau(self, t: float) -> list[Floats]:
        """Every level of de Casteljau's scheme at `t`, as homogeneous points (wP, w).

        Level r is (n + 1 − r, dimension + 1), and the last holds the curve's point.
        """
        at, n = Decimal(float(checks.parameters(checks.number(t, "t")))), self.degree
        q = powers(Decimal(self.q), n)[:, None]
        levels = [self._rows]
        for r in range(1, n + 1):
            if self.family == "LUPAS":
                right = q[n - r] * at / (1 - at + q[n - r] * at)
                left = 1 - right
            else:
                left, right = q[: n + 1 - r] - q[r - 1] * at, at
            levels.append(left * levels[-1][:-1] + right * levels[-1][1:])
        return [forms.floats(level) for level in levels]

    def differences(self) -> Floats:
        """A q-Bézier curve's q-differences ΔᵏH₀. In homogeneous form it is Σ [n,k] ΔᵏH₀ tᵏ."""
        if self.family == "LUPAS":
            raise CurvesmithError("Only q-Bézier curves have a difference form")
        return forms.floats(forms.differences(self._rows, self.q))

    def elevate(self) -> "QCurve":
        """The same curve with one more control point."""
        points, weights = forms.project(forms.elevated(self._rows, self.q))
        return QCurve(points, self.q, weights, self.family)

    @forms.precise()
    def split(self, t: float) -> tuple["QCurve", "QCurve"]:
        """The parts over [0, t] and [t, 1], with the same q. Weights may come out negative.

        The parts of a Lupaş curve keep its shape, but not its speed.
        """
        t = checks.number(t, "t")
        if not 0 < t < 1:
            raise CurvesmithError("Split between the ends: t must be above 0 and below 1")
        first, second = bezier.split(self._bernstein, np.array(Decimal(t)))
        return (
            self._from_bernstein(first, self.q, self.family),
            self._from_bernstein(second, self.q, self.family),
        )

    def reverse(self) -> "QCurve":
        """The same curve backwards. A Lupaş curve gets 1/q, a q-Bézier curve new points."""
        if self.family == "LUPAS":
            return QCurve(self.points[::-1], 1 / self.q, self.weights[::-1], self.family)
        return self._from_bernstein(self._bernstein[::-1], self.q, self.family)

    @forms.precise()
    def conic_type(self) -> Conic:
        """Which conic a curve of degree 2 is an arc of."""
        if self.degree != 2:
            raise CurvesmithError(f"Only a curve of degree 2 is a conic, not degree {self.degree}")
        rows = forms.floats(forms.balanced(self._bernstein))
        middle_weight = rows[1, -1]
        legs = rows[1:, :-1] - rows[1:, -1:] * rows[0, :-1]
        longest, shortest = np.linalg.svd(legs, compute_uv=False)
        if shortest <= CONIC_TOLERANCE * longest:
            return "LINE"
        if abs(middle_weight - 1) <= CONIC_TOLERANCE:
            return "PARABOLA"
        return "ELLIPSE" if middle_weight < 1 else "HYPERBOLA"

    def to_rational_bezier(self) -> tuple[Floats, Floats]:
        """The points and weights of the ordinary rational Bézier curve with the same parameter."""
        return forms.project(self._bernstein)

    def balanced_weights(self) -> Floats:
        """The weights of `to_rational_bezier` for the same shape, but with 1 at each end."""
        return forms.project(forms.balanced(self._bernstein))[1]

    def to_rational_spans(self) -> tuple[Floats, Floats]:
        """The exact shape as rational Bézier spans with positive, moderate weights; usually one.

        The points are (spans, n + 1, dimension) and the weights (spans, n + 1).
        """
        return subdivision.drawable_spans(self._bernstein)

    def to_cubics(self, tolerance: float) -> Floats:
        """A chain of cubic Bézier segments (3m + 1, dimension) within `tolerance` of the curve."""
        if checks.number(tolerance, "The tolerance") <= 0:
            raise CurvesmithError("The tolerance must be above 0")
        return cubics.approximate(*self.to_rational_spans(), tolerance)

    @classmethod
    def _from_bernstein(cls, rows: Decimals, q: float, family: Family) -> "QCurve":
        exact = forms.from_bernstein(rows, q, family)
        points, weights = forms.project(exact)
        if family == "Q_BEZIER":  # a small q needs huge points, whose rounding loses the shape
            rounded = forms.to_bernstein(forms.homogeneous(points, weights), q, family)
            if forms.relative_gap(rounded, rows) > SHAPE_TOLERANCE:
                raise CurvesmithError(
                    f"At q = {q:g} and degree {len(rows) - 1}, rounding the new control points "
                    "would change the shape: bring q nearer to 1"
                )
        return cls(points, q, weights, family)
