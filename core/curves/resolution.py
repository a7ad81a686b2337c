"""How many edges a reduced spline needs to be drawn as smoothly as it was."""

import numpy as np

from ..arrays import Floats, Ints, expand
from ..geometry.bezier import bernstein
from ..reduction import Splines
from .drawn import Drawn, shapes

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


def needed_resolution(before: Drawn, after: Drawn, tolerance: Floats) -> Ints:
    """For each spline of `after`, a resolution no lower than its own.

    At that, its edges stray by no more than a quarter of its tolerance, or than they did `before`.
    """
    twist = before.splines.each(np.maximum, before.twist / np.maximum(before.edges, 1))
    twist = np.maximum(twist, UNSEEN_TWIST)[after.splines.owner] * (1 + 1e-6)
    needed = after.splines.each(np.maximum, np.ceil(after.twist * ~after.is_edge / twist))
    resolution = np.maximum(after.resolution, needed.clip(max=HIGHEST).astype(int))

    owner, allowed = after.splines.owner, _SURE * STRAY_SHARE * tolerance
    for old, new in zip(shapes(before.splines), shapes(after.splines), strict=True):
        cubics = new.cubics
        worst = new.each(np.maximum, _strays(cubics, resolution[owner], allowed[owner], after))
        is_coarse = worst > allowed
        if not is_coarse.any():
            continue
        floor = np.where(is_coarse, allowed, np.inf)[old.owner]
        was = old.each(np.maximum, _strays(old.cubics, before.resolution[old.owner], floor, before))
        limit = np.maximum(allowed, was * (1 + 1e-4))
        while (is_coarse := (worst > limit) & (resolution < HIGHEST)).any():
            # An edge strays by the square of its length.
            raised = np.ceil(resolution * np.sqrt(worst / limit)).clip(resolution + 1, HIGHEST)
            resolution = np.where(is_coarse, raised, resolution).astype(int)
            floor = np.where(is_coarse, limit, np.inf)[owner]
            worst = new.each(np.maximum, _strays(cubics, resolution[owner], floor, after))
    return resolution


def as_dense(before: Drawn, after: Drawn) -> Ints:
    """The resolution at which each spline's edges are about as short as its longest was."""
    longest = before.splines.each(np.maximum, _lengths(before) / np.maximum(before.edges, 1))
    needed = after.splines.each(np.maximum, _lengths(after)) / (longest + 1e-300)
    return needed.clip(1, HIGHEST).round().astype(int)


def _lengths(drawn: Drawn) -> Floats:
    """The rough length of each segment: the mean of its chord's and its control polygon's."""
    cubics = drawn.splines.cubics
    polygon = np.linalg.norm(np.diff(cubics, axis=0), axis=1).sum(axis=0)
    return (polygon + np.linalg.norm(cubics[3] - cubics[0], axis=0)) / 2 * drawn.has_segment


def alike_along_borders(splines: Splines, resolution: Ints) -> Ints:
    """Neighbors get one resolution, or their shared border would be drawn with slivers."""
    has_border = splines.any(splines.border >= 0)
    return np.where(has_border, resolution[has_border].max(initial=0), resolution)


def _strays(cubics: Floats, edges: Ints, floor: Floats, drawn: Drawn) -> Floats:
    """How far each (4, 3, knots) segment's edges stray. Zero where that is surely under `floor`."""
    bend = np.linalg.norm(np.diff(cubics, 2, axis=0), axis=1).max(axis=0)
    doubtful = np.flatnonzero((0.75 * bend / edges**2.0 > floor) & ~drawn.is_edge)
    strays = np.zeros(len(edges))
    cuts = np.flatnonzero(np.diff(np.cumsum(edges[doubtful], dtype=np.int64) // _BLOCK)) + 1
    for block in np.split(doubtful, cuts) if len(doubtful) else ():
        strays[block] = _measured(cubics[..., block], edges[block])
    return strays


def _measured(cubics: Floats, edges: Ints) -> Floats:
    segment, rank = expand(edges)
    p0, p1, p2, p3 = cubics
    c1, c2, c3 = (
        c.take(segment, axis=1)
        for c in (3 * (p1 - p0), 3 * (p0 - 2 * p1 + p2), p3 - p0 + 3 * (p1 - p2))
    )
    step = 1 / edges[segment]
    t = rank * step
    # The control points of the part that each edge stands for, from its start.
    first = (c1 + t * (2 * c2 + 3 * t * c3)) * (step / 3)
    second = 2 * first + (c2 + 3 * t * c3) * (step**2 / 3)
    chord = 3 * (second - first) + c3 * step**3
    points = np.tensordot(bernstein(3, _PROBES)[:, 1:], np.stack([first, second, chord]), 1)
    along = (points * chord).sum(axis=1) / ((chord * chord).sum(axis=0) + 1e-300)
    gaps = points - along.clip(0, 1)[:, None] * chord
    strays = np.sqrt((gaps * gaps).sum(axis=1).max(axis=0))
    return np.maximum.reduceat(strays, np.flatnonzero(rank == 0))
