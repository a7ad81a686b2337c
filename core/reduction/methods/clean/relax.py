"""Moving knots and handles together, so that the drawing runs through the middle of the samples.

Each step is one of Gauss and Newton on the distances across the curve, which lets knots slide along
it. Samples near the edge of their room pull far harder. Stiff springs hold what the drawing has to
keep, and `tidied` then makes it exact.
"""

import numpy as np

from ....arrays import Bools, Floats, Ints
from ...model.cubics import TINY, dot, norm, unit
from .drawing import Drawing
from .gaps import Gaps
from .mirrors import Mirrors
from .tridiagonal import solve

# Past this share of its room, a sample pulls as hard as this many times its whole segment.
GOAL, URGENCY = 0.8, 1.0

# The cost of sliding along the curve, against that of moving across it: for each unit of distance
# over the segment's length, and at least.
DAMPING, LEAST_DAMPING = 0.5, 2e-4
# A handle that is off its natural length by a third of its segment costs as this distance would.
FAIRNESS, NOISY_FAIRNESS = 0.08, 1.0
STIFF = 1e5
FAR = 2.5
LEASH = 0.5
# Of a segment's length, in one step.
LONGEST_MOVE = 0.25


def relaxed(drawing: Drawing, active: Bools, mirrors: Mirrors, steps: int) -> Drawing:
    """The drawing with its `active` segments fitted. The others keep their shape."""
    segments = np.flatnonzero(active)
    is_free = (active | ~drawing.has_segment) & (active | ~drawing.has_segment)[drawing.previous]
    is_free &= active | active[drawing.previous]
    twins = mirrors.twins(drawing)
    for _ in range(steps):
        moves = _moves(drawing, active, is_free, Gaps.of(drawing, segments))
        drawing = drawing.moved(
            points=drawing.points + moves[1], handles=drawing.handles + moves[::2]
        )
        drawing = _followed(mirrors.evened(drawing, twins).tidied(), is_free & ~drawing.is_pinned)
    return drawing


def _followed(drawing: Drawing, which: Bools) -> Drawing:
    """With the places of these knots moved to where they now are."""
    samples, knots = drawing.samples, np.flatnonzero(which)
    strand, old, points = drawing.strand[knots], drawing.at[knots], drawing.points[:, knots]
    index = samples.index(strand, old)
    edges = samples.wrapped(strand, index.astype(np.intp) + [[-1], [1]])
    direction = unit(samples.smooth[:, edges[1] + 1] - samples.smooth[:, edges[0]])
    ahead = dot(points - samples.blend(samples.smooth, index), direction)
    guess = old + ahead * ~drawing.is_corner[knots]
    lengths = 0.4 * drawing.lengths
    new = samples.nearest(samples.points, strand, guess, points, 3)
    moves = np.zeros(len(drawing))
    moves[knots] = (new - old).clip(-lengths[drawing.previous[knots]], lengths[knots])
    # A corner is only uncertain by the width of the noise.
    leash = np.where(drawing.is_corner, LEASH + 2 * samples.smoothing[drawing.strand], np.inf)
    moves = moves.clip(np.minimum(-leash - drawing.slid, 0), np.maximum(leash - drawing.slid, 0))
    # Where the curve runs back along itself, the nearest place may be on the way back.
    is_cut = np.flatnonzero(abs(moves[knots] - (new - old)) > 1e-9)
    places = old[is_cut] + [[0], [1]] * moves[knots[is_cut]]
    gaps = norm(
        samples.blend(samples.points, samples.index(strand[is_cut], places))
        - points[:, None, is_cut]
    )
    moves[knots[is_cut]] *= gaps[1] < gaps[0]
    return drawing.moved(at=drawing.at + moves, slid=drawing.slid + moves)


def _moves(drawing: Drawing, active: Bools, is_free: Bools, gaps: Gaps) -> Floats:
    """(3, dimensions, knots): the step for each backward handle, knot and forward handle."""
    size, segments = len(drawing.points), np.flatnonzero(active)
    knots = np.flatnonzero(active | active[drawing.previous])
    start, end = np.searchsorted(knots, np.stack([segments, drawing.following[segments]]))
    lengths = drawing.lengths
    matrix, pull = _segment_terms(drawing, segments, lengths[segments], gaps)

    # A segment that is far off must not drag a corner, a line or an extreme after it.
    is_free = is_free & ~(drawing.is_corner & drawing.samples.is_corner[drawing.sample])
    is_far = np.zeros(len(drawing), dtype=bool)
    is_far[segments] = np.maximum.reduceat(gaps.distance / gaps.room, gaps.heads) > FAR
    is_free = (
        is_free & ~drawing.is_pinned & (drawing.is_spare | ~(is_far | is_far[drawing.previous]))
    )
    diagonal = _knot_terms(drawing, knots, active, is_free[knots], lengths)
    upper, right = np.zeros_like(diagonal), np.zeros((len(knots), 3 * size, 1))
    half = 2 * size
    diagonal[start, size:, size:] += matrix[:, :half, :half]
    diagonal[end, :half, :half] += matrix[:, half:, half:]
    upper[start, size:, :half] = matrix[:, :half, half:]
    right[start, size:, 0] += pull[:, :half]
    right[end, :half, 0] += pull[:, half:]
    counts = np.unique(drawing.strand[knots], return_counts=True)[1]
    step = solve(diagonal, upper, right, counts).reshape(-1, 3, size).transpose(1, 2, 0)

    sides = np.stack([lengths[drawing.previous[knots]], lengths[knots]])
    shorter = np.where(sides > 0, sides, np.inf).min(axis=0)
    reach = np.minimum(
        LONGEST_MOVE * sides, 0.7 * np.linalg.norm(drawing.handles[..., knots], axis=1)
    )
    reach = np.where(np.stack([active[drawing.previous[knots]], active[knots]]), reach, np.inf)
    limits = np.stack([reach[0], LONGEST_MOVE * shorter + 1, reach[1]])
    step *= np.minimum(1, limits / (np.linalg.norm(step, axis=1) + TINY)).min(axis=0)
    moves = np.zeros((3, size, len(drawing)))
    moves[..., knots] = step
    return moves * np.stack([active[drawing.previous], is_free, active])[:, None]


