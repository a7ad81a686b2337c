"""The samples at which one primitive of a path may end and the next begin."""

import numpy as np

from .....arrays import Ints, expand
from .....geometry.vectors import distance_to_edge
from ..samples import Samples

# Breaks are the vertices of a polygon that keeps this close to the smoothed path, or within the
# cube root of its noise. Only an outline's lines have to end in just the right place.
OUTLINE_DETAIL, STROKE_DETAIL = 0.15, 0.7


def breaks_of(samples: Samples) -> Ints:
    """The samples that Douglas and Peucker's rule keeps."""
    is_break = samples.is_given.copy()
    is_break[samples.first] = is_break[samples.last] = True
    detail = np.where(samples.is_outline, OUTLINE_DETAIL, STROKE_DETAIL)
    detail = np.maximum(detail, np.cbrt(samples.roughness))[samples.path]
    start = np.flatnonzero(is_break)
    start, end = start[:-1], start[1:]
    while (is_long := end - start > 1).any():
        start, end = start[is_long], end[is_long]
        counts = end - start - 1
        edge, rank = expand(counts)
        origin = samples.smooth.take(start, axis=1)
        chords = samples.smooth.take(end, axis=1) - origin
        points = samples.smooth.take(start[edge] + rank + 1, axis=1) - origin.repeat(counts, axis=1)
        gaps = distance_to_edge(points, chords.repeat(counts, axis=1))
        # Favoring the middle keeps the rounds few where many points are equally far.
        share = (rank + 1) / (counts + 1)[edge]
        gaps *= 0.9 + 0.4 * share * (1 - share)
        heads = np.cumsum(counts) - counts
        widest = np.maximum.reduceat(gaps, heads)
        middle = start + 1 + np.maximum.reduceat(rank * (gaps == widest[edge]), heads)
        is_kept = widest > detail[start]
        start, middle, end = start[is_kept], middle[is_kept], end[is_kept]
        is_break[middle] = True
        start, end = np.r_[start, middle], np.r_[middle, end]
    is_break[samples.last[samples.closed]] = False
    return np.flatnonzero(is_break)
