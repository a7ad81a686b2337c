"""Many cyclic, symmetric, block tridiagonal systems at once, by cyclic reduction."""

import numpy as np

from .....arrays import Floats, Ints, expand
from .....geometry.vectors import TINY, dot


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
        _eliminate(rows)
        return _substituted(rows, right[:0])
    ring, rank = expand(counts)
    is_odd = rank % 2 == 1
    odd, even = np.flatnonzero(is_odd), np.flatnonzero(~is_odd)
    before = odd - np.arange(1, len(odd) + 1)
    after = np.where(rank[odd] + 1 < counts[ring[odd]], before + 1, before - rank[odd] // 2)

    # Columns for an odd node's own unknowns, those before and after it, and the right side.
    rows = np.zeros((size, size + 2 * tied + 1, len(odd)))
    ties = rows[:, size:]
    rows[:, :size], rows[:, -1] = diagonal.take(odd, -1), right.take(odd, -1)
    ties[first, :tied] = upper.take(odd - 1, -1).swapaxes(0, 1)
    ties[last, tied:-1] = upper.take(odd, -1)
    _eliminate(rows)
    back = _products(ties[:, :tied], ties)
    on = _products(ties[last, tied:-1], ties[last, tied:])

    diagonal, upper, right = diagonal.take(even, -1), upper.take(even, -1), right.take(even, -1)
    upper[..., before] = -back[:, tied:-1]
    for nodes, own, passed in (before, last, back), (after, first, on):
        diagonal[own, own, nodes] -= passed[:, :tied]
        right[own, nodes] -= passed[:, -1]

    x = np.empty((size, len(rank)))
    x[:, even] = rest = solve(diagonal, upper, right, (counts + 1) // 2)
    beside = np.concatenate([rest[last].take(before, -1), rest[first].take(after, -1)])
    x[:, odd] = _substituted(rows, beside)
    return x


def _eliminate(rows: Floats) -> None:
    """Cholesky's steps, in place, on equations that start with a positive definite matrix.

    Inverses would round away the pull of the samples beside the stiff springs. Some builds of
    LAPACK wake all their threads for each tiny matrix, and take ten times as long as this.
    """
    for k in range(len(rows)):
        row = rows[k, k + 1 :]
        rows[k, k] = root = np.sqrt(np.maximum(rows[k, k], TINY))
        row /= root
        rows[k + 1 :, k + 1 :] -= row[: len(rows) - k - 1, None] * row


def _products(a: Floats, b: Floats) -> Floats:
    """aᵀ b for each node. One `einsum` over all four axes takes longer."""
    return np.array([np.einsum("kn,kjn->jn", column, b) for column in a.swapaxes(0, 1)])


def _substituted(rows: Floats, known: Floats) -> Floats:
    """The first unknowns of eliminated equations, given the others."""
    x = np.concatenate([rows[:, -1], known])
    for k in reversed(range(len(rows))):
        x[k] = (x[k] - dot(rows[k, k + 1 : -1], x[k + 1 :])) / rows[k, k]
    return x[: len(rows)]
