"""SVG path data (SVG 1.1, section 8.3) as chains of cubics, and back.

Lines and quadratics are cubics exactly. Elliptical arcs are not, so they are carried along as
they are, and only the stretches between them are offered for change.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError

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
# In steps of the last decimal: under one for rounding x and y, and one for writing a line.
ROUNDING_STEPS = 2


@dataclass(frozen=True)
class Arc:
    shape: str  # the radii, rotation and flags, as written
    end: complex


@dataclass
class Subpath:
    """Its pieces are arcs and chains of cubics, a chain being shaped (segments, 4, 2)."""

    start: complex
    pieces: list[Floats | Arc] = field(default_factory=list)
    closed: bool = False


def as_chain(cubics: Floats) -> Floats:
    """(segments, 4, dimension) as (3 × segments + 1, dimension), with each joint once."""
    return np.concatenate([cubics[0, :1], *cubics[:, 1:]])


def as_cubics(chain: Floats) -> Floats:
    return chain[np.arange(0, len(chain) - 1, 3)[:, None] + np.arange(4)]


def parse_path(data: str) -> list[Subpath]:
    subpaths: list[Subpath] = []
    chain: list[tuple[complex, ...]] = []
    here = control = 0j
    previous = ""

    def end_chain() -> None:
        if chain:
            subpaths[-1].pieces.append(np.array(chain).view(float).reshape(-1, 4, 2))
            chain.clear()

    for letter, words in _commands(data):
        command, origin = letter.upper(), here if letter.islower() else 0j
        if not previous and command != "M":
            raise CurvesmithError("the path does not begin with a move")
        if previous == "Z" and command != "M":
            subpaths.append(Subpath(here))
        numbers = [float(word) for word in words]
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
        end = points[-1] if points else subpaths[-1].start

        if command == "M":
            end_chain()
            subpaths.append(Subpath(end))
        elif command == "A":
            end_chain()
            subpaths[-1].pieces.append(Arc(" ".join(words[:5]), end))
        elif command == "Z":
            if abs(end - here) > CLOSING_ERROR * max(abs(end), 1):
                chain.append(_cubic(here, [end]))
            end_chain()
            subpaths[-1].closed = True
        else:
            chain.append(_cubic(here, points))
        here, control, previous = end, points[-2] if len(points) > 1 else end, command
    end_chain()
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


def format_path(subpaths: Iterable[Subpath], decimals: int) -> str:
    """Absolute path data, within `ROUNDING_STEPS` × 10^−decimals of the subpaths."""

    def written(*numbers: float) -> str:
        texts = (f"{number:z.{decimals}f}" for number in numbers)
        return " ".join(text.rstrip("0").rstrip(".") if decimals else text for text in texts)

    words = []
    for subpath in subpaths:
        words.append("M" + written(subpath.start.real, subpath.start.imag))
        for piece in subpath.pieces:
            if isinstance(piece, Arc):
                words.append(f"A{piece.shape} {written(piece.end.real, piece.end.imag)}")
                continue
            straight = _is_straight(piece, 10.0**-decimals)
            for cubic, is_line in zip(piece.reshape(-1, 8).tolist(), straight, strict=True):
                words.append("L" + written(*cubic[6:]) if is_line else "C" + written(*cubic[2:]))
        if subpath.closed:
            if words[-1].startswith("L"):  # closing draws it
                words.pop()
            words.append("Z")
    return " ".join(words)


def _is_straight(cubics: Floats, distance: float) -> Floats:
    """Whether both handles lie within `distance` of the chord."""
    chord, handles = cubics[:, 3:] - cubics[:, :1], cubics[:, 1:3] - cubics[:, :1]
    squared = np.maximum((chord * chord).sum(-1), np.finfo(float).tiny)
    along = np.clip((handles * chord).sum(-1) / squared, 0, 1)
    return (np.linalg.norm(handles - along[..., None] * chord, axis=-1) <= distance).all(-1)
