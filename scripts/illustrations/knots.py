"""A pixel trace and a shaky outline: before, after Decimate Curve, and after a click on Clean."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from benchmarks import drawings, referee, spoiling
from benchmarks.drawings import Drawing
from benchmarks.reduction import reduced, segment_count
from PIL import Image

import curvesmith

from .figure import Figure, save_grid

CELL = (333, 320)
ops: Any = bpy.ops


def draw(folder: Path) -> None:
    curvesmith.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    letter, spade = drawings.glyphs("Inter", "a"), drawings.glyphs("NotoSansSymbols2*", "♠")
    cells = []
    for title, drawing in (
        ("Pixel trace", [(spoiling.pixels(chain, 1 / 110), True) for chain, _ in letter]),
        ("Shaky outline", [(spoiling.shaky(chain, 0.009, 0.002), True) for chain, _ in spade]),
    ):
        clean = reduced(drawing, "CLEAN", 0)
        obj = drawings.make_object(drawing)
        ops.curve.decimate(ratio=segment_count(clean) / segment_count(drawing))
        cells += [
            _cell(title, drawing, None),
            _cell("Decimate Curve", drawings.read_object(obj), "#d55e00"),
            _cell("Clean", clean, "#0072b2"),
        ]
    save_grid(cells, 3, folder / "knots.png")


def _cell(title: str, drawing: Drawing, color: str | None) -> Image.Image:
    lines = [referee.polyline(chain, 0.002)[:, :2] for chain, _ in drawing]
    figure = Figure(f"{title}: {segment_count(drawing)} knots", CELL, np.vstack(lines))
    for (chain, _), line in zip(drawing, lines, strict=True):
        if color:
            for handle in (
                *np.stack([chain[:-1:3], chain[1::3]], 1),
                *np.stack([chain[2::3], chain[3::3]], 1),
            ):
                figure.line(handle[:, :2], "#bbbbbb", 1)
        figure.line(line, "#222222", 1)
        if color:
            figure.dots(chain[::3, :2], 3, color, "white")
    return figure.finish()
