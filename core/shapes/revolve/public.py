"""Revolve for plain arrays."""

import numpy as np
from numpy.typing import ArrayLike

from ...errors import CurvesmithError
from ...geometry.chains import checked_chain
from ..solids.solid import swept
from ..surface.surface import Surface
from .outlines import profile_of_points


def revolve(profile: ArrayLike, thickness: float = 0, *, rim: str = "ROUND") -> Surface:
    """A chain of (radius, height) swept about the Z axis, at its own size and height.

    An end on the axis closes the surface there. With a `thickness` the chain is the outside of a
    vessel, which gets an even wall and a "ROUND" or "FLAT" `rim`.

    >>> cup = revolve(polyline([(0, 0), (30, 0), (30, 80)]), thickness=2, rim="FLAT")
    >>> round(cup.volume / 1000)
    34
    """
    chain = checked_chain(profile)
    if chain[:, 2:].any():
        raise CurvesmithError("A profile has rows of radius and height, and no third coordinate")
    return swept(
        profile_of_points(chain[:, :2].astype(np.float64), []).profile, thickness=thickness, rim=rim
    )
