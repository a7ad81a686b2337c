"""Many cyclic, symmetric, block tridiagonal systems at once, by cyclic reduction."""

import numpy as np

from .....arrays import Floats, Ints, expand
from .....geometry.vectors import TINY, product


def solve(diagonal: Floats, upper: Floats, right: Floats, counts: Ints) -> Floats:
    """The x, shaped (size, nodes) as `right` is, for rings of `counts` nodes.

    `diagonal` is (size, size, nodes). The smaller blocks of `upper` tie the last unknowns of each
    node to the first of the next in its ring; a zero block leaves a ring open. Each round
    eliminates every other node, so the rounds grow as the logarithm of the longest ring.
    """
    size, tied = len(diagonal), len(upper)
    first, last = slice(tied), slice(size - tied, size)
    if counts.max() == 1:
        rows = np.concatenate([diagonal, right[:, None]], axis=1)
        rows[last, first] += upper
        rows[first, last] += upper.swapaxes(0, 1)
        return _solved(rows)[:, 0]
    ring, rank = expand(counts)
    is_odd = rank % 2 == 1
    odd, even = np.flatnonzero(is_odd), np.flatnonzero(~is_odd)
    before = odd - np.arange(1, len(odd) + 1)
    after = np.where(rank[odd] + 1 < counts[ring[odd]], before + 1, before - rank[odd] // 2)

    # Columns for an odd node's own unknowns, those before and after it, and the right side.
    rows = np.zeros((size, size + 2 * tied + 1, len(odd)))
    back, on = upper.take(odd - 1, -1), upper.take(odd, -1)
    rows[:, :size], rows[:, -1] = diagonal.take(odd, -1), right.take(odd, -1)
    rows[first, size : size + tied], rows[last, size + tied : -1] = back.swapaxes(0, 1), on
    shares = _solved(rows)
    back, on = product(back, shares[first]), product(on.swapaxes(0, 1), shares[last, tied:])

    diagonal, upper, right = diagonal.take(even, -1), upper.take(even, -1), right.take(even, -1)
    upper[..., before] = -back[:, tied:-1]
    for nodes, own, passed in (before, last, back), (after, first, on):
        diagonal[own, own, nodes] -= passed[:, :tied]
        right[own, nodes] -= passed[:, -1]

    x = np.empty((size, len(rank)))
    x[:, even] = rest = solve(diagonal, upper, right, (counts + 1) // 2)
    beside = np.concatenate([rest[last].take(before, -1), rest[first].take(after, -1)])
    x[:, odd] = shares[:, -1] - np.einsum("ijn,jn->in", shares[:, :-1], beside)
    return x


def _solved(rows: Floats) -> Floats:
    """A⁻¹ B from [A | B], in place, by Gauss-Jordan elimination. A is positive definite.

    Whole inverses would round away the pull of the samples beside the stiff springs. Some builds
    of LAPACK wake all their threads for each tiny matrix, and take ten times as long as this.
    """
    for k in range(len(rows)):
        rest = rows[:, k + 1 :]
        row = rest[k] / np.maximum(rows[k, k], TINY)
        rest -= rows[:, k, None] * row
        rest[k] = row
    return rows[:, len(rows) :]
