"""The silhouette of several outlines: at each height, their leftmost and rightmost points.

The drawing is cut into level slabs, so thin that one cubic is outermost throughout each. The
silhouette is made of parts of those cubics, and of lines where it steps from one to the next.
"""

import numpy as np

from ...arrays import Bools, Floats, expand
from ...geometry.bezier import bernstein
from ...geometry.chains import cubics_of
from ...geometry.cubics import part, to_power
from ...svg.paths import as_chain
from .measures import ROUNDING, size_of

_SLABS = 2000  # at least; where outlines cross, the silhouette is off by up to one
_EDGES = 20_000  # that stand for all the cubics
_CROSSING = 0.005  # of the size: the most that two parts are apart for that reason


def silhouette(outlines: list[Floats]) -> Floats:
    """A loop. At least one of the outlines must have some height."""
    cubics = np.concatenate([cubics_of(outline) for outline in outlines])
    size = size_of(as_chain(cubics))
    (right, right_cut), (left, left_cut) = (_side(cubics, way, size) for way in (1, -1))
    parts = np.concatenate([right, left[::-1, ::-1]])
    is_cut = np.concatenate([right_cut, left_cut[::-1, ::-1]])

    ends, starts = parts[:, 3], np.roll(parts[:, 0], -1, axis=0)
    is_crossing = is_cut[:, 1] & np.roll(is_cut[:, 0], -1)
    is_step = np.linalg.norm(starts - ends, axis=1) > size * np.where(
        is_crossing, _CROSSING, 10 * ROUNDING
    )
    steps = np.linspace(ends, starts, 4, axis=1)
    is_used = np.column_stack([np.ones_like(is_step), is_step])
    chain = as_chain(np.stack([parts, steps], axis=1)[is_used])
    chain[-1] = chain[0]
    return chain


def _side(cubics: Floats, way: int, size: float) -> tuple[Floats, Bools]:
    """The outermost parts from the bottom up, and whether each end was cut inside a cubic."""
    count = int(np.clip(_EDGES // len(cubics), 4, 64))
    x, up = (bernstein(3, np.linspace(0, 1, count + 1)) @ cubics).transpose(2, 0, 1)
    x, across, up, rise = (v.ravel() for v in (x[:, :-1], np.diff(x), up[:, :-1], np.diff(up)))
    levels = np.unique([*up, *(up + rise)])
    levels = np.union1d(levels, np.linspace(levels[0], levels[-1], _SLABS))
    slabs = np.column_stack([levels[:-1], levels[1:]])[np.diff(levels) > ROUNDING * size]
    middles = slabs.mean(axis=1)

    first, last = np.searchsorted(middles, np.sort([up, up + rise], axis=0))
    edge, rank = expand(last - first)
    slab = first[edge] + rank
    reach = way * (x[edge] + across[edge] * (middles[slab] - up[edge]) / rise[edge])
    order = np.lexsort((edge, -np.round(reach / (10 * ROUNDING * size)), slab))
    outermost = order[np.diff(slab[order], prepend=-1) > 0]
    edge, slab = edge[outermost], slab[outermost]

    cubic = edge // count
    t = (edge[:, None] % count + (slabs[slab] - up[edge, None]) / rise[edge, None]) / count
    is_new = np.append(True, (np.diff(cubic) != 0) | (np.abs(np.diff(edge)) > 1))
    t = np.column_stack([t[is_new, 0], t[np.roll(is_new, -1), 1]])
    parts = part(to_power(cubics[cubic[is_new]].transpose(1, 2, 0)), *t.T).transpose(2, 0, 1)
    return parts, np.minimum(t, 1 - t) > 0.1 / count
