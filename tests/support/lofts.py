"""Curves to loft, and ways to judge the result."""

import numpy as np
from chains import circle

from curvesmith.core import polyline


def ring(radius=1.0, z=0.0, turn=0.0, y_scale=1.0):
    """A level circle or ellipse, which starts at the angle `turn`."""
    points = circle()[:, :2] @ (1, 1j) * np.exp(1j * turn) * radius
    return np.column_stack([points.real, y_scale * points.imag, np.full(len(points), z)])


def polygon(sides, radius=1.0, z=0.0, turn=0.0):
    angles = turn + np.arange(sides) * 2 * np.pi / sides
    return polyline([(radius * np.cos(a), radius * np.sin(a), z) for a in angles], closed=True)


def traced(function, start=0.0, end=1.0, segments=8):
    """The cubics with the points and derivatives of a function of one number."""
    t, third = np.linspace(start, end, segments + 1), (end - start) / segments / 3
    points = np.array([function(each) for each in t], dtype=float)
    slopes = np.array([np.subtract(function(x + 1e-6), function(x - 1e-6)) / 2e-6 for x in t])
    chain = np.stack([points - third * slopes, points, points + third * slopes], 1).reshape(-1, 3)[
        1:-1
    ]
    if np.allclose(chain[0], chain[-1]):
        chain[-1] = chain[0]
    return chain


def shuffled(curves, seed=0):
    """In any order, running either way, and if closed starting at any knot."""
    random, found = np.random.default_rng(seed), []
    for index in random.permutation(len(curves)):
        chain = np.array(curves[index], dtype=float)
        if len(chain) > 1 and np.array_equal(chain[0], chain[-1]):
            chain = np.roll(chain[:-1], 3 * random.integers(len(chain) // 3), axis=0)
            chain = np.vstack([chain, chain[:1]])
        found.append(chain[:: random.choice([1, -1])])
    return found


def points_of(surface, resolution=6):
    return surface.mesh(resolution).vertices.astype(float)


def sharp_edges(surface, resolution=2):
    mesh = surface.mesh(resolution)
    return mesh.vertices[mesh.layout.edges[mesh.layout.sharp_edges]]
