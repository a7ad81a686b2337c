"""Putting sections in order, and finding which of their places belong together.

A section's place t is a piecewise linear function of the common u, which passes through anchors:
the crossings of the guides, and corners that have a partner on the section before.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...errors import CurvesmithError
from .curve import Curve

# Sections are compared in this many points.
POINTS = 256
# Corners are partners within this share of the length, or at any distance if they are as many.
PARTNERS = 0.12
# Sections that have as many knots share them, if each is within this share of a segment of its
# partner, and that twists them by no more than this share of a turn.
NEAR_KNOT, UNSEEN_TWIST = 0.35, 0.003
# A plane that is nearer than this to another, as a cosine, is parallel.
PARALLEL = 0.999


@dataclass(frozen=True)
class Lined:
    """Both u and t rise. On a loop they do by less than 1, and repeat."""

    curve: Curve
    u: Floats
    t: Floats

    def place(self, u: Floats) -> Floats:
        return _mapped(u, self.u, self.t, self.curve.is_closed)

    def common(self, t: Floats) -> Floats:
        return _mapped(t, self.t, self.u, self.curve.is_closed)


def _mapped(values: Floats, old: Floats, new: Floats, repeats: bool) -> Floats:
    if not repeats:
        return np.interp(values, old, new)
    return values + np.interp(values, old, new - old, period=1)


def order_of(sections: list[Curve], is_ring: bool) -> Ints:
    """Along their common normal, or else the shortest way through their centers."""
    centers, sizes = np.array([s.center for s in sections]), np.array([s.size for s in sections])
    normals = np.array([s.normal for s in sections if s.normal.any()]).reshape(-1, 3)
    if not is_ring and len(normals) > 1 and (abs(normals @ normals[0]) > PARALLEL).all():
        heights = centers @ normals[0]
        is_stack = np.diff(np.sort(heights)).min() > 1e-3 * sizes.max()
        order = np.argsort(heights) if is_stack else _shortest(np.c_[centers, sizes / 4], False)
    else:
        order = _shortest(np.c_[centers, sizes / 10], is_ring)
    return order if order[0] < order[-1] or is_ring else order[::-1]


def _shortest(points: Floats, is_ring: bool) -> Ints:
    """By nearest neighbors, and then by reversing parts while that helps."""
    gaps = np.linalg.norm(points[:, None] - points, axis=-1)
    order = [int(gaps.sum(axis=1).argmax())]
    while len(order) < len(points):
        order.append(
            int(np.where(np.isin(range(len(points)), order), np.inf, gaps[order[-1]]).argmin())
        )
    # An open way is a round trip through one more point, which is no distance from any.
    gaps, tour = np.pad(gaps, (0, 1)), np.array(order if is_ring else [len(points), *order])
    while True:
        after = np.roll(tour, -1)
        own = gaps[tour, after]
        gains = np.triu(
            own[:, None] + own - gaps[np.ix_(tour, tour)] - gaps[np.ix_(after, after)], 2
        )
        i, j = np.unravel_index(gains.argmax(), gains.shape)
        if gains[i, j] <= 1e-9 * gaps.max():
            return tour[0 if is_ring else 1 :]
        tour[i + 1 : j + 1] = tour[i + 1 : j + 1][::-1]


def lined_up(
    sections: list[Curve], is_ring: bool, twist: float, crossings: Floats | None = None
) -> list[Lined]:
    """`crossings` are (sections, guides): the places where the guides cross, in any order."""
    lines = [at for at, section in enumerate(sections) if not section.is_point]
    curves, shifts = _directed([sections[at] for at in lines], is_ring)
    shifts += twist * np.linspace(0, 1, len(curves) + is_ring)[: len(curves)] * curves[0].is_closed
    if crossings is None:
        anchors = np.array([0.0] if curves[0].is_closed else [0.0, 1])
        bases = [
            Lined(c, anchors, anchors + shift) for c, shift in zip(curves, shifts, strict=True)
        ]
    else:
        bases = _on_guides([sections[at] for at in lines], curves, crossings[lines])

    is_held, done, drift = crossings is not None or not curves[0].is_closed, bases[:1], 0.0
    for base in bases[1:]:
        base = base if is_held else Lined(base.curve, base.u, base.t + drift)
        before = next((each for each in done[::-1] if len(each.curve.corners)), done[-1])
        done.append(_with_partners(base, before if len(base.curve.corners) else done[-1], is_held))
        u = np.linspace(0, 1, 16, endpoint=False)
        drift += float(np.mean(done[-1].place(u) - base.place(u)))
    found, ends = dict(zip(lines, done, strict=True)), np.array([0.0, 1])
    return [found.get(at, Lined(section, ends, ends)) for at, section in enumerate(sections)]


def _directed(curves: list[Curve], is_ring: bool) -> tuple[list[Curve], Floats]:
    """Each running as the one before does, and the place on it that is like the first's start."""
    done, shifts, t = curves[:1], [0.0], np.arange(POINTS) / POINTS
    is_closed = curves[0].is_closed
    for curve in curves[1:] + curves[: int(is_ring)]:
        before = _carried(done[-1].at(t + shifts[-1]) - done[-1].center, done[-1], curve)
        options = []
        for each in curve, curve.reversed():
            spectra = (
                np.fft.rfft(each.at(t) - each.center, axis=0) * np.fft.rfft(before, axis=0).conj()
            )
            likeness = np.fft.irfft(spectra.sum(axis=1))
            best = int(likeness.argmax()) * is_closed
            low, top, high = likeness[np.arange(best - 1, best + 2) % POINTS]
            shift = (
                (best + (high - low) / (2 * (2 * top - low - high) + 1e-300)) / POINTS * is_closed
            )
            options.append((top, shift, each))
        _, shift, best = max(options, key=lambda option: option[0])
        done.append(best)
        shifts.append(shift)
    if not is_ring:
        return done, np.array(shifts)
    # Round a ring, it may come back turned. That is shared out.
    return done[:-1], (shifts - ((shifts[-1] + 0.5) % 1 - 0.5) * np.linspace(0, 1, len(shifts)))[
        :-1
    ]


