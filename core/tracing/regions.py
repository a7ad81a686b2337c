"""From borders to curves, and on to each color's outlines. Neighbors get the same curves."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..arrays import Bools, Floats, offsets
from ..geometry.labels import walks
from ..reduction import Guess, Options, Progress, Splines, chains_of, reduce_splines
from .borders import Borders

# The tolerance for a clean border, or up to twice that as this share of the picture's size. Noise
# adds this many times itself.
CLEAN, SIZE_SHARE, NOISES = 0.2, 0.0005, 6.0
# That for a border whose pixels say little: less than this share of them are mixed.
VAGUE, FEW_MIXED = 0.8, 0.05


@dataclass(frozen=True)
class Region:
    """All that has one color."""

    color: tuple[float, float, float, float]
    """Red, green, blue and opacity from 0 to 1, in the picture's own color space."""
    chains: list[Floats]
    """Its closed outlines and holes, each (3n + 1, 2): knot, handle, handle, knot, and so on."""


def tolerances_of(borders: Borders, is_shaded: Bools) -> Floats:
    """Each border's own. `is_shaded` is for each label: a border's colors are then only guessed."""
    size = np.ptp(borders.points, axis=1).max()
    clean = np.clip(SIZE_SHARE * size, CLEAN, 2 * CLEAN) + NOISES * borders.noise
    is_vague = (borders.mixed < FEW_MIXED) | np.isin(borders.sides, np.flatnonzero(is_shaded)).any(
        axis=0
    )
    return np.where(is_vague, VAGUE, np.minimum(clean, VAGUE))


def curves_of(borders: Borders, tolerances: Floats, progress: Progress) -> list[Floats]:
    """A chain for each border, by Clean."""
    knots = np.zeros((len(borders.owner), 3, 3))
    knots[..., :2] = borders.points.T[:, None]
    count = len(borders.counts)
    splines = Splines.of(
        knots,
        borders.counts,
        borders.closed,
        scene=np.full(count, -1),
        fill=np.zeros(count, np.intp),  # which keeps them from crossing
    )
    splines = replace(splines.straightened(np.ones(count, dtype=bool)), deviation=np.zeros(count))
    guess = Guess.plain(tolerances)
    reduced = reduce_splines(splines, Options(method="CLEAN"), progress, guess)
    return [chain[:, :2] for chain in chains_of(reduced)]


def outlines_of(borders: Borders, curves: list[Floats], label: int) -> list[Floats]:
    """Each runs with the color on its left, so holes run the other way round."""
    side, border = np.nonzero(borders.sides == label)
    start, end = borders.ends[side, border], borders.ends[1 - side, border]
    # A closed border is its own next. At a junction, as many leave as arrive.
    start, end = (np.where(borders.closed[border], -1 - border, each) for each in (start, end))
    leaving, arriving = 2 * np.argsort(start, kind="stable"), 2 * np.argsort(end, kind="stable") + 1
    mates = np.empty(2 * len(border), dtype=np.intp)
    mates[leaving], mates[arriving] = arriving, leaving
    entries, counts = walks(mates)
    parts = [curves[border[at]][:: 1 - 2 * side[at]] for at in (entries // 2).tolist()]
    return [
        np.vstack([parts[first][:1], *(part[1:] for part in parts[first:last])])
        for first, last in pairwise(offsets(counts).tolist())
    ]
