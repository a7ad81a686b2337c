"""The profiles that ship as starting points, chosen by looking at renders. Shapes copy them."""

import numpy as np

from ...arrays import Floats
from ...geometry.chains import as_rows
from .lathe import centered, sizes_of

# Each row is a knot's r and z, the direction of travel in degrees, and its two handles' lengths.
# A knot that is given twice is a corner.
_KNOTS = {
    "pear": (
        (0, 2.92, 25, 0, 0.08),
        (0.16, 2.97, 0, 0.06, 0.2),
        (0.5, 2.25, -73, 0.42, 0.42),
        (1.03, 0.92, -90, 0.55, 0.55),
        (0.3, 0, 180, 0.42, 0.14),
        (0, 0.08, 180, 0.1, 0),
    ),
    "lemon": (
        (0, 2.8, 0, 0, 0.13),
        (0.27, 2.56, -38, 0.14, 0.5),
        (1, 1.33, -90, 0.55, 0.62),
        (0.26, 0.13, -156, 0.5, 0.11),
        (0, 0, 180, 0.13, 0),
    ),
    "vase": (
        (0, 0.14, 0, 0, 0.15),
        (0.4, 0.14, 0, 0.12, 0.17),
        (0.92, 1.3, 90, 0.62, 0.6),
        (0.3, 2.5, 90, 0.52, 0.2),
        (0.5, 2.98, 52, 0.2, 0.05),
        (0.565, 2.935, -128, 0.05, 0.18),
        (0.38, 2.5, -90, 0.18, 0.47),
        (1, 1.3, -90, 0.65, 0.55),
        (0.5, 0, -126, 0.45, 0),
        (0.5, 0, 180, 0, 0.17),
        (0, 0, 180, 0.17, 0),
    ),
    "bowl": (
        (0, 0.15, 0, 0, 0.5),
        (0.95, 0.85, 78, 0.42, 0.035),
        (1, 0.84, -102, 0.035, 0.32),
        (0.42, 0.14, -158, 0.33, 0),
        (0.42, 0.14, -90, 0, 0.04),
        (0.42, 0, -90, 0.04, 0),
        (0.42, 0, 180, 0, 0.14),
        (0, 0, 180, 0.14, 0),
    ),
}
STARTS = tuple(_KNOTS)
# With a thickness, the vessels are only their outsides.
_OUTSIDES = {
    "vase": ((0.575, 2.95, -128, 0, 0.19), *_KNOTS["vase"][6:]),
    "bowl": ((1, 0.86, -100, 0, 0.36), (0.42, 0, -160, 0.36, 0), *_KNOTS["bowl"][-2:]),
}
# What they get from the menu, at a width of 2.
THICKNESSES = {"vase": 0.07, "bowl": 0.05}


def start(name: str, has_wall: bool = False) -> Floats:
    """Centered, and 2 wide as the other shapes are."""
    r, z, angle, before, after = np.array((_KNOTS | _OUTSIDES if has_wall else _KNOTS)[name]).T
    knots, direction = r + 1j * z, np.round(np.exp(1j * np.radians(angle)), 12)
    cubics = [knots[:-1], (knots + after * direction)[:-1], (knots - before * direction)[1:]]
    chain = np.append(np.column_stack(cubics)[knots[:-1] != knots[1:]], knots[-1])
    profile = centered(as_rows(chain))[0]
    return profile * 2 / sizes_of(profile)["width"]
