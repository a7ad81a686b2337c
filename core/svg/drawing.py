"""A new SVG file of outlines seen from above, at their real size in millimeters."""

import math
from dataclasses import dataclass
from xml.sax.saxutils import quoteattr

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from .paths import Subpath
from .writing import format_path

TO_PAGE = np.array([1000.0, -1000.0])  # meters with y up, to millimeters with y down
DIGITS = 7  # of the page's size: what a float32 holds
STROKE_WIDTH = 0.002  # of the page's size: a line that shows at any scale


@dataclass(frozen=True)
class Figure:
    """Chains of cubics (segments, 4, 2 or 3) in meters, each with whether it is closed."""

    name: str
    chains: list[tuple[Floats, bool]]
    fill: str | None = None  # with none, it is drawn as a line


def draw(figures: list[Figure]) -> str:
    chains = [chain[..., :2] * TO_PAGE for figure in figures for chain, _ in figure.chains]
    if not chains:
        raise CurvesmithError("there is no Bézier or poly curve to draw")
    points = np.concatenate(chains).reshape(-1, 2)
    if not np.isfinite(points).all():
        raise CurvesmithError("a curve has coordinates that are not finite")
    size = float(np.ptp(points, axis=0).max()) or 1.0
    stroke, decimals = STROKE_WIDTH * size, max(0, DIGITS - math.floor(math.log10(size)))
    corner, page = points.min(axis=0) - stroke, np.ptp(points, axis=0) + 2 * stroke
    left, top, width, height = (f"{value:.{decimals}f}" for value in (*corner, *page))

    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="{left} {top} {width} {height}">',
    ]
    for figure in figures:
        on_page = [(chain[..., :2] * TO_PAGE, closed) for chain, closed in figure.chains]
        subpaths = [Subpath(complex(*chain[0, 0]), chain, closed) for chain, closed in on_page]
        paint = f'fill="none" stroke="black" stroke-width="{stroke:.3g}"'
        if figure.fill:
            paint = f'fill="{figure.fill}" fill-rule="evenodd"'
        name = quoteattr("".join(filter(str.isprintable, figure.name)))
        lines.append(f'  <path id={name} {paint} d="{format_path(subpaths, decimals)}"/>')
    return "\n".join([*lines, "</svg>", ""])
