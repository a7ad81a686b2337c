"""The normal equations of one step of the fit, in the moves of knots and of their handles.

For a segment B that stands for a length L of the path, with samples xᵢ at parameters tᵢ, it lowers

    Σᵢ wᵢ dᵢ²  +  L Σᵢ max(0, |xᵢ − B(tᵢ)| − GOAL rᵢ)²  +  k Σₕ (|h| − NATURAL L)²

dᵢ is the part of xᵢ − B(tᵢ) that is across the curve, so knots are free to slide along it, and wᵢ
is the length that the sample stands for. The second term keeps each sample within its room rᵢ. The
third holds the two handles h near their usual length, with k = 9 (FAIRNESS² + mean dᵢ²) / L.
Stiff springs add that lines are straight, smooth knots smooth, and locked handles level. A little
damping, as Levenberg's, settles the slides along the curve that nothing else does.
"""

import numpy as np

from .....arrays import Bools, Floats, Ints
from .....geometry.cubics import TO_POWER
from .....geometry.vectors import TINY, dot, norm, unit
from ..drawing import NATURAL, Drawing
from .residuals import Residuals

# Past this share of its room, a sample pulls as hard as its whole segment.
GOAL = 0.72
# The cost of any move, which only tells along the curve: for each unit of pull, and of weight.
DAMPING, LEAST_DAMPING = 0.5, 2e-4
# A handle that is off its natural length by a third of its segment costs as this distance would,
# and as the segment's own misfit, up to this variance. So noise cannot make handles wild.
FAIRNESS, WORST_VARIANCE = 0.08, 0.2
# The springs that stand for constraints, against the pull of the samples.
STIFF = 1e5

# The weights of knot, handle, handle and knot, as polynomials in t, and their products.
# A knot takes its handle along.
_BASIS = (TO_POWER @ [[1, 0, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1], [0, 0, 0, 1]]).T
_PRODUCTS = np.array([np.convolve(a, b) for a in _BASIS for b in _BASIS]).T
_PAIRS = {size: np.triu_indices(size) for size in (2, 3)}
# A line's handles are a third of its chord.
_THIRDS = np.array([[1, 3, 0, -1], [-1, 0, 3, 1]]) / 3


def segment_terms(drawing: Drawing, segments: Ints, residuals: Residuals) -> tuple[Floats, Floats]:
    """Each segment's matrix and right side, for its knot, handle, handle and knot in turn."""
    size, lengths = len(drawing.points), drawing.lengths[segments]
    steps = np.diff(residuals.along, prepend=0).clip(0)
    weights = (steps + np.append(steps[1:], 0)) / 2 * ~residuals.is_end
    matrix, pull = _pull_of_samples(residuals, weights)

    is_line = drawing.is_line[segments]
    stiffness = (STIFF * (lengths + 1) * is_line)[:, None, None, None]
    matrix[:, range(size), range(size)] += stiffness * (_THIRDS.T @ _THIRDS)

    variance = np.add.reduceat(weights * residuals.distance**2, residuals.heads) / (lengths + 1)
    spring = 9 * (FAIRNESS**2 + variance.clip(0, WORST_VARIANCE)) / (lengths + 1) * ~is_line
    ends = drawing.handles[1][:, segments], drawing.handles[0][:, drawing.following[segments]]
    for row, handle in enumerate(ends, 1):
        direction = unit(handle).T
        matrix[..., row, row] += spring[:, None, None] * direction[:, None] * direction[..., None]
        pull[:, row] += (spring * (NATURAL * lengths - norm(handle)))[:, None] * direction
    shape = len(segments), 4 * size
    return matrix.transpose(0, 3, 1, 4, 2).reshape(*shape, -1), pull.reshape(shape)


def _pull_of_samples(residuals: Residuals, weights: Floats) -> tuple[Floats, Floats]:
    """Shaped (segments, size, size, 4, 4) and (segments, 4, size)."""
    size, lengths = len(residuals.gap), residuals.lengths[residuals.heads]
    excess = np.maximum(residuals.distance - GOAL * residuals.room, 0)
    urgent, away = (excess > 0) * residuals.lengths, residuals.gap / (residuals.distance + TINY)
    across = residuals.gap - residuals.tangent * dot(residuals.gap, residuals.tangent)
    pulls = across * weights + away * (urgent * excess)
    x, y = _PAIRS[size]
    metric = ((x == y)[:, None] - residuals.tangent[x] * residuals.tangent[y]) * weights
    metric += away[x] * away[y] * urgent

    # Sums over the samples for each power of t; the pulls need only the first four.
    terms, sums = np.concatenate([pulls, metric]), np.zeros((7, size + len(x), len(lengths)))
    for power in range(7):
        rows = slice(size * (power > 3), None)
        sums[power, rows] = np.add.reduceat(terms[rows], residuals.heads, axis=1)
        terms[rows] *= residuals.t
    square = np.empty((len(lengths), size, size, 7))
    square[:, x, y] = square[:, y, x] = sums[:, size:].T

    pull, mass = (
        np.add.reduceat(each, residuals.heads) for each in (norm(pulls), weights + urgent)
    )
    damping = DAMPING * pull / (lengths + 1) + LEAST_DAMPING * (mass + 100)
    square[:, range(size), range(size)] += damping[:, None, None] / np.arange(1, 8)
    matrix = square.reshape(-1, size**2, 7) @ _PRODUCTS
    return matrix.reshape(-1, size, size, 4, 4), np.einsum("kp,pdn->nkd", _BASIS, sums[:4, :size])


def knot_terms(drawing: Drawing, knots: Ints, may_move: Bools) -> Floats:
    """The springs that keep each knot smooth and its handles locked, and the rest where it is.

    `may_move` is (3, knots), for the backward handle, the knot and the forward handle.
    """
    size = len(drawing.points)
    handles = drawing.handles[..., knots].transpose(2, 0, 1)
    sizes, identity = np.linalg.norm(handles, axis=2), np.eye(size)
    directions = handles / (sizes[..., None] + TINY)
    sideways = identity - directions[..., None] * directions[..., None, :]

    # Both handles of a smooth knot turn by the same angle.
    levers = sizes[:, ::-1] / (sizes.max(axis=1, keepdims=True) + TINY)
    levers *= ~drawing.is_corner[knots, None]
    terms = np.zeros((len(knots), 3, size, 3, size))
    terms[:, ::2, :, ::2] = (levers[:, :, None] * levers[:, None])[:, :, None, :, None] * sideways[
        :, 1, None, :, None
    ]
    for side, is_locked in enumerate(drawing.is_locked[:, knots]):
        terms[:, 2 * side, :, 2 * side] += sideways[:, side] * is_locked[:, None, None]
    for row, is_free in enumerate(may_move):
        terms[:, row, :, row] += identity * ~is_free[:, None, None]
    stiffness = STIFF * (drawing.on_sides(drawing.lengths).sum(axis=0)[knots] + 1)
    return terms.reshape(-1, 3 * size, 3 * size) * stiffness[:, None, None]
