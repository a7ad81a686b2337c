"""How rough a spline is, read from the kinks at its knots.

Noise and pixel steps turn one way and then the other: they zigzag. A smooth curve that was
flattened turns the same way at both ends of an edge, which then sags below the curve it stands for.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ....arrays import Floats, Ints
from ...model.cubics import TINY, cross, dot, norm
from ...model.track import Track

# Lengths are in tolerances here. A higher zigzag, or a deeper sag, is part of the shape.
HIGHEST_ZIGZAG, DEEPEST_SAG = 2.3, 1.2
# Normal noise zigzags by this many standard deviations; a tolerance covers at least 4.5 of them.
ZIGZAG_SIGMAS, LARGEST_SIGMA = 1.5, 0.22
# One pixel step leaves the whole run beside it in doubt, like noise this share of its length.
RUN_SHARE = 0.12
GAIN = 2
SHARPEST_FLATTENING, SAG_SIGMA = 0.65, 0.6

# Without a tolerance, a smooth spline gets this share of its size,
SMOOTH_SHARE = 0.001
# a flattened one this many sags, if they are under this share of its size,
SAGS, SAG_SHARE = 1.25, 0.002
# and a rough one this many zigzags, up to this share of its size. Pixel steps are all alike, and
# need less room than the peaks of random noise.
STEP_ZIGZAGS, RANDOM_ZIGZAGS, ROUGH_SHARE = 0.88, 3.4, 0.04
# It is rough if at least this many of its segments zigzag, and this share of them.
FEWEST_ZIGZAGS, ZIGZAG_SHARE = 4, 0.2


@dataclass(frozen=True)
class Roughness:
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
        is_end = (track.is_first | track.is_last) & ~track.is_closed
        lengths = track.lengths * ~track.is_null
        return cls.of(np.where(is_end, leaving, reaching), leaving, lengths, neighbors)

    def noise(self, unit: Floats, group: Ints) -> Floats:
        """Each edge's noise: a variance times the length over which it holds, in `unit` cubed."""
        zigzag, sag, lengths = self.zigzag / unit, self.sag / unit, self.lengths / unit
        variance = np.minimum(zigzag / ZIGZAG_SIGMAS, LARGEST_SIGMA) ** 2
        variance *= zigzag < HIGHEST_ZIGZAG
        edges = np.bincount(group, lengths > 0) + TINY
        mean = (np.bincount(group, variance * self.arm / unit) / edges)[group] * GAIN
        beside = np.maximum(variance, variance[self.neighbors].max(axis=0))
        return np.maximum(
            mean, (RUN_SHARE * beside + (sag < DEEPEST_SAG) * (SAG_SIGMA * sag) ** 2) * lengths
        )


def suitable_tolerances(track: Track) -> Floats:
    """For each spline, as a share of its size: enough to see past its roughness, and no more."""
    roughness, spline = Roughness.of_track(track), track.spline
    heads = np.flatnonzero(track.is_first)
    edges = np.maximum(np.bincount(spline, roughness.lengths > 0), 1)

    # Rounding makes every dense curve zigzag a little, which the smooth share covers anyway.
    is_rough = (roughness.zigzag > 0) & (roughness.zigzag < ROUGH_SHARE / STEP_ZIGZAGS)
    count = np.bincount(spline, is_rough)
    low, middle, high = _quantiles(roughness.zigzag, is_rough, spline, [0.1, 0.5, 0.75])
    chords = abs(track.cubics[3] - track.cubics[0])
    on_grid = (
        np.bincount(spline, chords.max(axis=0) > 0.999 * roughness.lengths + TINY) > 0.9 * edges
    )
    are_alike = high < 1.2 * low
    # Like zigzags that are no pixels are teeth.
    rough = np.where(on_grid, STEP_ZIGZAGS * high, np.where(are_alike, 0, RANDOM_ZIGZAGS * middle))
    rough *= (count >= FEWEST_ZIGZAGS) & (count >= ZIGZAG_SHARE * edges) & (rough < ROUGH_SHARE)

    is_slight = roughness.sag < SAG_SHARE
    sagging = SAGS * np.maximum.reduceat(roughness.sag * is_slight, heads)
    sagging *= np.bincount(spline, is_slight & (roughness.sag > 0)) > edges / 2
    return np.maximum(SMOOTH_SHARE, np.maximum(rough, sagging))


def _quantiles(values: Floats, which: Floats, group: Ints, shares: list[float]) -> Floats:
    """(shares, groups), of the chosen values; arbitrary for a group with none."""
    order = np.lexsort((values, ~which, group))
    heads = np.flatnonzero(np.diff(group, prepend=-1))
    return values[order[heads + np.outer(shares, np.bincount(group, which)).astype(np.intp)]]
