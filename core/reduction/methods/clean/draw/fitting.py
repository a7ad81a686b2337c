"""Fitting a drawing until every segment is within its room, giving way where one is not."""

import numpy as np

from .....arrays import Bools
from .....geometry.cubics import is_plain
from ..drawing import PASSABLE, Drawing
from .gauss_newton import optimized
from .insertion import with_more_freedom
from .mirrors import Mirrors
from .residuals import Residuals

# Steps of the fit after each change to a drawing.
STEPS = 3
# A segment whose error is below this gets as many steps again before it is changed.
NEAR = 1.6
# Rounds of giving way. Halving soon makes any segment tiny, so few are ever needed.
ROUNDS = 32
# An outline that still fails after this many is not symmetric after all.
MIRRORED_ROUNDS = 3


def refined(drawing: Drawing, mirrors: Mirrors, corner_angle: float) -> Drawing:
    """The paths that come to pass everywhere."""
    passed = [drawing[np.zeros(0, dtype=np.intp)]]
    for done in range(ROUNDS):
        fails = drawing.across_paths(np.logical_or, drawing.fails)
        passed.append(drawing[~fails])
        drawing = drawing[fails & ~(mirrors.any & (done >= MIRRORED_ROUNDS))[drawing.path]]
        if not len(drawing):
            break
        drawing = with_more_freedom(drawing, mirrors, corner_angle).tidied()
        drawing = fitted(drawing, drawing.beside(drawing.fails), mirrors)
    return Drawing.join(passed)


def fitted(drawing: Drawing, active: Bools, mirrors: Mirrors) -> Drawing:
    """The drawing with its `active` segments fitted and measured."""
    drawing = measured(optimized(drawing, active, mirrors, STEPS), active)
    is_near = mirrors.with_images(drawing, (drawing.error > PASSABLE) & (drawing.error < NEAR))
    again = drawing.beside(is_near) & active
    if not again.any():
        return drawing
    has_some = drawing.across_paths(np.logical_or, again)
    some, again = drawing[has_some], again[has_some]
    return drawing.replacing(has_some, measured(optimized(some, again, mirrors, STEPS), again))


def measured(drawing: Drawing, which: Bools) -> Drawing:
    """With the error of these segments brought up to date."""
    segments, error = np.flatnonzero(which), drawing.error.copy()
    residuals = Residuals.of(drawing, segments, steps=3)
    largest = np.maximum.reduceat(np.maximum(residuals.errors, residuals.drifts), residuals.heads)
    cubics = np.zeros((4, 3, len(segments)))
    cubics[:, : len(drawing.points)] = drawing.cubics(segments)
    error[segments] = np.where(is_plain(cubics) | drawing.is_line[segments], largest, np.inf)
    return drawing.moved(error=error)
