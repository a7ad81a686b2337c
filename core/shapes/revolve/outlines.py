"""From a drawn outline to a profile that is ready to sweep, as `lathe` describes it."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...geometry import chains
from ...geometry.chains import cubics_of
from ...reduction import METHODS, reduce_knots, splines_of
from ..parameters import AXIS, MAX_LENGTH, TOLERANCE
from .axis import NEAR, find_axis, spread, without_overshoot, without_shortfall
from .lathe import CROSSES_AXIS, MAX_CUBICS, check

_TRACED_SEGMENTS = 40  # nobody draws this many by hand
_KINKS = np.radians([1, 30])  # in a trace, turns between these are no corners
# These are parts of the outline's size.
_TRACED_TOLERANCE = 0.003
_TOUCHING = 1e-6


@dataclass(frozen=True)
class Cleaned:
    profile: Floats
    axis: float  # where the axis is in the drawing
    is_half: bool  # the drawing showed both sides


def clean(
    chain: Floats, axis: str = "AUTO", tolerance: float = 0, on_page: bool = False
) -> Cleaned:
    """The profile in a chain of (x, up). A drawing `on_page` need not have its axis at x = 0."""
    axis, tolerance = AXIS.check(axis), TOLERANCE.check(tolerance)
    _require_finite(chain)
    chain = chain.astype(float)
    if axis in ("AUTO", "ORIGIN") and not chains.is_loop(chain):
        chain = without_overshoot(chain)
    points = spread(chain)
    size = float(np.ptp(points, axis=0).max())
    if np.ptp(points[:, 1]) <= _TOUCHING * size:
        raise CurvesmithError("The profile has no height along its axis")
    if np.linalg.norm(chain[0] - chain[-1]) < NEAR * size / 10:
        chain[-1] = chain[0]

    at, is_half = find_axis(chain, points, axis, on_page)
    chain[:, 0] -= at
    if not is_half and points[:, 0].mean() < at:
        chain[:, 0] *= -1
    chain = _one_side(chain, size, is_half)
    if axis != "ORIGIN":
        chain = without_shortfall(chain, size)
    is_traced = len(chain) // 3 >= _TRACED_SEGMENTS
    tolerance = tolerance or max(_suitable_tolerance(chain), is_traced * _TRACED_TOLERANCE * size)
    chain = _reduced(chain, tolerance, size)
    if is_traced:
        chain = _without_kinks(chain, tolerance)
    if len(chain) > 3 * MAX_CUBICS + 1:
        raise CurvesmithError(
            f"The profile needs {len(chain) // 3:,} rings, and the limit is {MAX_CUBICS}: "
            "raise the tolerance"
        )
    profile = _clockwise(_with_poles(chain, tolerance))
    check(profile)
    return Cleaned(profile, at, is_half)


def _require_finite(chain: Floats) -> None:
    if len(chain) < 4 or not np.all(np.abs(chain) <= MAX_LENGTH):
        raise CurvesmithError(
            f"The profile needs two points or more, finite and within ±{MAX_LENGTH:g}"
        )


def only_outline(found: list[Floats]) -> Floats:
    """The one chain that is a profile. Straight lines beside it are taken for guides."""
    bent = list(filter(is_bent, found))
    if len(bent or found) != 1:
        raise CurvesmithError(f"There are {len(bent or found)} outlines: keep only the profile")
    return (bent or found)[0]


def is_bent(chain: Floats) -> bool:
    _require_finite(chain)
    return bool(np.linalg.matrix_rank(chain - chain[0], 1e-4 * np.ptp(chain, axis=0).max()) > 1)


def flattened(chain: Floats) -> tuple[Floats, Floats]:
    """A chain in space as (x, up), and the 4 × 4 matrix that takes (x, 0, up) back there.

    Up is Z, or Y if the chain lies flat.
    """
    size, frame = np.ptp(chain, axis=0).max(), np.identity(4)
    if np.ptp(chain[:, 2]) <= NEAR * size / 10:
        frame[1:3, 1:] = (0, 1, 0), (-1, 0, chain[0, 2])
        return chain[:, :2], frame
    x, y = np.linalg.eigh(chain[:, :2].T @ chain[:, :2])[1][:, 1]
    frame[:2, :2] = np.array([(x, -y), (y, x)]) * np.sign(max(x, y, key=abs))
    across, depth = (chain[:, :2] @ frame[:2, :2]).T
    if np.abs(depth).max() <= 5 * NEAR * size:
        return np.column_stack([across, chain[:, 2]]), frame
    points = chains.samples(chain, max(1, 2000 // len(chain)))  # it winds about the axis
    return chains.through(np.column_stack([np.hypot(*points[:, :2].T), points[:, 2]])), frame


def _suitable_tolerance(chain: Floats) -> float:
    splines = splines_of([(chain, chains.is_loop(chain))])
    return float(METHODS["CLEAN"].default_tolerances(splines)[0])


def _one_side(chain: Floats, size: float, is_half: bool) -> Floats:
    """The part beside the axis, with the ends that are near it on it."""
    near = NEAR * size
    if not is_half:
        if chains.extent(chain[:, 0])[0] < -near:
            raise CurvesmithError(CROSSES_AXIS)
        # A side that was drawn along the axis sweeps nothing.
        for index in np.flatnonzero(np.abs(cubics_of(chain[:, 0])).max(axis=1) < near / 10):
            chain[3 * index : 3 * index + 4, 0] = 0
        if chains.is_loop(chain[:, 1]) and abs(chain[0, 0] - chain[-1, 0]) < near / 10:
            chain[[0, -1], 0] = min(chain[0, 0], chain[-1, 0])
    parts = chains.parts_above(chain, chain[:, 0], _TOUCHING * size)
    parts = [part for part in parts if part[:, 0].max() > near / 10]
    if len(parts) != 1:
        raise CurvesmithError(
            "The profile meets its axis between its ends"
            if parts
            else "The profile lies on its axis"
        )
    part = parts[0]
    if not chains.is_loop(part):
        for end in (0, -1):
            if part[end, 0] <= min(near, part[:, 0].max() / 20):
                part[end, 0] = 0
    return part


def _reduced(chain: Floats, tolerance: float, size: float) -> Floats:
    """Cleaned together with its mirror image, so that a round pole comes out round."""
    chain = chain if chain[-1, 0] == 0 else chain[::-1]
    has_pole = chain[-1, 0] == 0
    if has_pole:
        chain = np.vstack([chain, chain[-2::-1] * (-1, 1)])
    chain = reduce_knots(chain, chains.is_loop(chain), method="CLEAN", tolerance=tolerance).points
    if not has_pole:
        return chain
    knots = chain[::3, 0]
    knots[np.abs(knots) < min(tolerance, NEAR * size / 10)] = 0  # or a sliver would be cut off
    return _one_side(chain, size, is_half=True)


def _without_kinks(chain: Floats, tolerance: float) -> Floats:
    """Each is rounded by a short cubic, since a line around a bottle's shoulder would show."""
    turns = chains.turns(chain)[1:-1]
    for knot in 1 + np.flatnonzero((turns > _KINKS[0]) & (turns < _KINKS[1]))[::-1]:
        lengths = chains.lengths(chain)[knot - 1 : knot + 1]
        before, after = min(3 * tolerance / turns[knot - 1], 0.4 * lengths.min()) / lengths
        first = chains.between(chain, 0, knot - before)
        second = chains.between(chain, knot + after, len(chain) // 3)
        reach = np.linalg.norm(second[0] - first[-1]) / 3
        ends = ((first[-1], first[-1] - first[-2]), (second[0], second[0] - second[1]))
        handles = [end + reach * way / np.linalg.norm(way) for end, way in ends]
        chain = np.vstack([first, *handles, second])
    return chain


def _with_poles(chain: Floats, tolerance: float) -> Floats:
    """A pole that is level within the tolerance becomes smooth."""
    if len(chain) == 4:
        chain = np.vstack([chains.between(chain, 0, 0.5), chains.between(chain, 0.5, 1)[1:]])
    for end, handle in np.array([(0, 1), (-1, -2)])[chain[[0, -1], 0] == 0]:
        chain[handle, 0] = abs(chain[handle, 0])
        if abs(chain[handle, 1] - chain[end, 1]) < min(2 * tolerance, chain[handle, 0] / 4):
            chain[handle, 1] = chain[end, 1]
    return chain


def _clockwise(chain: Floats) -> Floats:
    r, z = chains.samples(chain, 8).T
    return chain if np.sum((r[1:] + r[:-1]) * np.diff(z)) < 0 else chain[::-1].copy()
