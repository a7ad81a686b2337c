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
from .....geometry.vectors import TINY, dot, norm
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
_PRODUCTS = np.array([np.convolve(a, b) for a in _BASIS for b in _BASIS])
_PAIRS = {2: ([0, 1, 0], [0, 1, 1]), 3: ([0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2])}
# The mean of each power of t, over a segment.
_MEANS = 1 / np.arange(1, 8)[:, None, None]
# A line's handles are a third of its chord.
_THIRDS = np.array([[1, 3, 0, -1], [-1, 0, 3, 1]]) / 3
_STRAIGHT = (_THIRDS.T @ _THIRDS)[..., None]


def segment_terms(drawing: Drawing, segments: Ints, residuals: Residuals) -> tuple[Floats, Floats]:
    """Each segment's matrix and right side, for its knot, handle, handle and knot in turn.

    Here, as in `knot_terms`, each has its entry along the last axis.
    """
    size, lengths = len(drawing.points), drawing.lengths[segments]
    along, weights = residuals.along, np.zeros(len(residuals.t))
    weights[1:-1] = (along[2:] - along[:-2]) / 2
    weights[residuals.is_end] = 0
    matrix, pull = _pull_of_samples(residuals, weights)

    is_line = drawing.is_line[segments]
    straight = STIFF * (lengths + 1) * is_line * _STRAIGHT
    for axis in range(size):
        matrix[:, axis, :, axis] += straight

    variance = np.add.reduceat(weights * residuals.distance**2, residuals.heads) / (lengths + 1)
    spring = 9 * (FAIRNESS**2 + np.minimum(variance, WORST_VARIANCE)) / (lengths + 1) * ~is_line
    for row, handle in enumerate(drawing.handles_of(segments), 1):
        reach = norm(handle)
        direction = handle / (reach + TINY)
        matrix[row, :, row] += spring * direction[:, None] * direction
        pull[row] += spring * (NATURAL * lengths - reach) * direction
    return matrix.reshape(4 * size, 4 * size, -1), pull.reshape(4 * size, -1)


def _pull_of_samples(residuals: Residuals, weights: Floats) -> tuple[Floats, Floats]:
    """Shaped (4, size, 4, size, segments) and (4, size, segments)."""
    gap, tangent, distance = residuals.gap, residuals.tangent, residuals.distance
    size, heads = len(gap), residuals.heads
    excess = np.maximum(distance - GOAL * residuals.room, 0)
    urgent, away = (excess > 0) * residuals.lengths, gap / (distance + TINY)
    weighted, urged = tangent * weights, away * urgent
    pulls = gap * weights - weighted * dot(gap, tangent) + urged * excess
    pull, mass = np.add.reduceat(norm(pulls), heads), np.add.reduceat(weights + urgent, heads)
    damping = DAMPING * pull / (residuals.lengths[heads] + 1) + LEAST_DAMPING * (mass + 100)

    # The metric is symmetric, so each pair of axes is summed once. The diagonal comes first.
    x, y = _PAIRS[size]
    metric = np.empty((len(x), len(weights)))
    for row, i, j in zip(metric, x, y, strict=True):
        np.subtract(urged[i] * away[j], weighted[i] * tangent[j], out=row)
    metric[:size] += weights
    sums = _moments(metric, residuals, 7)
    sums[:, :size] += _MEANS * damping
    blocks = np.einsum("kp,pn->kn", _PRODUCTS, sums.reshape(7, -1)).reshape(4, 4, len(x), -1)
    matrix = np.empty((4, size, 4, size, len(heads)))
    matrix[:, x, :, y] = matrix[:, y, :, x] = blocks.transpose(2, 0, 1, 3)
    return matrix, np.einsum("kp,pdn->kdn", _BASIS, _moments(pulls, residuals, 4))


def _moments(terms: Floats, residuals: Residuals, count: int) -> Floats:
    """Each segment's sums of the terms times 1, t, t² and so on. The terms are overwritten."""
    sums = np.empty((count, len(terms), len(residuals.heads)))
    for power, each in enumerate(sums):
        if power:
            terms *= residuals.t
        np.add.reduceat(terms, residuals.heads, axis=1, out=each)
    return sums


def knot_terms(drawing: Drawing, knots: Ints, may_move: Bools) -> Floats:
    """The springs that keep each knot smooth and its handles locked, and the rest where it is.

    `may_move` is (3, knots), for the backward handle, the knot and the forward handle.
    """
    size, handles = len(drawing.points), drawing.handles.take(knots, axis=-1)
    stiffness = STIFF * (drawing.lengths[knots] + drawing.lengths[drawing.previous[knots]] + 1)
    sizes = norm(handles.swapaxes(0, 1))
    directions = handles / (sizes[:, None] + TINY)
    sideways = (np.eye(size)[..., None] - directions[:, None] * directions[:, :, None]) * stiffness

    # Both handles of a smooth knot turn by the same angle.
    levers = sizes[::-1] / (sizes.max(axis=0) + TINY) * ~drawing.is_corner[knots]
    terms = np.zeros((3, size, 3, size, len(knots)))
    terms[::2, :, ::2] = (levers[:, None] * levers)[:, None, :, None] * sideways[1, :, None]
    for side, is_locked in enumerate(drawing.is_locked):
        terms[2 * side, :, 2 * side] += sideways[side] * is_locked[knots]
    terms = terms.reshape(3 * size, 3 * size, -1)
    diagonal = np.arange(3 * size)
    terms[diagonal, diagonal] += np.repeat(stiffness * ~may_move, size, axis=0)
    return terms
