"""Where the axis of a drawing was meant to be.

A drawing is a chain of (x, up). On a page, (0, 0) is the lower left corner, and need not be meant
as anything.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...geometry import chains
from ...geometry.chains import cubics_of
from .lathe import CROSSES_AXIS
from .measures import (
    NEAR,
    ROUNDING,
    asymmetries,
    box_of,
    distances,
    headings,
    is_symmetric,
    size_of,
    spread,
)

_LEAST_FLOOR = 0.2  # of the drawing's width
_MIRRORED = 2 / 3  # of a side: a handle hides less than the rest


class Axis(NamedTuple):
    x: float
    name: str  # for the report
    half: int = 0  # of an outline on both sides of it, the one to use: 1 is right, and -1 left


def find_axis(chain: Floats, choice: str, on_page: bool) -> Axis:
    (left, _), (right, _) = box_of(chain)
    axes = {
        "ORIGIN": Axis(0.0, "the page's left edge" if on_page else "the origin"),
        "MIDDLE": Axis((left + right) / 2, "the middle of the outline", half=1),
        "LEFT": Axis(left, "the outline's left side"),
        "RIGHT": Axis(right, "the outline's right side"),
    }
    near = NEAR * size_of(chain)
    is_astride = left < -near and right > near
    if choice == "ORIGIN" and is_astride:
        if abs(left + right) > 8 * near or not _is_whole(chain):
            raise CurvesmithError(CROSSES_AXIS)
        choice = "MIDDLE"
    if choice == "AUTO" and on_page and (body := _beside_handle(chain)):
        return body
    if choice == "AUTO":
        choice = _on_page(chain) if on_page else _beside_origin(chain)
    if choice == "FLOOR":
        return Axis(chain[[0, -1]][chain[[0, -1], 1].argmin(), 0], "the end of the floor")
    return axes[choice]


def _beside_origin(chain: Floats) -> str:
    (left, _), (right, _) = box_of(chain)
    size, gap = size_of(chain), min(abs(left), abs(right))
    is_astride = min(-left, right) > NEAR * size
    if (is_astride or gap > right - left) and _has_floor(chain):
        return "FLOOR"
    if not _is_whole(chain):
        return "ORIGIN"
    # Beside the axis, a circle or a rectangle is the section of a ring, and a bottle is a bottle.
    is_section = _runs_along_origin(chain) or gap > size or is_symmetric(chain, 1)
    return "MIDDLE" if is_astride or not is_section else "ORIGIN"


def _on_page(chain: Floats) -> str:
    (left, bottom), (right, top) = box_of(chain)
    size, width, is_loop = size_of(chain), right - left, chains.is_loop(chain)
    near, gap = NEAR * size, min(abs(left), abs(right))
    is_ruled = _upright_length(chain, left, ROUNDING * size) > 0.6 * (top - bottom)

    # A page that was fitted to the drawing has no space at its left by chance.
    is_fitted = abs(bottom) < 100 * ROUNDING * size
    if is_fitted and is_loop and is_ruled and 0 < left < 0.9 * width and _is_section(chain):
        return "ORIGIN"
    # A margin goes all round, and is of one width or a small share of each side.
    share = bottom / (top - bottom)
    margins = bottom, share * width * (share < 3 * NEAR)
    has_margin = left > 0 and any(math.isclose(left, m, rel_tol=0.25) for m in margins)

    if _is_whole(chain):
        if _runs_along_origin(chain) and _is_section(chain):
            return "LEFT" if has_margin else "ORIGIN"
        is_far_ring = left > -near and gap > width / 2 and is_symmetric(chain, 1)
        if not is_far_ring:
            return "MIDDLE"
    elif _runs_along_origin(chain) or np.abs(chain[[0, -1], 0]).min() <= near:
        has_poles = not is_loop and not is_fitted and np.ptp(chain[[0, -1], 0]) < ROUNDING * size
        if min(-left, right) <= near:
            return "LEFT" if has_margin or (has_poles and left > 0) else "ORIGIN"
    sides = (name for name, x in (("LEFT", left), ("RIGHT", right)) if _rests_on(chain, x, near))
    return next(sides, "ORIGIN")


def _beside_handle(chain: Floats) -> Axis | None:
    """The axis of a cup with a handle: the side without it is mirrored in most of the other."""
    (left, bottom), (right, top) = box_of(chain)
    near, points = NEAR * size_of(chain), spread(chain)
    is_half = any(_upright_length(chain, x, near / 10) > (top - bottom) / 2 for x in (left, right))
    if is_half or not chains.is_loop(chain) or _is_whole(chain):
        return None
    base = np.vstack(chains.parts_above(chain, -chain[:, 1], -bottom - near) or [chain])[:, 0]
    x = (base.min() + base.max()) / 2
    half = 1 if right - x < x - left else -1
    side = points[half * (points[:, 0] - x) > 0]
    is_mirrored = distances((2 * x, 0) + side * (-1, 1), chain) < near
    has_floor = np.ptp(base) > _LEAST_FLOOR * (right - left)
    if not has_floor or is_mirrored.sum() <= _MIRRORED * len(side):
        return None
    if np.ptp(side[is_mirrored, 1]) < _MIRRORED * (top - bottom):  # the floor of half a vessel
        return None
    return Axis(x, "the middle of the outline's base", half)


def _is_whole(chain: Floats) -> bool:
    """Whether it shows both sides of something round."""
    (left, bottom), (right, top) = box_of(chain)
    size, width = size_of(chain), right - left
    ends_match = chains.is_loop(chain) or abs(chain[[0, -1], 0].sum() - left - right) < 0.4 * width
    # One side is ruled from end to end, and the other has steps: they are no error of tracing.
    ruled = [
        _upright_length(chain, x, ROUNDING * size) > 0.99 * (top - bottom) for x in (left, right)
    ]
    is_stepped = ruled[0] != ruled[1] and asymmetries(chain).max() > NEAR * width
    return ends_match and width > 4 * NEAR * size and not is_stepped and is_symmetric(chain)


def _is_section(chain: Floats) -> bool:
    """Whether its left side can be a bore or the axis. A whole bottle's ends at its shoulder."""
    (left, bottom), (_, top) = box_of(chain)
    is_tall = _upright_length(chain, left, NEAR * size_of(chain)) > 0.9 * (top - bottom)
    return is_tall or not _is_whole(chain)


