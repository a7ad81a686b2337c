"""The points of a q-spline for a poly or a NURBS spline.

Values are rows (x, y, z, …) whose further columns, such as radius and tilt, are carried along.
A result runs knot, handle, handle, knot, and that of a cyclic spline ends on its start.
"""

import numpy as np

from ..arrays import Floats
from ..curves import nurbs
from ..errors import CurvesmithError
from ..reduction import reduce_knots
from .edits import resampled

TOLERANCE = 0.001  # of the size of a NURBS spline


def from_poly(values: Floats, cyclic: bool) -> Floats:
    """One cubic around each corner, with both handles on it, so that q leads back to the corner."""
    if len(values) == 2 and not cyclic:
        return np.linspace(values[0], values[1], 4)
    knots = (values + np.roll(values, 1, axis=0)) / 2  # the middle of the leg before each corner
    if cyclic:
        corners, end = values, knots[0]
    else:
        corners, knots, end = values[1:-1], np.vstack([values[0], knots[2:-1]]), values[-1]
    return np.vstack([*np.stack([knots, corners, corners], axis=1), end])


def from_nurbs(
    values: Floats, weights: Floats, cyclic: bool, order: int, endpoint: bool, bezier: bool
) -> Floats:
    """Each span as it is, if it is a cubic, or else as few cubics."""
    order = min(order, len(values))
    fills_spans = len(values) % (order - 1) == 0 if cyclic else endpoint or len(values) > order
    if weights.min() <= 0 or (bezier and not fills_spans):
        raise CurvesmithError("The NURBS spline has a weight of 0 or less, or too few points")
    cubics = nurbs.to_cubics(values, weights, cyclic, order, endpoint, bezier)[0]
    knots = nurbs.knot_vector(len(values), order, cyclic, endpoint, bezier)
    spans = np.split(cubics, np.count_nonzero(np.diff(knots[order - 1 : len(knots) - order + 1])))
    chains = [_joined(span) for span in spans]
    if len(cubics) > len(spans):  # q hardly acts on so many short cubics
        tolerance = TOLERANCE * np.ptp(cubics[..., :3], axis=(0, 1)).max()
        reduced = reduce_knots([chain[:, :3] for chain in chains], tolerance=tolerance)
        chains = [
            np.column_stack([points, resampled(chain[:, 3:], len(points))])
            for chain, (points, _) in zip(chains, reduced, strict=True)
        ]
    return _joined(chains)


def _joined(chains: Floats | list[Floats]) -> Floats:
    return np.vstack([*(chain[:-1] for chain in chains), chains[-1][-1]])
