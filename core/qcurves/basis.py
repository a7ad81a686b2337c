"""The two q-bases in floating point, for many parameters at once.

Phillips' basis is a plain product, so each value is right to a few rounding steps. The Lupaş
coefficients reach q^(n²/2), far past a double, and stay logarithms until they are normalized.
"""

from math import comb, perm
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CurvesmithError
from . import checks


def q_basis(degree: int, q: float, t: ArrayLike, family: str = "Q_BEZIER") -> Floats:
    """The basis functions at `t` in [0, 1], shaped (*t.shape, degree + 1). They sum to 1.

    Q_BEZIER:  [n,i] tⁱ ∏ (1 − qˢt) over s < n − i
    LUPAS:     [n,i] q^(i(i−1)/2) tⁱ (1 − t)ⁿ⁻ⁱ / ∏ (1 − t + qʲt) over j < n
    """
    checks.check_degree(degree)
    family = checks.family_named(family)
    q, t = checks.family_q(family, q), checks.parameters(t)
    if family == "LUPAS":
        terms = scaled_terms(log_lupas_coefficients(degree, q), t)[0]
        return terms / terms.sum(axis=-1, keepdims=True)

    i, t = np.arange(degree + 1), t[..., None]
    with np.errstate(over="ignore", invalid="ignore"):
        factors = np.concatenate([np.ones_like(t), 1 - q ** i[:-1] * t], axis=-1)
        basis = q_binomials(degree, q)[-1] * t**i * np.cumprod(factors, axis=-1)[..., ::-1]
    if not np.isfinite(basis).all():
        raise CurvesmithError(f"The basis of degree {degree} overflows at q = {q:g}")
    return basis


def powers(base: Any, count: int) -> Floats:
    """1, base, base², … in the number type of `base`."""
    return np.cumprod([type(base)(1), *[base] * (count - 1)])


def q_binomials(degree: int, q: Any) -> Floats:
    """The table of [n,i] for n and i up to `degree`, in the number type of `q`.

    [n,i] = [n−1,i−1] + qⁱ[n−1,i] has no division, so it also holds at q = 1 and q = −1.
    """
    factors = powers(q, degree + 1)[1:]
    table = np.zeros((degree + 1, degree + 1), dtype=factors.dtype)
    table[:, 0] = type(q)(1)
    for n in range(1, degree + 1):
        table[n, 1:] = table[n - 1, :-1] + factors * table[n - 1, 1:]
    return table


def log_lupas_coefficients(degree: int, q: float) -> Floats:
    """log([n,i] q^(i(i−1)/2)). Above 1, [n,i] is q^(i(n−i)) times its value at 1/q."""
    i = np.arange(degree + 1)
    exponents = i * (i - 1) / 2 + (i * (degree - i) if q > 1 else 0)
    return np.log(q_binomials(degree, min(q, 1 / q))[-1]) + exponents * np.log(q)


def scaled_terms(log_coefficients: Floats, t: Floats, order: int = 0) -> list[Floats]:
    """cᵢ tⁱ (1 − t)ⁿ⁻ⁱ and its derivatives up to `order`, each shaped (*t.shape, n + 1).

    At each t all are divided by the largest term, which cancels in a rational curve.
    """
    n = len(log_coefficients) - 1
    i, t = np.arange(n + 1), t[..., None]

    def log_terms(rising: int, falling: int) -> Floats:
        return log_coefficients + _log_power(t, i - rising) + _log_power(1 - t, n - i - falling)

    largest = log_terms(0, 0).max(axis=-1, keepdims=True)

    def leibniz_term(rising: int, falling: int) -> Floats:
        counts = np.array([perm(k, rising) * perm(n - k, falling) for k in range(n + 1)], float)
        factor = (-1.0) ** falling * comb(rising + falling, rising)
        return factor * counts * np.exp(log_terms(rising, falling) - largest)

    return [
        np.sum([leibniz_term(j, k - j) for j in range(k + 1)], axis=0) for k in range(order + 1)
    ]


def _log_power(base: Floats, exponents: Floats) -> Floats:
    """log(baseᵉ), where 0⁰ is 1, and a power that was differentiated away is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.select([exponents > 0, exponents == 0], [exponents * np.log(base), 0], -np.inf)
