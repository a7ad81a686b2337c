"""A small label, enlarged by Blender's Resize and by Enlarge at its default settings."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from PIL import Image, ImageDraw, ImageFont

import curvesmith

from .figure import FONT, save_grid

WIDTH, HEIGHT, FACTOR = 80, 56, 4
FINE = 8  # the label is drawn this much larger and averaged, as a renderer or a camera would
CAPTION, GUTTER = 36, 6

ops: Any = bpy.ops


def draw(folder: Path) -> None:
    curvesmith.register()
    label, size = _label(), (FACTOR * WIDTH, FACTOR * HEIGHT)
    image: Any = bpy.data.images.new("label", WIDTH, HEIGHT)
    image.pixels.foreach_set((np.asarray(label)[::-1] / 255).astype(np.float32).ravel())
    ops.curvesmith.enlarge_image(image="label", factor=FACTOR)
    image.scale(*size)
    cells = [
        _cell(f"{WIDTH} × {HEIGHT} pixels", label.resize(size, Image.Resampling.NEAREST)),
        _cell(f"Blender's Resize, {FACTOR}×", _picture(image)),
        _cell(f"Enlarge, {FACTOR}×", _picture(bpy.data.images[f"label_{FACTOR}x"])),
    ]
    save_grid(cells, len(cells), folder / "enlargement.png")


def _label() -> Image.Image:
    label = Image.new("RGBA", (FINE * WIDTH, FINE * HEIGHT), "#eadfc0")
    pen = ImageDraw.Draw(label)
    pen.circle((FINE * WIDTH / 2, FINE * 40), FINE * 35, "#a02020")
    for top, text, size in ((27, "Cider", 21), (46, "No. 38", 12)):
        font = ImageFont.truetype(FONT, FINE * size)
        pen.text((FINE * WIDTH / 2, FINE * top), text, "white", font, "mm", stroke_width=3)
    return label.reduce(FINE)


def _picture(image: Any) -> Image.Image:
    pixels = np.reshape(image.pixels[:], (image.size[1], image.size[0], 4))
    return Image.fromarray(np.rint(255 * pixels[::-1]).astype(np.uint8))


def _cell(title: str, picture: Image.Image) -> Image.Image:
    cell = Image.new("RGB", (picture.width + 2 * GUTTER, picture.height + CAPTION), "white")
    cell.paste(picture, (GUTTER, CAPTION))
    font = ImageFont.truetype(FONT, 15)
    ImageDraw.Draw(cell).text((cell.width / 2, CAPTION / 2), title, "black", font, "mm")
    return cell