def _runs_along_origin(chain: Floats) -> bool:
    return bool(np.mean(np.abs(spread(chain)[:, 0]) <= NEAR * size_of(chain)) > 0.1)


def _upright_length(chain: Floats, x: float, within: float) -> float:
    """Of its segments that lie along the upright line at `x`."""
    cubics = cubics_of(chain)
    along = cubics[np.abs(cubics[..., 0] - x).max(axis=1) <= within]
    return float(np.ptp(along[..., 1], axis=1).sum())


def _has_floor(chain: Floats) -> bool:
    """Whether the drawing runs level from its lower end, and stays to one side of it.

    That is half a vessel. A tire's section is like it, but its top mirrors its bottom.
    """
    points = spread(chain if chain[0, 1] <= chain[-1, 1] else chain[::-1])
    (across, up), near = (points - points[0]).T, NEAR * size_of(chain)
    floor = across[: np.argmax(np.abs(up) > 2 * near)]
    is_level = np.abs(floor).max(initial=0) > _LEAST_FLOOR * np.ptp(across)
    is_aside = min(across.max(), -across.min()) <= near
    return bool(is_level and is_aside and not chains.is_loop(chain) and not is_symmetric(chain, 1))


def _rests_on(chain: Floats, edge: float, near: float) -> bool:
    """Whether half an outline was drawn against the upright line at `edge`."""
    points = spread(chain)
    is_on = np.abs(points[:, 0] - edge) <= near
    if chains.is_loop(chain):
        # A vessel's side on the axis is short: its floor, or its stem.
        has_floor = _upright_length(chain, edge, near / 10) > near and not is_symmetric(chain, 1)
        heights = points[is_on, 1]
        return has_floor or bool(is_on.any() and np.ptp(heights) > 0.6 * np.ptp(points[:, 1]))
    across, up = np.abs(headings(chain)).T
    return bool((is_on[0] and is_on[-1]) or np.any(is_on[[0, -1]] & (across > up)))
