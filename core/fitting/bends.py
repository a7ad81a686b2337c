"""How sharply eight patches bend, and whether they fold, at a lattice of places.

A wall that is thicker than the tightest radius crosses itself, and a fold has no radius at all.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..geometry.bezier import bernstein
from ..geometry.chains import cubics_of
from ..geometry.vectors import cross
from ..shapes.surface.revolution import QUARTERS, ROWS
from .feet import dot

# Down each patch and around it. Curvature jumps at a border, so both of its sides are visited,
# and it changes fastest beside a pole.
_U = np.array([1e-3, 0.03, *np.linspace(0.08, 0.92, 10), 0.97, 1 - 1e-3])
_V = np.linspace(0, 1, 13)


def _shares(cubics: Floats, t: Floats, orders: tuple[int, ...]) -> Floats:
    """Of a chain's points in derivatives of these `orders` along it: (order, place, point)."""
    steps = (bernstein(3 - n, t) @ np.diff(cubics, n, axis=1) * (1, 3, 6)[n] for n in orders)
    return np.array([step.reshape(-1, cubics.shape[2]) for step in steps])


# For the derivatives by u, v, uu, uv and vv.
_DOWN = _shares(cubics_of(np.identity(7)), _U, (1, 0, 2, 1, 0))
_AROUND = _shares(np.identity(12)[QUARTERS], _V, (0, 1, 0, 1, 2))


def bends(net: Floats) -> Floats:
    """The greater curvature at each place of a net (xyz, 62); all are infinite if it folds."""
    derivatives = _DOWN[:, None] @ net[:, ROWS] @ _AROUND[:, None].swapaxes(2, 3)
    curvatures, normals = _measured(derivatives.reshape(5, 3, -1))
    normals = normals.reshape(derivatives.shape[1:])
    down, around = normals[:, 1:] * normals[:, :-1], normals[..., 1:] * normals[..., :-1]
    is_sound = min(down.sum(axis=0).min(), around.sum(axis=0).min()) > 0
    return curvatures if is_sound else np.full_like(curvatures, np.inf)


def bends_at(nets: Floats, places: Ints) -> Floats:
    """Those of `bends` at some places, for many nets (net, xyz, 62)."""
    row, column = np.divmod(places, _AROUND.shape[1])
    shares = (_DOWN[:, row, :, None] * _AROUND[:, column, None]).reshape(5, -1, ROWS.size)
    points = nets.swapaxes(0, 1)[..., ROWS.ravel()].reshape(-1, ROWS.size)
    return _measured((points @ shares.swapaxes(1, 2)).reshape(5, 3, -1))[0].reshape(len(nets), -1)


def _measured(derivatives: Floats) -> tuple[Floats, Floats]:
    """Curvatures from the two fundamental forms, and normals that are not of length 1."""
    du, dv = derivatives[:2]
    normals = cross(du, dv)
    square = dot(normals, normals) + 1e-60
    uu, uv, vv = dot(derivatives[2:], normals) / np.sqrt(square)
    mean = (uu * dot(dv, dv) - 2 * uv * dot(du, dv) + vv * dot(du, du)) / (2 * square)
    gaussian = (uu * vv - uv**2) / square
    return np.abs(mean) + np.sqrt((mean**2 - gaussian).clip(0)), normals
