"""Control nets (..., 62, 3) made from free numbers (..., count), smooth whatever the numbers are.

Two patches meet smoothly if each point of their border lies between its two neighbors, at a ratio
that is the same all along the border. So only those neighbors and the ratios are free.
"""

import numpy as np

from ..arrays import Floats
from ..shapes.surface.revolution import CIRCLE, KAPPA, RINGS, ROWS, revolve

TOP, BOTTOM = ROWS[::6, 0]
_HANDLES = np.array([1, 2, 4, 5, 7, 8, 10, 11])  # the places in a ring that are on no border
_FREE = np.concatenate([[TOP, BOTTOM], RINGS[[0, 1, 3, 4]][:, _HANDLES].ravel()])
_SECTION = np.column_stack([CIRCLE.real, CIRCLE.imag])
# A border nearer to one neighbor than this share would look like a crease.
_LEAST_SHARE = 0.15


def free_numbers(waist: float, matrix: Floats) -> Floats:
    """For the unit ball times `matrix`, whose two halves meet `waist` radians from the top."""
    top, bottom = 4 / 3 * np.tan(np.array([waist, np.pi - waist]) / 4)  # the arcs' handles
    knots = np.array([1j, 1j * np.exp(-1j * waist), -1j])[[0, 0, 1, 1, 1, 2, 2]]
    rows = knots * (1 + 1j * np.array([0, -top, top, 0, -bottom, bottom, 0]))
    net = revolve(np.column_stack([rows.real, rows.imag])) @ matrix
    ratio = np.arctanh((top / (top + bottom) - 0.5) / (0.5 - _LEAST_SHARE))
    return np.append(net[_FREE], [0, 0, 0, 0, ratio])


def free_net(numbers: Floats) -> Floats:
    """From 34 points, and the ratios at the four meridians and the equator."""
    many = numbers.shape[:-1]
    points, shares = numbers[..., :-5].reshape(*many, -1, 3), _share(numbers[..., -5:])
    poles, handles = points[..., :2, :], points[..., 2:, :].reshape(*many, 4, 8, 3).copy()

    # The ring around a pole is laid in one plane with it, or the pole would be a cone's tip.
    spokes = handles[..., ::3, :, :] - poles[..., None, :]
    across = _SECTION[_HANDLES].T @ spokes
    normals = np.cross(across[..., :1, :], across[..., 1:, :])
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    handles[..., ::3, :, :] -= np.sum(spokes * normals, axis=-1, keepdims=True) * normals

    net = np.empty((*many, BOTTOM + 1, 3))
    net[..., _FREE, :] = np.concatenate([poles, handles.reshape(*many, -1, 3)], axis=-2)
    before, after = handles[..., [7, 1, 3, 5], :], handles[..., ::2, :]
    net[..., RINGS[[0, 1, 3, 4], ::3], :] = before + shares[..., None, :4, None] * (after - before)
    above, below = net[..., RINGS[1], :], net[..., RINGS[3], :]
    net[..., RINGS[2], :] = above + shares[..., 4:, None] * (below - above)
    return net


def round_numbers(angle: float, length: float, radius: float) -> Floats:
    """For an ellipsoid whose axis lies at `angle` in the XY plane; `length` is half of it."""
    heights = length * np.array([1, KAPPA, -KAPPA, -1])
    return np.concatenate([[angle, 0, 0], heights, radius * np.array([KAPPA, 1, 1, KAPPA])])


def profile(numbers: Floats) -> Floats:
    """Rows (..., 7, 2) of (r, z). Two more numbers than `round_numbers` gives tilt the ends."""
    rows = np.zeros((*numbers.shape[:-1], 7, 2))
    rows[..., [1, 2, 4, 5], 0] = np.abs(numbers[..., 7:11])
    rows[..., [0, 1, 2, 4, 5, 6], 1] = numbers[..., [3, 3, 4, 5, 6, 6]]
    if numbers.shape[-1] > 11:
        rows[..., [1, 5], 1] += numbers[..., 11:]
    above, below = rows[..., 2, :], rows[..., 4, :]
    rows[..., 3, :] = above + _share(numbers[..., 2:3]) * (below - above)
    return rows


def round_net(numbers: Floats) -> Floats:
    """The `profile` swept about an axis in the XY plane, with its first meridian in that plane."""
    rows = profile(numbers)
    net = np.zeros((*numbers.shape[:-1], BOTTOM + 1, 3))
    net[..., [TOP, BOTTOM], 2] = rows[..., ::6, 1]
    net[..., RINGS, :2] = rows[..., 1:-1, :1, None] * _SECTION
    net[..., RINGS, 2] = rows[..., 1:-1, 1:]
    angle, sideways = numbers[..., :1], numbers[..., 1:2]
    plane = (net[..., 2] + 1j * (net[..., 0] + sideways)) * np.exp(1j * angle)
    return np.stack([plane.real, plane.imag, net[..., 1]], axis=-1)


def _share(number: Floats) -> Floats:
    return 0.5 + (0.5 - _LEAST_SHARE) * np.tanh(number)
