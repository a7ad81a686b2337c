"""Changes of basis between a q-curve and the ordinary rational Bézier curve that it equals.

Everything here works on homogeneous points Hᵢ = (wᵢPᵢ, wᵢ), as (n + 1, dimension + 1) arrays of
`Decimal`. The way through the power basis cancels up to 3ⁿ, and Lupaş weights overflow a double;
long decimals have room for both, so a result is rounded only once, when it leaves this module.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Context, Decimal, localcontext
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import CurvesmithError
from .basis import powers, q_binomials
from .checks import Family

Decimals = NDArray[Any]

DIGITS = 100  # 3⁶³ cancels 30 digits, a double needs 17, and the rest is margin

_decimals: Any = np.frompyfunc(Decimal, 1, 1)


@contextmanager
def precise() -> Iterator[None]:
    """Decorates each function that calculates with decimals."""
    with localcontext(Context(prec=DIGITS)):
        yield


@precise()
def homogeneous(points: Floats, weights: Floats) -> Decimals:
    return _decimals(np.column_stack([points, np.ones(len(points))])) * _decimals(weights[:, None])


def floats(values: Decimals) -> Floats:
    """Rounded to doubles, with infinity for what is too large."""
    with np.errstate(over="ignore"):
        return values.astype(float)


@precise()
def project(rows: Decimals) -> tuple[Floats, Floats]:
    """Homogeneous points as points and weights."""
    if (rows[:, -1] == 0).any():
        raise CurvesmithError("The result has a zero weight, which puts a point at infinity")
    points, weights = floats(rows[:, :-1] / rows[:, -1:]), floats(rows[:, -1])
    if not (np.isfinite(points).all() and np.isfinite(weights).all() and weights.all()):
        raise CurvesmithError("The result overflows: lower the degree or bring q nearer to 1")
    return points, weights


@precise()
def differences(rows: Decimals, q: float) -> Decimals:
    """ΔᵏH₀ for k up to n, where ΔᵏHᵢ = Δᵏ⁻¹Hᵢ₊₁ − qᵏ⁻¹Δᵏ⁻¹Hᵢ."""
    firsts = [rows[0]]
    for power in powers(Decimal(q), len(rows) - 1):
        rows = rows[1:] - power * rows[:-1]
        firsts.append(rows[0])
    return np.stack(firsts)


@precise()
def to_bernstein(rows: Decimals, q: float, family: Family) -> Decimals:
    """The same curve, with the same parameter, in the Bernstein basis."""
    factors = _factors(len(rows) - 1, q, family)
    if family == "LUPAS":
        return rows * factors
    return _from_differences(differences(rows, q) * factors, 1)


@precise()
def from_bernstein(rows: Decimals, q: float, family: Family) -> Decimals:
    """The inverse of `to_bernstein`, but that a Lupaş curve comes back `balanced`."""
    factors = _factors(len(rows) - 1, q, family)
    if family == "LUPAS":
        return balanced(rows / factors)
    if (factors == 0).any():
        raise CurvesmithError("At q = -1 the q-Bézier basis cannot express every curve")
    return _from_differences(differences(rows, 1) / factors, q)


@precise()
def elevated(rows: Decimals, q: float) -> Decimals:
    """H′ᵢ = (1 − aᵢ) Hᵢ₋₁ + aᵢHᵢ with aᵢ = [n+1−i]/[n+1], for both families."""
    integers = q_binomials(len(rows), Decimal(q))[:, 1:2]
    if integers[-1, 0] == 0:
        raise CurvesmithError("At q = -1 a curve of odd degree cannot be elevated")
    a = integers[-2:0:-1] / integers[-1]
    return np.concatenate([rows[:1], (1 - a) * rows[:-1] + a * rows[1:], rows[-1:]])


@precise()
def balanced(rows: Decimals) -> Decimals:
    """The same shape with both end weights 1. Scaling Hᵢ by ρⁱ changes only the speed."""
    degree = len(rows) - 1
    with localcontext(prec=20):  # any ρ keeps the shape, and a long root is slow
        ratio = abs(rows[0, -1] / rows[-1, -1]) ** (Decimal(1) / degree)
    return rows * powers(ratio, degree + 1)[:, None] / rows[0, -1]


@precise()
def relative_gap(rows: Decimals, reference: Decimals) -> float:
    """The largest difference between two sets of rows, as a part of the largest entry."""
    return float(np.abs(rows - reference).max() / np.abs(reference).max())


def _factors(degree: int, q: float, family: Family) -> Decimals:
    """[n,i] / C(n,i) as a column, times q^(i(i−1)/2) for Lupaş."""
    base = Decimal(q)
    factors = q_binomials(degree, base)[-1] / [comb(degree, i) for i in range(degree + 1)]
    if family == "LUPAS":
        factors = factors * [base ** comb(i, 2) for i in range(degree + 1)]
    return factors[:, None]


def _from_differences(firsts: Decimals, q: float) -> Decimals:
    """The inverse of `differences`: Δᵏ⁻¹Hᵢ₊₁ = ΔᵏHᵢ + qᵏ⁻¹Δᵏ⁻¹Hᵢ."""
    rows, factors = [firsts[0]], powers(Decimal(q), len(firsts))[:, None]
    while len(firsts) > 1:
        firsts = firsts[1:] + factors[: len(firsts) - 1] * firsts[:-1]
        rows.append(firsts[0])
    return np.stack(rows)
