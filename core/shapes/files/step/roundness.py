"""Whether a revolved surface is still round, and if so about which axis and with which profile."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ....arrays import Floats
from ....geometry import chains
from ...surface.net import WELD_DISTANCE
from ...surface.revolution import CIRCLE, patch_indices, sweep
from ...surface.surface import Surface

# How far from round a control point may be, as a part of the radius. This allows for a matrix that
# was fitted to float32 vertices, and is a thirtieth of the bulge of the cubics themselves.
_OUT_OF_ROUND = 1e-5
# A quarter turn in float32 leaves a direction less than this off a coordinate axis.
_OFF_AXIS = 5e-7


@dataclass(frozen=True, eq=False)
class Revolution:
    origin: Floats
    axes: Floats  # the rows x, y and z, right-handed. It turns about z, and its seam is towards x
    profile: Floats  # a clockwise chain of (r, z). At a pole r is 0, and a loop closes exactly

    def scaled(self, factor: float) -> Self:
        return replace(self, origin=self.origin * factor, profile=self.profile * factor)


def find_revolution(surface: Surface) -> Revolution | None:
    """None unless the surface was made from a profile, and sweeping one would make it again."""
    if not surface.is_revolved:
        return None
    patches = surface.patches
    numbers = patch_indices(np.arange(12 * (3 * len(patches) // 4 + 1)).reshape(-1, 12))
    rows = np.empty((numbers.max() + 1, 3))
    rows[numbers] = patches
    origin = rows.mean(axis=0)
    rows = (rows - origin).reshape(-1, 12, 3)

    axes, profile = _fit(rows)
    radius, height = profile[:, 0].max(), np.ptp(profile[:, 1])
    slack = WELD_DISTANCE * max(2 * radius, height)  # moving a surface welds it anew
    miss = np.abs(sweep(profile) @ axes - rows).max()
    if miss > slack + _OUT_OF_ROUND * radius or min(radius, height) <= slack:
        return None

    ends = profile[:: len(profile) - 1]
    ends[np.abs(ends[:, 0]) <= slack, 0] = 0
    if np.abs(ends[0] - ends[1]).max() <= slack:
        ends[1] = ends[0]
    r, z = chains.samples(profile, 16).T
    if r.min() < 0 or r[16:-1:16].min(initial=radius) <= slack:  # it was dragged to its axis
        return None
    is_clockwise = np.sum((r[:-1] + r[1:]) * np.diff(z)) < 0
    return Revolution(origin, axes, profile if is_clockwise else profile[::-1])


def _fit(rows: Floats) -> tuple[Floats, Floats]:
    """The axes and the profile that best explain rows (row, 12, xyz) around the origin."""
    circle = np.array([np.real(CIRCLE), np.imag(CIRCLE)])
    spokes = circle @ rows / np.sum(circle[0] ** 2)  # (row, 2, xyz): r times x, and r times y
    x, y = spokes[np.sum(spokes**2, axis=(1, 2)).argmax()]
    centers = rows.mean(axis=1)

    def profile_along(axes: Floats) -> Floats:
        return np.column_stack([np.sum(spokes * axes[:2], axis=(1, 2)) / 2, centers @ axes[2]])

    # The widest ring gives a first guess, but a rod's length tells its axis better.
    guess = profile_along(_nearest_rotation(np.array([x, y, np.cross(x, y)])))
    axes = _nearest_rotation(sweep(guess).reshape(-1, 3).T @ rows.reshape(-1, 3))
    axes = _squared(axes)
    return axes, profile_along(axes)


def _nearest_rotation(matrix: Floats) -> Floats:
    left, _, right = np.linalg.svd(matrix)
    return left @ right


def _squared(axes: Floats) -> Floats:
    """Without noise, so that CAD programs find upright faces parallel to their own planes."""
    x, _, z = np.where(np.abs(axes) < _OFF_AXIS, 0, axes)
    z = z / np.linalg.norm(z)
    x = x - z * (x @ z)
    x = x / np.linalg.norm(x)
    return np.array([x, np.cross(z, x), z])
