"""Cubic splines through rows of points, whose curvature is continuous and which do not bulge.

They are Nielson's ν-splines: at a knot with the tension ν, S″ jumps by ν S′. That is along the
curve, so its curvature does not jump. All columns share their parameter and tensions, so points
that are in line in every row stay so between the rows.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats
from ...geometry import chains
from ...geometry.bezier import bernstein

# A span may bulge this many times as far as an arc that turns as its neighbors do. A neighbor that
# is over this many times as short says less about it.
BULGE, UNEVEN = 1.6, 2.5
# Unless its neighbors curve the same way, it bulges by at most this share of the rows' change.
OVERSHOOT = 0.4
# Any span may bulge by this share of its length.
LEAST_BULGE = 0.002
ROUNDS = 12
# The tension at half smoothness, times the length of a span.
HALF_SMOOTH = 8

# A smooth function at these parameters of each span gives the cubic with its ends and tangents.
PROBES = np.array([0, 1e-4, 1 - 1e-4, 1])


@dataclass(frozen=True)
class Spline:
    x: Floats  # the parameter at each knot
    chain: Floats  # (3n + 1, ...). A ring's last row is its first

    def at(self, x: Floats) -> Floats:
        """It is constant beyond its ends."""
        span = np.searchsorted(self.x[1:-1], x)
        basis = bernstein(3, ((x - self.x[span]) / np.diff(self.x)[span]).clip(0, 1))
        cubics = chains.cubics_of(self.chain.reshape(len(self.chain), -1))[span]
        return (basis[..., None, :] @ cubics).reshape(*x.shape, *self.chain.shape[1:])


def probed(chain: Floats) -> Floats:
    """(spans, probes, ...) of a chain."""
    return np.einsum("pk,nk...->np...", bernstein(3, PROBES), chains.cubics_of(chain))


def from_probes(values: Floats) -> Floats:
    """The chain that has these values at its probes."""
    cubics = np.einsum("kp,np...->nk...", np.linalg.inv(bernstein(3, PROBES)), values)
    cubics[:, 0] = values[:, 0]
    return np.concatenate([cubics[:, :3].reshape(-1, *values.shape[2:]), values[-1:, 3]])


def through(
    x: Floats,
    rows: Floats,
    is_ring: bool,
    is_sharp: Bools | None = None,
    tension: Floats | float = 0,
) -> Spline:
    """A ring's rows end with the first again. Sharp knots and ends run out as parabolas."""
    count, steps = len(x) - 1, np.diff(x)
    is_free = np.zeros(count + 1, dtype=bool) if is_sharp is None else is_sharp.copy()
    is_free[[0, -1]] = is_free[0] or not is_ring
    # The unknowns are the derivatives at the start (2k) and the end (2k + 1) of each span.
    matrix, right = np.zeros((2 * count, 2 * count)), np.zeros((2 * count, count))
    tension = np.broadcast_to(tension, count + 1)
    for span in range(count):
        start, end, before = 2 * span, 2 * span + 1, (span - 1) % count
        for own, other, knot in (start, end, span), (end, start, span + 1):
            if is_free[knot]:
                weight = 1 + (is_free[span] and is_free[span + 1])  # a lone span is straight
                matrix[own, [own, other]], right[own, span] = (weight, 1), weight + 1
        if not is_free[span]:
            early, late = 1 / steps[before], 1 / steps[span]
            matrix[start - 1, [start - 1, start]] = 1, -1
            matrix[start, [start - 2, start - 1]] += 2 * early, 4 * early
            matrix[start, [start, end]] += 4 * late + tension[span], 2 * late
            right[start, before] += 6 * early
            right[start, span] += 6 * late
    flat = rows.reshape(count + 1, -1)
    slopes = np.linalg.solve(matrix, right) @ (np.diff(flat, axis=0) / steps[:, None])
    handles = slopes.reshape(count, 2, -1) * steps[:, None, None] / 3
    cubics = np.stack([flat[:-1], flat[:-1] + handles[:, 0], flat[1:] - handles[:, 1]], axis=1)
    return Spline(x, np.vstack([*cubics, flat[-1:]]).reshape(-1, *rows.shape[1:]))


