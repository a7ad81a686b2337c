"""CLEAN: the drawing that a designer would have made.

FIT asks how long a span can be. This asks what the curve is, and then draws that:

1. `samples` lays each strand out in its plane, and `roughness` says how noisy it is.
2. `parts` reads it as lines and arcs, and `features` finds corners, lines and level lines in them.
3. `knots` puts knots there and at the extremes, and `mirrors` makes like halves equal.
4. `relax` fits all knots and handles together. `easing` gives way where the tolerance is passed.
5. `proved` hands the result to the proof that all methods share.

Lengths are in tolerances throughout. The constants were tuned on spoiled letters and icons, which
are not those that the benchmark scores.
"""

from .method import Clean

__all__ = ["Clean"]
