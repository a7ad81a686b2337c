"""Moving knots and handles together, by Gauss-Newton steps on the objective in `equations`.

Mirrors are not part of that objective. After each step every knot and handle is averaged with the
image of its twin, and `tidied` makes exact what the objective's stiff springs only keep close.
"""

import numpy as np

from .....arrays import Bools, Floats, Ints
from .....geometry.vectors import TINY, dot, norm, unit
from ..drawing import Drawing
from .equations import knot_terms, segment_terms
from .mirrors import Mirrors
from .residuals import Residuals
from .tridiagonal import solve

# In one step, a knot or handle moves by at most this share of its segment, a handle by at most this
# share of itself, and a knot's place by this share of the way to the next.
LONGEST_MOVE, HANDLE_MOVE, PLACE_MOVE = 0.25, 0.7, 0.4
# A corner's place is only uncertain by this much, and the width of the noise.
CORNER_SLIDE = 0.5
# A mirrored corner is pulled this often towards this share of its room, from at most this far out.
PULLS, INSIDE, LONGEST_PULL = 3, 0.92, 0.3


def optimized(drawing: Drawing, active: Bools, mirrors: Mirrors, steps: int) -> Drawing:
    """The drawing with its `active` segments fitted. The others keep their shape."""
    segments, sides = np.flatnonzero(active), drawing.on_sides(active)
    is_loose = sides.all(axis=0) & ~drawing.is_pinned
    # What was drawn on purpose stays in place. The ends of a run of pixels were not.
    samples, nearest = drawing.samples, drawing.sample
    is_drawn = drawing.is_corner & samples.is_corner[nearest]
    is_drawn |= samples.is_given[nearest] & ~drawing.is_interior & ~samples.is_rough[drawing.path]
    may_move, twins = np.array([sides[0], is_loose & ~is_drawn, sides[1]]), mirrors.twins(drawing)
    for _ in range(steps):
        moves = _moves(drawing, segments, may_move, Residuals.of(drawing, segments))
        points, handles = drawing.points + moves[1], drawing.handles + moves[::2]
        drawing = mirrors.evened(drawing.moved(points=points, handles=handles), twins).tidied()
        drawing = _followed(drawing, np.flatnonzero(is_loose))
    is_tip = is_loose & ~is_drawn & drawing.is_corner & mirrors.any[drawing.path]
    return _pulled_in(drawing, is_tip, mirrors, twins) if is_tip.any() else drawing


def _pulled_in(drawing: Drawing, corners: Bools, mirrors: Mirrors, twins: Ints) -> Drawing:
    """With these corners inside their room, and their images too.

    A step of the fit is averaged with the image's, which may have room and pull outwards.
    """
    places = drawing.samples.point_at(drawing.path, drawing.at)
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


def _moves(drawing: Drawing, segments: Ints, may_move: Bools, residuals: Residuals) -> Floats:
    """(3, dimensions, knots): the step for each backward handle, knot and forward handle."""
    size, knots = len(drawing.points), np.flatnonzero(may_move[0] | may_move[2])
    start, end = np.searchsorted(knots, np.array([segments, drawing.following[segments]]))
    matrix, pull = segment_terms(drawing, segments, residuals)
    diagonal, half = knot_terms(drawing, knots, may_move[:, knots]), 2 * size
    upper, right = np.zeros((half, half, len(knots))), np.zeros((3 * size, len(knots)))
    diagonal[size:, size:, start] += matrix[:half, :half]
    diagonal[:half, :half, end] += matrix[half:, half:]
    upper[..., start] = matrix[:half, half:]
    right[size:, start] += pull[:half]
    right[:half, end] += pull[half:]
    moves = np.zeros((3, size, len(drawing)))
    counts = _rings(drawing, knots, may_move[0])
    moves[..., knots] = solve(diagonal, upper, right, counts).reshape(3, size, -1)
    moves *= may_move[:, None]

    sides = LONGEST_MOVE * drawing.on_sides(drawing.lengths)
    back, on = np.minimum(sides, HANDLE_MOVE * np.linalg.norm(drawing.handles, axis=1))
    limits = np.array([back, sides.min(axis=0) + 1, on]) + TINY
    return moves / np.maximum(1, (np.linalg.norm(moves, axis=1) / limits).max(axis=0))


def _rings(drawing: Drawing, knots: Ints, is_tied: Bools) -> Ints:
    """How many of these knots are in each system, if some are tied to the one before.

    Short systems take fewer rounds, so a path falls apart into runs, unless one passes its seam.
    """
    path, is_tied = drawing.path[knots], is_tied[knots]
    first = path.searchsorted(path)
    is_head = (first == np.arange(len(knots))) | ~(is_tied | is_tied[first])
    return np.bincount(is_head.cumsum() - 1)


def _followed(drawing: Drawing, knots: Ints) -> Drawing:
    """With the places of these knots moved to where they now are."""
    samples, is_corner = drawing.samples, drawing.is_corner[knots]
    path, old, points = drawing.path[knots], drawing.at[knots], drawing.points.take(knots, 1)
    index = samples.index(path, old)
    before, after = samples.wrapped(path, index.astype(np.intp) - [[1], [-1]])
    direction = unit(samples.smooth.take(after + 1, 1) - samples.smooth.take(before, 1))
    guess = old + dot(points - samples.blend(samples.smooth, index), direction) * ~is_corner
    wanted = samples.nearest(samples.points, path, guess, points, 3) - old

    back, on = PLACE_MOVE * drawing.on_sides(drawing.lengths)[:, knots]
    furthest = np.where(is_corner, CORNER_SLIDE + 2 * samples.smoothing[path], np.inf)
    slid = drawing.slid[knots]
    slide = wanted.clip(-(furthest + slid).clip(0, back), (furthest - slid).clip(0, on))
    moves = np.zeros(len(drawing))
    moves[knots] = slide
    return drawing.moved(at=drawing.at + moves, slid=drawing.slid + moves)