def across(x: Floats, rows: Floats, is_ring: bool, smoothness: float, speed: float = 0) -> Spline:
    """Through rows of points, with as much tension as keeps each span from bulging.

    Rows that lie on each other, in frames of their own, are taken to part at this `speed`.
    """
    if speed:
        lift = np.broadcast_to(
            speed * np.r_[0, np.diff(x)].cumsum()[:, None, None], (*rows.shape[:2], 1)
        )
        return Spline(
            x, across(x, np.concatenate([rows, lift], axis=2), is_ring, smoothness).chain[..., :3]
        )
    if not smoothness or len(x) == 2:
        return Spline(x, chains.through(rows))
    steps, chords = np.diff(x), np.diff(rows, axis=0)
    ways = _unit(chords)
    allowed = _allowed_bulges(steps, chords, is_ring)
    scale = 2 / (
        np.r_[steps, steps[0 if is_ring else -1]] + np.r_[steps[-1 if is_ring else 0], steps]
    )
    tension = np.full(len(x), HALF_SMOOTH * (1 / smoothness - 1))
    for _ in range(ROUNDS):
        spline = through(x, rows, is_ring, tension=tension * scale)
        handles = np.array([spline.chain[1::3] - rows[:-1], spline.chain[2::3] - rows[1:]])
        aside = np.linalg.norm(handles - ways * (handles * ways).sum(-1, keepdims=True), axis=-1)
        excess = np.maximum(0.75 * aside.max(axis=2) / (allowed + 1e-300), 1)
        if not is_ring:  # an end's handle goes by the knot before it
            excess[1, 0], excess[0, -1] = excess[:, 0].max(), excess[:, -1].max()
            excess[0, 0] = excess[1, -1] = 1
        factors = np.maximum(np.r_[excess[0], excess[0, 0]], np.r_[excess[1, -1], excess[1]])
        if factors.max() < 1.02:
            break
        tension = (tension + 8) * factors - 8
    return through(x, rows, is_ring, tension=tension * scale)


def _allowed_bulges(steps: Floats, chords: Floats, is_ring: bool) -> Floats:
    """How far each span may stray from its chords.

    A bottle's neck stays straight between equal sections, while a ball's middle swells.
    """
    lengths, spine = (
        np.linalg.norm(chords, axis=-1).mean(axis=1),
        chords.mean(axis=1, keepdims=True),
    )
    turns = _unit(chords) - _unit(np.roll(chords, 1, axis=0))
    turns[0] *= is_ring
    is_convex = (turns * np.roll(turns, -1, axis=0)).sum(axis=(1, 2)) > 0
    change = OVERSHOOT * np.linalg.norm(chords - spine, axis=-1).max(axis=1)
    limit = np.where(is_convex, np.inf, change + lengths * _like_an_arc(steps, spine, is_ring))
    return np.maximum(
        np.minimum(lengths * _like_an_arc(steps, chords, is_ring), limit), LEAST_BULGE * lengths
    )


def _like_an_arc(steps: Floats, chords: Floats, is_ring: bool) -> Floats:
    """As a share of each span's length: by the lesser of the turns at its ends."""
    turns = np.linalg.norm(_unit(chords) - _unit(np.roll(chords, 1, axis=0)), axis=-1).max(axis=1)
    turns[0] *= is_ring
    # At an inflection a knot hardly turns, though both its neighbors do.
    turns = np.maximum(turns, np.minimum(np.roll(turns, 1), np.roll(turns, -1)) / 2)
    turns[0] = turns[0] if is_ring else np.inf
    ends = [
        turn * np.minimum(UNEVEN * np.roll(steps, shift) / steps, 1) ** 2
        for turn, shift in ((turns, 1), (np.roll(turns, -1), -1))
    ]
    return BULGE * np.minimum(*ends) / 8


def _unit(vectors: Floats) -> Floats:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-300)
