"""Geometry of many cubic Bézier segments at once.

As in `vectors`, coordinates come first: cubics are (4, 3, ...), as control points or as
coefficients of 1, t, t², t³.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints, expand
from .bezier import bernstein
from .vectors import TINY, cross, distance_to_edge, dot, norm, unit

# Newton's method needs three steps, but only halves its error where a cubic comes to rest.
PROJECTION_STEPS = 12

# A cubic that slows below this share of its mean speed turns so sharply that it shows a kink.
SLOWEST = 0.03
_SPEED_PROBES = np.linspace(0, 1, 33)[:, None]


def coefficients(p0: Any, p1: Floats, p2: Floats, p3: Floats) -> tuple[Floats, ...]:
    """Of 1, t, t² and t³."""
    first, middle = 3 * (p1 - p0), 3 * (p2 - p1)
    return p0, first, middle - first, p3 - p0 - middle


def to_power(cubics: Floats) -> Floats:
    return np.array(coefficients(*cubics))


# The same as a matrix: row k has the share of each control point in the coefficient of tᵏ.
TO_POWER = to_power(np.identity(4))


def points_at(cubics: Floats, t: ArrayLike) -> Floats:
    """(3, parameters, cubics): every cubic at each of the same few parameters."""
    return np.einsum("sk,kdn->dsn", bernstein(3, t), cubics)


def evaluate(power: Floats, t: Floats) -> Floats:
    # In place, because fresh memory for each term costs more than the arithmetic.
    points = power[3] * t
    for k in 2, 1:
        points += power[k]
        points *= t
    points += power[0]
    return points


def velocity(power: Floats, t: Floats) -> Floats:
    tangents = power[3] * (1.5 * t)
    tangents += power[2]
    tangents *= 2 * t
    tangents += power[1]
    return tangents


def part(power: Floats, start: Floats, end: Floats) -> Floats:
    """Control points of the cubics over [start, end], which may reach outside [0, 1]."""
    third = (end - start) / 3
    p0, p3 = evaluate(power, start), evaluate(power, end)
    p1, p2 = p0 + third * velocity(power, start), p3 - third * velocity(power, end)
    return np.array([p0, p1, p2, p3])


def curvature(power: Floats, t: Floats) -> Floats:
    """A vector along the binormal, as long as the curvature."""
    speed = velocity(power, t)
    return cross(speed, 2 * power[2] + 6 * t * power[3]) / (norm(speed) ** 3 + TINY)


def newton_step(power: Floats, points: Floats, t: Floats) -> Floats:
    """The change of each parameter that would reach its point's nearest, were the cubic a line."""
    tangent, gap = velocity(power, t), evaluate(power, t)
    gap -= points
    return dot(gap, tangent) / (-TINY - dot(tangent, tangent))


def project(power: Floats, points: Floats, t: Floats, within: Floats | float) -> Floats:
    """Each parameter, moved downhill until it is `within` a distance of its point's nearest."""
    result, index = t.copy(), np.arange(len(t))
    precision, reach = np.full(len(t), within), np.full(len(t), 0.25)
    gap = evaluate(power, t) - points
    for _ in range(PROJECTION_STEPS):
        tangent = velocity(power, t)
        speed = norm(tangent) + TINY
        along = dot(gap, tangent) / speed
        going = np.flatnonzero(abs(along) > precision)
        if not len(going):
            break
        step = (along / speed).clip(-reach, reach)
        if 2 * len(going) < len(t):
            state = index, power, points, t, precision, gap, step, reach
            index, power, points, t, precision, gap, step, reach = (
                a.take(going, -1) for a in state
            )
        new_gap = evaluate(power, t - step) - points
        nearer = dot(new_gap, new_gap) < dot(gap, gap)
        t, gap = t - step * nearer, np.where(nearer, new_gap, gap)
        reach = np.where(nearer, reach, abs(step) / 4)
        result[index] = t
    return result


def flatten(cubics: Floats, edges: Ints) -> tuple[Floats, Ints, Floats]:
    """Cubics as so many edges each, at even steps of the parameter.

    For each edge: its first point, its cubic, and (2, edges) the parameters of its ends.
    """
    cubic, rank = expand(edges)
    t = (rank + np.c_[:2]) / edges[cubic]
    return evaluate(to_power(cubics).take(cubic, axis=-1), t[0]), cubic, t


def bend(cubics: Floats) -> Floats:
    """A part strays from its chord by at most this, times the square of its range of t."""
    return 0.75 * norm(np.diff(cubics, 2, axis=0).swapaxes(0, 1)).max(axis=0)


def bulge(cubics: Floats) -> Floats:
    """How far each cubic's handles are from its chord, at most."""
    points = (cubics[1:] - cubics[0]).swapaxes(0, 1)
    return distance_to_edge(points[:, :2], points[:, 2:]).max(axis=0)


def flatness(cubics: Floats) -> Floats:
    """A bound on the Fréchet distance from each cubic to its chord.

    Moving both handles onto the chord leaves a cubic that runs along it without turning back,
    and moves no point of the curve by more than 3/4 of the longer move.
    """
    return 0.75 * bulge(cubics)


def leaving_direction(cubics: Floats, noise: Floats) -> Floats:
    """The unit tangent at t = 0: towards the first control point further away than `noise`."""
    handle, beyond, chord = cubics[1:] - cubics[0]
    return unit(
        np.where(norm(handle) > noise, handle, np.where(norm(beyond) > noise, beyond, chord))
    )


def is_plain(cubics: Floats) -> Bools:
    """Whether each cubic is free of loops, cusps and retraces."""
    legs, chord = np.diff(cubics, axis=0), cubics[3] - cubics[0]
    plain = dot(legs.swapaxes(0, 1), chord).min(axis=0) > 0
    if len(winding := np.flatnonzero(~plain)):
        power = to_power(cubics.take(winding, axis=-1))
        plain[winding] = _keeps_going(power) & ~_loops(power)
    return plain


def _keeps_going(power: Floats) -> Bools:
    probes = velocity(power[:, :, None], _SPEED_PROBES)
    speed = norm(probes)
    turns_back = (dot(probes[:, 1:], probes[:, :-1]) < 0).any(axis=0)
    return (speed[1:-1].min(axis=0) > SLOWEST * speed.mean(axis=0)) & ~turns_back


def _loops(power: Floats) -> Bools:
    # B(s) = B(t) with s ≠ t means c₁ + c₂ (s + t) + c₃ (s² + st + t²) = 0.
    _, c1, c2, c3 = power
    normal = cross(c2, c3)
    scale = dot(normal, normal) + TINY
    total = -dot(cross(c1, c3), normal) / scale
    squares = dot(cross(c1, c2), normal) / scale
    gap_squared = 4 * squares - 3 * total**2
    gap = np.sqrt(np.maximum(gap_squared, 0))
    return (gap_squared > 0) & (total - gap > -1e-6) & (total + gap < 2 + 1e-6)
