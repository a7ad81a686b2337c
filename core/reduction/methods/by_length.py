"""Making a `Proposal` from bare cubics, for methods that do not fit them to samples."""

import numpy as np

from ...arrays import Floats
from ...geometry.cubics import evaluate, is_plain, points_at, project, to_power
from ...geometry.vectors import TINY, norm
from ..model.track import Track
from ..search.proposal import Proposal
from .handles import normalized

SAMPLES = 16
EVEN = np.linspace(0, 1, SAMPLES)


def paired_by_length(
    track: Track, cubics: Floats, start: Floats, end: Floats
) -> tuple[Proposal, Floats]:
    """The proposal of these (4, 3, spans) cubics, and the largest gap that was seen for each.

    Points at equal shares of the two lengths are paired. A cubic that is clearly too far off, or
    has a loop or a cusp, is marked as not worth a proof.
    """
    marks = track.length.spread(start, end, SAMPLES)
    points = track.at(marks)
    _, along, _ = normalized(points_at(cubics, EVEN))
    t = interpolate(normalized(points)[1], along, np.broadcast_to(EVEN[:, None], along.shape))
    power, points = np.tile(to_power(cubics), SAMPLES), points.reshape(3, -1)
    t = project(power, points, t.ravel(), 1e-4).clip(0, 1)
    gap = norm(evaluate(power, t) - points).reshape(SAMPLES, -1).max(axis=0)
    t = t.reshape(SAMPLES, -1)
    near = gap <= 2 * track.tolerance[start.astype(np.intp)]
    return Proposal(cubics, marks, t, near & is_plain(cubics)), gap


def interpolate(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """`np.interp` for each column."""
    below = (known_x[None, 1:-1] <= x[:, None]).sum(axis=1)
    x0, x1, y0, y1 = (
        np.take_along_axis(known, below + shift, axis=0)
        for known in (known_x, known_y)
        for shift in (0, 1)
    )
    return y0 + (y1 - y0) * np.clip((x - x0) / (x1 - x0 + TINY), 0, 1)
