"""How many edges a reduced spline needs to be drawn as smoothly as it was."""

import numpy as np

from ..arrays import Floats, Ints, expand
from ..geometry.cubics import bend, to_power, velocity
from ..geometry.vectors import distance_to_edge
from ..reduction import Splines
from .strands import Strands

# Edges may stray from their curve by this share of the tolerance.
STRAY_SHARE = 0.25
# A ribbon narrows by 2 % in the middle of an edge that twists it by this angle.
UNSEEN_TWIST = 2 * np.arccos(0.98)
HIGHEST = 1024  # Blender's limit

# Where along an edge its stray is measured. The largest is at least `_SURE` of the true one.
_PROBES = np.array([0.21, 0.36, 0.5, 0.64, 0.79])
_SURE = 0.96
# Edges measured at a time, which bounds the memory.
_BLOCK = 50_000


def needed_resolution(before: Strands, after: Strands, tolerance: Floats) -> Ints:
    """For each spline of `after`, a resolution no lower than its own.

    At that, its edges stray by no more than a quarter of its tolerance, or than they did `before`.
    """
    twist = before.each(np.maximum, before.twist / np.maximum(before.edges, 1))
    twist = np.maximum(twist, UNSEEN_TWIST)[after.owner] * (1 + 1e-6)
    needed = after.each(np.maximum, np.ceil(after.twist * ~after.is_edge / twist))
    resolution = np.maximum(after.resolution, needed.clip(max=HIGHEST).astype(int))

    allowed = _SURE * STRAY_SHARE * tolerance
    for old, new in zip(before.shapes(), after.shapes(), strict=True):
        worst = _strays(new, resolution, allowed)
        is_coarse = worst > allowed
        if not is_coarse.any():
            continue
        was = _strays(old, before.resolution, np.where(is_coarse, allowed, np.inf))
        limit = np.maximum(allowed, was * (1 + 1e-4))
        while (is_coarse := (worst > limit) & (resolution < HIGHEST)).any():
            # An edge strays by the square of its length.
            raised = np.ceil(resolution * np.sqrt(worst / limit)).clip(resolution + 1, HIGHEST)
            resolution = np.where(is_coarse, raised, resolution).astype(int)
            worst = _strays(new, resolution, np.where(is_coarse, limit, np.inf))
    return resolution


def as_dense(before: Strands, after: Strands) -> Ints:
    """The resolution at which each spline's edges are about as short as its longest was."""
    longest = before.each(np.maximum, _lengths(before) / np.maximum(before.edges, 1))
    needed = after.each(np.maximum, _lengths(after)) / (longest + 1e-300)
    return needed.clip(1, HIGHEST).round().astype(int)


def _lengths(strands: Strands) -> Floats:
    """The rough length of each segment: the mean of its chord's and its control polygon's."""
    cubics = strands.cubics
    polygon = np.linalg.norm(np.diff(cubics, axis=0), axis=1).sum(axis=0)
    return (polygon + np.linalg.norm(cubics[3] - cubics[0], axis=0)) / 2 * strands.has_segment


def alike_along_borders(splines: Splines, resolution: Ints) -> Ints:
    """Neighbors get one resolution, or their shared border would be drawn with slivers."""
    has_border = splines.any(splines.border >= 0)
    return np.where(has_border, resolution[has_border].max(initial=0), resolution)


def _strays(strands: Strands, resolution: Ints, floor: Floats) -> Floats:
    """How far each spline's edges stray. Zero where that is surely under its `floor`."""
    cubics, edges = strands.cubics, resolution[strands.owner]
    doubtful = np.flatnonzero((bend(cubics) / edges**2.0 > floor[strands.owner]) & ~strands.is_edge)
    strays = np.zeros(len(edges))
    cuts = np.flatnonzero(np.diff(np.cumsum(edges[doubtful], dtype=np.int64) // _BLOCK)) + 1
    for block in np.split(doubtful, cuts) if len(doubtful) else ():
        strays[block] = _measured(cubics[..., block], edges[block])
    return strands.each(np.maximum, strays)


def _measured(cubics: Floats, edges: Ints) -> Floats:
    segment, rank = expand(edges)
    power, step = to_power(cubics).take(segment, axis=-1), 1 / edges[segment]
    t = rank * step
    # Taylor's series from the start of each edge gives the part of the curve that it stands for.
    terms = velocity(power, t) * step, (power[2] + 3 * t * power[3]) * step**2, power[3] * step**3
    points = np.tensordot(_PROBES[:, None] ** [1, 2, 3], np.array(terms), 1).swapaxes(0, 1)
    strays = distance_to_edge(points, np.sum(terms, axis=0)[:, None]).max(axis=0)
    return np.maximum.reduceat(strays, np.flatnonzero(rank == 0))
