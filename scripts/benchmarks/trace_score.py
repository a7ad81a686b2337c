"""Saving a drawing as pictures, and scoring a traced SVG against it, independently."""

import io
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import resvg_py
import svgelements
from PIL import Image
from scipy import ndimage

SIZE = 2048  # both drawings are compared at this many pixels
CLEARLY = 40  # colors that differ by more, in any channel, are different
KINDS = ("small", "large", "jpeg", "resized", "aliased", "alpha")


class Score(NamedTuple):
    edge: float  # mean distance of an edge from the true one, in the picture's pixels
    segments: float  # as a share of the designer's
    has_colors: bool  # as many as the designer's, white aside
    has_gaps: bool  # the page shows between neighbors


def render(svg: str, size: int, background: str | None = "white", **options: Any) -> Image.Image:
    png = resvg_py.svg_to_bytes(
        svg_string=svg, width=size, height=size, background=background, dpi=96, **options
    )
    return Image.open(io.BytesIO(bytes(png))).convert("RGB" if background else "RGBA")


def save_picture(svg: str, kind: str, folder: Path) -> Path:
    """As users come by it."""
    picture = {
        "small": lambda: render(svg, 128),
        "large": lambda: render(svg, 512),
        "jpeg": lambda: render(svg, 512),
        "resized": lambda: render(svg, 1024).resize((200, 200), Image.Resampling.LANCZOS),
        "aliased": lambda: render(svg, 300, shape_rendering="crisp_edges"),
        "alpha": lambda: render(svg, 256, background=None),
    }[kind]()
    path = folder / ("picture.jpg" if kind == "jpeg" else "picture.png")
    picture.save(path, quality=75)
    return path


class Truth:
    def __init__(self, svg: str) -> None:
        self.pixels = _pixels(svg)
        self.segments, self.colors = _count(svg)
        highest: Any = ndimage.maximum_filter(self.pixels, (3, 3, 1))
        contrast = (highest - ndimage.minimum_filter(self.pixels, (3, 3, 1))).max(axis=2)
        self.is_edge = contrast >= CLEARLY / 2
        self.contrast = contrast[self.is_edge]
        down, across = (g[self.is_edge] for g in np.gradient(self.pixels.astype("f"), axis=(0, 1)))
        self.length = float((np.hypot(down, across).max(axis=1) / self.contrast).sum())

    def score(self, traced: str, picture_size: int) -> Score:
        pixels = _pixels(traced)
        off = abs(pixels - self.pixels).max(axis=2)
        area = (off[~self.is_edge] > CLEARLY).sum()
        area += np.minimum(1, off[self.is_edge] / self.contrast).sum()
        # A gap is lighter than every true color within a pixel and a half.
        lightest = ndimage.maximum_filter(self.pixels.min(axis=2), 3 * SIZE // picture_size + 1)
        gaps = (pixels.min(axis=2) > lightest + CLEARLY / 2).sum()
        segments, colors = _count(traced)
        return Score(
            float(area / self.length * picture_size / SIZE),
            segments / self.segments,
            colors == self.colors,
            bool(self.colors > 1 and gaps > 0.01 * self.length),
        )


def _pixels(svg: str) -> np.ndarray:
    return np.asarray(render(svg, SIZE), dtype=np.int16)


def _count(svg: str) -> tuple[int, int]:
    """The segments of filled shapes, with an arc as one for each quarter turn; and their colors."""
    segments, colors = 0, set()
    page: Any = svgelements.SVG.parse(io.StringIO(svg), reify=False)
    for shape in page.elements(lambda each: isinstance(each, svgelements.Shape)):
        if shape.fill.value is None:
            continue
        if min(shape.fill.red, shape.fill.green, shape.fill.blue) < 245:
            colors.add(shape.fill.hexrgb)
        for part in shape.segments(transformed=False):
            kind = type(part).__name__
            if kind == "Arc":
                segments += max(1, math.ceil(abs(part.sweep) / (math.pi / 2) - 0.05))
            else:
                segments += abs(part.end - part.start) > 0.02 if kind == "Close" else kind != "Move"
    return segments, len(colors)
