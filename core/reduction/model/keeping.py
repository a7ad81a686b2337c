"""The part of the `Options` that a method sees. The tolerance reaches it on the track."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Keeping:
    """What the user wants kept; see `reduce_knots`."""

    corner_angle: float = math.radians(30)
    keep_knots: bool = False
    keep_straight: bool = False
    force: bool = False
