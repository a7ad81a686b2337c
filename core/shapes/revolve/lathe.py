"""Checking and measuring a profile that is ready to sweep: (3n + 1, 2) of (r, z), with n ≥ 2.

It runs clockwise. An end with r = 0 is a pole, and a profile that ends where it starts is a loop.
"""

import numpy as np

from ...arrays import Floats, Ints, expand
from ...errors import CurvesmithError, PlacedError
from ...geometry import chains

MAX_CUBICS = 900  # at the resolution of the menu, more would be over the limit of faces
LEVEL = 2e-3  # of the size: a top that falls by less is flat
CROSSES_AXIS = "The profile crosses its axis: draw one side of the shape, or all of a symmetric one"


def check(profile: Floats) -> None:
    """Raise unless sweeping `profile` gives a surface that does not pass through itself."""
    points = chains.samples(profile, max(4, min(32, 1000 // len(profile))))
    if points[1:-1, 0].min() <= 0 or points[[0, -1], 0].min() < 0:
        raise PlacedError(CROSSES_AXIS, [(0, points[1 + points[1:-1, 0].argmin(), 1])])
    (first, second), (share, _) = crossings(points)
    edges = np.diff(points @ (1, 1j))
    doubles_back = np.abs(np.angle(edges[1:] * edges[:-1].conj())) > np.pi - 1e-6
    is_apart = (second - first < len(edges) - 1) | (not chains.is_loop(profile))
    if len(faults := np.sort(np.r_[(first + share)[is_apart], 1 + np.flatnonzero(doubles_back)])):
        places = np.column_stack([np.interp(faults, np.arange(len(points)), x) for x in points.T])
        height = (places[0, 1] - points[:, 1].min()) / np.ptp(points[:, 1])
        raise PlacedError(f"The profile crosses itself, {height:.0%} of the way up", places)


def crossings(points: Floats) -> tuple[Ints, Floats]:
    """(2, pairs): the edges of a polyline that cross, the earlier first; and where along each."""
    z = points @ (1, 1j)
    edges, scale = np.diff(z), np.abs(z).max()
    # Along a straight wall the sides are rounding noise, so the edges' boxes must meet as well.
    pairs = _neighbors(points, 1e-12 * scale)
    sides = ((z[np.array([pairs, pairs + 1])] - z[pairs[::-1]]) * edges[pairs[::-1]].conj()).imag
    # An edge that ends on the other's line counts, so that a crossing at a knot is found.
    straddles = np.not_equal(*np.sign(sides) * (np.abs(sides) > 1e-14 * scale**2))
    crosses = straddles.all(axis=0) & (pairs[1] - pairs[0] > 1)
    start, end = sides[..., crosses]
    return pairs[:, crosses], (start / (start - end)).clip(0, 1)


def _neighbors(points: Floats, slack: float) -> Ints:
    """(2, pairs): the edges of a polyline whose boxes meet, by a sweep along its longer side."""
    low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:]) + slack
    along = np.ptp(points, axis=0).argmax()
    order = np.argsort(low[:, along])
    reached = np.searchsorted(low[order, along], high[order, along], "right")
    edge, rank = expand(reached - np.arange(len(order)) - 1)
    pairs = np.sort(order[np.array([edge, edge + 1 + rank])], axis=0)
    return pairs[:, (low[pairs] <= high[pairs[::-1]]).all(axis=(0, 2))]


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


def open_ends(profile: Floats) -> list[Floats]:
    """The ends that are off the axis, each of which leaves an opening."""
    return [] if chains.is_loop(profile) else [end for end in profile[[0, -1]] if end[0] > 0]
