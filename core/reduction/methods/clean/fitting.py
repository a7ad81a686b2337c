"""Fitting a drawing until every segment is within its room, giving way where one is not."""

import numpy as np

from ....arrays import Bools
from ....geometry.cubics import is_plain
from .drawing import PASSABLE, Drawing
from .easing import eased
from .gaps import Gaps
from .mirrors import Mirrors
from .relax import relaxed

# Steps of the fit for a new drawing, and after each change to it.
FIRST_STEPS, STEPS = 4, 3
# A segment whose strain is below this gets as many steps again before it is changed.
NEAR = 1.3
# Rounds of giving way. Halving soon makes any segment tiny, so few are ever needed.
ROUNDS = 32


def refined(drawing: Drawing, mirrors: Mirrors, corner_angle: float) -> Drawing:
    """The trails that come to pass everywhere."""
    passed = [drawing[np.zeros(0, dtype=np.intp)]]
    for done in range(ROUNDS):
        fails = drawing.across_trails(np.logical_or, drawing.fails)
        passed.append(drawing[~fails])
        drawing = drawing[fails & ~(mirrors.any & (done >= mirrors.patience))[drawing.trail]]
        if not len(drawing):
            break
        drawing = eased(drawing, mirrors, corner_angle).tidied()
        drawing = fitted(drawing, drawing.beside(drawing.fails), mirrors)
    return Drawing.join(passed)


def fitted(drawing: Drawing, active: Bools, mirrors: Mirrors, steps: int = STEPS) -> Drawing:
    """The drawing with its `active` segments fitted and measured."""
    drawing = measured(relaxed(drawing, active, mirrors, steps), active)
    is_near = mirrors.with_images(drawing, (drawing.strain > PASSABLE) & (drawing.strain < NEAR))
    again = drawing.beside(is_near) & active
    return measured(relaxed(drawing, again, mirrors, STEPS), again) if again.any() else drawing


def measured(drawing: Drawing, which: Bools) -> Drawing:
    """With the strain of these segments brought up to date."""
    segments, strain = np.flatnonzero(which), drawing.strain.copy()
    gaps = Gaps.of(drawing, segments, steps=3)
    largest = np.maximum.reduceat(np.maximum(gaps.strains, gaps.drifts), gaps.heads)
    cubics = np.pad(drawing.cubics(segments), [(0, 0), (0, 3 - len(drawing.points)), (0, 0)])
    strain[segments] = np.where(is_plain(cubics) | drawing.is_line[segments], largest, np.inf)
    return drawing.moved(strain=strain)
