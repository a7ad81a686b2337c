"""Giving lined-up curves the same knots, each within its tolerance.

Two patches meet smoothly only if the handles on either side keep one ratio along their border.
So at a smooth knot every curve gets the same ratio, and spans are split until that does no harm.
Curves that are alike in their knots and ratios come out exactly as they are.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats
from ...geometry import chains
from ...geometry.bezier import bernstein
from .lining_up import Lined

# Values of u that are this near are one knot.
SAME_KNOT = 1e-5
ROUNDS = 9
_CHECKS = np.array([0.2, 0.5, 0.8])


class Compatible(NamedTuple):
    rows: Floats  # (curves, 3m + 1, xyz)
    u: Floats  # as a chain of numbers, with the same ratios. On a loop it rises by 1
    is_kink: Bools  # for each knot: whether all of the curves have one


def compatible(lined: list[Lined], knots: Floats | None = None) -> Compatible:
    """`knots` are values of u that need one. Open curves run from the first of them to the last."""
    lines = [each for each in lined if not each.curve.is_point]
    is_closed, u = lines[0].curve.is_closed, _first_knots(lines, knots)
    rounds_left = ROUNDS
    while True:
        t = [each.place(u) for each in lines]
        points, ways, reaches, is_kink = map(np.array, zip(*map(_spans, lines, t), strict=True))
        reaches = np.concatenate([reaches, np.stack([np.diff(u) / 3] * 2, -1)[None]])
        reaches = _in_one_ratio(reaches, is_kink, is_closed)
        rows = _chains(points, ways * reaches[:-1, ..., None])
        errors = np.array(list(map(_errors, lines, t, rows)))
        if not rounds_left or not len(spans := np.flatnonzero(errors.max(axis=0) > 1)):
            break
        rounds_left -= 1
        u = np.union1d(u, [_split(lines[errors[:, at].argmax()], *u[at : at + 2]) for at in spans])

    found = iter(rows)
    rows = [each.curve.at(rows[0, :, 0]) if each.curve.is_point else next(found) for each in lined]
    along = _chains(u[None, :, None], (reaches[-1:] * (1, -1))[..., None]).ravel()
    return Compatible(np.array(rows), along, np.asarray(is_kink.all(axis=0)))


def _first_knots(lines: list[Lined], knots: Floats | None) -> Floats:
    """Those that were asked for, all kinks, and the knots that all curves have."""
    is_closed = lines[0].curve.is_closed
    own = [each.common(each.curve.knots) for each in lines]
    gaps = np.array([abs((own[0][:, None] - other + 0.5) % 1 - 0.5).min(axis=1) for other in own])
    shared = own[0][(gaps < SAME_KNOT).all(axis=0)]
    given = np.array([0.0, 1] * (not is_closed)) if knots is None else knots
    u = np.concatenate([given, *(each.common(each.curve.kinks) for each in lines), shared])
    if is_closed:
        start = np.r_[u, own[0]][0]
        u = np.r_[start, start + 1, start + (u - start) % 1]
    else:
        u = u[(given.min() <= u) & (u <= given.max())]
    # Of near ones, the first here stays.
    order = np.argsort(u, kind="stable")
    u = u[np.minimum.reduceat(order, np.flatnonzero(np.diff(u[order], prepend=-9) > SAME_KNOT))]
    # Sides that end in the same two corners could not be told apart.
    return np.union1d(u, u[0] + np.array([1, 2]) / 3) if is_closed and len(u) == 2 else u


def _spans(lined: Lined, t: Floats) -> tuple[Floats, Floats, Floats, Bools]:
    """The knots; (spans, 2) of the handles' directions and their lengths; and the kinks."""
    curve = lined.curve
    # A knot of its own that is all but one of these lends it its direction.
    own = curve.knots + (np.floor(t) * curve.is_closed)[:, None]
    nearest = np.take_along_axis(own, abs(own - t[:, None]).argmin(axis=1)[:, None], 1)[:, 0]
    is_own = abs(nearest - t) < 3 * SAME_KNOT
    t = np.where(is_own, nearest, t)
    before, after = curve.directions(t, -1), curve.directions(t, 1)
    is_kink = abs((t[:, None] - curve.kinks + 0.5) % 1 - 0.5).min(axis=1, initial=1) < 1e-9
    mean = (before + after) / (np.linalg.norm(before + after, axis=1, keepdims=True) + 1e-300)
    before, after = np.where(is_kink[:, None], [before, after], mean)
    points, ways = curve.at(t), np.stack([after[:-1], -before[1:]], axis=1)
    if curve.is_closed:
        points[-1] = points[0]

    # A whole cubic of its own keeps its handles. Any other span gets those of a circular arc.
    cosine = -(ways[:, 0] * ways[:, 1]).sum(axis=1)
    arc = (
        np.linalg.norm(np.diff(points, axis=0), axis=1)
        / 1.5
        / (1 + np.sqrt((1 + cosine).clip(0) / 2))
    )
    first, last = curve.located(t[:-1])[0], curve.located(t[1:], -1)[0]
    handles = np.linalg.norm(np.diff(chains.cubics_of(curve.chain)[first], axis=1)[:, ::2], axis=2)
    is_whole = is_own[:-1] & is_own[1:] & (first == last)
    return points, ways, np.where(is_whole[:, None], handles, arc[:, None]), is_kink


def _in_one_ratio(reaches: Floats, is_kink: Bools, is_closed: bool) -> Floats:
    """The last of the reaches are those of u, which has no say."""
    before, after = np.roll(reaches[..., 1], 1, axis=1), reaches[..., 0]
    is_smooth = ~is_kink[:, :-1]
    is_smooth[:, 0] &= is_closed
    logs = np.log((after + 1e-12 * after.max()) / (before + 1e-12 * after.max()))
    mean = (logs[:-1] * is_smooth).sum(axis=0) / np.maximum(is_smooth.sum(axis=0), 1)
    factor = np.exp((mean - logs).clip(-3, 3) / 2 * np.vstack([is_smooth, is_smooth.any(axis=0)]))
    return np.stack([after * factor, np.roll(before / factor, -1, axis=1)], axis=-1)


def _chains(points: Floats, handles: Floats) -> Floats:
    parts = [points[:, :-1], points[:, :-1] + handles[:, :, 0], points[:, 1:] + handles[:, :, 1]]
    inner = np.stack(parts, axis=2).reshape(len(points), -1, points.shape[-1])
    return np.concatenate([inner, points[:, -1:]], axis=1)


def _errors(lined: Lined, t: Floats, chain: Floats) -> Floats:
    """Of each span, in tolerances."""
    curve, points = lined.curve, bernstein(3, _CHECKS) @ chains.cubics_of(chain)
    places = curve.nearest(points, t[:-1, None] + np.diff(t)[:, None] * _CHECKS)
    gaps, ways = points - curve.at(places), curve.directions(places)
    return np.linalg.norm(np.cross(gaps, ways), axis=-1).max(axis=1) / curve.tolerance


def _split(lined: Lined, low: float, high: float) -> float:
    """At a knot of the curve's own, where its curvature may jump, or else in the middle."""
    middle = (low + high) / 2
    offsets = (lined.common(lined.curve.knots) - middle + 0.5) % 1 - 0.5
    nearest = float(offsets[abs(offsets).argmin()])
    return middle + nearest * (abs(nearest) < 0.3 * (high - low) and not lined.curve.slack)
