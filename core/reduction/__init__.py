"""Knot reduction on cubic Bézier splines, with a proved bound on the deviation.

The rest of the project imports only the names below. This is what happens to one spline:

1. It arrives in `Splines`, flat arrays that hold any number of them (`model`).
2. `reduce` settles its tolerance. If it has shape keys, each is reduced beside it. If it shares a
   border, it is cut into sections, and each border is reduced once (`rules`).
3. In `pipeline` the knots that must stay are pinned, and it is laid on a track.
4. A method proposes cubics for spans of the track (`methods`). The sweep looks for the longest,
   and the proof accepts only those within the tolerance (`search`).
5. The accepted cubics replace what they cover, if they agree about their knots. Where outlines now
   cross, `reduce` tries again with less tolerance, and in the end leaves them as they were.
   `Report` counts what happened.

The words:

chain     One spline as rows of knot, handle, handle, knot, and so on.
seam      The knot at which a closed spline starts and ends.
step      The gap between neighboring float32 numbers at a spline's largest coordinate.
track     Splines cut open, scaled to size one and laid end to end.
position  A place on a track: a knot's index, plus the parameter on the segment after it.
pinned    Of a knot: it stays. A method that moves knots may move it, unless it is held.
held      Pinned by the caller, or a junction that `rules/network` has placed: it stays there.
stiff     Of a held knot or an open end: the curve keeps its direction there too.
border    Segments that several splines have in common.
junction  A knot at which a border begins, ends or branches.
section   A spline from one junction to the next.
run       Sections that run on into each other through their junctions.
stretch   The track from one knot that stays to the next.
span      The track between two positions, with the one cubic that is to stand for it.
lane      A stretch, or part of a long one, along which the sweep lays spans.
mark      A position at which a method says where on its cubic the partner is.
piece     A part of a span within one segment, which the proof pairs with a part of the cubic.
ruler     Any quantity that grows along a track, such as length.
pace      The ruler along which a cubic's parameter grows.
effort    FIT's ruler, which grows faster where the curve bends.
channel   A value per knot that is blended along the curve, such as radius, tilt or opacity.
looks     The channels, in units of a change that just shows.
drift     How far a span's looks are from the input's.
"""

from ..geometry.chains import LARGEST
from .chains import Reduction, chains_of, reduce_knots, splines_of
from .joining import Joined, join_ends
from .methods import METHODS
from .model.beziers import KNOT, LEFT, RIGHT, Beziers
from .model.guess import TREATMENTS, Finding, Guess, described
from .model.polylines import through_samples
from .model.progress import Progress, unreported, within
from .model.splines import UNSEEN_SHARE, UNSEEN_TILT, Splines, common_metric
from .options import Options
from .reduce import guess_of, reduce_borders, reduce_splines
from .report import Report
from .rules.alignment import is_aligned
from .rules.crossings import crossing_segments, spoiled_knots
from .search.method import default_tolerance

__all__ = [
    "KNOT",
    "LARGEST",
    "LEFT",
    "METHODS",
    "RIGHT",
    "TREATMENTS",
    "UNSEEN_SHARE",
    "UNSEEN_TILT",
    "Beziers",
    "Finding",
    "Guess",
    "Joined",
    "Options",
    "Progress",
    "Reduction",
    "Report",
    "Splines",
    "chains_of",
    "common_metric",
    "crossing_segments",
    "default_tolerance",
    "described",
    "guess_of",
    "is_aligned",
    "join_ends",
    "reduce_borders",
    "reduce_knots",
    "reduce_splines",
    "splines_of",
    "spoiled_knots",
    "through_samples",
    "unreported",
    "within",
]
