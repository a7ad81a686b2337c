"""Where a net's surface passes through itself, or folds."""

import numpy as np

from ...arrays import Floats, Ints, expand
from ...geometry import chains

# The surface is looked at in about this many cells, and then more finely where it seems at fault.
CELLS, FINER = 1500, 3


def faults_of(rows: Floats) -> Floats:
    """Rows of points."""
    spans = np.array(rows.shape[:2]) // 3
    steps = np.maximum(np.ceil(np.sqrt(CELLS) / spans), 1).astype(int)
    points = _faults(rows, steps)
    return _faults(rows, FINER * steps) if len(points) else points


def _faults(rows: Floats, steps: Ints) -> Floats:
    grid = rows
    for count in steps.tolist():
        flat = chains.samples(grid.reshape(len(grid), -1), count)
        grid = flat.reshape(len(flat), -1, 3).swapaxes(0, 1)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    normals, middles = np.cross(c - a, d - b), (a + b + c + d) / 4
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True) + 1e-300
    # Within a patch, the normal turns over only at a fold.
    is_fault = np.zeros(normals.shape[:2], dtype=bool)
    for axis, count in enumerate(steps.tolist()):
        is_inner = np.expand_dims(np.arange(is_fault.shape[axis]) % count > 0, 1 - axis)
        is_fault |= ((normals * np.roll(normals, 1, axis)).sum(axis=-1) < -0.9) & is_inner

    cells = np.stack([a, b, c, d], axis=2).reshape(-1, 4, 3)
    first, second = _near_pairs(cells)
    reach = 1e-6 * np.ptp(grid, axis=(0, 1)).max()
    are_apart = (
        abs(cells[first][:, :, None] - cells[second][:, None]).max(axis=3).min(axis=(1, 2)) > reach
    )
    first, second = first[are_apart], second[are_apart]
    is_fault.flat[
        first[_pierce(cells[first], cells[second]) | _pierce(cells[second], cells[first])]
    ] = True
    return middles[is_fault]


def _near_pairs(cells: Floats) -> Ints:
    """(2, pairs) whose boxes meet, by a sweep along the longest side of the whole."""
    low, high = cells.min(axis=1).T, cells.max(axis=1).T
    along = int(
        np.argmin(
            (high - low).mean(axis=1) / (np.ptp(low, axis=1) + 1e-300) + (np.ptp(low, axis=1) == 0)
        )
    )
    order = np.argsort(low[along])
    low, high, found = low[:, order], high[:, order], []
    counts = np.searchsorted(low[along], high[along], "right") - np.arange(len(order)) - 1
    for block in np.array_split(np.arange(len(order)), 1 + counts.sum() // 500_000):
        cell, rank = expand(counts[block])
        i, j = block[cell], block[cell] + 1 + rank
        for axis in range(3):
            meet = (low[axis][i] <= high[axis][j]) & (low[axis][j] <= high[axis][i])
            i, j = i[meet], j[meet]
        found.append(order[np.array([i, j])])
    return np.hstack(found)


def _pierce(cells: Floats, others: Floats) -> Floats:
    """Whether a side of each cell passes through a triangle of the other."""
    start, step = cells, np.roll(cells, -1, axis=1) - cells
    found = np.zeros(len(cells), dtype=bool)
    for corner in 0, 2:
        origin = others[:, None, corner]
        left, right = others[:, None, 1] - origin, others[:, None, 3] - origin
        normal, turn = np.cross(left, right), np.cross(start - origin, step)
        scale = -(normal * step).sum(axis=-1)
        is_slanted = abs(scale) > 1e-4 * np.linalg.norm(normal, axis=-1) * np.linalg.norm(
            step, axis=-1
        )
        s, u, v = np.array(
            [(normal * (start - origin)).sum(-1), (right * turn).sum(-1), -(left * turn).sum(-1)]
        ) / np.where(is_slanted, scale, 1)
        found |= (is_slanted & (s >= 0) & (s <= 1) & (u >= 0) & (v >= 0) & (u + v <= 1)).any(axis=1)
    return found
