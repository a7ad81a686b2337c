"""Numbers, lengths and lists of points, read from text.

A point or a comma may mark decimals. Only a number such as 1,234 can be read in two ways; it is
accepted when its mark is the one that the rest of its file uses, and refused otherwise.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from .errors import CurvesmithError
from .names import NARROW, choose, quoted

# Decimals, so that 57 mm and 5.7 cm are the very same float.
METRES = {
    "um": Decimal("0.000001"),
    "mm": Decimal("0.001"),
    "cm": Decimal("0.01"),
    "m": Decimal(1),
    "km": Decimal(1000),
    "in": Decimal("0.0254"),
    "ft": Decimal("0.3048"),
    "pt": Decimal("0.0254") / 72,
    "px": Decimal("0.0254") / 96,  # the pixel of CSS and SVG
}
_METRIC_PREFIXES = {"um": "micro", "mm": "milli", "cm": "centi", "m": "", "km": "kilo"}
UNIT_NAMES = {
    **{unit: unit for unit in METRES},
    **{
        prefix + word: unit
        for unit, prefix in _METRIC_PREFIXES.items()
        for word in ("metre", "metres", "meter", "meters")
    },
    **dict.fromkeys(("μm", "micron", "microns"), "um"),
    "мм": "mm",
    "см": "cm",
    "м": "m",
    **dict.fromkeys(("inch", "inches", '"', "″", "”"), "in"),
    **dict.fromkeys(("foot", "feet", "'", "′", "’"), "ft"),
}

_QUANTITY = re.compile(r"([-+]?)([\d.,]*\d[.,]?)(e[-+]?\d{1,4})?\s*([^\d\s.,]*)\.?", re.I | re.A)
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?!\1)(?:[.,]\d*)?")
# Thousands set off as in France, 1 234, and in Switzerland, 1'234.
_SPACED = re.compile(r"^[-+]?[1-9]\d{0,2}([ '’]\d{3})+(?!\d)")
_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009", "--   ") | NARROW
MAX_LENGTH = 100  # characters in one quantity; a float needs 25


def unit_named(text: str) -> str:
    return UNIT_NAMES[choose(text, UNIT_NAMES, "unit")]


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that these texts use in numbers that have only one reading."""
    marks = set()
    for text in texts:
        match = _match(text)
        if match and not _TWO_READINGS.fullmatch(match[2]):
            marks.update(re.findall("[.,]", _ungrouped(match[2])))
    return marks


def is_quantity(text: str) -> bool:
    return bool(_match(text))


def _match(text: str) -> re.Match[str] | None:
    if len(text) >= MAX_LENGTH:
        return None
    text = text.translate(_TYPOGRAPHY).strip()
    return _QUANTITY.fullmatch(_SPACED.sub(lambda digits: re.sub("[ '’]", "", digits[0]), text))


def _ungrouped(digits: str) -> str:
    """The digits without marks between thousands, where a second mark shows what they are."""
    grouped = len(re.findall("[.,]", digits)) > 1 and _GROUPED.fullmatch(digits)
    return digits.replace(grouped[1], "") if grouped else digits


@dataclass(frozen=True)
class Notation:
    """How one source writes quantities: the unit of a bare length (or %), and its decimal mark."""

    unit: str = "m"
    decimal_mark: str = "."

    def split(self, text: str) -> tuple[Decimal, str]:
        """A quantity's number, and whatever unit follows it."""
        match = _match(text)
        if not match:
            raise CurvesmithError(f"{quoted(text)} is not a number")
        sign, digits, exponent, unit = match.groups("")
        if _TWO_READINGS.fullmatch(digits) and self.decimal_mark not in digits and not exponent:
            whole, rest = re.split("[.,]", digits)
            raise CurvesmithError(
                f"{quoted(text)} is ambiguous; "
                f"write {whole}{rest} or {whole}{self.decimal_mark}{rest}"
            )
        digits = _ungrouped(digits).replace(",", ".")
        if digits.count(".") > 1:
            raise CurvesmithError(f"{quoted(text)} is not a number")
        number = Decimal(sign + digits + exponent)
        if not math.isfinite(number):
            raise CurvesmithError(f"{quoted(text)} is too large")
        return number, unit

    def number(self, text: str) -> float:
        """A plain number or a percentage."""
        number, unit = self.split(text)
        if unit not in ("", "%"):
            raise CurvesmithError(f"{quoted(text)} should be a plain number, with no unit")
        return float(number / 100 if "%" in (unit, self.unit) else number)

    def integer(self, text: str) -> int:
        number = self.number(text)
        if not number.is_integer():
            raise CurvesmithError(f"{quoted(text)} is not a whole number")
        return int(number)

    def length(self, text: str) -> float:
        """In meters."""
        number, unit = self.split(text)
        return float(number * METRES[unit_named(unit or self.unit)])

    def numbers(self, text: str) -> tuple[float, ...]:
        """A list such as '1 2 1', '1,2,1' or '1; 0,5; 1'."""
        return tuple(self.number(item) for item in split_list(text.strip("()[]")))

    def points(self, text: str) -> tuple[tuple[float, ...], ...]:
        """Points in meters, from '0,0 1,2', '0 0 0; 1cm 2cm 0' or '(0, 0), (1, 2)'."""
        text = re.sub(r"[(\[]", "", re.sub(r"[)\]]\s*,?|\n", ";", text))
        points = []
        for point in text.split(";") if ";" in text else _words(re.sub(r",\s+", ",", text)):
            coordinates = [self.length(item) for item in split_list(point)]
            if len(coordinates) not in (0, 2, 3):
                raise CurvesmithError(
                    f"the point {quoted(point.strip())} needs 2 or 3 coordinates, "
                    'as in "0,0 1,2 3,0" or "0 0 0; 1 2 0"'
                )
            if coordinates:
                points.append((*coordinates, 0.0)[:3])
        return tuple(points)


def _words(text: str) -> list[str]:
    """Split at spaces, except those between a number and its unit."""
    return re.sub(r"(?<=\d)\s+(?=[^\W\d])", "", text).split()


def split_list(text: str) -> list[str]:
    """Split at semicolons, else at spaces, else at commas, which may otherwise mark decimals."""
    items = text.split(";") if ";" in text else [word.rstrip(",") for word in _words(text)]
    items = items[0].split(",") if len(items) == 1 else items
    return [item.strip() for item in items if item.strip()]


def format_size(sides: Iterable[float], unit: str) -> str:
    """From meters, as in '44 × 44 × 57 mm'."""
    return " × ".join(f"{side / float(METRES[unit]):.4g}" for side in sides) + f" {unit}"


def format_length(metres: float, unit: str) -> str:
    return format_size([metres], unit)
