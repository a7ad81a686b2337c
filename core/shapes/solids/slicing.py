"""The plane cut of eight patches whose rings lean, as those of a fit do.

No ring of such a net lies in the plane, so `standing` cannot cut it. What is above the plane is
sampled instead, along meridians that each end where they meet it, and a new net is fitted to that.
The meridians run between two hubs: the poles if those will do, or else the best of some others.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...geometry import chains
from ...geometry.bezier import bernstein
from ..surface.patches import bounds
from ..surface.revolution import QUARTERS
from .standing import cut_off

# Where the new bands meet. That at a pole is short, so that it can follow a tip or a dimple.
_WALL, _DIMPLE = np.array([0, 0.05, 0.22, 0.48, 0.74, 1]), np.array([0, 0.8, 1])
_PER_BAND, _MERIDIANS = 5, 48  # samples down each band, and around
_STEPS = 160  # down a meridian, in search of the plane
# A gap along the surface counts this little beside one across it, so the net may slide to fit.
_SIDEWAYS = 3e-3
# In halves of the size. A dimple that is shallower is filled, and no base is cut thinner.
_SHALLOW = 0.003
# The first cut this near the true one is taken. A base that is not flat all around counts as so
# much further off, and one that overlaps itself as further than any other.
_NEAR_ENOUGH, _NOT_FLAT, _OVERLAPPING = 0.008, 0.008, 1.0
# Around a pole, for a base that a groove or a dimple beside it makes into a horseshoe.
_OTHER_HUBS = 0.09 * np.sqrt(np.arange(1, 17)) * np.exp(2.4j * np.arange(16))
_HANDLES = np.array([1, 2, 4, 5, 7, 8, 10, 11])
_AROUND = (np.arange(_MERIDIANS) + 0.5) * 4 / _MERIDIANS
_FROM_POLE = 1e-4  # at a pole itself there is no normal


def sliced(rows: Floats, share: float) -> Floats:
    """The rows of a shape without the lowest `share` of its height."""
    globe = _Globe(rows)
    low, high = bounds(globe.patches.reshape(-1, 4, 4, 3))[:, 2]
    level = low + max(share * (high - low), _SHALLOW)
    kept, removed = globe.middles(level)
    if share > 0.5:
        choices = [(0, 0), (kept, 0), (kept, removed), *((hub, 0) for hub in _OTHER_HUBS)]
    else:
        choices = [(0, 0), (0, removed), (kept, removed), *((0, hub) for hub in _OTHER_HUBS)]
    least, best = np.inf, None
    for hubs in choices:
        miss, cut = _cut(globe, level, hubs)
        if miss < least:
            least, best = miss, cut
        if least < _NEAR_ENOUGH:
            break
    return cut_off(rows, share) if best is None else best  # a net that was edited into a knot


class _Globe:
    """The patches over the complex plane, with the top pole at 0 and the bottom one at infinity."""

    def __init__(self, rows: Floats) -> None:
        self.patches = chains.cubics_of(rows)[:, :, QUARTERS].swapaxes(1, 2)
        # The equator is put where the meridians cross it without a jump in their speed.
        above, below = np.linalg.norm(np.diff(rows[2:5], axis=0), axis=-1).sum(axis=1)
        self._latitudes = np.pi * np.array([0, _ratio(above, below), 1])
        # A ring from its eight handles: each knot lies between two, as it does on the equator.
        legs = np.linalg.norm(rows[3] - np.roll(rows[3], 1, axis=0), axis=1)
        ratios, knots = _ratio(legs[::3], legs[1::3]), np.arange(4)
        self.ring = np.identity(12)[:, _HANDLES]
        self.ring[3 * knots, 2 * knots - 1], self.ring[3 * knots, 2 * knots] = 1 - ratios, ratios

    def at(self, down: Floats, around: Floats, hubs: tuple[complex, complex]) -> Floats:
        """`down` runs from 0 at one hub to 1 at the other, and `around` from 0 to 4."""
        z = _plane(down, around)
        z = (z + hubs[0]) / (1 + z * hubs[1])
        u = np.interp(2 * np.arctan(np.abs(z)), self._latitudes, (0, 1, 2))
        v = np.angle(z) * 2 / np.pi % 4
        band, quarter = np.minimum(u, 1).astype(np.intp), np.minimum(v, 3).astype(np.intp)
        curves = np.einsum(
            "...i,...ijx->...jx", bernstein(3, u - band), self.patches[band, quarter]
        )
        return np.einsum("...j,...jx->...x", bernstein(3, v - quarter), curves)

    def middles(self, level: float) -> tuple[complex, complex]:
        """The hubs of what is above `level`, and of what is below it."""
        down = (np.arange(_STEPS)[:, None] + 0.5) / _STEPS
        heights, z = self.at(down, _AROUND, (0, 0))[..., 2] - level, _plane(down, _AROUND)
        areas = np.sin(np.pi * down)

        def middle(places: Floats, depths: Floats) -> complex:
            weights = areas * depths.clip(0) / (1 + np.abs(places) ** 2)
            return complex(np.sum(weights * places) / (weights.sum() + 1e-30))

        return middle(z, heights), middle(1 / z, -heights)


def _cut(globe: _Globe, level: float, hubs: tuple[complex, complex]) -> tuple[float, Floats]:
    """How far at worst the cut between these hubs is from the true one, and its rows."""
    heights = globe.at(np.linspace(0, 1, _STEPS)[:, None], _AROUND, hubs)[..., 2]
    # Beside a tilted dimple, a meridian may pass over the plane. It is cut at its lowest.
    levels = np.maximum(level, heights.min(axis=0) + _SHALLOW / 2)
    is_above, steps = heights > levels, np.arange(_STEPS)[:, None]
    if not is_above.any(axis=0).all():
        return np.inf, np.empty((0, 12, 3))

    def crossing(step: Floats) -> Floats:
        """Between `step` and the next."""
        a, b = np.take_along_axis(
            heights - levels, np.array([step, step + 1]).clip(0, _STEPS - 1), 0
        )
        return ((step + a / np.where(a == b, np.inf, a - b)) / (_STEPS - 1)).clip(0, 1)

    is_ring, has_dimple = not is_above[0].any(), heights[-1, 0] > level + _SHALLOW
    is_past_top = steps > heights.argmax(axis=0)
    first = np.max(np.where(is_above | is_past_top, 0, steps), axis=0)
    last = (is_past_top & ~is_above).argmax(axis=0) - 1
    if np.any(last < 0) or (is_ring and has_dimple):
        return np.inf, np.empty((0, 12, 3))
    start, rise = crossing(first) * is_ring, np.full(_MERIDIANS, _STEPS)
    spans = [(start, crossing(last), _WALL, (is_ring, True))]
    if has_dimple:
        rise = _STEPS - 1 - is_above[::-1].argmin(axis=0)
        end = np.where(is_above[-1], crossing(rise), 1 - 1 / _STEPS)
        spans.append((end, np.ones(_MERIDIANS), _DIMPLE, (True, False)))
    is_flat = np.all(levels.reshape(8, -1) == level, axis=1)
    misses, parts = zip(*(_part(globe, hubs, level, is_flat, *span) for span in spans), strict=True)

    wall = parts[0]
    center = np.tile([*wall[-1, :, :2].mean(axis=0), level], (1, 12, 1))
    inner = wall[:1] if is_ring else parts[1] if has_dimple else center
    base = chains.through(np.stack([wall[-1], inner[0]]))[1:3]
    skipped = heights[(steps > last) & (steps < rise) | (steps < first) & is_ring] - level
    miss = max(*misses, skipped.max(initial=0)) + _NOT_FLAT * (not is_flat.all())
    return miss + _OVERLAPPING * _overlaps(wall[-1], inner[0]), np.concatenate([wall, base, inner])


def _overlaps(outer: Floats, inner: Floats) -> bool:
    """Whether the straight lines between two rings, seen from above, cross each other."""
    a, b = (chains.samples(np.vstack([ring, ring[:1]]), 24) @ (1, 1j, 0) for ring in (outer, inner))
    turns = np.imag(np.diff([a, b]) * np.conj(a - b)[1:])
    return bool(turns.min() < 0 < turns.max())


def _part(
    globe: _Globe,
    hubs: tuple[complex, complex],
    level: float,
    is_flat: Bools,
    start: Floats,
    end: Floats,
    borders: Floats,
    is_cut: tuple[bool, bool],
) -> tuple[float, Floats]:
    """The largest miss, and smooth rows from `start` to `end` of each meridian.

    Each end is a pole, or a rim whose handles lie in the plane where `is_flat`.
    """
    rims, poles = np.array([0, -1])[np.array(is_cut)], np.array([0, -1])[~np.array(is_cut)]
    t, widths = chains.samples(chains.through(borders[:, None]), _PER_BAND), np.diff(borders)
    down = (start + t * (end - start)).clip(_FROM_POLE, 1 - _FROM_POLE)
    points, below, beside = (
        globe.at(down + du, _AROUND + dv, hubs).reshape(-1, 3)
        for du, dv in ((0, 0), (1e-6, 0), (0, 1e-4))
    )
    normals = np.cross(below - points, beside - points)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
    points[:, 2] = (points[:, 2] - level).clip(0)

    # The free points are each row's handles; a row of knots lies between its neighbors.
    free_rows = np.delete(np.identity(3 * len(widths) + 1), np.s_[3:-1:3], axis=1)
    ratios = _ratio(widths[:-1], widths[1:])[:, None]
    free_rows[3:-1:3] = (1 - ratios) * free_rows[2:-2:3] + ratios * free_rows[4::3]
    numbers = np.arange(8 * free_rows.shape[1]).reshape(-1, 8)
    numbers[poles] = numbers[poles, :1]
    numbers = np.unique(numbers, return_inverse=True)[1].reshape(-1, 8)
    ties = np.identity(numbers.max() + 1)[numbers.ravel()]
    shares_down = chains.samples(free_rows, _PER_BAND)
    shares_around = bernstein(3, (_AROUND % 1)[: _MERIDIANS // 4]) @ globe.ring[QUARTERS]
    shares = np.kron(shares_down, shares_around.reshape(-1, 8)) @ ties

    is_held = np.zeros((len(ties.T), 3), dtype=bool)
    is_held[numbers[rims][:, is_flat], 2] = True
    sideways = np.full((len(t), _MERIDIANS), _SIDEWAYS)
    sideways[poles] = 1  # or the tip of a steep dimple would slide along its walls
    free = _nearest(shares, points, normals, sideways.ravel(), is_held)
    free[:, 2] = free[:, 2].clip(0)
    for pole, ring in zip(poles, 3 * poles + 1, strict=True):
        # The ring around a pole is laid in one plane with it, or the pole would be a cone's tip.
        spokes = free[numbers[ring]] - free[numbers[pole]]
        normal = np.linalg.svd(spokes)[2][2]
        free[numbers[ring]] -= np.outer(spokes @ normal, normal)
    gaps = shares @ free - points
    # What has slid along the surface has also left it, by half the square times the curvature.
    miss = np.max(np.abs(np.sum(gaps * normals, axis=1)) + np.sum(gaps**2, axis=1) / 2)

    rows = np.einsum("ri,cj,ijx->rcx", free_rows, globe.ring, free[numbers])
    rows[..., 2] += level
    rows[poles] = rows[poles, :1]
    return float(miss), rows


def _nearest(
    shares: Floats, points: Floats, normals: Floats, sideways: Floats, is_zero: Bools
) -> Floats:
    """The x, with zeros where asked, for which `shares @ x` is nearest to the tangent planes."""
    across = (normals[:, :, None] * shares[:, None]).reshape(len(shares), -1)
    matrix = across.T @ across + np.kron(np.identity(3), shares.T * sideways @ shares)
    pull = np.sum(points * normals, axis=1) @ across + (points.T * sideways @ shares).ravel()
    found, is_free = np.zeros(is_zero.size), ~is_zero.T.ravel()
    found[is_free] = np.linalg.solve(matrix[np.ix_(is_free, is_free)], pull[is_free])
    return found.reshape(3, -1).T


def _plane(down: Floats, around: Floats) -> Floats:
    return np.tan(down * np.pi / 2) * np.exp(0.5j * np.pi * around)


def _ratio(before: Floats, after: Floats) -> Floats:
    """Where a knot lies between its handles; midway if they have no length."""
    return (before + 1e-9) / (before + after + 2e-9)
