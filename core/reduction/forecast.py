"""A quick guess at how the number of knots depends on the tolerance, without any reduction.

Every stretch is halved again and again, and one cubic is fitted roughly to each part, all at once.
A part needs a knot in its middle at any tolerance below its error. A real reduction places knots
better and so needs fewer, but by a nearly steady factor.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..geometry.vectors import norm
from .methods.handles import Fits, normalized
from .model.splines import Splines
from .model.track import Track
from .options import Options
from .pipeline import with_corners

SAMPLES, STEPS, DAMPING = 13, 3, 2e-4
# Parts at a time, to stay in the processor's cache.
BLOCK = 2048


def forecast(splines: Splines, options: Options) -> Floats:
    """The tolerances, largest first, below each of which one more knot has to stay."""
    track = with_corners(Track.of(splines, np.ones(len(splines.points))), options)
    start, end = _halvings(*track.stretches())
    if not len(start):
        return np.zeros(0)
    blocks = np.array_split(np.arange(len(start)), 1 + len(start) // BLOCK)
    errors = np.concatenate([_errors(track, start[block], end[block]) for block in blocks])
    errors *= track.frames.scale[track.spline[start]]
    return np.sort(errors)[::-1]


def _halvings(start: Ints, end: Ints) -> Ints:
    """The first and last knot of each stretch, of its halves and so on, down to two segments."""
    parts, found = np.array([start, end]), []
    while parts.size:
        parts = parts[:, parts[1] - parts[0] > 1]
        found.append(parts)
        middle = parts.sum(axis=0) // 2
        parts = np.hstack([[parts[0], middle], [middle, parts[1]]])
    return np.hstack([parts, *found])


def _errors(track: Track, start: Ints, end: Ints) -> Floats:
    samples, t, length = normalized(track.at(track.length.spread(start, end, SAMPLES)))
    free = np.zeros((2, 3, 3, len(start)))
    fits = Fits(samples[:, -1], samples[:, 1:-1], t[1:-1], free[:, 0], free)
    fits = replace(fits, handles=fits.as_paired())
    for _ in range(STEPS):
        errors = fits.errors()
        fits = fits.moved_to(fits.improved(errors, np.ones_like(fits.t), DAMPING), errors)
    return norm(fits.errors().across).max(axis=0) * length
