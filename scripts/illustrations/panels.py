"""Screenshots of the real shape panel, q-curve panel and Reduce Knots panel, side by side."""

import os
import struct
import tempfile
from pathlib import Path

from PIL import Image
from window.launch import run_in_window

# Left, top, right and bottom on the virtual screen.
BOXES = {
    "shape": (1010, 90, 1400, 690),
    "q-curve": (1010, 90, 1400, 690),
    "reduction": (52, 475, 402, 1075),
}
GAP = 8


def draw(folder: Path) -> None:
    """Needs Xvfb, and Blender on the path or named by the variable BLENDER."""
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as temporary:
        run_in_window(os.environ.get("BLENDER", "blender"), "scenes", Path(temporary))
        parts = [read_screen(Path(temporary, f"{n}.xwd")).crop(box) for n, box in BOXES.items()]
    width = sum(part.width + GAP for part in parts) - GAP
    picture, left = Image.new("RGB", (width, parts[0].height), "white"), 0
    for part in parts:
        picture.paste(part, (left, 0))
        left += part.width + GAP
    picture.save(folder / "panels.png", optimize=True)


def read_screen(path: Path) -> Image.Image:
    """An X window dump of 32-bit pixels, which come last in the file."""
    dump = path.read_bytes()
    width, height = struct.unpack_from(">II", dump, 16)
    return Image.frombytes("RGB", (width, height), dump[-4 * width * height :], "raw", "BGRX")