def _carried(spokes: Floats, old: Curve, new: Curve) -> Floats:
    """Turned from one's plane into the other's, as on the way between them."""
    if not (old.normal.any() and new.normal.any()):
        return spokes
    way = new.center - old.center
    ahead = np.array([old.normal, new.normal]) @ way / (np.linalg.norm(way) + 1e-300)
    sign = ahead.prod() if abs(ahead).min() > 0.2 else old.normal @ new.normal
    middle = old.normal + np.copysign(1, sign) * new.normal
    for mirror in middle if middle @ middle > 1e-6 else way, new.normal:
        spokes = spokes - 2 * np.outer(spokes @ mirror, mirror) / (mirror @ mirror)
    return spokes


def _on_guides(given: list[Curve], curves: list[Curve], crossings: Floats) -> list[Lined]:
    """A guide's u is the mean of its places. Open sections have anchors at their ends too."""
    is_closed, order, rows = curves[0].is_closed, np.argsort(crossings[0]), []
    for old, curve, places in zip(given, curves, crossings[:, order], strict=True):
        ways = [(old, places), (old.reversed(), 1 - places)][:: 1 if curve is old else -1]
        ways = [(c, t[0] % 1 + (t - t[0]) % 1 if is_closed else t) for c, t in ways]
        if not (fitting := [way for way in ways if (np.diff(way[1]) > 1e-4).all()]):
            raise CurvesmithError(f"The guides cross each other, or meet, at {old.name}")
        rows.append(fitting[0])
    u = np.mean([t - t[0] * is_closed for _, t in rows], axis=0)
    if is_closed:
        return [Lined(curve, u, t) for curve, t in rows]
    ends = np.setdiff1d([0.0, 1], u)
    return [Lined(curve, np.sort(np.r_[u, ends]), np.sort(np.r_[t, ends])) for curve, t in rows]


def _with_partners(base: Lined, before: Lined, is_held: bool) -> Lined:
    """With anchors at the corners or knots that have partners. If it `is_held`, its own stay."""
    is_closed = base.curve.is_closed

    def pairs(own: Floats, others: Floats, reach: float) -> tuple[Floats, Floats]:
        """Places, and how far their u has to move."""
        moves = before.common(others) - base.common(own)[:, None]
        moves = (moves + 0.5) % 1 - 0.5 if is_closed else moves
        if not moves.size:
            return own[:0], own[:0]
        index, nearest = np.arange(len(own)), abs(moves).argmin(axis=1)
        if len(own) == len(others):
            turned = [moves[index, np.roll(index, k)] for k in range(len(own) if is_closed else 1)]
            return own, min(turned, key=lambda each: float(each @ each))
        is_mutual = (abs(moves).argmin(axis=0)[nearest] == index) & (
            abs(moves[index, nearest]) < reach
        )
        return own[is_mutual], moves[index, nearest][is_mutual]

    own, theirs = (each.curve.knots[int(not is_closed) : -1] for each in (base, before))
    t, moves = pairs(own, theirs, 0)
    is_alike = (
        len(t)
        and abs(moves).max() < NEAR_KNOT / len(t)
        and (is_held or abs(moves.mean()) < UNSEEN_TWIST)
    )
    if (
        not is_alike
        or len(base.curve.corners) != len(before.curve.corners)
        or base.curve.slack
        or before.curve.slack
    ):
        t, moves = pairs(base.curve.corners, before.curve.corners, PARTNERS)
    u = base.common(t) + moves
    if is_held:  # a partner on the other side of a guide is none
        apart = (u - moves / 2)[:, None] - base.u
        apart = (apart + 0.5) % 1 - 0.5 if is_closed else apart
        is_free = abs(apart).min(axis=1) > abs(moves) / 2 + 1e-4
        u, t = np.r_[base.u, u[is_free]], np.r_[base.t, t[is_free]]
    if not len(u):
        return base
    laps = np.floor(u) * is_closed
    order = np.argsort(u - laps)
    u, t = (u - laps)[order], (t - laps)[order]
    rises = (np.diff(np.r_[t, t[0] + 1] if is_closed else t) > 0).all()
    return Lined(base.curve, u, t) if rises else base
