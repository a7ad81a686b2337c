"""The papers' formulas for q-curves in exact fractions, sharing no code with the product."""

from fractions import Fraction
from functools import cache
from math import prod

import numpy as np


@cache
def binomial(n, i, q):
    if i in (0, n):
        return Fraction(1)
    return q ** (n - i) * binomial(n - 1, i - 1, q) + binomial(n - 1, i, q)


def basis(n, q, t, family):
    q, t = Fraction(q), Fraction(t)
    if family == "LUPAS":
        total = prod(1 - t + q**j * t for j in range(n))
        return [
            binomial(n, i, q) * q ** (i * (i - 1) // 2) * t**i * (1 - t) ** (n - i) / total
            for i in range(n + 1)
        ]
    return [
        binomial(n, i, q) * t**i * prod(1 - q**s * t for s in range(n - i)) for i in range(n + 1)
    ]


def point(curve, t):
    """The point of anything with a q-curve's four attributes, as an array of fractions."""
    values = basis(len(curve.points) - 1, float(curve.q), t, curve.family)
    terms = [Fraction(float(w)) * b for w, b in zip(curve.weights, values, strict=True)]
    points = np.array([[Fraction(float(x)) for x in row] for row in curve.points])
    return np.array(terms) @ points / sum(terms)


def points(curve, ts):
    return np.array([point(curve, t) for t in ts], dtype=float)
