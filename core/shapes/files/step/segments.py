"""A profile as the lines and arcs that its cubics stand for, and the cubics that are neither.

Points are complex here: r + iz.
"""

from dataclasses import dataclass
from math import radians, tan

import numpy as np

from ....arrays import Floats
from ....geometry import chains
from ....geometry.bezier import bernstein
from ....geometry.vectors import distance_to_edge

# A few float32 steps, as a part of the radius or of half the height: Blender stores profiles so.
_NOISE = 5e-7
# A cubic is straight if its handles are within this part of its length from its chord.
_STRAIGHT = 1e-5
# A cubic strays 2.7e-4 of the radius from its quarter circle, and the inside of a wall a bit more.
_ARC_ERROR = 3.4e-4
# Any short piece of a curve is near some circle, so a run that turns less has to be nearer.
_LONG_ARC = radians(75)
# A run that strays this far will not become an arc by growing.
_NO_ARC = 1e-3
# Where a cubic is cut, its direction may put the center this part of the radius off the true one.
_OFF_CENTER = 3e-3
# A cubic that turns less is part of no arc: its center would be lost in rounding.
_LEAST_TURN = radians(0.1)
_PROBES = bernstein(3, np.linspace(0, 1, 17))


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex


@dataclass(frozen=True)
class Arc:
    start: complex
    end: complex
    center: complex
    is_clockwise: bool

    @property
    def radius(self) -> float:
        return abs(self.start - self.center)


@dataclass(frozen=True)
class Cubic:
    start: complex
    end: complex
    handles: tuple[complex, complex]


Segment = Line | Arc | Cubic


def segments_of(profile: Floats) -> list[Segment]:
    """Each starts exactly where the last ends. A level or upright line is exactly so."""
    radius = profile[:, 0].max()
    noise = _NOISE * np.array([radius, max(radius, np.ptp(profile[:, 1]) / 2)])
    profile = _without_specks(profile, noise)
    runs = _runs(profile, noise)
    if chains.is_loop(profile) and (last := 3 * runs[-1][0]):  # its seam may have split a run
        profile = np.vstack([profile[last:-1], profile[: last + 1]])
        runs = _runs(profile, noise)
    profile = _leveled(profile, [run[:2] for run in runs if run[2] is Line], noise)

    segments: list[Segment] = []
    for first, last, kind in runs:
        cubics = _complex_cubics(profile[3 * first : 3 * last + 1])
        if kind is Line:
            segments.append(Line(complex(cubics[0, 0]), complex(cubics[-1, 3])))
        elif kind is Arc and (arc := _fit_arc(cubics)[0]) and _has_surface(arc):
            segments.append(arc)
        else:
            segments += (Cubic(a, d, (b, c)) for a, b, c, d in cubics.tolist())
    return segments


def _without_specks(profile: Floats, noise: Floats) -> Floats:
    """Without cubics of no length."""
    cubics = chains.cubics_of(profile)
    kept = cubics[(np.ptp(cubics, axis=1) > noise).any(axis=1)]
    return np.vstack([profile[:1], kept[:, 1:].reshape(-1, 2)[:-1], profile[-1:]])


def _runs(profile: Floats, noise: Floats) -> list[tuple[int, int, type[Segment]]]:
    """From which knot to which each segment goes. Each is as long as it can be."""
    in_noise, cubics = profile / noise, _complex_cubics(profile)
    is_straight = [
        _off_chord(cubic) <= 1 + _STRAIGHT * np.linalg.norm(cubic[3] - cubic[0])
        for cubic in chains.cubics_of(in_noise)
    ]
    runs: list[tuple[int, int, type[Segment]]] = []
    first = 0
    while first < len(cubics):
        end, kind = first + 1, Cubic
        for last in range(first + 1, len(cubics) + 1):
            if is_straight[last - 1] != is_straight[first]:
                break
            if is_straight[first]:
                if _off_chord(in_noise[3 * first : 3 * last + 1 : 3]) > 1:
                    break
                end, kind = last, Line
                continue
            arc, miss, turn = _fit_arc(cubics[first:last])
            if arc is None or miss > _NO_ARC * arc.radius:
                break
            if miss <= noise.max() + _ARC_ERROR * arc.radius * min(1, turn / _LONG_ARC) ** 3:
                end, kind = last, Arc
        runs.append((first, end, kind))
        first = end
    return runs


def _off_chord(points: Floats) -> float:
    offsets = np.column_stack([points - points[0], np.zeros(len(points))]).T
    return float(distance_to_edge(offsets, offsets[:, -1:]).max())


def _leveled(profile: Floats, lines: list[tuple[int, int]], noise: Floats) -> Floats:
    """With the ends of each line at one radius, or one height, if only noise parts them."""
    result, is_loop = profile.copy(), chains.is_loop(profile)
    for first, last in lines:
        ends = [3 * first, 3 * last % (len(profile) - is_loop)]
        a, b = result[ends]
        result[ends] = np.where(np.abs(a - b) <= noise, (a + b) / 2, (a, b))
    if is_loop:
        result[-1] = result[0]
    return result


def _complex_cubics(chain: Floats) -> Floats:
    return chains.cubics_of(chain[:, 0] + 1j * chain[:, 1])


def _fit_arc(cubics: Floats) -> tuple[Arc | None, float, float]:
    """The arc between their ends that turns as far as they do; how far they stray; that angle."""
    start, end = complex(cubics[0, 0]), complex(cubics[-1, 3])
    turns = np.angle((cubics[:, 3] - cubics[:, 2]) * (cubics[:, 1] - cubics[:, 0]).conj())
    if not (turns.min() > _LEAST_TURN or turns.max() < -_LEAST_TURN):
        return None, np.inf, 0
    # A whole circle has no chord to find its center from.
    to, turn = (complex(cubics[0, 3]), turns[0]) if start == end else (end, turns.sum())
    center = (start + to) / 2 + 0.5j * (to - start) / tan(turn / 2)
    if abs(center.real) <= _OFF_CENTER * abs(start - center) and start.imag != end.imag:
        # A sphere: its center is the point of the axis that is as far from both ends.
        center = 1j * (end.imag + start.imag) / 2
        center += 0.5j * (end.real**2 - start.real**2) / (end.imag - start.imag)
    arc = Arc(start, end, center, bool(turn < 0))
    miss = np.abs(np.abs(cubics @ _PROBES.T - center) - arc.radius).max()
    return arc, float(miss), float(abs(turns.sum()))


def _has_surface(arc: Arc) -> bool:
    """Whether it sweeps a sphere, or a part of a torus that CAD programs take without fuss."""
    return arc.center.real == 0 or min(arc.center.real, arc.start.real, arc.end.real) > 0
