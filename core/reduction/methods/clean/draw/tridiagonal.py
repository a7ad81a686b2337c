"""Many cyclic, symmetric, block tridiagonal systems at once, by cyclic reduction."""

import numpy as np

from .....arrays import Floats, Ints, expand
from .....geometry.vectors import TINY


def solve(diagonal: Floats, upper: Floats, right: Floats, counts: Ints) -> Floats:
    """The x, shaped (nodes, size, 1) as `right` is, for rings of `counts` nodes.

    `upper` ties each node to the next of its ring; a zero block leaves a ring open. Each round
    eliminates every other node, so the rounds grow as the logarithm of the longest ring.
    """
    if counts.max() == 1:
        root = _inverse_root(diagonal + upper + upper.swapaxes(1, 2))
        return root.swapaxes(1, 2) @ (root @ right)
    ring, rank = expand(counts)
    is_odd = rank % 2 == 1
    odd, even = np.flatnonzero(is_odd), np.flatnonzero(~is_odd)
    before = np.cumsum(~is_odd)[odd] - 1
    after = np.where(rank[odd] + 1 < counts[ring[odd]], before + 1, before - rank[odd] // 2)

    size = diagonal.shape[1]
    ties = np.concatenate([upper[odd - 1].swapaxes(1, 2), upper[odd], right[odd]], axis=2)
    root = _inverse_root(diagonal[odd])
    ties = root @ ties
    passed = ties[..., :-1].swapaxes(1, 2) @ ties
    diagonal, upper, right = diagonal[even], upper[even], right[even]
    upper[before] = -passed[:, :size, size:-1]
    for nodes, rows in (before, slice(size)), (after, slice(size, 2 * size)):
        diagonal[nodes] -= passed[:, rows, rows]
        right[nodes] -= passed[:, rows, -1:]

    x = np.empty((len(rank), size, 1))
    x[even] = rest = solve(diagonal, upper, right, (counts + 1) // 2)
    beside = np.concatenate([rest[before], rest[after]], axis=1)
    x[odd] = root.swapaxes(1, 2) @ (ties[..., -1:] - ties[..., :-1] @ beside)
    return x


def _inverse_root(matrices: Floats) -> Floats:
    """The inverses of the Cholesky factors of positive definite matrices.

    Whole inverses would round away the pull of the samples beside the stiff springs. Some builds
    of LAPACK wake all their threads for each tiny matrix, and take ten times as long as this.
    """
    rows = matrices.transpose(1, 2, 0).copy()
    # Each column that is eliminated makes room for that of the result.
    for k in range(len(rows)):
        scale, column = 1 / np.sqrt(np.maximum(rows[k, k], TINY)), rows[k + 1 :, k].copy()
        rows[k:, k], rows[k, k] = 0, 1
        rows[k] *= scale
        rows[k + 1 :] -= (column * scale)[:, None] * rows[k]
        rows[k, k + 1 :] = 0
    return np.ascontiguousarray(rows.transpose(2, 0, 1))
