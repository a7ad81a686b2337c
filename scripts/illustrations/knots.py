"""Knots before and after, beside Decimate Curve at its best ratio for the same tolerance."""

from pathlib import Path

import bpy
import numpy as np
from benchmarks import drawings, referee
from benchmarks.drawings import Drawing
from benchmarks.reduction import decimated, reduced
from PIL import Image

import curvesmith

from .figure import Figure, save_grid

CELL = (333, 290)
TOLERANCE = 0.002


def draw(folder: Path) -> None:
    curvesmith.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    cells = []
    for drawing in drawings.glyphs("NotoSansSymbols2*", "❦"), drawings.strokes(1, 160, seed=4):
        cells += [
            _cell("Before", drawing, "#555555"),
            _cell("Decimate Curve", decimated(drawing, TOLERANCE), "#d55e00"),
            _cell("Reduce Knots", reduced(drawing, "FIT", TOLERANCE), "#0072b2"),
        ]
    save_grid(cells, 3, folder / "knots.png")


def _cell(title: str, drawing: Drawing, color: str) -> Image.Image:
    lines = [referee.polyline(chain, TOLERANCE)[:, :2] for chain, _ in drawing]
    knots = np.vstack([chain[: -1 if closed else None : 3, :2] for chain, closed in drawing])
    figure = Figure(f"{title}: {len(knots)} knots", CELL, np.vstack(lines))
    for line in lines:
        figure.line(line, "#222222", 1)
    figure.dots(knots, 3, color, "white")
    return figure.finish()
