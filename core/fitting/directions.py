"""The source as seen from its center: the axis about which it is roundest, and its holes.

Points are those of `Frame.inwards`.
"""

import numpy as np

from ..arrays import Floats, Ints
from .feet import nearest

STALK_SHARE = 0.05  # so much of a source's surface may stick out, and not count
_POINTS_USED, _LATITUDES = 3000, 24
# This much of the source's stretch is undone first. An apple that is oval from above then still
# gets the axis through its dimples, and a plain ellipsoid one of its own.
_UNSTRETCH = 0.75
_SKY_CELLS, _POINTS_PER_CELL = 200, 8  # with fewer points to each, some cells are empty by chance


def roundest_axis(points: Floats) -> Floats:
    """The direction about which the points of each latitude are most nearly at one distance."""
    points = points[:, :: max(len(points[0]) // _POINTS_USED, 1)].astype(float)
    radii = np.linalg.norm(points, axis=0)
    rays, heights = points / radii, np.log(radii)
    # A hole shifts the center, which adds a term that is linear in the rays. Stretch is quadratic.
    terms = np.vstack([rays, (rays[:, None] * rays)[np.triu_indices(3)]])
    amounts = np.linalg.lstsq(terms.T, heights, rcond=None)[0]
    heights -= amounts[:3] @ terms[:3] + _UNSTRETCH * amounts[3:] @ terms[3:]
    heights = heights.clip(max=np.quantile(heights, 1 - STALK_SHARE))
    axis = _roundest(rays, heights, np.vstack([np.identity(3), _spiral(400, lowest=0)]))
    nearby = _spiral(100, lowest=np.cos(np.radians(6))) @ axes_around(axis)
    return _roundest(rays, heights, np.vstack([axis, nearby]))


def axes_around(z: Floats, toward_x: Floats | None = None) -> Floats:
    """The rows of a rotation, the last along `z`."""
    y = np.cross(z, np.identity(3)[np.abs(z).argmin()] if toward_x is None else toward_x)
    axes = np.array([np.cross(y, z), y, z])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def open_share(points: Floats) -> float:
    """The share of directions that meet no point: a fifth, for a plump torus."""
    cells, count = sky_cells(points, len(points[0]))
    return 1 - len(np.unique(cells)) / count


def sky_cells(points: Floats, expected: int) -> tuple[Ints, int]:
    """The cell in which each point is seen, and how many there are: few enough for `expected`."""
    count = min(_SKY_CELLS, expected // _POINTS_PER_CELL + 1)
    return nearest(_spiral(count, lowest=-1).T.astype(np.float32), points), count


def _roundest(rays: Floats, heights: Floats, axes: Floats) -> Floats:
    latitudes = np.arccos((axes @ rays).clip(-0.9999, 1)) / np.pi
    bands = (latitudes * _LATITUDES).astype(int) + _LATITUDES * np.arange(len(axes))[:, None]
    sums = np.bincount(bands.ravel(), np.tile(heights, len(axes)))
    means = sums / np.bincount(bands.ravel()).clip(1)
    return axes[np.sum((heights - means[bands]) ** 2, axis=1).argmin()]


def _spiral(count: int, lowest: float) -> Floats:
    """Directions spread evenly over the sphere above the height `lowest`."""
    heights = lowest + (1 - lowest) * (np.arange(count) + 0.5) / count
    rings = np.sqrt(1 - heights**2) * np.exp(1j * np.arange(count) * np.pi * (3 - 5**0.5))
    return np.column_stack([np.real(rings), np.imag(rings), heights])
