"""Rounding reduced splines to the fewest decimals that move them by no more than a budget.

What was exact stays exact: a point that outlines share, a straight line, equal coordinates (level
lines and handles) and mirror symmetry. Outlines that share a point form a group, which has one
number of decimals and is written whole or not at all.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry.cubics import bulge
from ..geometry.labels import coinciding, components
from ..reduction import Splines
from .page import Page, transformed

SAME = 1e-9  # of the page's size: points this near differ by arithmetic alone
LINE_SHARE = 0.25  # of the budget, for writing a nearly straight cubic as a line
SWING = 0.001  # of its length: how far a handle may move whose direction has to stay
MAX_DECIMALS = 16


class Rounded(NamedTuple):
    local: Floats  # (knots, 3, 2), in each outline's own units
    moved: Floats  # for each spline, a bound on how far, in meters
    groups: Ints  # of each spline


def rounded(page: Page, after: Splines, budgets: Floats, held: Bools) -> Rounded:
    """`budgets` are in meters, one for each spline. `held` (knots, 3) points do not move."""
    points, owner = after.points[..., :2], after.owner
    matrices, spline = page.matrices[owner], owner.repeat(3)
    inverses = np.linalg.inv(page.matrices)[owner]
    exact = transformed(points, inverses)

    # Coinciding points are rounded as one, and their outlines form a group.
    place = coinciding(points.reshape(-1, 2), SAME * (float(abs(points).max()) or 1))
    held = held | ~after.changed[owner, None]
    held = (np.bincount(place, held.ravel())[place] > 0).reshape(-1, 3)
    shared = (np.bincount(place, spline != spline[place])[place] > 0).reshape(-1, 3) & ~held
    first, second = (page.outline[s[shared.ravel()]] for s in (spline, spline[place]))
    groups = components(len(page.outlines), first, second)[page.outline]

    # A group has the least budget of its splines.
    handles = np.linalg.norm(points[:, ::2] - points[:, 1:2], axis=2)
    swing = SWING * np.where(after.stiff[:, None] & (handles > 0), handles, np.inf).min(axis=1)
    budgets = np.minimum(budgets, after.each(np.minimum, swing))
    budgets = _in_groups(np.minimum, np.where(after.changed, budgets, np.inf), groups)

    ahead = after.following
    bulges = bulge(np.moveaxis(np.hstack([points[:, 1:], points[ahead, :2]]), 0, -1))
    is_line = (bulges <= LINE_SHARE * budgets[owner]) & ~(held[:, 2] & held[ahead, 0])
    is_line &= ahead != np.arange(len(ahead))
    is_written = np.ones_like(held)  # a line has no handles in the file
    is_written[is_line, 2] = is_written[ahead[is_line], 0] = False
    straightening = after.each(np.maximum, np.where(is_line, bulges, 0))

    is_free: Any = ~after.any(held | shared).any(axis=1)
    mirrors = _mirrors(after, exact[:, 1], is_free)[owner, None]
    held_coordinates = _like_held(exact, owner, held)
    # Points that follow a point of an outline with another transform.
    is_foreign = (matrices.repeat(3, axis=0) != matrices[place // 3]).any(axis=(1, 2))

    # Each group takes the first number of decimals that keeps within its budget.
    result, moved, pending = exact.copy(), straightening.copy(), after.changed.copy()
    for decimals in range(MAX_DECIMALS):
        trial = np.where(held_coordinates, exact, _snapped(exact, mirrors, 10.0**decimals))
        on_page = transformed(trial, matrices).reshape(-1, 2)[place].reshape(points.shape)
        trial = np.where(
            is_foreign.reshape(-1, 3, 1),
            transformed(on_page, inverses),
            trial.reshape(-1, 2)[place].reshape(points.shape),
        )
        distances = (np.linalg.norm(on_page - points, axis=2) * is_written).max(axis=1)
        distances = after.each(np.maximum, distances) + straightening
        fits = pending & _in_groups(np.minimum, distances <= budgets, groups)
        result[fits[owner]], moved[fits] = trial[fits[owner]], distances[fits]
        if not (pending := pending & ~fits).any():
            break

    start, end = result[is_line, 1], result[ahead[is_line], 1]
    result[is_line, 2], result[ahead[is_line], 0] = (2 * start + end) / 3, (start + 2 * end) / 3
    return Rounded(result, moved, groups)


def _in_groups(combine: np.ufunc, values: Floats, groups: Ints) -> Floats:
    combined = np.empty(groups.max() + 1, values.dtype)
    combined[groups] = values
    combine.at(combined, groups, values)
    return combined[groups]


def _snapped(points: Floats, mirrors: Floats, steps: float) -> Floats:
    """Where there is a mirror, one side is rounded and the other is its image."""

    def nearest(values: Floats) -> Floats:
        return np.rint(np.round(values, 5))  # a tie stays a tie, whatever arithmetic added

    points, twice = points * steps, 2 * mirrors * steps
    side = np.round(2 * points - twice, 5)
    image = np.where(side == 0, nearest(twice) / 2, nearest(twice) - nearest(twice - points))
    return np.where(side <= 0, image, nearest(points)) / steps


def _mirrors(splines: Splines, knots: Floats, wanted: Bools) -> Floats:
    """(splines, 2): the x and the y about which the knots are symmetric, or NaN."""
    owner = splines.owner
    opposite = splines.offsets[owner] + splines.offsets[owner + 1] - 1 - np.arange(len(owner))
    ordered = np.stack([values[np.lexsort((values, owner))] for values in knots.T], axis=1)
    middles = (ordered + ordered[opposite]) / 2
    spread = splines.each(np.maximum, middles) - splines.each(np.minimum, middles)
    is_symmetric = (spread <= SAME * splines.each(np.maximum, abs(knots))) & wanted[:, None]
    return np.where(is_symmetric, middles[splines.offsets[:-1]], np.nan)


def _like_held(points: Floats, owner: Ints, held: Bools) -> Bools:
    """(knots, 3, 2): the coordinates that a held point of the same spline has too."""
    steps = np.rint(points / (SAME * (abs(points).max() or 1)))
    keys = (2 * owner[:, None, None] + np.arange(2)) + 1j * steps
    return np.isin(keys, keys[held])
