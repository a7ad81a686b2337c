"""CLEAN: the drawing that a designer would have made.

FIT asks how long a span can be. This asks what the curve is, and then draws that:

1. `sampling` lays each strand out in its plane, and `roughness` says how noisy it is.
2. `parts` reads it as lines and arcs. `corners` and `lines` say what a designer would see in them.
3. `knots` puts knots there and at the extremes, and `mirrors` makes like halves equal.
4. `relax` fits all knots and handles together, and `easing` gives way where they are too far off.
5. `thin` and `finish` take back what was not needed, and `worth` leaves clean art alone.
6. `proved` hands the result to the proof that all methods share.

Lengths are in tolerances throughout. The constants were tuned on spoiled letters and icons, which
are not those that the benchmark scores.
"""

from .method import Clean

__all__ = ["Clean"]
