"""Giving a form its wall. Where the outside is not round, the wall goes along with it."""

import numpy as np

from ...arrays import Floats
from ...geometry import chains
from ...geometry.bezier import bernstein
from ...geometry.vectors import TINY
from ..revolve import lathe
from ..revolve.wall import Wall
from ..surface.patches import bounds
from ..surface.revolution import gather, number, patch_indices, sweep
from .form import Form, form_of, mean_profile, profile_form

# Control points that stray by less than this share of the size are round.
ROUND = 1e-9
# About this many points on the outside are candidates for the nearest to a knot of the wall.
CANDIDATES = 2000


def hollowed(form: Form, half_extents: Floats, wall: Wall) -> Form:
    halves, outside = half_extents[1:], mean_profile(form.rows)
    outside[abs(outside[:, 0]) < ROUND, 0] = 0
    profile = wall.around(outside * halves).profile
    lathe.check(profile)
    dents = form.rows - sweep(outside)
    if abs(dents).max() < ROUND:
        return profile_form(profile / halves)
    rows = sweep(profile / halves) + _carried(dents, outside * halves, profile)
    poles = np.array([0, -1])[profile[[0, -1], 0] == 0]
    rows[poles] = rows[poles].mean(axis=1, keepdims=True)
    numbers = number(rows)
    return form_of(rows, bounds(gather(rows, numbers)[patch_indices(numbers)]))


def _carried(dents: Floats, outside: Floats, profile: Floats) -> Floats:
    """Each knot moves as the nearest of the outside does, and its handles by the derivative there.

    So what was in line stays in line.
    """
    cubics, moves = chains.cubics_of(outside @ (1, 1j)), chains.cubics_of(dents)
    t, points = np.linspace(0, 1, 2 + CANDIDATES // len(cubics)), profile @ (1, 1j)
    line, rows = (cubics @ bernstein(3, t).T).ravel(), np.arange(len(points))
    knots = 3 * ((rows + 1) // 3)
    handles = points - points[knots]
    # A nudge along its handle takes each to its own side of a corner.
    nudged = points[knots] + 1e-6 * handles
    cubic, step = np.divmod([abs(line - point).argmin() for point in nudged], len(t))
    value = np.einsum("nk,nkij->nij", bernstein(3, t[step]), moves[cubic])
    rates = bernstein(2, t[step].clip(1e-3, 1 - 1e-3))
    speed = (rates * np.diff(cubics)[cubic]).sum(axis=1)
    slope = np.einsum("nk,nkij->nij", rates, np.diff(moves, axis=1)[cubic])
    along = (handles * speed.conj()).real / (abs(speed) ** 2 + TINY)
    return value[knots] + slope * along[:, None, None]
