"""Families of curves over q: both families on one cubic, Huang's conics, and a higher degree."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from curvesmith.core import QCurve

CUBIC = [(0, 0), (1, 2), (3, 2), (4, 0)]
CONIC = [(-1, 0), (0, 2), (1, 0)]
ZIGZAG = [(0, 0), (0.3, 2), (1.4, 2), (1.4, 0.2), (2.6, 0.2), (2.6, 2), (3.7, 2), (4, 0)]

# Title, points, weights, family, and the values of q.
FIGURES: list[tuple[str, Any, Any, Any, list[float]]] = [
    ("q-Bézier cubic", CUBIC, None, "Q_BEZIER", [1, 0.2, 0.6, 1.3]),
    ("Huang's conics, weights 1 2 1", CONIC, [1, 2, 1], "Q_BEZIER", [1, -0.5, -1, -1.5]),
    ("Lupaş cubic, with the q of Han et al.", CUBIC, None, "LUPAS", [1, 0.3, 5, 9]),
    ("Lupaş curve of degree 7", ZIGZAG, None, "LUPAS", [1, 2, 5, 30]),
]
COLORS = ["#222222", "#0072b2", "#009e73", "#d55e00"]  # told apart with any color vision
NET_COLOR = "#a8a8a8"
CELL = (500, 310)
MARGIN, CAPTION = 34, 34
FONT = Path(bpy.utils.resource_path("LOCAL"), "datafiles", "fonts", "Inter.woff2")
OVERSAMPLING = 3  # Pillow does not smooth its lines


def draw(folder: Path) -> None:
    picture = Image.new("RGB", (2 * CELL[0], 2 * CELL[1]))
    for index, figure in enumerate(FIGURES):
        picture.paste(_figure(*figure), (index % 2 * CELL[0], index // 2 * CELL[1]))
    picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(folder / "q-curves.png", optimize=True)


def _figure(title: str, points: Any, weights: Any, family: Any, values: list[float]) -> Image.Image:
    k, (width, height) = OVERSAMPLING, CELL
    image = Image.new("RGB", (k * width, k * height), "white")
    pen = ImageDraw.Draw(image)
    font = ImageFont.truetype(FONT, 15 * k)

    lines = [_samples(QCurve(points, q, weights, family)) for q in values]
    everything = np.vstack([points, *lines])
    centre = (everything.min(axis=0) + everything.max(axis=0)) / 2
    room = np.array([width - 2 * MARGIN, height - 2 * MARGIN - CAPTION])
    scale = (room / np.ptp(everything, axis=0)).min() * np.array([1, -1])

    def pixels(line: Any) -> list[tuple[float, float]]:
        return [(k * x, k * y) for x, y in (line - centre) * scale + np.array(CELL) / 2]

    pen.line(pixels(np.array(points)), NET_COLOR, k)
    for index, (q, line, color) in enumerate(zip(values, lines, COLORS, strict=True)):
        pen.line(pixels(line), color, 2 * k, joint="curve")
        place = k * (width / 2 + 90 * (index - 1.5)), k * (height - 26)
        pen.text(place, f"q = {q:g}".replace("-", "−"), color, font, "mm")
    for point in pixels(np.array(points)):
        pen.circle(point, 4 * k, "white", "#555555", k)
    pen.text((k * width / 2, k * 24), title, "black", font, "mm")
    return image.reduce(k)


def _samples(curve: QCurve) -> Any:
    t = np.linspace(0, 1, 400)
    spans = zip(*curve.to_rational_spans(), strict=True)
    return np.vstack([QCurve(points, 1, weights).evaluate(t) for points, weights in spans])
