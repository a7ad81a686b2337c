"""Patch files: .bpt in and out, and Newell's indexed form in.

.bpt     a patch count; for each patch a line with its degrees u and v, and (u + 1)(v + 1) points
Newell   a patch count; for each patch 16 point numbers counted from 1; a point count; the points

The form is told from the content. Numbers are separated by spaces, tabs, commas or semicolons.
Blank lines, comments after #, and titles above the first number are skipped.
"""

import os
import re
from collections.abc import Sequence
from math import inf
from numbers import Real
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...files import MESH_FORMATS, whole_file
from ...text import MEGABYTE, read_text
from ..surface.patches import elevate
from ..surface.surface import MAX_COORDINATE, MAX_DEGREE, MAX_PATCHES, Surface
from . import step

MAX_FILE_BYTES = 20 * MEGABYTE
# Ten thousand bicubic patches have 160,000.
MAX_POINTS = 250_000

# Other programs would take a file with one of these endings for a broken mesh.
_MESH_ENDINGS = (*MESH_FORMATS, "3mf", "amf", "abc", "dae", "off", "wrl", "x3d")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_PLAIN_PUNCTUATION = str.maketrans({"−": "-", '"': " "})


def read_patches(path: str | os.PathLike[str]) -> Surface:
    """The surface in a .bpt file or a file in Newell's indexed form."""
    text = read_text(path, MAX_FILE_BYTES)
    try:
        return parse_patches(text)
    except CurvesmithError as error:
        raise CurvesmithError(f"{Path(path).name}: {error}") from None


def write_patches(path: str | os.PathLike[str], surface: Surface, *, meters: float = 1.0) -> None:
    """Write a STEP file if the path ends in .step or .stp, and else a .bpt file.

    It appears whole or not at all. STEP records real sizes, for which a unit is `meters` long.
    """
    write_parts(path, [(Path(path).stem, surface)], meters=meters)


def write_parts(
    path: str | os.PathLike[str], parts: Sequence[tuple[str, Surface]], *, meters: float = 1.0
) -> None:
    """As `write_patches`, for named surfaces. A .bpt file has all their patches, and no names."""
    path = Path(path)
    ending = path.suffix[1:].lower()
    if not (isinstance(meters, Real) and 0 < float(meters) < inf):
        raise CurvesmithError(f"meters must be a finite number above 0, not {meters!r}")
    if ending in _MESH_ENDINGS:
        raise CurvesmithError(
            f"Cannot write {path}: {path.suffix} is for meshes, and patches go in .bpt or .step"
        )
    if not os.path.lexists(path.parent):  # `whole_file` would make a mistyped one
        raise CurvesmithError(f"Cannot write {path}: there is no such folder")
    if ending in step.EXTENSIONS:
        text = step.format_parts(parts, path.stem, float(meters))
    else:
        text = format_patches(*(surface for _, surface in parts))
    with whole_file(path) as partial:
        partial.write_text(text, encoding="ascii", newline="\n")


def format_patches(*surfaces: Surface) -> str:
    """The text of a .bpt file, with every digit that reading it back needs."""
    # Adding zero turns −0.0 into 0.0.
    patches = [patch for surface in surfaces for patch in surface.patches + 0.0]
    if len(patches) > MAX_PATCHES:
        raise CurvesmithError(
            f"A .bpt file has up to {MAX_PATCHES:,} patches, not {len(patches):,}"
        )
    lines = [str(len(patches))]
    for patch in patches:
        lines.append(f"{patch.shape[0] - 1} {patch.shape[1] - 1}")
        lines += (f"{x!r} {y!r} {z!r}" for x, y, z in patch.reshape(-1, 3).tolist())
    return "\n".join(lines) + "\n"


def parse_patches(text: str) -> Surface:
    lines = _Lines(text)
    (count,) = lines.whole_numbers(1, "the number of patches", MAX_PATCHES)
    patches = _read_indexed(lines, count) if lines.next_length() > 4 else _read_bpt(lines, count)
    lines.expect_end()
    return Surface(patches)


