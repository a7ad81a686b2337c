"""Levenberg-Marquardt on the distance from points to the tangent planes at their feet."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..shapes.solids.profiles import sphere
from ..shapes.surface.revolution import PATCH_INDICES, RINGS, ROWS
from .bends import bends, bends_at
from .feet import Feet, dot, find_feet

# The mean square distance is multiplied by 1 + penalties for an untidy net. So the net is tidy
# wherever that costs little, and an exact fit stays exact. These weigh how far the net is from an
# ellipsoid's, its rings from ellipses, and those around the poles for their size.
_STIFFNESS, _RING_STIFFNESS, _POLE_STIFFNESS = 0.1, 1.0, 0.1
# Beyond this gap a point pulls less and less, so that a stalk does not draw out a horn.
_STRAY = 0.04
# A gap along the surface mostly shows that its foot lags behind, so it counts this little.
_SIDEWAYS = 0.05
_UPHILL = 1.5  # the most that a step may cost, over the best so far
# A border whose handles shrink is smooth in name only: it shades like a crease. So a cubic's middle
# leg is charged for being more than this many times its handle. A circle has 1.15. At a pole
# more is allowed: enough for a lemon's tip, but not for a needle.
_MAX_LEG_RATIO, _MAX_POLE_RATIO, _CREASE_STIFFNESS = 2.0, 4.0, 0.1
# So does a twisted net. It is charged where rings and meridians meet at a cosine above this.
_MAX_SKEW, _SKEW_STIFFNESS = 0.5, 1.0
# Each place is charged for bending more than the descent's `sharpest`. Otherwise a net pinches
# itself all but shut to follow a stalk's stump or a groove. A hard limit would stall the descent.
_SHARP_STIFFNESS = 0.3
_DIFFERENCE = 1e-6  # the step for the net's derivatives
_LEAST_DAMPING, _FIRST_DAMPING, _STUCK = 1e-6, 1e-3, 10.0
_EXACT = 1e-12  # a mean square distance that float32 could not tell from none


def _misfit(columns: Floats) -> Floats:
    """The quadratic form of what no blend of `columns` explains."""
    return np.identity(len(columns)) - columns @ np.linalg.pinv(columns)


_OF_PATCH = [np.unique(indices) for indices in PATCH_INDICES]
# Points and spokes of the net, as weights on its 62 control points, and quadratic forms of those.
_POINTS = np.identity(62)
_RINGS = _POINTS[RINGS]
_SPOKES = _RINGS[::4] - _POINTS[ROWS[::6]]  # (pole, 12, 62)
_CIRCLE = sphere()[RINGS[0], :2]
_BENDING = _STIFFNESS * _misfit(np.c_[sphere(), np.ones(62)]) / 62 + _RING_STIFFNESS * np.mean(
    _RINGS.swapaxes(1, 2) @ _misfit(np.c_[_CIRCLE, np.ones(12)]) @ _RINGS / 12, axis=0
)
_POLE_BENDING = _POLE_STIFFNESS * _SPOKES.swapaxes(1, 2) @ _misfit(_CIRCLE) @ _SPOKES
# From each border and pole outwards, as rows of knot, handle and the handle after that.
_LEGS = np.vstack(
    [
        RINGS[:, (np.arange(0, 12, 3)[:, None] + way * np.arange(3)) % 12].reshape(-1, 3)
        for way in (1, -1)
    ]
    + [RINGS[2:].T, RINGS[2::-1].T, ROWS[:3].T, ROWS[:3:-1].T]
)
_MAX_RATIOS = np.where(np.isin(_LEGS[:, 0], ROWS[::6]), _MAX_POLE_RATIO, _MAX_LEG_RATIO)


@dataclass
class Descent:
    make_net: Callable[[Floats], Floats]
    numbers: Floats
    cost: float = np.inf
    handicap: float = 0.0  # added to the cost where descents are compared
    sharpest: float = np.inf  # the curvature that is free of charge

    @property
    def net(self) -> Floats:
        return self.make_net(self.numbers)

    def run(self, points: Floats, weights: Floats, steps: int) -> None:
        """`weights` sum to 1.

        A step that slides the net along a curved surface overshoots, and the next one mends that.
        So steps may raise the cost a little, and the best of all is kept. None may fold.
        """
        numbers, net = self.numbers, self.net
        feet = find_feet(net, points, 2)
        self.cost = cost = _cost(net, feet, weights, self.sharpest)
        system, damping = None, _FIRST_DAMPING
        for _ in range(steps):
            if not _EXACT < cost < np.inf or damping > _STUCK:
                return
            system = system or self._linearized(numbers, cost, weights, feet)
            curvature, slope, metric = system
            tried = numbers + np.linalg.solve(curvature + damping * metric, slope)
            net = self.make_net(tried)
            new_feet = find_feet(net, points, 1, feet)
            new_cost = _cost(net, new_feet, weights, self.sharpest)
            damping = max(damping / 2.5, _LEAST_DAMPING) if new_cost < cost else damping * 2.5
            if new_cost < _UPHILL * self.cost:
                numbers, cost, feet, system = tried, new_cost, new_feet, None
            if cost < self.cost:
                self.numbers, self.cost = numbers, cost

    def _linearized(
        self, numbers: Floats, cost: float, weights: Floats, feet: Feet
    ) -> tuple[Floats, ...]:
        """The normal equations, and the measure of a step: how far it moves the control points."""
        count = len(numbers)
        nets = self.make_net(numbers + _DIFFERENCE * np.eye(count + 1, count, -1)).swapaxes(1, 2)
        net, moves = nets[0], (nets[1:] - nets[0]) / _DIFFERENCE
        creases = _creases(nets)
        sharp = bends_at(nets, np.flatnonzero(bends(net) > self.sharpest))
        creases = np.hstack([creases[:, creases[0] > 0], _too_sharp(sharp, self.sharpest)])
        creasing = (creases[1:] - creases[0]) / _DIFFERENCE
        share = cost / (_penalty(net.T) + np.sum(_too_sharp(sharp[0], self.sharpest) ** 2)) ** 2
        bending, moves = np.kron(np.identity(3), _bending(net.T)), moves.reshape(count, -1)
        curvature, slope = _normal_equations(feet, weights / (1 + _square_gaps(feet) / _STRAY**2))
        return (
            moves @ (curvature + share * bending) @ moves.T + share * creasing @ creasing.T,
            moves @ (slope - share * bending @ net.ravel()) - share * creasing @ creases[0],
            moves @ moves.T / 62 + 1e-3 * np.identity(count),
        )


def _normal_equations(feet: Feet, weights: Floats) -> tuple[Floats, Floats]:
    """Of the gaps across the surface, in the net's (xyz, 62) coordinates.

    A foot moves with its own patch alone. That saves most of the work, which shows in a Blender
    that has no fast BLAS.
    """
    normals, shares, patches = feet.normals * np.sqrt(weights), feet.shares(), feet.patches()
    gaps, curvature, slope = dot(feet.gaps, normals), np.zeros((186, 186)), np.zeros(186)
    for patch, points in enumerate(_OF_PATCH):
        on, own = np.flatnonzero(patches == patch), (points + 62 * np.c_[:3]).ravel()
        rows = (normals.take(on, 1)[:, None] * shares[points].take(on, 1)).reshape(len(own), -1)
        curvature[np.ix_(own, own)] += rows @ rows.T
        slope[own] += rows @ gaps[on]
    return curvature, slope


def _cost(net: Floats, feet: Feet, weights: Floats, sharpest: float = np.inf) -> float:
    curvatures = bends(net.T)
    if not np.isfinite(curvatures).all():  # it folds
        return np.inf
    squares = _STRAY**2 * np.log1p(_square_gaps(feet) / _STRAY**2)
    penalty = _penalty(net) + np.sum(_too_sharp(curvatures, sharpest) ** 2)
    return float(weights @ squares * penalty)


def _too_sharp(curvatures: Floats, sharpest: float) -> Floats:
    return _SHARP_STIFFNESS**0.5 * (curvatures / sharpest - 1).clip(0)


def _square_gaps(feet: Feet) -> Floats:
    across, whole = dot(feet.gaps, feet.normals) ** 2, dot(feet.gaps, feet.gaps)
    return across + _SIDEWAYS * (whole - across)


def _bending(net: Floats) -> Floats:
    """The quadratic form. A pole's ring counts by its own size, as a small one folds soonest."""
    sizes = np.sum((_SPOKES @ net) ** 2, axis=(1, 2))
    return _BENDING + _POLE_BENDING[0] / sizes[0] + _POLE_BENDING[1] / sizes[1]


def _creases(nets: Floats) -> Floats:
    """Residuals for nets (..., xyz, 62), 0 unless a handle is short or the net is twisted."""
    knot, handle, other = (nets.take(indices, axis=-1) for indices in _LEGS.T)
    handles, middles, flat = handle - knot, other - handle, (*nets.shape[:-1], -1)
    before, here, after = (nets.take(np.roll(ROWS, by, axis=1), axis=-1) for by in (1, 0, -1))
    tangents, down = before - after, np.diff(here, axis=-2).reshape(flat)
    around = (tangents[..., 1:, :] + tangents[..., :-1, :]).reshape(flat)
    short = np.sqrt(dot(middles, middles) / dot(handles, handles)) / _MAX_RATIOS - 1
    skewed = np.abs(dot(down, around)) / np.sqrt(dot(down, down) * dot(around, around)) - _MAX_SKEW
    return np.hstack([_CREASE_STIFFNESS**0.5 * short, _SKEW_STIFFNESS**0.5 * skewed]).clip(0)


def _penalty(net: Floats) -> float:
    return 1 + float(np.sum(net * (_bending(net) @ net)) + np.sum(_creases(net.T) ** 2))
