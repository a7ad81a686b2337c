"""Titled line drawings, and sheets of them."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from PIL import Image, ImageDraw, ImageFont

FONT = Path(bpy.utils.resource_path("LOCAL"), "datafiles", "fonts", "Inter.woff2")
MARGIN, CAPTION = 34, 34
OVERSAMPLING = 3  # Pillow does not smooth its lines


class Figure:
    """A white picture of the given size in pixels, scaled to show all of `points`."""

    def __init__(self, title: str, size: tuple[int, int], points: Any) -> None:
        self._size = np.array(size)
        self._image = Image.new("RGB", (OVERSAMPLING * size[0], OVERSAMPLING * size[1]), "white")
        self._pen = ImageDraw.Draw(self._image)
        self._center = (points.min(axis=0) + points.max(axis=0)) / 2
        room = self._size - [2 * MARGIN, 2 * MARGIN + CAPTION]
        self._scale = (room / np.ptp(points, axis=0)).min() * np.array([1, -1])
        self.text(title, size[0] / 2, 24, "black")

    def text(self, text: str, x: float, y: float, color: str) -> None:
        font = ImageFont.truetype(FONT, 15 * OVERSAMPLING)
        self._pen.text((OVERSAMPLING * x, OVERSAMPLING * y), text, color, font, "mm")

    def line(self, points: Any, color: str, width: int) -> None:
        self._pen.line(self._pixels(points), color, OVERSAMPLING * width, joint="curve")

    def dots(self, points: Any, radius: int, fill: str, outline: str) -> None:
        for point in self._pixels(points):
            self._pen.circle(point, OVERSAMPLING * radius, fill, outline, OVERSAMPLING // 2 + 1)

    def finish(self) -> Image.Image:
        return self._image.reduce(OVERSAMPLING)

    def _pixels(self, points: Any) -> list[tuple[float, float]]:
        pixels = OVERSAMPLING * ((np.array(points) - self._center) * self._scale + self._size / 2)
        return [(x, y) for x, y in pixels]


def save_grid(cells: list[Image.Image], columns: int, path: Path) -> None:
    width, height = cells[0].size
    sheet = Image.new("RGB", (columns * width, len(cells) // columns * height))
    for index, cell in enumerate(cells):
        sheet.paste(cell, (index % columns * width, index // columns * height))
    sheet.quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
