"""Editing a profile: moving its points, and adding and removing the rings at its knots.

Adding and removing are matrices from the old rows to the new, so they serve the offsets too.
"""

import numpy as np

from ...arrays import Bools, Floats
from ...errors import CurvesmithError
from ...geometry import chains
from ...geometry.bezier import bernstein, split
from .lathe import MAX_CUBICS

_ROUNDING = 5e-7  # as in `editing`
_IN_LINE = 2e-3
_SNAP = 0.12  # of the radius: an end that is dragged this near the axis closes the shape


def is_smooth(profile: Floats) -> Bools:
    """For each knot: whether its handles are in line."""
    return chains.turns(profile) < _IN_LINE


def dragged(before: Floats, after: Floats, smooth: bool) -> Floats:
    """The profile once some points have moved. Handles follow their knot."""
    moves = after - before
    held: Bools = np.abs(moves).max(axis=1) > _ROUNDING * np.abs(before).max()
    moves[~held] = 0
    last, is_loop = len(before) - 1, chains.is_loop(before)
    poles = [(end, handle) for end, handle in ((0, 1), (last, last - 1)) if before[end, 0] == 0]
    for end in () if is_loop else (0, last):
        if held[end] and after[end, 0] < _SNAP * before[:, 0].max():
            moves[end, 0] = -before[end, 0]
    knot = 3 * ((np.arange(len(before)) + 1) // 3)
    moves[~held] = moves[knot][~held]
    result = before + moves
    if not smooth:
        return result

    for at in (3 * np.flatnonzero(is_smooth(before)[:-1])).tolist():
        pair = (at - 1 if at or not is_loop else last - 1, at + 1)
        for leader, follower in (pair, pair[::-1]):
            reach, other = np.linalg.norm(before[[leader, follower]] - before[at], axis=1)
            if held[leader] and not held[follower] and reach > 0:
                result[follower] = result[at] + (result[at] - result[leader]) * other / reach
    for end, handle in poles:
        if before[end, 1] == before[handle, 1]:
            result[[end, handle], 1] = result[handle, 1]
    return result


def adding(profile: Floats, cubics: list[int]) -> Floats:
    """Halve `cubics`, or else the longest. The surface stays as it is."""
    cubics = cubics or [int(chains.lengths(profile).argmax())]
    if len(profile) // 3 + len(cubics) > MAX_CUBICS:
        raise CurvesmithError(f"A profile has at most {MAX_CUBICS} rings")
    rows = np.identity(len(profile))
    for start in sorted((3 * cubic for cubic in cubics), reverse=True):
        first, second = split(rows[start : start + 4], 0.5)
        rows = np.vstack([rows[:start], first, second[1:], rows[start + 4 :]])
    return rows


def removing(profile: Floats, knots: list[int]) -> Floats:
    """Join the two cubics at each of `knots`, or else at the one that is missed least."""
    count, is_loop = len(profile) // 3, chains.is_loop(profile)
    if count - max(len(knots), 1) < 2:
        raise CurvesmithError("A profile needs at least two segments")
    if not is_loop and {0, count} & set(knots):
        raise CurvesmithError("The ends of a profile cannot be removed")
    rows = np.identity(len(profile))
    if 0 in knots:  # start the loop at a knot that stays
        first = min(set(range(count)) - set(knots))
        rows = rows[(np.arange(len(profile)) + 3 * first) % (3 * count)]
        knots = [(knot - first) % count for knot in knots]
    misses = {k: _joined(profile[3 * k - 3 : 3 * k + 4])[1] for k in range(1, count) if not knots}
    for at in sorted((3 * k for k in knots or [min(misses, key=misses.__getitem__)]), reverse=True):
        pair = rows[at - 3 : at + 4]
        rows = np.vstack([rows[: at - 3], _joined(pair @ profile)[0] @ pair, rows[at + 4 :]])
    return rows


def _joined(pair: Floats) -> tuple[Floats, float]:
    """The matrix (4, 7) that best undoes a split of one cubic, and by how much it misses."""
    before, after = np.linalg.norm(np.diff(pair[2:5], axis=0), axis=1)
    own = before / (before + after) if before and after else 0.5
    steps, points, tries = np.arange(8) / 8, chains.samples(pair, 8)[:-1], []
    for t in (own, *np.linspace(0.1, 0.9, 17)):
        matrix = np.zeros((4, 7))
        matrix[0, 0] = matrix[3, 6] = 1
        matrix[1, :2], matrix[2, 5:] = (1 - 1 / t, 1 / t), (1 / (1 - t), 1 - 1 / (1 - t))
        cubic = bernstein(3, np.append(t * steps, t + (1 - t) * steps)) @ matrix @ pair
        tries.append((matrix, float(np.linalg.norm(cubic - points, axis=1).max())))
    return min(tries, key=lambda found: found[1])
