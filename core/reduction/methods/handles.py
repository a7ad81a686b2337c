"""Fitting the two handles of many cubics to points along the curves that they replace.

A point's error is its distance from the cubic's tangent line, so a Gauss-Newton step may slide the
points along the cubic, and converges in a few rounds. Each fit is moved to start at the origin and
scaled to length one; a handle is the vector from its knot.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.cubics import coefficients
from ...geometry.vectors import TINY, dot, norm

# The longest move of a point's parameter in one round; the tangent line holds no further.
LONGEST_SLIDE = 0.1


@dataclass(frozen=True)
class Fits:
    """Every array has one entry per fit along its last axis. Flat fits may have 2 axes for 3."""

    chord: Floats  # (3, fits)
    points: Floats  # (3, samples, fits), without the two ends
    t: Floats  # (samples, fits): the parameter paired with each point
    handles: Floats  # (2, 3, fits)
    penalty: Floats  # (2, 3, 3, fits): a handle h costs hᵀPh

    def __getitem__(self, index: Ints) -> Self:
        arrays = self.chord, self.points, self.t, self.handles, self.penalty
        return type(self)(*(array.take(index, axis=-1) for array in arrays))

    def errors(self) -> "Errors":
        first, second = self.handles.astype(self.t.dtype)
        _, c1, c2, c3 = coefficients(0, first, self.chord + second, self.chord)
        # Horner's rule, whose steps give the tangent too.
        highest = c3[:, None] * self.t
        inner = highest + c2[:, None]
        outer = inner * self.t + c1[:, None]
        gap = self.points - outer * self.t
        tangent = (inner + highest) * self.t + outer
        speed = norm(tangent) + 1e-9
        tangent /= speed
        along = dot(gap, tangent)
        gap -= along * tangent
        return Errors(gap, along, tangent, speed)

    @cached_property
    def basis(self) -> Floats:
        """How far each handle moves each point's partner."""
        shares = np.array([1 - self.t, self.t])
        return 3 * shares[0] * shares[1] * shares

    def as_paired(self) -> Floats:
        """The handles of least squares if every point keeps its parameter."""
        basis = self.basis
        gaps = self.points - self.chord[:, None] * (basis[1] + self.t**2 * self.t)
        gram, pull = np.einsum("isf,jsf->ijf", basis, basis), np.einsum("isf,dsf->idf", basis, gaps)
        return self._solved(0, gram, pull)

    def improved(self, errors: "Errors", weights: Floats, damping: Floats | float) -> Floats:
        """The handles after one step. `damping` is the cost of sliding along the cubic."""
        basis = self.basis
        weighted = basis * weights
        sliding = (basis[:, None] * errors.tangent).reshape(-1, *self.t.shape)
        relief = np.einsum("isf,jsf->ijf", sliding * (weights * (damping - 1)), sliding)
        gram = np.einsum("isf,jsf->ijf", weighted, basis)
        pull = np.einsum("isf,dsf->idf", weighted, errors.across)
        pull = pull - np.einsum("eijf,ejf->eif", self.penalty, self.handles)
        return self.handles + self._solved(relief, gram, pull)

    def _solved(self, relief: Floats | float, gram: Floats, pull: Floats) -> Floats:
        """Complete the normal equations [A | b], and solve them by Gauss-Jordan elimination.

        For so many tiny systems, that is several times as fast as LAPACK.
        """
        axes = len(self.chord)
        size = 2 * axes
        system = np.empty((size, size + 1, self.t.shape[-1]))
        system[:, :size], system[:, size] = relief, pull.reshape(size, -1)
        for axis in range(axes):
            system[axis::axes, axis:size:axes] += gram
        system[:axes, :axes] += self.penalty[0]
        system[axes:, axes:size] += self.penalty[1]
        for k in range(size):
            row = system[k, k + 1 :] / (abs(system[k, k]) + 1e-14)
            system[:, k + 1 :] -= system[:, k, None] * row
            system[k, k + 1 :] = row
        return system[:, size].reshape(2, axes, -1)

    def moved_to(self, handles: Floats, errors: "Errors") -> Self:
        """These fits with other handles, and each point paired with its new nearest parameter."""
        moves = (handles - self.handles).astype(self.t.dtype)
        ahead = dot(self.basis, np.einsum("idf,dsf->isf", moves, errors.tangent))
        slide = (errors.along - ahead) / errors.speed
        t = (self.t + slide.clip(-LONGEST_SLIDE, LONGEST_SLIDE)).clip(0, 1)
        return type(self)(self.chord, self.points, t, handles, self.penalty)


@dataclass(frozen=True)
class Errors:
    """Each point's offset from its partner, across and along the cubic there."""

    across: Floats
    along: Floats
    tangent: Floats
    speed: Floats

    def __getitem__(self, index: Ints) -> Self:
        return type(self)(*(array.take(index, axis=-1) for array in vars(self).values()))


def normalized(points: Floats) -> tuple[Floats, Floats, Floats]:
    """Samples from the origin and of length one, the share of that length at each, the length."""
    along = np.cumsum(norm(np.diff(points, axis=1, prepend=points[:, :1])), axis=0)
    length = along[-1] + TINY
    return (points - points[:, :1]) / length, along / length, length


def with_ends(t: Floats) -> Floats:
    return np.concatenate([np.zeros_like(t[:1]), t, np.ones_like(t[:1])])


def cubics_through(points: Floats, handles: Floats) -> Floats:
    """The cubics from the first sample to the last."""
    first, last = points[:, 0], points[:, -1]
    return np.stack([first, first + handles[0], last + handles[1], last])
