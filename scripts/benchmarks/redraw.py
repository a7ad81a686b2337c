"""How close a reduction comes to a designer's closed outline. It shares no code with core."""

from collections import Counter

import numpy as np

from . import referee
from .referee import Array


def turns(chain: Array) -> Array:
    """The degrees that a closed chain turns by at each knot."""
    cubics = referee.segments(chain)

    def direction(arms: Array) -> Array:
        sizes = np.linalg.norm(arms, axis=2)
        first = (sizes > 1e-4 * sizes.max(axis=1, keepdims=True)).argmax(axis=1)
        arm = arms[np.arange(len(arms)), first]
        return arm / np.maximum(np.linalg.norm(arm, axis=1, keepdims=True), 1e-300)

    leaving = direction(cubics[:, 1:] - cubics[:, :1])
    reaching = np.roll(direction(cubics[:, 3:] - cubics[:, 2::-1]), 1, axis=0)
    return np.degrees(np.arccos((leaving * reaching).sum(axis=1).clip(-1, 1)))


def lines(chain: Array) -> Array:
    """(lines, 2, 3): the ends of the segments that are exactly straight."""
    cubics = referee.segments(chain)
    chord = cubics[:, 3] - cubics[:, 0]
    off = np.linalg.norm(np.cross(cubics[:, 1:3] - cubics[:, :1], chord[:, None]), axis=2)
    return cubics[off.max(axis=1) <= 2e-6 * np.linalg.norm(chord, axis=1)][:, ::3]


def is_mirrored(chain: Array, axis: int, within: float) -> bool:
    """Whether knots and handles have mirror images across the middle of the chain's knots."""
    image, knots = chain.copy(), chain[::3, axis]
    image[:, axis] = knots.min() + knots.max() - chain[:, axis]
    return bool(_nearest(image, chain).max() <= within)


def score(drawn: Array, spoiled: Array, result: Array, tolerance: float) -> Counter[str]:
    """Counts to sum over outlines. A name with `_drawn` is the designer's own count."""
    sides = np.linalg.norm(np.diff(drawn[::3], axis=0), axis=1)
    shorter = np.minimum(sides, np.roll(sides, 1)) / tolerance
    corners = drawn[:-1:3][(turns(drawn) > 50) & (shorter > 8)]
    # A bend that is no larger than the tolerance can blur may fairly be taken for a corner.
    may_kink = drawn[:-1:3][(turns(drawn) > 10) | (shorter < 6)]
    kinks = result[:-1:3][turns(result) > 20]
    long = [ends for ends in lines(drawn) if np.linalg.norm(ends[1] - ends[0]) > 30 * tolerance]
    axes = [axis for axis in (0, 1) if is_mirrored(drawn, axis, 1e-4)]
    furthest = referee.distance(spoiled, result, tolerance) / tolerance
    return Counter(
        segments=len(result) // 3,
        segments_drawn=len(drawn) // 3,
        corners=int((_nearest(corners, kinks) <= 2.5 * tolerance).sum()),
        corners_drawn=len(corners),
        lines=sum(_is_covered(ends, lines(result), tolerance) for ends in long),
        lines_drawn=len(long),
        mirrors=sum(is_mirrored(result, axis, 0.1 * tolerance) for axis in axes),
        mirrors_drawn=len(axes),
        false_corners=int((_nearest(kinks, may_kink) > 4 * tolerance).sum()),
        over=int(furthest > 1 + referee.ALLOWANCE),
    )


def summary(total: Counter[str]) -> str:
    names = "segments", "corners", "lines", "mirrors"
    shares = ", ".join(f"{name} {total[name]}/{total[name + '_drawn']}" for name in names)
    return f"{shares}, {total['false_corners']} false corners, {total['over']} over"


def _nearest(points: Array, others: Array) -> Array:
    return np.linalg.norm(points[:, None] - others[None], axis=2).min(axis=1, initial=np.inf)


def _is_covered(ends: Array, candidates: Array, tolerance: float) -> bool:
    """Whether one straight segment runs along at least 70 % of the line."""
    length = np.linalg.norm(ends[1] - ends[0])
    direction = (ends[1] - ends[0]) / length
    along = (candidates - ends[0]) @ direction
    across = np.linalg.norm(np.cross(candidates - ends[0], direction), axis=2).max(axis=1)
    shared = np.ptp(along.clip(0, length), axis=1)
    return bool(((shared >= 0.7 * length) & (across <= 2 * tolerance)).any())
