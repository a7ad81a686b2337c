"""From drawn chains to curves: exact ones as they are, and rough ones with few knots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...geometry import chains
from ...geometry.cubics import bulge
from ...reduction import Guess, Options, chains_of, guess_of, reduce_splines, splines_of
from .curve import CORNER, KINK, Curve

# These are shares of a curve's size. Ends are one within the first. A line joins them within the
# second, or on a dense curve the third.
MEETING, JOINING, DENSE_JOINING = 1e-4, 0.01, 0.04
# A stroke may run on over this share of its own start.
OVERSHOOT = 0.2
# A rough curve is cleaned within this at least: any wobble would show all along the surface.
ROUGH = 0.002
# And within this many times its shake, or the worst of that would stay as wrinkles.
SHAKES = 4
# A curve is a point if it is smaller than this share of them all.
POINT = 1e-4
# A curve is dense with this many slight kinks, or this many knots: more than anyone places by hand.
MANY_KINKS, MANY_KNOTS = 36, 200

# Dragging one curve cleans only that one again. The key is its chain and the tolerance.
_cleaned: dict[tuple[bytes, float], tuple[Floats, float, float]] = {}


class Cleaned(NamedTuple):
    curves: list[Curve]
    rough: int  # how many were
    closed: int  # how many were open by only a little, or overshot their start
    moved: float  # the furthest that they moved, or that the surface may miss them by


def cleaned(names: Sequence[str], drawn: Sequence[Floats], tolerance: float) -> Cleaned:
    """With a `tolerance`, every curve is cleaned within it."""
    size = float(np.linalg.norm(np.ptp(np.vstack(drawn), axis=0)))
    curves = [_tidied(name, chain, POINT * size) for name, chain in zip(names, drawn, strict=True)]
    closed = sum(c.is_closed and not chains.is_loop(d) for c, d in zip(curves, drawn, strict=True))
    rough = [at for at, c in enumerate(curves) if not c.is_point and (tolerance or _is_dense(c))]
    keys = {at: (curves[at].chain.tobytes(), tolerance) for at in rough}
    known = {key: _cleaned[key] for key in keys.values() if key in _cleaned}
    new = [at for at in rough if keys[at] not in known]
    known |= zip(map(keys.get, new), _redrawn([curves[at] for at in new], tolerance), strict=True)  # type: ignore
    _cleaned.clear()
    _cleaned.update(known)
    for at in rough:
        curves[at] = Curve(names[at], *known[keys[at]][:2])
    return Cleaned(
        curves,
        len(rough),
        closed,
        max((slack + moved for _, slack, moved in known.values()), default=0),
    )


def _tidied(name: str, chain: Floats, least: float) -> Curve:
    """Without repeated points, with lines at an even speed, and closed if its ends meet."""
    size = float(np.linalg.norm(np.ptp(chain, axis=0)))
    if size <= least:
        return Curve(name, chain.mean(axis=0, keepdims=True))
    cubics = chains.cubics_of(chain)
    cubics = cubics[np.ptp(cubics, axis=1).max(axis=1) > 1e-6 * size]
    lines = chains.cubics_of(chains.through(np.vstack([cubics[:, 0], chain[-1:]])))
    is_line = bulge(cubics.transpose(1, 2, 0)) < 1e-6 * size
    cubics = np.where(is_line[:, None, None], lines, cubics)
    curve = Curve(name, np.vstack([cubics[:, :3].reshape(-1, 3), chain[-1:]]))
    if is_dense := _is_dense(curve):
        curve = _without_overshoot(curve)
    gap = np.linalg.norm(curve.chain[-1] - curve.chain[0])
    if gap <= MEETING * size:
        return Curve(name, np.vstack([curve.chain[:-1], curve.chain[:1]]))
    step = np.diff(curve.knots).max() * curve.length
    if gap < (max(DENSE_JOINING * size, min(1.5 * step, size / 5)) if is_dense else JOINING * size):
        return Curve(name, _joined(curve.chain))
    return curve


def _joined(chain: Floats) -> Floats:
    return np.vstack([chain[:-1], chains.through(chain[[-1, 0]])])


def _without_overshoot(curve: Curve) -> Curve:
    """A loop that reaches its start and runs on along it is closed a little before that."""
    knots, places = curve.chain[::3], curve.knots
    if curve.is_closed:  # by a line that may run back over the overshoot
        if curve.turns[0] < 2 * CORNER or (knots[-1] - knots[-2]) @ (knots[1] - knots[0]) > 0:
            return curve
        knots, places = knots[:-1], places[:-1] / places[-2]
    head, reach = curve.at(np.linspace(0, OVERSHOOT, 200)), DENSE_JOINING * curve.size
    gaps = np.linalg.norm(knots[-1] - head, axis=1)
    miss, ahead = gaps.min(), curve.directions(np.array(OVERSHOOT * gaps.argmin() / 199))
    if miss > reach or (knots[-1] - knots[-3]) @ ahead <= 0:
        return curve
    # The line that closes it is long against the miss, and so makes no corner.
    apart = np.linalg.norm(knots - knots[0], axis=1)
    nearest = np.argmin(np.where(places > 1 - OVERSHOOT, apart, np.inf))
    if apart[nearest] > reach or not len(kept := np.flatnonzero(apart[:nearest] > 4 * miss)):
        return curve
    return Curve(curve.name, _joined(curve.chain[: 3 * min(kept[-1], nearest - 1) + 1]))


def _is_dense(curve: Curve) -> bool:
    slight = np.count_nonzero((curve.turns > KINK) & (curve.turns < CORNER))
    return bool(slight >= MANY_KINKS or len(curve.knots) > MANY_KNOTS)


def _redrawn(curves: list[Curve], tolerance: float) -> list[tuple[Floats, float, float]]:
    """Each one's chain, the slack that is left for following it, and how far it moved."""
    if not curves:
        return []
    splines = splines_of([(curve.chain, curve.is_closed) for curve in curves])
    splines.scene[:] = -1
    options, sizes = Options(method="CLEAN"), np.array([curve.size for curve in curves])
    limits = np.full(len(curves), tolerance * 2 / 3)
    if not tolerance:
        limits = np.maximum(guess_of(splines, options).tolerances, ROUGH * sizes)
        limits = np.maximum(limits, [SHAKES * _shake(curve) for curve in curves])
    reduced = reduce_splines(splines, options, guess=Guess.plain(limits))
    return list(
        zip(chains_of(reduced), (limits / 2).tolist(), reduced.deviation.tolist(), strict=True)
    )


def _shake(curve: Curve) -> float:
    """How far its knots typically lie to the side of a cubic through their neighbors."""
    knots = curve.chain[::3]
    ways = knots[4:] - knots[:-4]
    aside = np.linalg.norm(np.cross(np.diff(knots, 4, axis=0), ways), axis=1)
    # A fourth difference has 70 times the variance of one point.
    return float(np.median(aside / (np.linalg.norm(ways, axis=1) + 1e-300))) / 70**0.5


def forget() -> None:
    """For timing."""
    _cleaned.clear()
