"""How far a mesh strays from the surface that it was sampled from.

Over one small face the gap is close to a quadratic, which is largest on a side or on a diagonal.
Those six lines are compared with the surface at several points, so the figure holds however the
quads are later cut into triangles. It is a measurement with a margin, not a proof.
"""

from collections.abc import Callable
from math import ceil, log

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError

# Covers what the quadratic and the sampling leave out; the tests check it against exact distances.
_MARGIN = 1.05
# From this resolution on, the deviation falls steadily enough to predict the resolution needed.
_STEADY = 16


def resolution_within(
    deviation: float, measure: Callable[[int], float], round_up: Callable[[int], int], limit: int
) -> int:
    """A low resolution that `measure` finds within `deviation`, reached in a few growing steps.

    The deviation falls with the square of the resolution, but only linearly where quads cover the
    point of a cone, so the power is taken from the last two measurements.
    """
    resolution, previous = round_up(1), None
    while (reached := measure(resolution)) > deviation:
        power = 2.0
        if previous and resolution >= _STEADY and resolution >= 2 * previous[0]:
            power = min(max(log(previous[1] / reached) / log(resolution / previous[0]), 1), 2)
        needed = resolution * (reached / deviation) ** (1 / power)
        if resolution >= limit or (resolution >= _STEADY and needed > 1.5 * limit):
            raise CurvesmithError(
                f"A deviation of {deviation:g} needs a resolution above the limit of {limit}"
            )
        previous = resolution, reached
        furthest = (4 if resolution >= _STEADY else 2) * resolution
        resolution = round_up(max(ceil(min(needed, furthest, limit)), resolution + 1))
    return resolution


def refinement(resolution: int) -> int:
    """Into how many parts to cut each edge. Long edges can wave, and their middles miss that."""
    return 6 if resolution <= 4 else 4 if resolution <= 16 else 2


def chord_deviation(lattices: Floats, parts: int) -> float:
    """The gap between `lattices` (lattice, i, j, xyz) and a mesh on every `parts`-th sample."""
    # Some tens of thousands of samples at a time stay in the processor's cache.
    groups = min(len(lattices), lattices.size // 100_000 + 1)
    return _MARGIN * max(_largest_gap(group, parts) for group in np.array_split(lattices, groups))


def _largest_gap(lattices: Floats, parts: int) -> float:
    gaps = []
    for grid in (lattices, lattices.swapaxes(1, 2)):
        lines = grid[:, :, ::parts]
        start, chord = lines[:, :-1:parts], _unit(np.diff(lines[:, ::parts], axis=1))
        for k in range(1, parts):
            reach = lines[:, k::parts] - start
            across = reach - chord * _dot(reach, chord)[..., None]
            gaps.append(np.sqrt(_dot(across, across).max()))
    for grid in (lattices, lattices[:, ::-1]):
        corners = grid[:, ::parts, ::parts]
        start, end = corners[:, :-1, :-1], corners[:, 1:, 1:]
        normal = _unit(np.cross(end - start, corners[:, 1:, :-1] - corners[:, :-1, 1:]))
        for k in range(1, parts):
            gaps.append(np.abs(_dot(grid[:, k::parts, k::parts] - start, normal)).max())
    return float(max(gaps))


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i", a, b)


def _unit(vectors: Floats) -> Floats:
    lengths = np.sqrt(_dot(vectors, vectors))[..., None]
    return vectors / np.where(lengths > 0, lengths, 1)
