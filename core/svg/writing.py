"""Writing path data compactly: each segment by its shortest command, each number in few digits."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..geometry.cubics import bulge
from .paths import ARC_PARTS, Subpath

# A float64 that has been through a few transforms is still right to this many digits.
EXACT_DIGITS = 12
_NEEDLESS_SPACE = re.compile(r"(?<=[A-Za-z]) | (?=[A-Za-z-])|(\.\d+) (?=\.)")


def format_path(subpaths: list[Subpath], decimals: int | None = None) -> str:
    """Path data within two steps of the last decimal; by default, as exact as the numbers are."""
    if decimals is None:
        largest = max(abs(s.cubics).max(initial=max(abs(s.start), 1e-9)) for s in subpaths)
        decimals = max(0, EXACT_DIGITS - math.ceil(math.log10(largest)))
    words, previous = [], ""
    for letter, numbers in (command for s in subpaths for command in _commands(s, decimals)):
        words += [numbers] if letter == previous and letter not in "Mz" else [letter, numbers]
        previous = letter
    return _tight(" ".join(filter(None, words)))


def _tight(text: str) -> str:
    return _NEEDLESS_SPACE.sub(r"\1", text)


def _commands(subpath: Subpath, decimals: int) -> Iterator[tuple[str, str]]:
    """Coordinates are whole steps here, so that relative ones add up exactly."""

    def written(steps: Iterable[int]) -> str:
        return " ".join(_number(step, decimals) for step in steps)

    cubics = subpath.cubics * 10.0**decimals
    is_line = (bulge(np.moveaxis(cubics, 0, -1)) <= 1).tolist()
    controls = (3 * cubics[:, 1:3] - cubics[:, ::3]) / 2  # a quadratic's, seen from each end
    is_quadratic: Any = (abs(controls[:, 0] - controls[:, 1]) <= 0.5).all(axis=1)
    rows = np.rint(np.c_[cubics.reshape(-1, 8), controls.mean(axis=1)]).astype(np.int64).tolist()

    x, y = (round(value * 10.0**decimals) for value in (subpath.start.real, subpath.start.imag))
    yield "M", written((x, y))
    index, last, mirrored = 0, "", None
    while index < len(rows):
        row, shape = rows[index], ""
        if index in subpath.arcs:
            letter, shape = "A", " ".join(subpath.arcs[index]) + " "
            index += ARC_PARTS - 1
            points = rows[index][6:8]
        elif is_line[index]:
            letter, points = "L", row[6:8]
            if subpath.closed and index == len(rows) - 1 and points != [x, y]:
                break  # closing draws it
        elif is_quadratic[index]:
            letter, points = "Q", row[8:] + row[6:8]
        else:
            letter, points = ("S", row[4:8]) if row[2:4] == mirrored else ("C", row[2:8])

        absolute, relative = points, [p - (x, y)[i % 2] for i, p in enumerate(points)]
        if letter == "L" and 0 in relative:
            axis = int(relative[1] != 0)
            letter, absolute, relative = "HV"[axis], [points[axis]], [relative[axis]]
        choices = (letter.lower(), shape + written(relative)), (letter, shape + written(absolute))
        last, numbers = min(choices, key=lambda c, last=last: len(_tight(c[1])) + (c[0] != last))
        yield last, numbers
        x, y = points[-2:]
        mirrored = [2 * x - row[4], 2 * y - row[5]] if letter in "CS" else None
        index += 1
    if subpath.closed:
        yield "z", ""


def _number(steps: int, decimals: int) -> str:
    """-250 steps of three decimals give '-.25'."""
    digits = str(abs(steps)).rjust(decimals, "0")
    point = len(digits) - decimals
    text = f"{digits[:point]}.{digits[point:]}".rstrip("0").rstrip(".") or "0"
    return "-" + text if steps < 0 else text
