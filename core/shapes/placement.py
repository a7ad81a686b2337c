"""Recognizing a transform that was applied to a mesh, from its vertices before and after.

Blender does not say that it has applied one, or set the origin. Matrices are affine and 4 × 4.
"""

from collections.abc import Collection

import numpy as np

from ..arrays import Floats
from .parameters import MAX_LENGTH, MIN_LENGTH
from .solids.catalogue import Kind

# What a few operations in float32 may leave, as a part of the largest coordinate.
_ROUNDING = 2e-6
# A direction this much thinner than the widest is flat.
_FLAT = 1e-5
# This many vertices settle twelve numbers as well as a million do.
_SAMPLES = 2000
# Each round fits the half of the vertices that the last one explained best.
_TRIMMING_ROUNDS = 8
# Under hand work, a transform is believed if it leaves less than this part of the movement.
_UNEXPLAINED = 0.25
_IDENTITY = np.identity(4).tolist()


def placed(points: Floats, matrix: Floats) -> Floats:
    return points if is_identity(matrix) else points @ matrix[:3, :3].T + matrix[:3, 3]


def moved_back(before: Floats, now: Floats, matrix: Floats) -> Floats:
    """The points nearest to `before` that `matrix` takes to `now`, or as near as a flat one can."""
    return before + (now - placed(before, matrix)) @ np.linalg.pinv(matrix[:3, :3], _FLAT).T


def is_identity(matrix: Floats) -> bool:
    return matrix.tolist() == _IDENTITY


def is_mirror(matrix: Floats) -> bool:
    if is_identity(matrix) or np.linalg.det(matrix) >= 0:
        return False
    largest, _, smallest = stretches(matrix)
    return bool(smallest > _FLAT * largest)  # a flat one has its sign from rounding


def stretches(matrix: Floats) -> Floats:
    """The scales along its principal axes, largest first, and free of float32's rounding."""
    return np.array([float(f"{s:.5g}") for s in np.linalg.svd(matrix[:3, :3], compute_uv=False)])


def find_matrix(own: Floats, now: Floats, last: Floats) -> Floats | None:
    """The matrix that takes the vertices `own` to `now`, if one does. `last` did so before."""
    if not _are_comparable(own, now) or (matrix := _fit(*_sample(own, now))) is None:
        return None
    is_exact = np.abs(placed(own, matrix) - now).max() <= _noise(own, matrix, last)
    return matrix if is_exact else None


def guess_matrix(own: Floats, now: Floats, last: Floats) -> Floats:
    """As `find_matrix` for vertices that were also moved by hand; `last` where there is doubt."""
    if not _are_comparable(own, now):
        return last
    own, now = _sample(own, now)

    def misses(matrix: Floats) -> Floats:
        return np.linalg.norm(placed(own, matrix) - now, axis=1)

    matrix, kept = last, np.ones(len(own), bool)
    for _ in range(_TRIMMING_ROUNDS):
        if (matrix := _fit(own[kept], now[kept])) is None:
            return last
        kept = misses(matrix) <= max(np.median(misses(matrix)), _noise(own, matrix, last))
    movement = np.median(misses(last))
    has_moved = movement > _noise(own, last, last)
    return matrix if has_moved and np.median(misses(matrix)) < _UNEXPLAINED * movement else last


def into_sizes(
    kind: Kind, sizes: dict[str, float], matrix: Floats, fixed: Collection[str], slack: float
) -> tuple[dict[str, float], Floats]:
    """The sizes that take over a matrix's scale, but for those `fixed`, and what is left of it.

    Scales that differ by less than `slack` count as equal.
    """
    matrix, changed = matrix.copy(), {}
    scales = np.linalg.norm(matrix[:3, :3], axis=0)
    for (name, size), one in zip(sizes.items(), np.identity(len(sizes)), strict=True):
        axes = np.flatnonzero(kind.half_extents(*one))  # all of which must have grown alike
        growth = float(scales[axes].mean())
        is_alike = np.ptp(scales[axes]) <= slack * growth
        fits = MIN_LENGTH <= size * growth <= MAX_LENGTH
        if is_alike and fits and name not in fixed and abs(growth - 1) > slack:
            changed[name] = size * growth
            matrix[:3, axes] /= growth
    return changed, matrix


def slack(own: Floats, matrix: Floats, last: Floats) -> float:
    """How well `matrix` is known, as a part of the placed mesh's size."""
    return _noise(own, matrix, last) / float(np.ptp(placed(own, matrix), axis=0).max() / 2)


def tidied(own: Floats, matrix: Floats, slack: float) -> Floats:
    """Without the noise of a fit, so that a transform and its inverse leave nothing behind."""
    matrix = matrix.copy()
    whole = np.round(matrix[:3, :3])
    if np.abs(matrix[:3, :3] - whole).max() <= slack and np.linalg.det(whole):
        matrix[:3, :3] = whole
    if np.abs(matrix[:3, 3]).max() <= slack * np.abs(placed(own, matrix)).max():
        matrix[:3, 3] = 0
    return matrix


def _are_comparable(own: Floats, now: Floats) -> bool:
    return own.shape == now.shape and bool(np.isfinite(now).all())


def _sample(own: Floats, now: Floats) -> tuple[Floats, Floats]:
    chosen = np.random.default_rng(0).choice(len(own), min(len(own), _SAMPLES), replace=False)
    return own[chosen].astype(float), now[chosen].astype(float)


def _noise(own: Floats, matrix: Floats, last: Floats) -> float:
    """The rounding in the vertices now, which includes that of where they were."""
    reach = float(np.abs(own).max())
    scale = stretches(matrix)[0]
    distances = [np.abs(m[:3, 3]).max() / stretches(m)[0] for m in (matrix, last)]
    return _ROUNDING * scale * (reach + max(distances))


def _fit(own: Floats, now: Floats) -> Floats | None:
    """By least squares; None if it leaves only a line or a point."""
    center, new_center = own.mean(axis=0), now.mean(axis=0)
    weights, extents, directions = np.linalg.svd(own - center, full_matrices=False)
    rank = int(np.sum(extents > _FLAT * extents[0]))
    if rank < 2:
        return None
    images = weights[:, :rank].T @ (now - new_center) / extents[:rank, None]
    if rank == 2:  # a flat mesh says nothing about its normal, so that stays one
        normal = np.cross(*images)
        images = np.vstack([images, normal / (np.linalg.norm(normal) ** 0.5 or 1)])
        directions[2] = np.cross(*directions[:2])
    matrix = np.identity(4)
    matrix[:3, :3] = images.T @ directions
    matrix[:3, 3] = new_center - matrix[:3, :3] @ center
    largest, middle, _ = stretches(matrix)
    return matrix if middle > _FLAT * largest else None
