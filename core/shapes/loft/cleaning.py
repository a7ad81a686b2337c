"""From drawn chains to curves: exact ones as they are, and rough ones with few knots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...geometry import chains
from ...geometry.cubics import bulge
from ...reduction import Guess, Options, chains_of, guess_of, reduce_splines, splines_of
from .curve import CORNER, KINK, Curve

# These are shares of a curve's size. Ends meet within the first, or on a dense curve the second.
MEETING, DENSE_MEETING = 1e-4, 0.04
# A rough curve is cleaned within this at least: any wobble would show all along the surface.
ROUGH = 0.002
# A curve is a point if it is smaller than this share of them all.
POINT = 1e-4
# A curve is dense with this many slight kinks, or this many knots: more than anyone places by hand.
MANY_KINKS, MANY_KNOTS = 36, 200

# Dragging one curve cleans only that one again. The key is its chain and the tolerance.
_cleaned: dict[tuple[bytes, float], tuple[Floats, float, float]] = {}


class Cleaned(NamedTuple):
    curves: list[Curve]
    rough: int  # how many were
    moved: float  # the furthest that they moved, or that the surface may miss them by


def cleaned(names: Sequence[str], drawn: Sequence[Floats], tolerance: float) -> Cleaned:
    """With a `tolerance`, every curve is cleaned within it."""
    size = float(np.linalg.norm(np.ptp(np.vstack(drawn), axis=0)))
    curves = [_tidied(name, chain, POINT * size) for name, chain in zip(names, drawn, strict=True)]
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
        curves, len(rough), max((slack + moved for _, slack, moved in known.values()), default=0)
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
    gap, steps = np.linalg.norm(chain[-1] - curve.chain[0]), np.diff(curve.knots) * curve.length
    if gap <= MEETING * size:
        return Curve(name, np.vstack([curve.chain[:-1], curve.chain[:1]]))
    if _is_dense(curve) and gap < max(DENSE_MEETING * size, min(1.5 * steps.max(), size / 5)):
        closing = chains.through(curve.chain[[-1, 0]])
        return Curve(name, np.vstack([curve.chain[:-1], closing]))
    return curve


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
    reduced = reduce_splines(splines, options, guess=Guess.plain(limits))
    return list(
        zip(chains_of(reduced), (limits / 2).tolist(), reduced.deviation.tolist(), strict=True)
    )


def forget() -> None:
    """For timing."""
    _cleaned.clear()
