"""Moving knots and handles together, so that the drawing runs through the middle of the samples.

Each step is one of Gauss and Newton on the distances across the curve, which lets knots slide along
it. Samples near the edge of their room pull far harder. Stiff springs hold what the drawing has to
keep, and `tidied` then makes it exact.
"""

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....geometry.vectors import TINY, dot, norm, unit
from .drawing import Drawing
from .equations import knot_terms, segment_terms
from .gaps import Gaps
from .mirrors import Mirrors
from .tridiagonal import solve

# A segment with more strain than this must not drag a corner, a line or an extreme after it.
FAR = 2.5
# In one step, a knot or handle moves by at most this share of its segment, a handle by at most this
# share of itself, and a knot's place by this share of the way to the next.
LONGEST_MOVE, HANDLE_MOVE, LONGEST_SLIDE = 0.25, 0.7, 0.4
# A corner's place is only uncertain by this much, and the width of the noise.
LEASH = 0.5
# A handle at a corner keeps within this angle of the way that the samples leave it.
WIDEST_SWING = np.radians(50)
# A mirrored corner is pulled this often towards this share of its room, from at most this far out.
PULLS, INSIDE, LONGEST_PULL = 3, 0.92, 0.3


def relaxed(drawing: Drawing, active: Bools, mirrors: Mirrors, steps: int) -> Drawing:
    """The drawing with its `active` segments fitted. The others keep their shape."""
    segments, sides = np.flatnonzero(active), drawing.on_sides(active)
    is_loose = sides.all(axis=0) & ~drawing.is_pinned
    is_drawn = drawing.is_corner & drawing.samples.is_corner[drawing.sample]
    twins, is_far = mirrors.twins(drawing), np.zeros(len(drawing), dtype=bool)
    seen = drawing.seen_directions()
    for _ in range(steps):
        gaps = Gaps.of(drawing, segments)
        is_far[segments] = np.maximum.reduceat(gaps.distance / gaps.room, gaps.heads) > FAR
        is_free = is_loose & ~is_drawn & (drawing.is_spare | ~(is_far | is_far[drawing.previous]))
        moves = _moves(drawing, segments, np.stack([sides[0], is_free, sides[1]]), gaps)
        points, handles = drawing.points + moves[1], drawing.handles + moves[::2]
        # No sample sees a short handle swing round and make a hook.
        was, now = (
            (seen * h).sum(axis=1) / (np.linalg.norm(h, axis=1) + TINY)
            for h in (drawing.handles, handles)
        )
        swings = drawing.is_corner & (now < np.minimum(was, np.cos(WIDEST_SWING)))
        handles = np.where(swings[:, None], drawing.handles, handles)
        drawing = mirrors.evened(drawing.moved(points=points, handles=handles), twins).tidied()
        drawing = _followed(drawing, np.flatnonzero(is_loose))
    is_tip = is_loose & ~is_drawn & drawing.is_corner & mirrors.any[drawing.trail]
    return _pulled_in(drawing, is_tip, mirrors, twins) if is_tip.any() else drawing


def _pulled_in(drawing: Drawing, corners: Bools, mirrors: Mirrors, twins: Ints) -> Drawing:
    """With these corners inside their room, and their images too.

    A step of the fit is averaged with the image's, which may have room and pull outwards.
    """
    places = drawing.samples.point_at(drawing.trail, drawing.at)
    room = INSIDE * drawing.samples.room[drawing.sample]
    corners = corners & (norm(drawing.points - places) < room + LONGEST_PULL)
    for _ in range(PULLS):
        gaps = places - drawing.points
        share = (1 - room / (norm(gaps) + TINY)).clip(0) * corners
        if not share.any():
            break
        drawing = mirrors.evened(
            drawing.moved(points=drawing.points + share * gaps), twins
        ).tidied()
    return drawing


def _moves(drawing: Drawing, segments: Ints, may_move: Bools, gaps: Gaps) -> Floats:
    """(3, dimensions, knots): the step for each backward handle, knot and forward handle."""
    size, knots = len(drawing.points), np.flatnonzero(may_move[0] | may_move[2])
    start, end = np.searchsorted(knots, np.stack([segments, drawing.following[segments]]))
    matrix, pull = segment_terms(drawing, segments, gaps)
    diagonal, half = knot_terms(drawing, knots, may_move[:, knots]), 2 * size
    upper, right = np.zeros_like(diagonal), np.zeros((len(knots), 3 * size, 1))
    diagonal[start, size:, size:] += matrix[:, :half, :half]
    diagonal[end, :half, :half] += matrix[:, half:, half:]
    upper[start, size:, :half] = matrix[:, :half, half:]
    right[start, size:, 0] += pull[:, :half]
    right[end, :half, 0] += pull[:, half:]
    counts = np.unique(drawing.trail[knots], return_counts=True)[1]
    moves = np.zeros((3, size, len(drawing)))
    moves[..., knots] = (
        solve(diagonal, upper, right, counts).reshape(-1, 3, size).transpose(1, 2, 0)
    )
    moves *= may_move[:, None]

    sides = LONGEST_MOVE * drawing.on_sides(drawing.lengths)
    back, on = np.minimum(sides, HANDLE_MOVE * np.linalg.norm(drawing.handles, axis=1))
    limits = np.stack([back, sides.min(axis=0) + 1, on]) + TINY
    return moves / np.maximum(1, (np.linalg.norm(moves, axis=1) / limits).max(axis=0))


def _followed(drawing: Drawing, knots: Ints) -> Drawing:
    """With the places of these knots moved to where they now are."""
    samples, is_corner = drawing.samples, drawing.is_corner[knots]
    trail, old, points = drawing.trail[knots], drawing.at[knots], drawing.points.take(knots, 1)
    index = samples.index(trail, old)
    before, after = samples.wrapped(trail, index.astype(np.intp) - [[1], [-1]])
    direction = unit(samples.smooth.take(after + 1, 1) - samples.smooth.take(before, 1))
    guess = old + dot(points - samples.blend(samples.smooth, index), direction) * ~is_corner
    wanted = samples.nearest(samples.points, trail, guess, points, 3) - old

    back, on = LONGEST_SLIDE * drawing.on_sides(drawing.lengths)[:, knots]
    leash = np.where(is_corner, LEASH + 2 * samples.smoothing[trail], np.inf)
    slid = drawing.slid[knots]
    slide = wanted.clip(-(leash + slid).clip(0, back), (leash - slid).clip(0, on))
    # Where the curve runs back along itself, the nearest place may be on the way back.
    if len(cut := np.flatnonzero(slide != wanted)):
        places = old[cut] + [[0], [1]] * slide[cut]
        was, now = norm(samples.point_at(trail[cut], places) - points[:, None, cut])
        slide[cut] *= now < was
    moves = np.zeros(len(drawing))
    moves[knots] = slide
    return drawing.moved(at=drawing.at + moves, slid=drawing.slid + moves)
