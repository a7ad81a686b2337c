"""Handles that bring a cubic's largest error under a goal, if any do.

The error has up to three minima in the two handle lengths, so each fit starts from three pairings.
Lawson's reweighting trades least squares for the least maximum. Its weighted mean error is a floor
under that maximum, which shows early that a fit is hopeless.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .cubics import TINY, dot, norm
from .handles import Fits, with_ends

SKEWS = (0, -0.4, 0.4)
DAMPING = 1e-3

# A handle's length as a share of its span's. With a shorter one, the knot looks like a corner.
SHORTEST, LONGEST = 0.02, 1.5

# Penalties on turning a handle that is bound to its direction, and one that may swing.
BOUND, LOOSE = 1e4, 1e-5

# A fit this far inside its goal is left alone: its proof has room for what the samples miss.
GOOD_ENOUGH = 0.85
# One entry per round: a fit whose weighted mean error is this many goals is given up.
HOPELESS = (12, 3, 1.5, 1.15, 1.05, 1, 1, 0)


def fit_handles(
    points: Floats, t: Floats, directions: Floats, swing: Floats, goal: Floats
) -> tuple[Floats, Floats, Floats]:
    """Handles, each point's parameter, and the largest error as a share of `goal`.

    `points` and `t` are normalised samples. Each handle keeps to its unit direction, but for a
    turn whose tangent is at most `swing`.
    """
    count = len(goal)
    owner = np.tile(np.arange(count), len(SKEWS))
    sideways = np.eye(3)[..., None] - directions[:, :, None] * directions[:, None]
    penalty = np.where(swing > 0, LOOSE, BOUND)[:, None, None] * sideways
    fits = Fits(points[:, -1], points[:, 1:-1], t[1:-1], directions / 3, penalty)[owner]
    fits = replace(fits, t=fits.t + np.repeat(SKEWS, count) * fits.t * (1 - fits.t))
    fits = replace(
        fits, handles=_confined(fits.as_paired(), directions[..., owner], swing[:, owner])
    )
    fits = fits.moved_to(fits.handles, fits.errors())

    best_handles, best_t, least = directions / 3, t[1:-1].copy(), np.full(count, np.inf)
    weights = np.full_like(fits.t, 1 / len(fits.t))
    for index, hopeless in enumerate(HOPELESS):
        errors = fits.errors()
        # An offset along the cubic is nearly all undone by sliding.
        sizes = np.sqrt(dot(errors.across, errors.across) + 0.02 * errors.along**2) / goal[owner]
        largest = sizes.max(axis=0)
        np.fmin.at(least, owner, largest)
        leads = np.flatnonzero(largest == least[owner])
        best_handles[..., owner[leads]] = fits.handles[..., leads]
        best_t[:, owner[leads]] = fits.t[:, leads]

        floor = np.sqrt((weights * sizes**2).sum(axis=0))
        going = np.flatnonzero((least[owner] > GOOD_ENOUGH) & (floor < hopeless))
        if not len(going):
            break
        fits, errors, owner, weights = fits[going], errors[going], owner[going], weights[:, going]
        if index:
            weights *= sizes[:, going] + 0.05
            weights /= weights.sum(axis=0)
        handles = fits.improved(errors, weights, DAMPING)
        fits = fits.moved_to(_confined(handles, directions[..., owner], swing[:, owner]), errors)
    return best_handles, with_ends(best_t), least


def _confined(handles: Floats, directions: Floats, swing: Floats) -> Floats:
    handles, directions = handles.swapaxes(0, 1), directions.swapaxes(0, 1)
    along = dot(handles, directions)
    length = along.clip(SHORTEST, LONGEST)
    sideways = handles - directions * along
    sideways *= np.minimum(1, swing * length / (norm(sideways) + TINY))
    return (directions * length + sideways).swapaxes(0, 1)
