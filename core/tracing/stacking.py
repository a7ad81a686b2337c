"""A tracing in layers, as a designer draws it: an eye lies on a face, not in a hole of it.

Only a hole that other colors cover completely is closed, so the picture stays the same.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..geometry.chains import area_of, samples
from .trace import Tracing

STEPS = 8  # edges for each segment of a hole
ASIDE = 0.01  # pixels: a point this far from a curve is on one side of it


class Layer(NamedTuple):
    """Both are by region. A seam is a border between two of the layer's outlines."""

    seams: dict[int, list[Floats]]
    outlines: dict[int, list[Floats]]


def layers_of(tracing: Tracing) -> list[Layer]:
    """From the bottom up."""
    outlines, closed, bare = [], [], _beside(tracing.rims).ravel()
    for number, region in enumerate(tracing.regions):
        areas = np.array(list(map(area_of, region.chains)))
        for chain, area in zip(region.chains, areas * areas[abs(areas).argmax()], strict=True):
            if area < 0 and region.color[3] == 1 and not _depths([chain], bare).any():
                closed.append(chain)
            else:
                outlines.append((number, chain))

    layers = defaultdict(lambda: Layer(defaultdict(list), defaultdict(list)))
    depths = _depths(closed, _beside([chain for _, chain in outlines])).max(axis=0)
    for (number, chain), depth in zip(outlines, depths.tolist(), strict=True):
        layers[depth].outlines[number].append(chain)
    sides = _depths(closed, _beside([chain for _, chain in tracing.shared]))
    for (number, chain), depth, other in zip(tracing.shared, *sides.tolist(), strict=True):
        if depth == other:
            layers[depth].seams[number].append(chain)
    return [layers[depth] for depth in sorted(layers)]


def _beside(chains: list[Floats]) -> Floats:
    """(2, chains): as x + iy, a point on either side of the middle of each one's first segment."""
    a, b, c, d = (np.reshape([chain[:4] for chain in chains], (-1, 4, 2)) @ (1, 1j)).T
    return (a + 3 * (b + c) + d) / 8 + np.c_[[1j, -1j]] * ASIDE * np.exp(
        1j * np.angle(d + c - b - a)
    )


def _depths(holes: list[Floats], points: Floats) -> Ints:
    """In how many of the holes each point is."""
    depths, x, y = np.zeros(points.shape, np.intp), np.real(points), np.imag(points)
    for hole in holes:
        (left, top), (right, bottom) = hole.min(axis=0), hole.max(axis=0)
        is_near = (left < x) & (x < right) & (top < y) & (y < bottom)
        spokes = samples(hole, STEPS) @ (1, 1j) - points[is_near][:, None]
        depths[is_near] += abs(np.angle(spokes[:, 1:] * spokes[:, :-1].conj()).sum(axis=1)) > np.pi
    return depths
