"""CLEAN: the drawing that a designer would have made.

FIT asks how long a span can be. This asks what the curve is, and then draws that:

1. `sampling` lays each trail out in its plane, and `roughness` says how noisy it is.
2. `parts` reads it as lines and arcs. `corners` and `lines` say what a designer would see in them.
3. `knots` puts knots there and at the extremes, and `mirrors` makes like halves equal.
4. `relax` fits all knots and handles together, and `easing` gives way where they are too far off.
5. `thin` and `finish` take back what was not needed, and `worth` leaves clean art alone.
6. `proved` hands the result to the proof that all methods share.

With no tolerance given, `tolerances` picks one for each spline from a `survey` of its edges.
`traces` and `potrace` know the outlines that tracing programs leave.

Its own words:

trail    An unbroken run of segments that may change: a whole spline, or part of one.
outline  A trail that is a flat loop.
place    A length along a trail, with the noise smoothed out. It is called `at`.
room     How far the result may lie from a sample. Strain is the share of that which is used.
part     A line or an arc that explains some of a trail.
spare    Of a knot: it marks no feature, and is only there to keep within the room.

Lengths are in tolerances throughout. The constants were tuned on spoiled letters and icons other
than those that the benchmark scores.
"""

from .method import Clean

__all__ = ["Clean"]
