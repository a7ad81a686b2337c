"""Sweeps: NAME=FIRST:LAST:COUNT or NAME=A,B,C. Several make a grid.

Whole numbers need no count: seed=1:36 is each of them.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ..errors import CurvesmithError
from ..export.models import WHOLE_NUMBERS
from ..names import choose, plain, quoted
from ..quantities import METRES, Notation, split_list, unit_named
from .tables import MAX_JOBS

DIGITS = 9  # more than a float32 coordinate holds, and still a readable file name


@dataclass(frozen=True)
class Sweep:
    name: str
    values: list[str]


def parse_sweep(text: str, names: Collection[str]) -> Sweep:
    name, _, values = text.partition("=")
    if plain(name) == "file" and re.search(r"[,;:\\]", values) and split_list(values):
        # Paths hold colons and spaces.
        return Sweep("file", [path.strip() for path in re.split("[,;]", values) if path.strip()])
    bounds = values.split(":")
    is_range = len(bounds) == 3 or (len(bounds) == 2 and plain(name) in WHOLE_NUMBERS)
    if not split_list(values) or (len(bounds) > 1 and not is_range):
        raise CurvesmithError(f"the sweep {quoted(text)} is not NAME=FIRST:LAST:COUNT or NAME=A,B")
    name = choose(name, names, "parameter")
    try:
        return Sweep(name, _steps(*bounds) if is_range else _listed(split_list(values)))
    except CurvesmithError as error:
        raise CurvesmithError(f"the sweep of {name}: {error}") from None


def _listed(values: list[str]) -> list[str]:
    """In 50,55,60mm the unit is for all. Among several units, a bare number is unclear."""
    try:
        units = [Notation().split(value)[1] for value in values]
    except CurvesmithError:  # they are names, or their jobs will say what is wrong
        return values
    shown = set(filter(None, units)) - {"%"}
    if len(shown) > 1 and "" in units:
        raise CurvesmithError(f"{values[units.index('')]} needs a unit, as the others differ")
    return [
        value + ("" if unit else "".join(shown)) for value, unit in zip(values, units, strict=True)
    ]


def _steps(first_text: str, last_text: str, count_text: str | None = None) -> list[str]:
    """Evenly spaced values, in the unit of the first; a unit on one end only is for both."""
    notation = Notation()
    (first, unit), (last, last_unit) = notation.split(first_text), notation.split(last_text)
    if unit and last_unit and unit != last_unit:
        last *= METRES[unit_named(last_unit)] / METRES[unit_named(unit)]
    count = int(abs(last - first)) + 1 if count_text is None else notation.integer(count_text)
    if not 1 <= count <= MAX_JOBS:
        raise CurvesmithError(f"the count must be from 1 to {MAX_JOBS:,}")
    step = (last - first) / max(count - 1, 1)
    return [f"{float(first + step * i):z.{DIGITS}g}{unit or last_unit}" for i in range(count)]
