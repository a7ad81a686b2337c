"""Knot reduction on cubic Bézier splines, with a proved bound on the deviation.

The rest of the project imports only the names below. This is the way of one spline:

1. It arrives in `Splines`, flat arrays that hold any number of them (`model`).
2. `reduce` settles its tolerance, and hands it to `pipeline`.
3. There the knots that must stay are pinned (`rules`), and it is laid on a track.
4. A method proposes cubics for spans of the track (`methods`). The sweep looks for the longest,
   and the proof accepts only those within the tolerance (`search`).
5. The accepted cubics replace what they cover. If outlines now cross, `reduce` tries again there
   with less tolerance. `Report` counts what happened.

The words:

chain     One spline as rows of knot, handle, handle, knot, and so on.
track     Splines cut open, scaled to size one and laid end to end.
position  A place on a track: a knot's index, plus the parameter on the segment after it.
pinned    Of a knot: it stays where it is.
stretch   The track from one knot that stays to the next.
span      The track between two positions, with the one cubic that is to stand for it.
lane      A stretch, or part of a long one, along which the sweep lays spans.
mark      A position at which a method says where on its cubic the partner is.
piece     A part of a span within one segment, which the proof pairs with a part of the cubic.
ruler     Any quantity that grows along a track, such as length.
pace      The ruler along which a cubic's parameter grows.
effort    FIT's ruler, which grows faster where the curve bends.
looks     Radius and tilt, in units of a change that just shows.
drift     How far a span's looks are from the input's.
"""

from .chains import LARGEST, Reduction, chains_of, reduce_knots, splines_of
from .joining import Joined, join_ends
from .methods import METHODS
from .model.polylines import through_samples
from .model.progress import Progress, unreported
from .model.splines import UNSEEN_SHARE, UNSEEN_TILT, Splines, common_metric
from .options import Options
from .reduce import reduce_splines, tolerances_of
from .report import Report
from .rules.alignment import is_aligned
from .rules.crossings import spoiled_knots
from .search.method import default_tolerance

__all__ = [
    "LARGEST",
    "METHODS",
    "UNSEEN_SHARE",
    "UNSEEN_TILT",
    "Joined",
    "Options",
    "Progress",
    "Reduction",
    "Report",
    "Splines",
    "chains_of",
    "common_metric",
    "default_tolerance",
    "is_aligned",
    "join_ends",
    "reduce_knots",
    "reduce_splines",
    "splines_of",
    "spoiled_knots",
    "through_samples",
    "tolerances_of",
    "unreported",
]
