"""From borders to curves, and on to each color's outlines. Neighbors get the same curves."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Bools, Floats, offsets
from ..geometry.chains import area_of
from ..geometry.labels import walks
from ..reduction import Progress, chains_of, reduce_borders
from .borders import OUTSIDE, Borders

# The tolerance for a clean border, or up to twice that as this share of the picture's size. Noise
# adds this many times itself.
CLEAN, SIZE_SHARE, NOISES = 0.2, 0.00053, 6.0
# That for a border whose pixels say little: less than this share of them are mixed.
VAGUE, FEW_MIXED = 0.8, 0.05
# Noise makes none wider than this; or than this, along a thin line.
WIDEST, THIN = 1.0, 0.3
# An outline of no more area than this is a sliver whose two sides became one line.
LEAST_AREA = 1e-3


@dataclass(frozen=True)
class Region:
    """All that has one color."""

    color: tuple[float, float, float, float]
    """Red, green, blue and opacity from 0 to 1, in the picture's own color space."""
    chains: list[Floats]
    """Its closed outlines and holes, each (3n + 1, 2): knot, handle, handle, knot, and so on."""


def tolerances_of(borders: Borders, noise: float, is_shaded: Bools) -> Floats:
    """Each border's own. `is_shaded` is for each label: a border's colors are then only guessed."""
    size = np.ptp(borders.points, axis=1).max()
    # Noise from gray to gray looks like coverage, so the picture's own counts too.
    blur = NOISES * np.maximum(borders.noise, noise) / borders.contrast
    clean = np.clip(SIZE_SHARE * size, CLEAN, 2 * CLEAN) + blur
    is_vague = (borders.mixed < FEW_MIXED) & np.isfinite(borders.contrast)
    is_vague |= np.isin(borders.sides, np.flatnonzero(is_shaded)).any(axis=0)
    widest = np.where(borders.is_thin, THIN, WIDEST)
    return np.maximum(np.minimum(clean, widest), VAGUE * is_vague)


def curves_of(borders: Borders, tolerances: Floats, progress: Progress) -> list[Floats]:
    """A chain for each border, by Clean."""
    # The junctions on the picture's edge stay on it.
    junction, is_frame = borders.ends.T, (borders.sides == OUTSIDE).any(axis=0)
    stays = np.isin(junction, junction[is_frame]) | borders.closed[:, None]
    reduced = reduce_borders(borders.splines, np.where(stays, -1, junction), tolerances, progress)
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
    outlines = [
        np.vstack([parts[first][:1], *(part[1:] for part in parts[first:last])])
        for first, last in pairwise(offsets(counts).tolist())
    ]
    return [chain for chain in outlines if abs(area_of(chain)) > LEAST_AREA]
