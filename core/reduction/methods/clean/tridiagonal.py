"""Many cyclic, symmetric, block tridiagonal systems at once, by cyclic reduction."""

import numpy as np

from ....arrays import Floats, Ints, expand


def solve(diagonal: Floats, upper: Floats, right: Floats, counts: Ints) -> Floats:
    """The x, shaped (nodes, size, 1) as `right` is, for rings of `counts` nodes.

    `upper` ties each node to the next of its ring; a zero block leaves a ring open. Each round
    eliminates every other node, so the rounds grow as the logarithm of the longest ring.
    """
    if counts.max() == 1:
        return _inverse(diagonal + upper + upper.swapaxes(1, 2)) @ right
    ring, rank = expand(counts)
    is_odd = rank % 2 == 1
    odd, even = np.flatnonzero(is_odd), np.flatnonzero(~is_odd)
    before = np.cumsum(~is_odd)[odd] - 1
    after = np.where(rank[odd] + 1 < counts[ring[odd]], before + 1, before - rank[odd] // 2)

    size = diagonal.shape[1]
    ties = np.concatenate([upper[odd - 1].swapaxes(1, 2), upper[odd], right[odd]], axis=2)
    solved = _inverse(diagonal[odd]) @ ties
    passed = ties[..., :-1].swapaxes(1, 2) @ solved
    diagonal, upper, right = diagonal[even], upper[even], right[even]
    upper[before] = -passed[:, :size, size:-1]
    for nodes, rows in (before, slice(size)), (after, slice(size, 2 * size)):
        diagonal[nodes] -= passed[:, rows, rows]
        right[nodes] -= passed[:, rows, -1:]

    x = np.empty((len(rank), size, 1))
    x[even] = rest = solve(diagonal, upper, right, (counts + 1) // 2)
    x[odd] = solved[..., -1:] - solved[..., :-1] @ np.concatenate([rest[before], rest[after]], 1)
    return x


def _inverse(matrices: Floats) -> Floats:
    """Of positive definite matrices, by sweeping one pivot after another.

    Some builds of LAPACK wake all their threads for each tiny matrix, and take ten times as long.
    """
    swept = np.moveaxis(matrices, 0, -1).copy()
    for k in range(len(swept)):
        pivot = 1 / swept[k, k]
        row = swept[k] * pivot
        swept -= swept[:, k, None] * row
        swept[k], swept[:, k], swept[k, k] = row, row, -pivot
    return -np.ascontiguousarray(np.moveaxis(swept, -1, 0))
