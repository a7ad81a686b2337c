"""From a drawn outline to a profile: (3n + 1, 2) of (r, z), clockwise, with n of at least two.

An end with r = 0 is a pole, and a profile that ends where it starts is a loop.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..reduction import METHODS, reduce_knots, splines_of
from . import chains
from .parameters import AXIS, MAX_LENGTH, TOLERANCE
from .revolution import cubics_of

MAX_CUBICS = 250
_TRACED_SEGMENTS = 40  # nobody draws this many by hand
_KINKS = np.radians([1, 30])  # in a trace, turns between these are no corners
# These are parts of the outline's size.
_TRACED_TOLERANCE = 0.003
_NEAR = 0.01  # an end this near the axis, or its other end, was meant to be on it
_OVERSHOOT = 0.05  # an end this far past the axis was meant to stop at it
_LOPSIDED = 0.04  # traced photographs of bottles differ from their mirror images by up to this
_TOUCHING = 1e-6

_PROBES = 300
_CROSSES_AXIS = (
    "The profile crosses its axis: draw one side of the shape, or all of a symmetric one"
)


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
    require_finite(chain)
    chain = chain.astype(float)
    if axis in ("AUTO", "ORIGIN") and not chains.is_loop(chain):
        chain = _without_overshoot(chain)
    points = _spread(chain)
    size = float(np.ptp(points, axis=0).max())
    if np.ptp(points[:, 1]) <= _TOUCHING * size:
        raise CurvesmithError("The profile has no height along its axis")
    if np.linalg.norm(chain[0] - chain[-1]) < _NEAR * size / 10:
        chain[-1] = chain[0]

    at, is_half = _find_axis(chain, points, axis, on_page)
    chain[:, 0] -= at
    if not is_half and points[:, 0].mean() < at:
        chain[:, 0] *= -1
    chain = _one_side(chain, size, is_half)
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


def require_finite(chain: Floats) -> None:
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
    require_finite(chain)
    return bool(np.linalg.matrix_rank(chain - chain[0], 1e-4 * np.ptp(chain, axis=0).max()) > 1)


def check(profile: Floats) -> None:
    """Raise unless sweeping `profile` gives a surface that does not pass through itself."""
    points = chains.samples(profile, max(4, min(32, 1000 // len(profile))))
    if points[1:-1, 0].min() <= 0 or points[[0, -1], 0].min() < 0:
        raise CurvesmithError(_CROSSES_AXIS)
    z = points[:, 0] + 1j * points[:, 1]
    sides = ((z - z[:-1, None]) * np.diff(z).conj()[:, None]).imag  # of each point, for each edge
    sides = np.sign(sides) * (np.abs(sides) > 1e-14 * np.abs(z).max() ** 2)
    # An edge that ends on another's line counts, so that a crossing at a knot is found too.
    straddles = sides[:, :-1] != sides[:, 1:]
    # Along a straight wall the sides are rounding noise, so the edges' boxes must meet as well.
    low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:])
    reaches = np.all(low[:, None] <= high + 1e-12 * np.abs(z).max(), axis=2)
    crossings = np.triu(straddles & straddles.T & reaches & reaches.T, 2)
    crossings[0, -1] &= not chains.is_loop(profile)
    doubles_back = np.abs(np.angle(np.diff(z)[1:] * np.diff(z)[:-1].conj())) > np.pi - 1e-6
    crossings[1:, 0] |= doubles_back
    if crossings.any():
        height = points[np.argwhere(crossings)[0, 0], 1] - points[:, 1].min()
        raise CurvesmithError(
            f"The profile crosses itself, {height / np.ptp(points[:, 1]):.0%} of the way up"
        )


def sizes_of(profile: Floats) -> dict[str, float]:
    if len(profile) < 7 or len(profile) % 3 != 1 or not np.isfinite(profile).all():
        raise CurvesmithError("A profile has 3n + 1 points, at least 7, at finite places")
    radius, (low, high) = chains.extent(profile[:, 0])[1], chains.extent(profile[:, 1])
    if radius <= 0 or high <= low:
        raise CurvesmithError("The profile needs both width and height")
    return {"width": 2 * radius, "height": high - low}


def in_halves(profile: Floats) -> Floats:
    """In halves of its outer size, as shapes store it."""
    return 2 * profile / np.array(list(sizes_of(profile).values()))


def centered(profile: Floats) -> tuple[Floats, float]:
    """With the middle of its height at 0, and where that was."""
    middle = sum(chains.extent(profile[:, 1])) / 2
    return profile - (0, middle), middle


def flattened(chain: Floats) -> tuple[Floats, Floats]:
    """A chain in space as (x, up), and the 4 × 4 matrix that takes (x, 0, up) back there.

    Up is Z, or Y if the chain lies flat.
    """
    size, frame = np.ptp(chain, axis=0).max(), np.identity(4)
    if np.ptp(chain[:, 2]) <= _NEAR * size / 10:
        frame[1:3, 1:] = (0, 1, 0), (-1, 0, chain[0, 2])
        return chain[:, :2], frame
    x, y = np.linalg.eigh(chain[:, :2].T @ chain[:, :2])[1][:, 1]
    frame[:2, :2] = np.array([(x, -y), (y, x)]) * np.sign(max(x, y, key=abs))
    across, depth = (chain[:, :2] @ frame[:2, :2]).T
    if np.abs(depth).max() <= 5 * _NEAR * size:
        return np.column_stack([across, chain[:, 2]]), frame
    points = chains.samples(chain, max(1, 2000 // len(chain)))  # it winds about the axis
    return chains.through(np.column_stack([np.hypot(*points[:, :2].T), points[:, 2]])), frame


def _suitable_tolerance(chain: Floats) -> float:
    splines = splines_of([(chain, chains.is_loop(chain))])
    return float(METHODS["CLEAN"].default_tolerances(splines)[0])


def _spread(chain: Floats) -> Floats:
    """Points at even distances along it."""
    points = chains.samples(chain, max(1, 4000 // len(chain)))
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    even = np.linspace(0, along[-1], _PROBES)
    return np.column_stack([np.interp(even, along, values) for values in points.T])


def _without_overshoot(chain: Floats) -> Floats:
    """Ends that were drawn a little past x = 0 are cut off there."""
    size = np.ptp(chains.samples(chain, 4), axis=0).max()
    for across in (chain[:, 0], -chain[:, 0]):
        low, high = chains.extent(across)
        if _NEAR * size < -low < min(_OVERSHOOT * size, high / 5):
            parts = chains.parts_above(chain, across, 0)
            return parts[0] if len(parts) == 1 else chain
    return chain


def _find_axis(chain: Floats, points: Floats, axis: str, on_page: bool) -> tuple[float, bool]:
    """Its x, and whether the outline is on both sides of it."""
    left, right = chains.extent(chain[:, 0])
    middle, near = (left + right) / 2, _NEAR * np.ptp(points, axis=0).max()
    if axis in ("LEFT", "RIGHT", "MIDDLE"):
        return {"LEFT": left, "RIGHT": right, "MIDDLE": middle}[axis], axis == "MIDDLE"
    ends_match = (
        chains.is_loop(chain) or abs(chain[[0, -1], 0].mean() - middle) < (right - left) / 5
    )
    is_symmetric = ends_match and right - left > 4 * near and _is_symmetric(points, 0)
    if left < -near and right > near and (is_symmetric or axis == "ORIGIN" or not on_page):
        if not is_symmetric or (axis == "ORIGIN" and abs(middle) > 4 * near):
            raise CurvesmithError(_CROSSES_AXIS)
        return middle, True
    gap = min(abs(left), abs(right))
    has_poles = np.abs(chain[[0, -1], 0]).min() <= near
    has_side_on_axis = np.mean(np.abs(points[:, 0]) <= near) > 0.1
    if axis == "ORIGIN" or has_side_on_axis or (has_poles and not is_symmetric):
        return 0.0, False
    # Beside the axis, a circle or a rectangle is the section of a ring, and a bottle is a bottle.
    is_section = not on_page and (gap > np.ptp(points, axis=0).max() or _is_symmetric(points, 1))
    if is_symmetric and not is_section and not (on_page and _is_far_ring(points, gap)):
        return middle, True
    for edge in (left, right) if on_page else ():
        if _rests_on(chain, points, edge, near):
            return edge, False
    if left < -near and right > near:
        raise CurvesmithError(_CROSSES_AXIS)
    return 0.0, False


def _is_far_ring(points: Floats, gap: float) -> bool:
    return gap > np.ptp(points[:, 0]) / 2 and _is_symmetric(points, 1)


def _is_symmetric(points: Floats, axis: int) -> bool:
    mirrored = points.copy()
    mirrored[:, axis] = points[:, axis].min() + points[:, axis].max() - points[:, axis]
    gaps = np.linalg.norm(points[:, None] - mirrored, axis=2).min(axis=1)
    return bool(
        gaps.max() < min(_LOPSIDED * np.ptp(points, axis=0).max(), np.ptp(points, axis=0).min() / 5)
    )


def _rests_on(chain: Floats, points: Floats, edge: float, near: float) -> bool:
    """Whether half an outline was drawn against the upright line at `edge`."""
    is_on = np.abs(points[:, 0] - edge) <= near
    if chains.is_loop(chain):
        # A vessel's side on the axis is short: its floor, or its stem.
        sides = cubics_of(chain)[np.abs(cubics_of(chain[:, 0]) - edge).max(axis=1) < near / 10]
        has_floor = np.ptp(sides[..., 1], axis=1).sum() > near and not _is_symmetric(points, 1)
        return bool(has_floor or np.ptp(points[is_on, 1]) > 0.6 * np.ptp(points[:, 1]))
    across, up = np.abs(points[[0, -1]] - points[[5, -6]]).T
    return bool((is_on[0] and is_on[-1]) or np.any(is_on[[0, -1]] & (across > up)))


def _one_side(chain: Floats, size: float, is_half: bool) -> Floats:
    """The part beside the axis, with the ends that are near it on it."""
    near = _NEAR * size
    if not is_half:
        if chains.extent(chain[:, 0])[0] < -near:
            raise CurvesmithError(_CROSSES_AXIS)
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
    knots[np.abs(knots) < min(tolerance, _NEAR * size / 10)] = 0  # or a sliver would be cut off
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
