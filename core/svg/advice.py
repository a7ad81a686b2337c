"""What in a drawing the method Clean handles better than the default does."""

import numpy as np

from ..geometry.cubics import bulge
from ..reduction import Options, Splines

MANY = 30  # knots; a designer's outline seldom has more corners
JAG = 0.03  # of a spline's size: the mean length of segments that are noise or pixel steps
EDGE = 0.1  # of a spline's size: a straight segment this long was meant to be straight
UNLIKE = 10  # times the size that set the tolerance


def reasons_for_clean(before: Splines, after: Splines, options: Options) -> list[str]:
    old = before.cubics[:, :2].transpose(2, 0, 1)
    lengths = np.linalg.norm(old[:, 3] - old[:, 0], axis=1)
    sizes = before.sizes
    reasons = []

    leaving, arriving = (old[:, 1::2] - old[:, ::2]).copy().view(complex)[..., 0].T
    turns = abs(np.angle(leaving[before.following] * arriving.conj()))
    jags = before.each(
        np.add, ((turns > options.corner_angle) & (lengths < JAG * sizes[before.owner])) * 1
    )
    if (before.in_scope & (jags >= MANY) & (2 * jags > after.counts)).any():
        reasons.append("many knots stayed as the corners of a jagged outline")

    edges = np.flatnonzero(
        (lengths > EDGE * sizes[before.owner]) & (bulge(before.cubics[:, :2]) <= 1e-6 * lengths)
    )
    places, spline = after.source + before.offsets[after.owner], before.owner[edges]
    successors = np.searchsorted(places, edges + 0.5) - 1
    successors = np.where(
        successors < after.offsets[spline], after.offsets[spline + 1] - 1, successors
    )
    if (bulge(after.cubics[:, :2, successors]) > 1e-4 * lengths[edges]).any():
        reasons.append("straight edges became curves")

    if not options.tolerance and not options.has_quota and before.in_scope.any():
        usual, detailed = np.median(sizes[before.in_scope]), sizes[before.counts >= MANY]
        if ((detailed > UNLIKE * usual) | (UNLIKE * detailed < usual)).any():
            reasons.append("one tolerance served outlines of very different sizes")
    return reasons
