"""Three ways to spoil a designer's closed outline into a polyline, as users' files are spoiled."""

import numpy as np
from skimage.measure import find_contours, grid_points_in_poly

from . import referee
from .redraw import turns
from .referee import Array, as_chain


def flattened(chain: Array, step: float, with_corners: bool = True) -> Array:
    """Points at even steps along the outline, and at its corners."""
    line = referee.polyline(chain, step / 8)
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]
    places = np.arange(step / 3, along[-1], step)
    if with_corners:
        corners = chain[:-1:3][turns(chain) > 10]
        nearest = np.linalg.norm(line[:-1] - corners[:, None], axis=2).argmin(axis=1)
        places = np.union1d(places, along[nearest])
    return _closed(np.transpose([np.interp(places, along, values) for values in line.T]))


def shaky(chain: Array, step: float, noise: float, seed: int = 0) -> Array:
    """Points at even steps, each off by a normal error."""
    points = flattened(chain, step, with_corners=False)[:-1:3, :2]
    return _closed(points + np.random.default_rng(seed).normal(0, noise, points.shape))


def pixels(chain: Array, pixel: float) -> Array:
    """The border of the pixels whose centers lie inside the outline."""
    line = referee.polyline(chain, pixel)[:, :2] / pixel
    origin = np.floor(line.min(axis=0)) - 1.71
    width, height = (line.max(axis=0) - origin + 3).astype(int)
    is_inside = grid_points_in_poly((width, height), line - origin)
    # On a grid twice as fine, the contour cuts each corner by half a pixel; rounding restores it.
    fine = max(find_contours(np.kron(is_inside, np.ones((2, 2))), 0.5), key=len)
    corners = np.round((fine[:-1] + 0.5) / 2 + 1e-6)
    corners = corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)]
    return _closed((corners - 0.5 + origin) * pixel)


def _closed(points: Array) -> Array:
    return as_chain(np.vstack([points, points[:1]]))
