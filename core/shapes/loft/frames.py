"""Frames that carry a section along a path or two rails, as (spans, probes, 4, 4) matrices."""

from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...geometry import chains
from ...geometry.bezier import bernstein
from .curve import Curve
from .spline import PROBES, probed

# A span of a sweep turns by at most this.
STEP = np.radians(15)


def stations_along(path: Curve, needed: Floats) -> Floats:
    """Its knots, the `needed` places, and enough between them."""
    t = np.union1d(path.knots, needed)
    t = t[np.r_[True, np.diff(t) > 1e-6]]
    ways = path.directions(t[:-1, None] + np.diff(t)[:, None] * np.linspace(1e-4, 1 - 1e-4, 9))
    turns = np.linalg.norm(np.diff(ways, axis=1), axis=2).sum(axis=1)
    counts = np.ceil(turns / STEP - 1e-3).clip(1).astype(int)
    return np.interp(np.arange(counts.sum() + 1), np.r_[0, counts.cumsum()], t)


def along_path(path: Curve, t: Floats) -> Floats:
    """They turn no more than the path makes them. At a kink they lean, to meet in a miter."""
    places = t[:-1, None] + np.diff(t)[:, None] * PROBES
    z = path.directions(places)
    z[:, 2:] = path.directions(places[:, 2:], -1)
    z = z.reshape(-1, 3)
    x = _untwisted(np.vstack([z, z[:1]]))
    if path.is_closed:  # it may come back turned, which is shared out
        excess = np.arctan2(np.cross(x[-1], x[0]) @ z[0], x[-1] @ x[0]) * places.reshape(-1, 1)
        x = x[:-1] * np.cos(excess) + np.cross(z, x[:-1]) * np.sin(excess)
    axes = np.stack([x[: len(z)], np.cross(z, x[: len(z)]), z], axis=-1).reshape(-1, 4, 3, 3)

    z = axes[..., 2]
    miters = z[:, ::3] + np.stack([np.roll(z[:, 3], 1, axis=0), np.roll(z[:, 0], -1, axis=0)], 1)
    if not path.is_closed:
        miters[0, 0], miters[-1, 1] = z[0, 0], z[-1, 3]
    slopes = np.einsum("nei,neij->nej", miters, axes[:, ::3])
    slopes = np.c_[1 - PROBES, PROBES] @ (slopes[..., :2] / slopes[..., 2:].clip(0.02))
    axes[..., :2] -= z[..., None] * slopes[:, :, None]
    # Lengths are only tabulated, so the probes beside the knots go by the direction there.
    knots, ends = path.at(t), np.array([0, 0, 1, 1])
    steps = (PROBES - ends)[:, None] * (np.diff(t) * path.length)[:, None, None] * z[:, 3 * ends]
    return _matrices(axes, knots[np.arange(len(z))[:, None] + ends] + steps)


def along_rails(rails: Floats) -> Floats:
    """From two compatible chains: x reaches from one to the other, and all axes are that long."""
    first, second = (probed(rail) for rail in rails)
    legs = np.diff(chains.cubics_of(rails.sum(axis=0)), axis=1)
    x = second - first
    y = np.cross(bernstein(2, PROBES.clip(1e-9, 1 - 1e-9)) @ legs, x)
    width = np.linalg.norm(x, axis=-1, keepdims=True)
    y /= np.linalg.norm(y, axis=-1, keepdims=True) + 1e-300
    return _matrices(np.stack([x, y * width, np.cross(x, y)], axis=-1), (first + second) / 2)


def _untwisted(tangents: Floats) -> Floats:
    """A normal to each, turned from the last by the least rotation."""
    normal = np.cross(tangents[0], np.eye(3)[abs(tangents[0]).argmin()])
    normals = [normal / np.linalg.norm(normal)]
    for before, after in pairwise(tangents):
        normal = normals[-1] - (before + after) * (normals[-1] @ after) / max(
            1 + before @ after, 1e-9
        )
        normals.append(normal / np.linalg.norm(normal))
    return np.array(normals)


def _matrices(axes: Floats, origins: Floats) -> Floats:
    matrices = np.tile(np.eye(4), (*origins.shape[:-1], 1, 1))
    matrices[..., :3, :3], matrices[..., :3, 3] = axes, origins
    return matrices


def placed_in(frames: Floats, points: Floats) -> Floats:
    """(..., points, xyz), each row by its own frame."""
    return points @ frames[..., :3, :3].swapaxes(-1, -2) + frames[..., None, :3, 3]