class _Lines:
    """The lines that hold something, taken one by one. An error names the line it is about."""

    def __init__(self, text: str) -> None:
        lines = enumerate(text.translate(_PLAIN_PUNCTUATION).split("\n"), start=1)
        self._rows = ((number, words) for number, line in lines if (words := _words(line)))
        self._next = next((row for row in self._rows if not _is_title(row[1])), None)
        self.number = 0
        if self._next is None:
            raise CurvesmithError("there are no patches in it")

    def error(self, message: str) -> CurvesmithError:
        return CurvesmithError(f"line {self.number}: {message}")

    def next_length(self) -> int:
        return len(self._next[1]) if self._next else 0

    def numbers(self, count: int, what: str) -> list[float]:
        if self._next is None:
            raise self.error(f"the file ends here, but {what} should follow")
        (self.number, words), self._next = self._next, next(self._rows, None)
        if len(words) != count or not all(map(_NUMBER.fullmatch, words)):
            raise self.error(f"expected {what}, found {' '.join(words)[:60]!r}")
        return [float(word) for word in words]

    def whole_numbers(self, count: int, what: str, highest: int) -> list[int]:
        numbers = self.numbers(count, what)
        for number in numbers:
            if not (1 <= number <= highest and number.is_integer()):
                raise self.error(f"expected {what} from 1 to {highest:,}, found {number:g}")
        return [int(number) for number in numbers]

    def points(self, count: int) -> Floats:
        points = []
        for _ in range(count):
            points.append(self.numbers(3, "a point's x y z"))
            if max(map(abs, points[-1])) > MAX_COORDINATE:
                raise self.error(f"coordinates must be within ±{MAX_COORDINATE:g}")
        return np.array(points)

    def expect_end(self) -> None:
        if self._next is not None:
            self.number = self._next[0]
            raise self.error("the file goes on past the count that it gave")


def _words(line: str) -> list[str]:
    line = line.partition("#")[0]
    if ";" in line:  # where semicolons separate, a comma is the decimal mark
        return line.replace(",", ".").replace(";", " ").split()
    words = line.split()
    if len(words) == 3 and all(re.fullmatch(r"[^,.]+(,[^,.]+)?", word) for word in words):
        return [word.replace(",", ".") for word in words]  # as in "1,4 0 2,4"
    return line.replace(",", " ").split()


def _is_title(words: list[str]) -> bool:
    return not _NUMBER.fullmatch(words[0])


def _read_bpt(lines: _Lines, count: int) -> list[Floats]:
    patches, degrees = [], set()
    for _ in range(count):
        u, v = lines.whole_numbers(2, "a patch's two degrees", MAX_DEGREE)
        degrees.add((u, v))
        highest = max(map(max, degrees))
        if count * ((u + 1) * (v + 1) if len(degrees) == 1 else (highest + 1) ** 2) > MAX_POINTS:
            raise lines.error(f"the patches would have over {MAX_POINTS:,} control points")
        patches.append(lines.points((u + 1) * (v + 1)).reshape(u + 1, v + 1, 3))
    if len(degrees) == 1:
        return patches
    return [elevate(patch, max(map(max, degrees))) for patch in patches]


def _read_indexed(lines: _Lines, count: int) -> Floats:
    rows = {}
    for _ in range(count):
        row = lines.whole_numbers(16, "a patch's 16 point numbers", MAX_POINTS)
        rows[lines.number] = row
    (point_count,) = lines.whole_numbers(1, "the number of points", MAX_POINTS)
    for number, row in rows.items():
        if max(row) > point_count:
            raise CurvesmithError(f"line {number}: there is no point {max(row)} in {point_count}")
    return lines.points(point_count)[np.reshape(list(rows.values()), (-1, 4, 4)) - 1]
