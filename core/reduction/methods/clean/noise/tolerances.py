"""The tolerance for a user who gives none.

Leaving noise costs the user a click, and erasing a design may cost the part. So a spline is taken
as exact unless it shows many irregularities of a kind that no design has, and they are all small
beside the whole drawing. What only looks rough is kept, and reported.
"""

import numpy as np

from .....arrays import Bools, Floats, Ints
from ....model.beziers import KNOT
from ....model.guess import EXACT, GRID, NOISE, PIXELS, UNKNOWN, Guess
from ....model.splice import spliced
from ....model.splines import Splines
from ....model.track import Track
from ...exact import merge_exactly
from .potrace import potraced
from .survey import Evidence, Survey
from .traces import contours, grid, stairs
from .tremor import differences, is_patterned, tremor

# These are shares of a spline's size. An exact spline gets the first, or up to the second if it is
# a flattened curve. One that is rough on the user's word gets at least the third.
SMOOTH, FLATTENED, LEAST_ROUGH = 0.001, 0.0014, 0.002
# No tolerance is wider than this: a speck, or a dot of the pen, would be all noise.
WIDEST_LOOP, WIDEST_STROKE = 0.2, 0.08
# Nor than this, for a spline that shows no roughness of a known kind.
WIDEST_UNKNOWN = 0.02
# A loop that would need more than this for its noise is in doubt, however large its page.
COARSEST_NOISE = 0.012

# These are shares of the drawing's size: the furthest that a guess may move anything,
FURTHEST = 0.005
# and the largest pixel of a trace. Larger ones may be pixel art.
LARGEST_PIXEL = 0.012
# Noise may ask for this many times the furthest move, and still be smoothed by it.
OVERREACH = 1.3

# A tolerance covers this many pixels, steps of a grid or sags, and this many standard deviations.
GRID_STEPS, SIGMAS = 1.25, 4.6
# Two estimates of one noise differ by less than this share.
SAME_NOISE = 0.5

# Knots can be placed to this many float32 steps, which are taken up to this share.
ROUNDING_STEPS, COARSEST_ROUNDING = 12, 0.01


def guess(splines: Splines, treat_as: str) -> Guess:
    track = Track.of(splines, np.ones(len(splines.points)))
    # Stairs and sags show only once the edges in each straight run are one.
    points = runs = Survey(track)
    may_be_rough = (points.is_polyline | splines.closed).any()  # which saves a groom much time
    if may_be_rough:
        runs = Survey(spliced(track, merge_exactly(track)))
    scale, drawing = runs.scale, _drawing_size(splines)
    # Far from the origin, single precision is itself a kind of roughness.
    rounding = np.minimum(ROUNDING_STEPS * track.frames.step, COARSEST_ROUNDING)
    finest = np.maximum(rounding, _sag(runs))
    exact = np.maximum(finest, SMOOTH)

    found = _evidence(points, runs) if may_be_rough and treat_as != "EXACT" else []
    kinds, sizes, needs, is_rough = _likeliest(found, exact)
    furthest = FURTHEST * drawing / scale
    if treat_as == "ROUGH":
        rough = np.where(needs > 0, needs, np.minimum(furthest, WIDEST_UNKNOWN))
        rough = np.maximum(rough, np.maximum(exact, LEAST_ROUGH))
        kinds[kinds == EXACT], is_rough[:] = UNKNOWN, True
    else:
        is_trace = kinds == PIXELS
        is_rough &= ~is_trace | (sizes < LARGEST_PIXEL * drawing / scale)
        is_rough &= is_trace | (needs < OVERREACH * furthest)
        is_rough &= (kinds != NOISE) | ~splines.closed | (needs < COARSEST_NOISE)
        is_rough |= _shares_noise(sizes * scale, kinds == NOISE, is_rough) & ~points.is_graph
        rough = np.where(is_trace, np.maximum(needs, rounding), needs.clip(exact, furthest))
    rough = np.minimum(rough, np.where(splines.closed, WIDEST_LOOP, WIDEST_STROKE))
    tolerances, finest = (np.where(is_rough, rough, each) * scale for each in (exact, finest))
    return Guess(tolerances, finest, kinds, sizes * scale, is_rough, FURTHEST * drawing)


def _evidence(points: Survey, runs: Survey) -> list[tuple[int, float, Evidence]]:
    """Each kind, and how many of its sizes a tolerance covers. The more specific come later."""
    levels = differences(points)
    return [
        (NOISE, SIGMAS, tremor(points, levels)),
        (GRID, GRID_STEPS, grid(runs, is_patterned(points, levels))),
        (PIXELS, 1, potraced(runs)),  # more would blur small letters
        (PIXELS, GRID_STEPS, contours(runs)),
        (PIXELS, GRID_STEPS, stairs(runs)),
    ]


def _likeliest(
    found: list[tuple[int, float, Evidence]], exact: Floats
) -> tuple[Ints, Floats, Floats, Bools]:
    """Each spline's kind of roughness, its size, the tolerance it needs, and whether it is sure."""
    kinds, (sizes, needs) = np.full(len(exact), EXACT), np.zeros((2, len(exact)))
    is_sure = np.zeros(len(exact), dtype=bool)
    for kind, factor, (size, sure) in found:
        # A trace is held to its pixels, however fine. Other roughness matters only if it shows.
        shows = factor * size > np.where(sure & (kind == PIXELS), 0, exact)
        takes = shows & (sure | ~is_sure)
        kinds[takes], sizes[takes], needs[takes] = kind, size[takes], factor * size[takes]
        is_sure[takes] = sure[takes]
    return kinds, sizes, needs, is_sure


def _shares_noise(sizes: Floats, is_noisy: Bools, is_sure: Bools) -> Bools:
    """A dot or a short stroke is too small to be sure of, unless most others shake just as much."""
    sure = sizes[is_noisy & is_sure]
    if 2 * len(sure) <= is_noisy.sum():
        return is_noisy & is_sure
    return is_noisy & (abs(sizes / np.median(sure) - 1) < SAME_NOISE)


def _drawing_size(splines: Splines) -> float:
    """The diagonal of the box round all the splines, in the world."""
    maps = splines.placement[splines.owner, :3]
    knots = np.einsum("nij,nj->ni", maps[..., :3], splines.points[:, KNOT]) + maps[..., 3]
    return max(float(np.linalg.norm(np.ptp(knots, axis=0))), float(splines.sizes.max())) or 1.0


def _sag(survey: Survey) -> Floats:
    """What a flattened curve needs to become that curve again, unless it is coarse as a polygon."""
    sag = GRID_STEPS * survey.zigzags.sag
    sag = sag * (sag < FLATTENED)
    return np.maximum.reduceat(sag, survey.heads) * survey.most(sag > 0, 0.5)
