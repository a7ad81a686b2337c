"""Reading SVG path data (SVG 1.1, section 8.3) as chains of cubics.

Lines and quadratics are cubics exactly. An elliptical arc is not: cubics stand in for it, so that
other outlines can be kept clear of it, and it is written back as the arc that it was.
"""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..reduction import LARGEST

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# What each command takes: n for a number, f for a flag, which needs no separator after it.
_TAKES = {"M": "nn", "L": "nn", "H": "n", "V": "n", "C": "nnnnnn", "S": "nnnn", "Q": "nnnn"}
_TAKES |= {"T": "nn", "A": "nnnffnn", "Z": ""}
_ARGUMENTS = {
    command: re.compile(
        "".join(rf"[\s,]*+((?>{NUMBER}))" if kind == "n" else r"[\s,]*+([01])" for kind in kinds)
    )
    for command, kinds in _TAKES.items()
}
_COMMAND = re.compile(rf"[\s,]*+([{''.join(_TAKES)}])", re.IGNORECASE | re.ASCII)
# Relative coordinates add up rounding errors: an end this near the start, for its size, is on it.
CLOSING_ERROR = 1e-12
ARC_PARTS = 4  # cubics for an arc: within 0.03 % of its radius


@dataclass(frozen=True)
class Subpath:
    start: complex
    cubics: Floats  # (segments, 4, 2), the line that closes it included
    closed: bool = False
    # By the first of its cubics, each arc's radii, rotation and flags, as written.
    arcs: dict[int, tuple[str, ...]] = field(default_factory=dict)

    def reversed(self) -> "Subpath":
        arcs = {
            len(self.cubics) - ARC_PARTS - index: (*words[:4], str(1 - int(words[4])))
            for index, words in self.arcs.items()
        }
        return Subpath(complex(*self.cubics[-1, 3]), self.cubics[::-1, ::-1], self.closed, arcs)


def as_chain(cubics: Floats) -> Floats:
    """(segments, 4, dimension) as (3 × segments + 1, dimension), with each joint once."""
    return np.concatenate([cubics[0, :1], cubics[:, 1:].reshape(-1, cubics.shape[2])])


def parse_path(data: str) -> list[Subpath]:
    subpaths: list[Subpath] = []
    chain: list[tuple[complex, ...]] = []
    arcs: dict[int, tuple[str, ...]] = {}
    start = here = control = 0j
    previous = ""

    def end_subpath(closed: bool) -> None:
        cubics = np.array(chain, dtype=complex).view(float).reshape(-1, 4, 2)
        subpaths.append(Subpath(start, cubics, closed, dict(arcs)))
        chain.clear()
        arcs.clear()

    for letter, words in _commands(data):
        command, origin = letter.upper(), here if letter.islower() else 0j
        if not previous and command != "M":
            raise CurvesmithError("the path does not begin with a move")
        numbers = [float(word) for word in words]
        if numbers and max(map(abs, numbers)) > LARGEST:
            raise CurvesmithError("its coordinates are out of range")
        if command == "H":
            points = [complex(origin.real + numbers[0], here.imag)]
        elif command == "V":
            points = [complex(here.real, origin.imag + numbers[0])]
        else:
            pairs = numbers[-2:] if command == "A" else numbers
            points = [origin + complex(x, y) for x, y in zip(pairs[::2], pairs[1::2], strict=True)]
        if command in "ST":  # the first handle mirrors the last one of a curve of the same degree
            mirrors = previous in ("CS" if command == "S" else "QT")
            points.insert(0, 2 * here - control if mirrors else here)
        end = points[-1] if points else start

        if command == "M":
            if previous not in ("", "Z"):
                end_subpath(False)
            start = end
        elif command == "A":
            arcs[len(chain)] = words[:5]
            chain += _arc(here, end, *numbers[:5])
        elif command == "Z":
            if abs(end - here) > CLOSING_ERROR * max(abs(end), 1):
                chain.append(_cubic(here, [end]))
            end_subpath(True)
        else:
            chain.append(_cubic(here, points))
        here, control, previous = end, points[-2] if len(points) > 1 else end, command
    if previous not in ("", "Z"):
        end_subpath(False)
    return subpaths


def _commands(data: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each command's letter and arguments, with the letters that may be left out put back."""
    position, letter, data = 0, "", data.rstrip(", \t\r\n")
    while position < len(data):
        if match := _COMMAND.match(data, position):
            letter, position = match[1], match.end()
        else:
            letter = {"M": "L", "m": "l", "Z": "", "z": ""}.get(letter, letter)
        arguments = letter and _ARGUMENTS[letter.upper()].match(data, position)
        if not arguments:
            raise CurvesmithError(f"the path data breaks off at character {position + 1}")
        position = arguments.end()
        yield letter, arguments.groups()


def _cubic(start: complex, points: list[complex]) -> tuple[complex, ...]:
    """The line, quadratic or cubic through these control points, as a cubic."""
    end = points[-1]
    if len(points) == 1:
        return start, (2 * start + end) / 3, (start + 2 * end) / 3, end
    if len(points) == 2:
        return start, (start + 2 * points[0]) / 3, (end + 2 * points[0]) / 3, end
    return start, *points


def _arc(
    start: complex, end: complex, rx: float, ry: float, degrees: float, large: float, sweep: float
) -> list[tuple[complex, ...]]:
    """Worked out where the ellipse is the unit circle, and the chord's middle the origin."""
    turn, rx, ry = cmath.rect(1, math.radians(degrees)), abs(rx), abs(ry)
    half = (end - start) / 2 / turn
    if min(rx, ry, abs(half)) < 1 / LARGEST:
        knots = [start + (end - start) * i / ARC_PARTS for i in range(ARC_PARTS + 1)]
        return [_cubic(a, [b]) for a, b in pairwise(knots)]
    half = complex(half.real / rx, half.imag / ry)
    growth = max(abs(half), 1)  # radii that are too short to reach are scaled up
    half, sense = half / growth, 1 if sweep else -1
    angle = math.asin(min(abs(half), 1))
    angle = math.pi - angle if large else angle
    center = 1j * sense * half / abs(half) * math.cos(angle)
    step = 2 * sense * angle / ARC_PARTS
    handle = 4j / 3 * math.tan(step / 4)

    def placed(ray: complex) -> complex:
        point = (center + ray) * growth
        return (start + end) / 2 + turn * complex(rx * point.real, ry * point.imag)

    rays = [(-half - center) * cmath.rect(1, step * i) for i in range(ARC_PARTS + 1)]
    knots = [start, *map(placed, rays[1:-1]), end]
    return [
        (knots[i], placed(rays[i] * (1 + handle)), placed(rays[i + 1] * (1 - handle)), knots[i + 1])
        for i in range(ARC_PARTS)
    ]