# The weights of knot, handle, handle and knot, as polynomials in t, and their products.
_BASIS = np.array([[1, 0, -3, 2], [0, 3, -6, 3], [0, 0, 3, -3], [0, 0, 3, -2]], dtype=float)
_PRODUCTS = np.array([[np.convolve(a, b) for b in _BASIS] for a in _BASIS])
# A line's handles are a third of its chord.
_THIRDS = np.array([[1, 3, 0, -1], [-1, 0, 3, 1]]) / 3


def _segment_terms(
    drawing: Drawing, segments: Ints, lengths: Floats, gaps: Gaps
) -> tuple[Floats, Floats]:
    """The normal equations of each segment in its knot, handle, handle and knot."""
    size, owner = len(drawing.points), gaps.owner
    steps = np.diff(gaps.along, prepend=0).clip(0)
    weights = (steps + np.roll(steps, -1)) / 2 * ~gaps.is_end
    excess = np.maximum(gaps.distance - GOAL * gaps.room, 0)
    urgent = (excess > 0) * (URGENCY * lengths)[owner]
    away = gaps.gap / (gaps.distance + TINY)
    across = gaps.gap - gaps.tangent * dot(gaps.gap, gaps.tangent)
    pulls = across * weights + away * (urgent * excess)
    x, y = np.triu_indices(size)
    metric = ((x == y)[:, None] - gaps.tangent[x] * gaps.tangent[y]) * weights
    metric += away[x] * away[y] * urgent

    terms, sums = np.concatenate([pulls, metric]), np.zeros((7, size + len(x), len(segments)))
    for power in range(7):
        rows = slice(size * (power > 3), None)
        sums[power, rows] = np.add.reduceat(terms[rows], gaps.heads, axis=1)
        terms[rows] *= gaps.t
    square = np.empty((len(segments), size, size, 7))
    square[:, x, y] = square[:, y, x] = sums[:, size:].T
    mass = np.add.reduceat(weights + urgent, gaps.heads)
    strain = np.add.reduceat(norm(pulls), gaps.heads) / (lengths + 1)
    damping = DAMPING * strain + LEAST_DAMPING * mass + 0.02
    square[:, range(size), range(size)] += damping[:, None, None] / np.arange(1, 8)
    matrix = (square.reshape(-1, size**2, 7) @ _PRODUCTS.reshape(16, 7).T).reshape(
        -1, size, size, 4, 4
    )
    pull = np.einsum("kp,pdn->nkd", _BASIS, sums[:4, :size])

    is_line = drawing.is_line[segments]
    stiffness = (STIFF * (lengths + 1) * is_line)[:, None, None, None]
    matrix[:, range(size), range(size)] += stiffness * (_THIRDS.T @ _THIRDS)
    variance = np.add.reduceat(weights * gaps.distance**2, gaps.heads) / (lengths + 1)
    spring = (
        9 * (FAIRNESS**2 + NOISY_FAIRNESS**2 * variance.clip(0, 0.2)) / (lengths + 1) * ~is_line
    )
    ends = drawing.handles[1][:, segments], drawing.handles[0][:, drawing.following[segments]]
    for row, handle in enumerate(ends, 1):
        direction = unit(handle).T
        matrix[..., row, row] += spring[:, None, None] * direction[:, None] * direction[..., None]
        pull[:, row] += (spring * (0.35 * lengths - norm(handle)))[:, None] * direction
    return matrix.transpose(0, 3, 1, 4, 2).reshape(-1, 4 * size, 4 * size), pull.reshape(
        -1, 4 * size
    )


def _knot_terms(
    drawing: Drawing, knots: Ints, active: Bools, is_free: Bools, lengths: Floats
) -> Floats:
    """The springs that keep each knot smooth, its handles locked, and what may not move still."""
    size, previous = len(drawing.points), drawing.previous[knots]
    handles = drawing.handles[..., knots].transpose(2, 0, 1)
    sizes = np.linalg.norm(handles, axis=2)
    directions = handles / (sizes[..., None] + TINY)
    identity = np.eye(size)
    sideways = identity - directions[..., None] * directions[..., None, :]

    # Both handles of a smooth knot turn by the same angle.
    levers = sizes[:, ::-1] / (sizes.max(axis=1, keepdims=True) + TINY)
    levers *= ~drawing.is_corner[knots, None]
    terms = np.zeros((len(knots), 3, size, 3, size))
    terms[:, ::2, :, ::2] = np.einsum("na,nb,nij->naibj", levers, levers, sideways[:, 1])
    is_locked = abs(drawing.locks[..., knots]).sum(axis=1) > 0
    for side, is_active in enumerate((active[previous], active[knots])):
        terms[:, 2 * side, :, 2 * side] += sideways[:, side] * is_locked[side][:, None, None]
        terms[:, 2 * side, :, 2 * side] += identity * ~is_active[:, None, None]
    terms[:, 1, :, 1] = identity * ~is_free[:, None, None]
    stiffness = STIFF * (lengths[previous] + lengths[knots] + 1)
    return terms.reshape(-1, 3 * size, 3 * size) * stiffness[:, None, None]
