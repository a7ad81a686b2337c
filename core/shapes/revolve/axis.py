"""Where the axis of a drawing was meant to be, and which of its ends were meant to be on it.

A drawing is a chain of (x, up). `points` are spread evenly along it.
"""

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...geometry import chains
from ...geometry.chains import cubics_of
from .lathe import CROSSES_AXIS

# These are parts of the drawing's size.
NEAR = 0.01  # an end this near the axis, or its other end, was meant to be on it
_MISSED = 0.05  # so was one that heads for the axis, and stops this far before or past it
_LOPSIDED = 0.04  # traced photographs of bottles differ from their mirror images by up to this

_PROBES = 300
_LEAST_FLOOR = 0.2  # of the drawing's width


def spread(chain: Floats) -> Floats:
    """Points at even distances along it."""
    points = chains.samples(chain, max(1, 4000 // len(chain)))
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    even = np.linspace(0, along[-1], _PROBES)
    return np.column_stack([np.interp(even, along, values) for values in points.T])


def without_overshoot(chain: Floats) -> Floats:
    """Ends that were drawn a little past x = 0 are cut off there."""
    size = np.ptp(chains.samples(chain, 4), axis=0).max()
    for across in (chain[:, 0], -chain[:, 0]):
        low, high = chains.extent(across)
        if NEAR * size < -low < min(_MISSED * size, high / 5):
            parts = chains.parts_above(chain, across, 0)
            return parts[0] if len(parts) == 1 else chain
    return chain


def without_shortfall(chain: Floats, size: float) -> Floats:
    """Ends that head for x = 0 and stop a little short are put on it. A narrow neck stays open."""
    if chains.is_loop(chain):
        return chain
    points, chain = spread(chain), chain.copy()
    reach = min(_MISSED * size, points[:, 0].max() / 5)
    for end, (inwards, up) in zip((0, -1), _headings(points) * (-1, 1), strict=True):
        if chain[end, 0] < reach and inwards > abs(up):
            chain[end, 0] = 0
    return chain


def find_axis(chain: Floats, points: Floats, axis: str, on_page: bool) -> tuple[float, bool]:
    """Its x, and whether the outline is on both sides of it."""
    left, right = chains.extent(chain[:, 0])
    middle, near = (left + right) / 2, NEAR * np.ptp(points, axis=0).max()
    if axis in ("LEFT", "RIGHT", "MIDDLE"):
        return {"LEFT": left, "RIGHT": right, "MIDDLE": middle}[axis], axis == "MIDDLE"
    ends_match = (
        chains.is_loop(chain) or abs(chain[[0, -1], 0].mean() - middle) < (right - left) / 5
    )
    is_symmetric = ends_match and right - left > 4 * near and _is_symmetric(points, 0)
    is_astride, gap = left < -near and right > near, min(abs(left), abs(right))
    is_astray = axis == "AUTO" and not on_page and (is_astride or gap > right - left)
    if is_astray and not chains.is_loop(chain) and (center := _floor_center(points)) is not None:
        return center, False
    if is_astride and (is_symmetric or axis == "ORIGIN" or not on_page):
        if not is_symmetric or (axis == "ORIGIN" and abs(middle) > 4 * near):
            raise CurvesmithError(CROSSES_AXIS)
        return middle, True
    has_poles = np.abs(chain[[0, -1], 0]).min() <= near
    has_side_on_axis = np.mean(np.abs(points[:, 0]) <= near) > 0.1
    if axis == "ORIGIN" or has_side_on_axis or (has_poles and not is_symmetric):
        return 0.0, False
    # Beside the axis, a circle or a rectangle is the section of a ring, and a bottle is a bottle.
    is_section = not on_page and (gap > np.ptp(points, axis=0).max() or _is_symmetric(points, 1))
    if is_symmetric and not is_section and not (on_page and _is_far_ring(points, gap)):
        return middle, True
    for edge in (left, right) if on_page else ():
        if _rests_on(chain, points, edge, near):
            return edge, False
    if is_astride:
        raise CurvesmithError(CROSSES_AXIS)
    return 0.0, False


def _headings(points: Floats) -> Floats:
    """The way in which each end points."""
    return points[[0, -1]] - points[[5, -6]]


def _floor_center(points: Floats) -> float | None:
    """The x of the lower end, if the drawing runs level from there and stays to one side of it.

    That is half a vessel. A tire's section is like it, but its top mirrors its bottom.
    """
    points = points if points[0, 1] <= points[-1, 1] else points[::-1]
    (across, up), size = (points - points[0]).T, np.ptp(points, axis=0).max()
    floor = across[: np.argmax(np.abs(up) > 2 * NEAR * size)]
    has_floor = np.abs(floor).max(initial=0) > _LEAST_FLOOR * np.ptp(across)
    is_aside = min(across.max(), -across.min()) <= NEAR * size
    return points[0, 0] if has_floor and is_aside and not _is_symmetric(points, 1) else None


def _is_far_ring(points: Floats, gap: float) -> bool:
    return gap > np.ptp(points[:, 0]) / 2 and _is_symmetric(points, 1)


def _is_symmetric(points: Floats, axis: int) -> bool:
    mirrored = points.copy()
    mirrored[:, axis] = points[:, axis].min() + points[:, axis].max() - points[:, axis]
    gaps = np.linalg.norm(points[:, None] - mirrored, axis=2).min(axis=1)
    return bool(
        gaps.max() < min(_LOPSIDED * np.ptp(points, axis=0).max(), np.ptp(points, axis=0).min() / 5)
    )


def _rests_on(chain: Floats, points: Floats, edge: float, near: float) -> bool:
    """Whether half an outline was drawn against the upright line at `edge`."""
    is_on = np.abs(points[:, 0] - edge) <= near
    if chains.is_loop(chain):
        # A vessel's side on the axis is short: its floor, or its stem.
        sides = cubics_of(chain)[np.abs(cubics_of(chain[:, 0]) - edge).max(axis=1) < near / 10]
        has_floor = np.ptp(sides[..., 1], axis=1).sum() > near and not _is_symmetric(points, 1)
        return bool(has_floor or np.ptp(points[is_on, 1]) > 0.6 * np.ptp(points[:, 1]))
    across, up = np.abs(_headings(points)).T
    return bool((is_on[0] and is_on[-1]) or np.any(is_on[[0, -1]] & (across > up)))
