"""Handles that bring a cubic's largest error under a goal, if any do.

The error has up to three minima in the two handle lengths, so each fit starts from three pairings.
Lawson's reweighting trades least squares for the least maximum. Its weighted mean error is a floor
under that maximum, which shows early that a fit is hopeless.
"""

from dataclasses import replace

import numpy as np

from ....arrays import Floats
from ....geometry.vectors import TINY, dot, norm
from ..handles import Fits, with_ends

# The first pairings: by length, and with the parameter running ahead or behind.
SKEWS = (0, -0.45, 0.45)
# The cost of sliding a point along the cubic, as a share of the goal and at most. Three times more
# or less finds fewer fits.
DAMPING, MOST_DAMPING = 0.2, 1e-3

# Single precision is twice as fast, and serves for goals down to this share of a span's length.
SINGLE_GOAL = 2e-5

# A handle's length as a share of its span's. With a shorter one, the knot looks like a corner.
SHORTEST, LONGEST = 0.02, 1.5

# Penalties on turning a handle that is bound to its direction, and one that may swing.
BOUND, LOOSE = 1e4, 1e-5

# One entry per round. A fit is given up if its weighted mean error is this many goals, or is above
# the largest error of another start.
HOPELESS = (12, 3, 1.5, 1.15, 1, 1, 0)
# It goes on while that error still falls by this factor, at first from this share of the length.
FALLING, FIRST_ERROR = 0.7, 0.015


def fit_handles(
    points: Floats, t: Floats, directions: Floats, swing: Floats, goal: Floats, enough: Floats
) -> tuple[Floats, Floats, Floats]:
    """Handles, each point's parameter, and the largest error as a share of `goal`.

    `points` and `t` are normalized samples. Each handle keeps to its unit direction, but for a
    turn whose tangent is at most `swing`. A fit ends once that share is down to `enough`.
    """
    # Most drawings are flat, and the work grows faster than the number of axes.
    reach = np.maximum(abs(points).max(axis=(1, 2)), abs(directions).max(axis=(0, 2)))
    axes = np.flatnonzero(reach >= 1e-12 * reach.max())
    handles = np.zeros_like(directions)
    handles[:, axes], t, error = _fit(
        points[axes], t, directions.take(axes, axis=1), swing, goal, enough
    )
    return handles, t, error


def _fit(
    points: Floats, t: Floats, directions: Floats, swing: Floats, goal: Floats, enough: Floats
) -> tuple[Floats, Floats, Floats]:
    count = len(goal)
    sideways = np.eye(len(points))[..., None] - directions[:, :, None] * directions[:, None]
    penalty = np.where(swing > 0, LOOSE, BOUND)[:, None, None] * sideways
    dtype = np.float32 if goal.min() > SINGLE_GOAL else float
    points, t, goal = (array.astype(dtype) for array in (points, t, goal))
    best_handles, best_t, least = directions / 3, t[1:-1].copy(), np.full(count, np.inf, dtype)

    owner = np.tile(np.arange(count), len(SKEWS))
    arrays = points[:, -1], points[:, 1:-1], t[1:-1], directions, swing, penalty
    chord, inner, t, directions, swing, penalty = (np.tile(a, len(SKEWS)) for a in arrays)
    t += np.repeat(SKEWS, count).astype(dtype) * t * (1 - t)
    fits = Fits(chord, inner, t, directions, penalty)
    fits = replace(fits, handles=_confined(fits.as_paired(), directions, swing))

    weights = np.full_like(fits.t, 1 / len(fits.t))
    previous = FIRST_ERROR / goal[owner]
    for index, hopeless in enumerate(HOPELESS):
        errors = fits.errors()
        # An offset along the cubic is nearly all undone by sliding.
        sizes = np.sqrt(dot(errors.across, errors.across) + 0.02 * errors.along**2) / goal[owner]
        largest = sizes.max(axis=0)
        np.fmin.at(least, owner, largest)
        leads = np.flatnonzero(largest == least[owner])
        best_handles[..., owner[leads]] = fits.handles.take(leads, axis=-1)
        best_t[:, owner[leads]] = fits.t.take(leads, axis=-1)

        floor = np.sqrt((weights * sizes**2).sum(axis=0))
        may_win = (floor < np.minimum(hopeless, least[owner])) | (floor < FALLING * previous)
        going = np.flatnonzero(may_win & (least > enough)[owner])
        if not len(going) or index == len(HOPELESS) - 1:
            break
        if index:
            weights *= sizes + 0.05
            weights /= weights.sum(axis=0)
        fits, errors = fits[going], errors[going]
        owner, previous = owner[going], floor[going]
        weights, directions, swing = (
            array.take(going, axis=-1) for array in (weights, directions, swing)
        )
        handles = fits.improved(errors, weights, np.minimum(DAMPING * goal[owner], MOST_DAMPING))
        fits = fits.moved_to(_confined(handles, directions, swing), errors)
    return best_handles, with_ends(best_t.astype(float)), least


def _confined(handles: Floats, directions: Floats, swing: Floats) -> Floats:
    along = np.einsum("edf,edf->ef", handles, directions)[:, None]
    length = along.clip(SHORTEST, LONGEST)
    sideways = handles - directions * along
    reach = swing * length[:, 0] / (norm(sideways.swapaxes(0, 1)) + TINY)
    return directions * length + sideways * np.minimum(1, reach)[:, None]
