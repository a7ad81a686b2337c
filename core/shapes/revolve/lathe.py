"""Checking and measuring a profile that is ready to sweep: (3n + 1, 2) of (r, z), with n ≥ 2.

It runs clockwise. An end with r = 0 is a pole, and a profile that ends where it starts is a loop.
"""

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...geometry import chains

MAX_CUBICS = 250
CROSSES_AXIS = "The profile crosses its axis: draw one side of the shape, or all of a symmetric one"


def check(profile: Floats) -> None:
    """Raise unless sweeping `profile` gives a surface that does not pass through itself."""
    points = chains.samples(profile, max(4, min(32, 1000 // len(profile))))
    if points[1:-1, 0].min() <= 0 or points[[0, -1], 0].min() < 0:
        raise CurvesmithError(CROSSES_AXIS)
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


def open_ends(profile: Floats) -> list[Floats]:
    """The ends that are off the axis, each of which leaves an opening."""
    return [] if chains.is_loop(profile) else [end for end in profile[[0, -1]] if end[0] > 0]
