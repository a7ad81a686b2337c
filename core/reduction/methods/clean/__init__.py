"""CLEAN: the drawing that a designer would have made.

FIT asks how long a span can be. This asks what the curve is, and then draws that. It has a folder
for each stage, and `redraw` runs the last two from top to bottom:

noise/  What the input is (exact, traced or shaky), and so its tolerance if none is given.
read/   From a track to `Samples`, and from those to lines and arcs, with corners where they meet.
        The first optimization, in `primitives`, chooses these.
draw/   From those to a `Drawing`: knots at the features, fitted to the samples, with knots inserted
        and removed as the tolerance asks. The second optimization, in `equations`, is that fit.
        The proof that all methods share then has the last word.

A path is an unbroken run of segments that may change, and an outline is a path that is a flat loop.
Lengths are in tolerances, and `at` is an arc length along a path with its noise smoothed out. An
error is a distance as a share of the room that the tolerance leaves there, so it has to stay under
1. An interior knot is one that marks no corner, line or extreme.

The constants were tuned on spoiled letters and icons other than those that the benchmark scores.
"""

from .method import Clean

__all__ = ["Clean"]
