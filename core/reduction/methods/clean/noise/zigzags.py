"""How rough a spline is, read from the kinks at its knots.

Noise and pixel steps turn one way and then the other: they zigzag. A smooth curve that was
flattened turns the same way at both ends of an edge, which then sags below the curve it stands for.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .....arrays import Floats, Ints
from .....geometry.vectors import TINY, cross, dot, norm
from ....model.track import Track

# Lengths are in tolerances here. A higher zigzag, or a deeper sag, is part of the shape.
HIGHEST_ZIGZAG, DEEPEST_SAG = 2.3, 1.2
# Normal noise zigzags by this many standard deviations; a tolerance covers at least 4.5 of them.
ZIGZAG_SIGMAS, LARGEST_SIGMA = 1.5, 0.22
# One pixel step leaves the whole run beside it in doubt, like noise this share of its length.
RUN_SHARE = 0.12
# A third of noisy edges do not zigzag, and the highest zigzags are capped.
GAIN = 1.7
# No one flattens a curve into edges that turn by more than this. A sag counts as this much noise.
SHARPEST_FLATTENING, SAG_SIGMA = 0.65, 0.6


@dataclass(frozen=True)
class Zigzags:
    """One entry for each edge of a polyline, or segment of a spline."""

    zigzag: Floats  # its height, or zero
    sag: Floats
    arm: Floats  # the length over which it turns
    lengths: Floats
    neighbors: Ints  # (2, edges)

    @classmethod
    def of(cls, reaching: Floats, leaving: Floats, lengths: Floats, neighbors: Ints) -> Self:
        """From the directions at the start of each edge."""
        after = neighbors[1]
        arms = np.minimum(lengths, lengths[neighbors])
        kink, axis = norm(leaving - reaching), cross(reaching, leaving)
        height = np.minimum(kink * arms[0], kink[after] * arms[1])
        turns_back = dot(axis, axis[:, after]) < 0
        sag = height / 8 * (~turns_back & (np.maximum(kink, kink[after]) < SHARPEST_FLATTENING))
        return cls(height * turns_back, sag, arms.mean(0), lengths, neighbors)

    @classmethod
    def of_track(cls, track: Track) -> Self:
        before, after = track.solid_neighbors
        neighbors = np.stack([before, np.roll(after, -1)])
        reaching, leaving = track.tangents
        lengths = track.lengths * ~track.is_null
        return cls.of(np.where(track.is_open_end, leaving, reaching), leaving, lengths, neighbors)

    def noise(self, unit: Floats, group: Ints) -> Floats:
        """Each edge's noise: a variance times the length over which it holds, in `unit` cubed."""
        zigzag, sag, lengths = self.zigzag / unit, self.sag / unit, self.lengths / unit
        variance = np.minimum(zigzag / ZIGZAG_SIGMAS, LARGEST_SIGMA) ** 2
        variance *= zigzag < HIGHEST_ZIGZAG
        edges = np.bincount(group, lengths > 0) + TINY
        mean = (np.bincount(group, variance * self.arm / unit) / edges)[group] * GAIN
        beside = np.maximum(variance, variance[self.neighbors].max(axis=0))
        own = RUN_SHARE * beside + (sag < DEEPEST_SAG) * (SAG_SIGMA * sag) ** 2
        return np.maximum(mean, own * lengths)
