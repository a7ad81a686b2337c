"""How far a fit is from its source, in both directions.

From the source to the shape alone, a limb that grew out into nothing would not show.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..geometry import chains
from ..shapes.surface.patches import quadrature
from ..shapes.surface.revolution import PATCH_INDICES, ROWS
from .feet import dot, nearest


class Distances(NamedTuple):
    rms: float
    largest: float


def of_misses(even: Floats, others: Floats) -> Distances:
    """The mean is that of samples that are spread evenly, but any point may be furthest off."""
    return Distances(float(np.mean(even**2) ** 0.5), float(max(even.max(), others.max())))


def over_surface(net: Floats) -> tuple[Floats, Floats]:
    """Places (xyz, place) all over the shape, and the area that each stands for."""
    places, areas = quadrature(net[PATCH_INDICES])
    return places.reshape(-1, 3).T, np.linalg.norm(areas, axis=-1).ravel()


def along_silhouette(net: Floats) -> tuple[Floats, Floats]:
    """The same along the two meridians that were fitted to an outline."""
    line = chains.samples(net[np.append(ROWS[:, 0], ROWS[-2::-1, 6])], 200)
    return ((line[1:] + line[:-1]) / 2).T, np.linalg.norm(np.diff(line, axis=0), axis=1)


def back_to(
    points: Floats, misses: Floats, spacing: float, places: Floats, weights: Floats
) -> Distances:
    """From places on the shape to the source's `points`, which are `misses` from the shape.

    Each point stands for a disc of the radius `spacing`, which lies along the shape.
    """
    found = nearest(points, places.astype(np.float32))
    gaps = places - points[:, found]
    squares = np.maximum(misses[found] ** 2, dot(gaps, gaps) - spacing**2)
    mean = np.average(squares, weights=weights)
    return Distances(float(mean**0.5), float(squares.max() ** 0.5))
