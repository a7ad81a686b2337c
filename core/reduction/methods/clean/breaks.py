"""The samples at which one part of a trail may end and the next begin."""

from dataclasses import replace

import numpy as np

from ....arrays import Floats, Ints, expand
from ....geometry.vectors import distance_to_edge, unit
from .drawing import Drawing
from .roughness import Roughness
from .samples import Samples

# Breaks are the vertices of a polygon that keeps this close to the smoothed trail, or within
# the cube root of its noise.
DETAIL = 0.15

# A trail is lumpy if a polygon of this detail, and coarser still by its fine noise, zigzags at
# this many edges and this share of them. A drawn curve does so only where it changes hands.
COARSE_DETAIL, FEWEST_LUMPS, LUMP_SHARE = 0.25, 6, 0.15
# A lump's zigzag is lower than this, and turns by less than this angle.
HIGHEST_LUMP, GENTLE = 6.0, 0.5
# Lumps that the tolerance covers count as noise of about this variance.
LUMP_VARIANCE = 0.2


def breaks_of(samples: Samples) -> tuple[Samples, Ints]:
    """The samples, with lumps counted as noise too, and the indices of the breaks."""
    levels = _polygon(samples)
    coarse = (COARSE_DETAIL + np.cbrt(samples.roughness))[samples.trail]
    lumps = _lumps(samples, np.flatnonzero(levels > coarse))[samples.trail]
    return replace(samples, noise=np.maximum(samples.noise, lumps)), np.flatnonzero(levels)


def _lumps(samples: Samples, index: Ints) -> Floats:
    """Each trail's noise, from the zigzags of the polygon through these samples."""
    polygon = Drawing.of(samples, samples.trail[index], samples.at[index])
    previous, heads = polygon.previous, polygon.heads
    leaving = np.pad(unit(polygon.chords), [(0, 3 - len(samples.points)), (0, 0)])
    neighbors = np.stack([previous, polygon.following])
    roughness = Roughness.of(leaving[:, previous], leaving, polygon.lengths, neighbors)
    zigzag, arm = roughness.zigzag, roughness.arm
    # The short edge across a blunted corner zigzags little, but turns far.
    shortest = np.minimum(polygon.lengths, polygon.lengths[neighbors].min(axis=0))
    is_lump = (zigzag > 0) & (zigzag < np.minimum(HIGHEST_LUMP, GENTLE * shortest))
    # A lump has two sides.
    next_but_one = np.take_along_axis(neighbors, neighbors, axis=1)
    is_lump &= is_lump[np.r_[neighbors, next_but_one]].any(axis=0)
    lumps, edges = np.add.reduceat(1 * is_lump, heads), np.diff(heads, append=len(polygon))
    is_lumpy = lumps >= np.maximum(FEWEST_LUMPS, LUMP_SHARE * edges)
    return LUMP_VARIANCE * np.add.reduceat(arm * is_lump, heads) / edges * is_lumpy


def _polygon(samples: Samples) -> Floats:
    """The coarsest detail at which Douglas and Peucker's rule keeps each sample, or zero."""
    is_break = samples.is_given.copy()
    is_break[samples.first] = is_break[samples.last] = True
    detail = np.maximum(DETAIL, np.cbrt(samples.roughness))[samples.trail]
    start = np.flatnonzero(is_break)
    start, end, levels = start[:-1], start[1:], np.where(is_break, np.inf, 0)
    while (is_long := end - start > 1).any():
        start, end = start[is_long], end[is_long]
        counts = end - start - 1
        edge, rank = expand(counts)
        origin = samples.smooth[:, start]
        points = samples.smooth.take(start[edge] + rank + 1, axis=1) - origin.take(edge, axis=1)
        gaps = distance_to_edge(points, (samples.smooth[:, end] - origin).take(edge, axis=1))
        # Favoring the middle keeps the rounds few where many points are equally far.
        share = (rank + 1) / (counts + 1)[edge]
        gaps *= 0.9 + 0.4 * share * (1 - share)
        heads = np.cumsum(counts) - counts
        widest = np.maximum.reduceat(gaps, heads)
        middle = start + 1 + np.maximum.reduceat(rank * (gaps == widest[edge]), heads)
        is_kept = widest > detail[start]
        start, middle, end = start[is_kept], middle[is_kept], end[is_kept]
        levels[middle] = np.min([widest[is_kept], levels[start], levels[end]], axis=0)
        start, end = np.r_[start, middle], np.r_[middle, end]
    levels[samples.last[samples.closed]] = 0
    return levels
