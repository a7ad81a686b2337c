"""Chains for the tests of knot reduction, built and measured without core."""

from itertools import pairwise

import numpy as np
from scipy.interpolate import BPoly

CUBIC = np.array([(0, 0, 0), (1, 2, 0), (3, 3, 0), (5, 0, 0)], dtype=float)
TWISTED = np.array([(0, 0, 0), (1, 2, 1), (3, 3, -1), (5, 0, 2)], dtype=float)


def cut(chain, cuts):
    """The same curve, with every segment cut at these parameters."""
    points = [chain[0]]
    for start in range(0, len(chain) - 1, 3):
        curve = BPoly(chain[start : start + 4, None], [0, 1])
        for a, b in pairwise([0, *cuts, 1]):
            third = (b - a) / 3
            points += [curve(a) + third * curve(a, 1), curve(b) - third * curve(b, 1), curve(b)]
        points[-1] = chain[start + 3]
    return np.array(points)


def polyline(points, closed=False, handles=1 / 3):
    points = np.array([*points, points[0]] if closed else points, dtype=float)
    points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    edges = np.diff(points, axis=0) * handles
    thirds = np.stack([points[:-1], points[:-1] + edges, points[1:] - edges], axis=1)
    return np.vstack([thirds.reshape(-1, 3), points[-1:]])


def sampled(function, start, end, segments):
    """A smooth chain along function(t), which gives (x, y) or (x, y, z)."""
    t = np.linspace(start, end, segments + 1)
    points = np.transpose(function(t))
    handles = (
        np.transpose(np.subtract(function(t + 1e-6), function(t - 1e-6))) / 6e-6 * (t[1] - t[0])
    )
    if np.allclose(points[0], points[-1], atol=1e-12):
        points[-1], handles[-1] = points[0], handles[0]
    chain = np.stack([points - handles, points, points + handles], axis=1).reshape(3 * len(t), -1)
    return np.pad(chain[1:-1], [(0, 0), (0, 3 - points.shape[1])])


def wave(segments=60):
    return sampled(lambda t: (t, np.sin(t)), 0, 10, segments)


def blob(segments=60):
    def outline(t):
        radius = 1 + 0.2 * np.cos(3 * t) + 0.1 * np.sin(2 * t + 1)
        return radius * np.cos(t), radius * np.sin(t)

    return sampled(outline, 0, 2 * np.pi, segments)


def circle(radius=1.0):
    """Four quarter arcs."""
    m = 4 * (np.sqrt(2) - 1) / 3
    points = np.array([1, 1 + m * 1j, m + 1j]) * 1j ** np.arange(4)[:, None]
    points = radius * np.append(points, 1)
    return np.c_[points.real, points.imag, np.zeros(13)]


def from_knot(chain, knot):
    """A closed chain with its seam at another knot."""
    rolled = np.roll(chain[:-1], -3 * knot, axis=0)
    return np.vstack([rolled, rolled[:1]])


def segment_count(chain):
    return len(chain) // 3


def has_knot(chain, point):
    return bool((chain[::3] == point).all(axis=1).any())


def turns(chain, closed=False):
    """The angle in degrees at each knot that has a segment on both sides."""
    chain = np.vstack([chain, chain[1:4]]) if closed else chain
    angles = []
    for knot in range(3, len(chain) - 1, 3):
        sides = []
        for way in -1, 1:
            legs = [chain[knot + way * k].astype(float) - chain[knot] for k in (1, 2, 3)]
            sides.append(way * next((leg for leg in legs if leg.any()), legs[0]))
        angles.append(np.arctan2(np.linalg.norm(np.cross(*sides)), np.dot(*sides)))
    return np.degrees(angles)


def curvatures(chain):
    """At the two ends."""
    ends = (chain[:3], chain[:-4:-1])
    return [
        2 / 3 * np.linalg.norm(np.cross(b - a, c - b)) / np.linalg.norm(b - a) ** 3
        for a, b, c in ends
    ]


def frechet(a, b):
    """The discrete Fréchet distance between two polylines, by dynamic programming."""
    gaps = np.linalg.norm(a[:, None] - b, axis=2)
    best = np.full((len(a) + 1, len(b) + 1), np.inf)
    best[0, 0] = 0
    for diagonal in range(len(a) + len(b) - 1):
        i = np.arange(max(0, diagonal - len(b) + 1), min(len(a), diagonal + 1))
        j = diagonal - i
        best[i + 1, j + 1] = np.maximum(
            gaps[i, j], np.min([best[i, j], best[i + 1, j], best[i, j + 1]], axis=0)
        )
    return best[-1, -1]
