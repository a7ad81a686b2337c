"""Where two curves cross or meet, or miss each other by a little."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from .curve import Curve

# Curves meet if they miss by less than this share of the smaller one, or of this much of the other.
MISS, LEAST_SIZE = 0.04, 0.2
# Curves that come near at less than this angle run alongside.
SLANT = np.radians(15)
# A place this near an end or a corner is there, as a share of the length.
SNAP = 0.02


class Contact(NamedTuple):
    here: float  # the place on the first curve
    there: float  # and on the second
    gap: float
    is_crossing: bool  # and not two ends that meet


def contacts(first: Curve, second: Curve) -> list[Contact]:
    """The nearest first."""
    small, large = sorted([first.size, second.size])
    reach, step = MISS * max(small, LEAST_SIZE * large), max(first.length, second.length) / 128
    low, high = (
        combine([c.outline for c in (first, second)], axis=1) for combine in (np.min, np.max)
    )
    if (low - high[::-1]).max() > reach:
        return []
    a, b = first.outline - first.center, second.outline - first.center
    gaps = (a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T
    found = []
    while gaps.min() < (reach + step) ** 2 and len(found) < 3:
        i, j = np.unravel_index(gaps.argmin(), gaps.shape)
        found.append(_refined(first, second, i / 128, j / 128))
        # Both curves have to get well away before they can meet again.
        gaps[np.ix_(_around(first, i), _around(second, j))] = np.inf
    return sorted((each for each in found if each and each.gap <= reach), key=lambda c: c.gap)


def _around(curve: Curve, index: int) -> Floats:
    apart = abs(np.arange(129) - index)
    return (np.minimum(apart, 128 - apart if curve.is_closed else apart) < 20) | curve.is_point


def _refined(first: Curve, second: Curve, s: float, t: float) -> Contact | None:
    """By Newton's method, from places on the outlines."""
    curves, places = (first, second), np.array([s, t])
    for _ in range(4):
        a, b = (curve.directions(place) for curve, place in zip(curves, places, strict=True))
        gap, cosine = second.at(places[1]) - first.at(places[0]), a @ b
        steps = np.array([gap @ (a - cosine * b), gap @ (cosine * a - b)]) / (1.001 - cosine**2)
        places += (steps / [first.length + 1e-300, second.length + 1e-300]).clip(-SNAP, SNAP)
        places = np.where([c.is_closed for c in curves], places % 1, places.clip(0, 1))
    distance = float(np.linalg.norm(second.at(places[1]) - first.at(places[0])))
    s, t = (_snapped(curve, place) for curve, place in zip(curves, places.tolist(), strict=True))
    at_ends = [
        c.is_point or (not c.is_closed and p in (0, 1)) for c, p in ((first, s), (second, t))
    ]
    if not all(at_ends) and abs(
        first.directions(np.array(s)) @ second.directions(np.array(t))
    ) > np.cos(SLANT):
        return None
    return Contact(s, t, distance, not all(at_ends))


def _snapped(curve: Curve, place: float) -> float:
    """To an end or a corner nearby, or to a knot that it all but hits."""
    for marks, reach in (
        (np.r_[curve.corners, [0, 1] * (not curve.is_closed)], SNAP),
        (curve.knots, 1e-3),
    ):
        gaps = abs((marks - place + 0.5) % 1 - 0.5) if curve.is_closed else abs(marks - place)
        if len(marks) and gaps.min() < reach:
            return float(marks[gaps.argmin()] % (1 if curve.is_closed else 2))
    return place
