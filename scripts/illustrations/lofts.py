"""A teapot and a hull, lofted in Blender's window: plain, and under zebra stripes."""

import os
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

from PIL import Image
from window.launch import run_in_window

from .panels import read_screen

BOX = (10, 260, 1000, 530)  # left, top, right and bottom on the virtual screen


def draw(folder: Path) -> None:
    """Needs Xvfb, and Blender on the path or named by the variable BLENDER."""
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as name:
        run_in_window(os.environ.get("BLENDER", "blender"), "lofts", Path(name), name)
        _check(Path(name, "lofts.step"))
        rows = [read_screen(Path(name, f"{each}.xwd")).crop(BOX) for each in ("lofts", "zebra")]
    both = Image.new("RGB", (rows[0].width, 2 * rows[0].height))
    for number, row in enumerate(rows):
        both.paste(row, (0, number * row.height))
    both.quantize().save(folder / "lofts.png", optimize=True)


def _check(path: Path) -> None:
    """The manual says that CAD reads them."""
    cad: Any = import_module("OCP")
    reader = cad.STEPControl.STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    solids = cad.TopExp.TopExp_Explorer(reader.OneShape(), cad.TopAbs.TopAbs_SOLID)
    count = 0
    while solids.More():
        count += 1
        solids.Next()
    assert count == 4 and cad.BRepCheck.BRepCheck_Analyzer(reader.OneShape()).IsValid()
