"""How sharply eight patches bend, and whether they fold, at a lattice of places.

A wall that is thicker than the tightest radius crosses itself, and a fold has no radius at all.
Nets are (..., xyz, 62).
"""

import numpy as np

from ..arrays import Floats, Ints
from ..geometry.bezier import bernstein
from ..shapes.surface.revolution import PATCH_INDICES
from .feet import dot

# Down each patch and around it. Curvature jumps at a border, so both of its sides are visited,
# and it changes fastest beside a pole.
_U = np.array([1e-3, 0.03, *np.linspace(0.08, 0.92, 10), 0.97, 1 - 1e-3])
_V = np.linspace(0, 1, 13)


def _shares(down: int, around: int) -> Floats:
    """Of the 62 points in one derivative at every place, shaped (62, place)."""
    u = bernstein(3 - down, _U) @ np.diff(np.identity(4), down, axis=0) * (1, 3, 6)[down]
    v = bernstein(3 - around, _V) @ np.diff(np.identity(4), around, axis=0) * (1, 3, 6)[around]
    return np.einsum("ui,vj,pijn->npuv", u, v, np.identity(62)[PATCH_INDICES]).reshape(62, -1)


_SHARES = np.array([_shares(*order) for order in ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2))])


def bends(net: Floats) -> Floats:
    """The greater curvature at each place, whichever way it bends; infinite if the net folds."""
    curvatures, normals = _measured(net @ _SHARES)
    normals = normals.reshape(3, 8, len(_U), len(_V))
    down, around = normals[:, :, 1:] * normals[:, :, :-1], normals[..., 1:] * normals[..., :-1]
    is_sound = min(down.sum(axis=0).min(), around.sum(axis=0).min()) > 0
    return curvatures if is_sound else np.full_like(curvatures, np.inf)


def bends_at(nets: Floats, places: Ints) -> Floats:
    """Those of `bends` at some places, for many nets (net, xyz, 62)."""
    derivatives = nets.reshape(-1, 62) @ _SHARES[..., places]
    return _measured(derivatives.reshape(5, len(nets), 3, len(places)))[0]


def _measured(derivatives: Floats) -> tuple[Floats, Floats]:
    """Curvatures from the two fundamental forms, and normals that are not of length 1."""
    du, dv, *second = derivatives
    normals = np.cross(du, dv, axis=-2)
    square = dot(normals, normals) + 1e-60
    uu, uv, vv = (dot(each, normals) / np.sqrt(square) for each in second)
    mean = (uu * dot(dv, dv) - 2 * uv * dot(du, dv) + vv * dot(du, du)) / (2 * square)
    gaussian = (uu * vv - uv**2) / square
    return np.abs(mean) + np.sqrt((mean**2 - gaussian).clip(0)), normals
