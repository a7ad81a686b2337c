"""Sums over parts of a curve, from which the best line and the best circle follow at once.

The circle is Taubin's: with the squared distance from the center of mass as one more coordinate,
points on a circle lie in a plane, just as points on a line lie on a line.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .....arrays import Floats, Ints
from .....geometry.vectors import TINY, dot, product, unit

# A line or a circle is no fit at all if it is further off than this, as a root mean square.
WORST_MISFIT = 0.5

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


@dataclass(frozen=True)
class Moments:
    """Weighted sums of x - center, with an entry per part along the last axis."""

    mass: Floats
    center: Floats
    second: Floats  # of x xᵀ
    third: Floats  # of |x|² x
    fourth: Floats  # of |x|⁴

    @classmethod
    def of_edges(cls, start: Floats, end: Floats, weights: Floats, counts: Ints) -> Self:
        """For runs of `counts` edges, by two points on each."""
        heads = np.cumsum(counts) - counts
        mass = np.add.reduceat(weights, heads)
        center = np.add.reduceat((start + end) * weights, heads, axis=1) / (2 * mass)
        x = (end - start)[:, None] * _GAUSS[:, None]
        x += (start - center.repeat(counts, axis=1))[:, None]
        weighted, squares = x * (weights / 2), dot(x, x)
        sums = (
            product(weighted, x.swapaxes(0, 1)),
            np.einsum("ign,gn->in", weighted, squares),
            dot(squares, squares) * (weights / 2),
        )
        return cls(mass, center, *(np.add.reduceat(s, heads, -1) for s in sums))

    def __getitem__(self, index: Ints) -> Self:
        return type(self)(*(array.take(index, axis=-1) for array in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        mass = self.mass + other.mass
        center = self.center + (other.center - self.center) * (other.mass / mass)
        sums = zip(self._about(center), other._about(center), strict=True)
        return type(self)(mass, center, *(a + b for a, b in sums))

    def merged(self, heads: Ints) -> Self:
        """One part for each run of parts."""
        mass = np.add.reduceat(self.mass, heads)
        center = np.add.reduceat(self.center * self.mass, heads, axis=1) / mass
        sums = self._about(np.repeat(center, np.diff(heads, append=len(self.mass)), axis=1))
        return type(self)(mass, center, *(np.add.reduceat(s, heads, axis=-1) for s in sums))

    def _about(self, center: Floats) -> tuple[Floats, Floats, Floats]:
        shift = self.center - center
        square, spread = dot(shift, shift), np.trace(self.second)
        turned = np.einsum("ijn,jn->in", self.second, shift)
        far = spread + self.mass * square
        return (
            self.second + shift[:, None] * (shift * self.mass),
            self.third + 2 * turned + shift * far,
            self.fourth + 4 * dot(shift, turned + self.third) + square * (spread + far),
        )

    def misfits(self) -> tuple[Floats, Floats]:
        """The weighted squared distances from the best line and from the best circle.

        They are the sums of all but the largest one or two eigenvalues. While those are small,
        ratios of the characteristic polynomial's coefficients give them.
        """
        spread = np.trace(self.second)
        line = (spread**2 - np.einsum("ijn,ijn->n", self.second, self.second)) / (2 * spread + TINY)
        lifted, _ = self._lifted()
        squared = product(lifted, lifted)
        one, two = np.trace(lifted), np.trace(squared)
        three = np.einsum("ijn,ijn->n", squared, lifted)
        circle = (one * (one**2 - 3 * two) + 2 * three) / (3 * (one**2 - two) + TINY)
        return line, np.minimum(abs(circle), line)

    def line(self, chord: Floats) -> Floats:
        """The best line's direction."""
        return unit(np.einsum("ijn,jn->in", product(self.second, self.second), chord))

    def circle(self, points: Floats, chord: Floats) -> Floats:
        """The best circle's directions beside (ends, dimensions, parts) points, near the chord."""
        lifted, scale = self._lifted()
        # All eigenvectors but the two largest are spheres on which the circle lies.
        spheres = np.linalg.eigh(lifted.T)[1].T[:-2]
        directions, normals = np.stack([chord, chord]), []
        for sphere in spheres:
            normal = sphere[:-1] + 2 * sphere[-1] * scale * (points - self.center)
            for other in normals:
                normal = normal - other * (other * normal).sum(axis=1, keepdims=True)
            normal = normal / (np.linalg.norm(normal, axis=1, keepdims=True) + TINY)
            directions = directions - normal * (normal * directions).sum(axis=1, keepdims=True)
            normals.append(normal)
        return directions / (np.linalg.norm(directions, axis=1, keepdims=True) + TINY)

    def _lifted(self) -> tuple[Floats, Floats]:
        spread = np.trace(self.second)
        scale = np.sqrt(self.mass / (4 * spread + TINY))
        lifted = np.empty((len(self.center) + 1, len(self.center) + 1, len(spread)))
        lifted[:-1, :-1] = self.second
        lifted[-1, :-1] = lifted[:-1, -1] = self.third * scale
        lifted[-1, -1] = (self.fourth - spread**2 / self.mass) * scale**2
        return lifted, scale
