"""The least tolerance that leaves no more than a number of knots."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from .splines import Splines

# The search ends once it knows the tolerance to this factor, or the count to this share.
CLOSE_FACTOR = 1.06
CLOSE_SHARE = 0.003

# Below this share of a spline's size, float32 leaves nothing to gain.
FINEST = 1e-8
MOST_TRIES = 16

Reduce = Callable[[Floats], Splines]


def reduce_to_count(splines: Splines, wanted: int, guess: float, reduce: Reduce) -> Splines:
    """At most `wanted` knots, or the fewest that the knots that have to stay allow."""
    total = len(splines.points)
    if wanted >= total:
        return splines
    largest = max(float(splines.sizes.max()), guess)
    fine, coarse = FINEST * min(guess * 1e3, largest), largest
    best = reduce(np.full(total, coarse))
    wanted = max(wanted, len(best.points))

    tolerance = guess
    for _ in range(MOST_TRIES):
        result = reduce(np.full(total, tolerance))
        count = len(result.points)
        if count <= wanted:
            coarse, best = tolerance, result
        else:
            fine = tolerance
        if coarse < CLOSE_FACTOR * fine or 0 <= wanted - count < CLOSE_SHARE * wanted - 1:
            break
        # Counts fall about as the fourth root of the tolerance; keep off the bracket's ends.
        hope = np.log(tolerance / fine * (count / (wanted + 0.5)) ** 4) / np.log(coarse / fine)
        tolerance = fine * (coarse / fine) ** float(np.clip(hope, 0.3, 0.7))

    # Like parts of a drawing all gain a knot at the same tolerance: give it to some of them only.
    few, many = 0, total
    while wanted - len(best.points) > CLOSE_SHARE * wanted and many - few > max(1, total / 256):
        middle = (few + many) // 2
        result = reduce(np.where(np.arange(total) < middle, fine, coarse))
        if len(result.points) > wanted:
            many = middle
        else:
            few, best = middle, max(best, result, key=lambda splines: len(splines.points))
    return best
