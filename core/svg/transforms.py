"""SVG's lengths, transforms and viewports, as 3 × 3 matrices."""

import math
import re

import numpy as np

from ..arrays import Floats
from ..quantities import METRES
from .paths import NUMBER

PIXELS = {unit: float(length / METRES["px"]) for unit, length in METRES.items()}
PIXELS |= {"": 1.0, "pc": 16.0, "em": 16.0, "ex": 8.0}  # the last two at CSS's default font size

Size = tuple[float, float]


def numbers(text: str) -> list[float]:
    return [float(word) for word in re.findall(NUMBER, text)]


def pixels(length: str, whole: float) -> float:
    """A length in pixels, where 100 % is `whole`, as is anything that cannot be read."""
    match = re.fullmatch(rf"\s*({NUMBER})\s*(\S*)\s*", length.lower())
    unit = match and (PIXELS | {"%": whole / 100}).get(match[2])
    return float(match[1]) * unit if match and unit is not None else whole


def affine(a: float, b: float, c: float, d: float, e: float = 0, f: float = 0) -> Floats:
    return np.array([[a, c, e], [b, d, f], [0, 0, 1]], dtype=float)


def offset(attributes: dict[str, str], viewport: Size) -> Floats:
    """The move by an element's x and y."""
    x, y = (pixels(attributes.get(k, "0"), size) for k, size in zip("xy", viewport, strict=True))
    return affine(1, 0, 0, 1, x, y)


def fit(attributes: dict[str, str], outer: Size, is_root: bool) -> tuple[Floats, Size]:
    """The matrix that fits an element's viewBox to its size, and the viewport inside it."""
    width, height = attributes.get("width", ""), attributes.get("height", "")
    box = numbers(attributes.get("viewBox", ""))
    if len(box) != 4 or min(box[2:]) <= 0:
        return np.eye(3), (pixels(width, outer[0]), pixels(height, outer[1]))
    whole = (0, 0) if is_root else outer  # the page around the root is unknown
    zooms = np.array([pixels(width, whole[0]), pixels(height, whole[1])]) / box[2:]
    zooms = np.where(zooms > 0, zooms, zooms.max() if zooms.max() > 0 else 1.0)
    aspect = attributes.get("preserveAspectRatio", "")
    zoom = zooms if "none" in aspect else np.full(2, (max if "slice" in aspect else min)(zooms))
    align = [0 if f"{k}Min" in aspect else 1 if f"{k}Max" in aspect else 0.5 for k in "xY"]
    shift = (zooms - zoom) * box[2:] * align - zoom * box[:2]
    return affine(zoom[0], 0, 0, zoom[1], *shift), (box[2], box[3])


def transform(text: str) -> Floats:
    matrix = np.eye(3)
    for name, arguments in re.findall(r"(\w+)\s*\(([^)]*)\)", text):
        values = numbers(arguments)
        if not values or not all(map(math.isfinite, values)):
            continue
        first, x, y = (*values, 0, 0)[:3]
        angle = math.radians(first)
        cos, sin, tan = math.cos(angle), math.sin(angle), math.tan(angle)
        entries = {
            "matrix": (*values, 0, 0, 1)[:6],
            "translate": (1, 0, 0, 1, first, x),
            "scale": (first, 0, 0, values[-1]),
            "rotate": (cos, sin, -sin, cos, x - cos * x + sin * y, y - sin * x - cos * y),
            "skewX": (1, 0, tan, 1),
            "skewY": (1, tan, 0, 1),
        }
        matrix = matrix @ affine(*entries.get(name, (1, 0, 0, 1)))
    return matrix


def stretches(matrix: Floats) -> tuple[float, float]:
    """The least and the most by which it scales a length."""
    (a, c), (b, d) = matrix[:2, :2].tolist()
    turning, mirroring = math.hypot(a + d, b - c), math.hypot(a - d, b + c)
    return abs(turning - mirroring) / 2, (turning + mirroring) / 2
