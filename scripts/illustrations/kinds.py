"""A Grease Pencil drawing, hair and a mesh's border, before and after."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from benchmarks import drawings, referee, strands
from benchmarks.referee import Array
from PIL import Image

import curvesmith

from .figure import Figure, save_grid

CELL = (333, 290)
FRONT, TOP = [0, 2], [0, 1]

context: Any = bpy.context
ops: Any = bpy.ops


def draw(folder: Path) -> None:
    curvesmith.register()
    before, after = zip(_pencil(), _hair(), _mesh(), strict=True)
    save_grid([*before, *after], 3, folder / "kinds.png")


def _pencil() -> tuple[Image.Image, Image.Image]:
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.object.grease_pencil_add(type="MONKEY")
    layers = context.object.data.layers
    layers.remove(layers["Fills"])
    return _reduced("Grease Pencil", context.object)


def _hair() -> tuple[Image.Image, Image.Image]:
    return _reduced("Hair", strands.add_curves(strands.groom(9, 50)[0], "POLY"))


def _reduced(title: str, obj: Any) -> tuple[Image.Image, Image.Image]:
    before = _cell(title, strands.read_chains(obj), FRONT, "#555555")
    ops.curvesmith.reduce_knots(method="CLEAN")
    return before, _cell("Reduce Knots", strands.read_chains(obj), FRONT, "#0072b2")


def _mesh() -> tuple[Image.Image, Image.Image]:
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.mesh.primitive_circle_add(vertices=24)
    vertices = np.array([vertex.co for vertex in context.object.data.vertices])
    before = _cell("Mesh", [referee.as_chain(np.vstack([vertices, vertices[:1]]))], TOP, "#555555")
    ops.curvesmith.edges_to_curve()
    chains = [chain for chain, _ in drawings.read_object(context.object)]
    return before, _cell("Edges to Curve", chains, TOP, "#0072b2")


def _cell(title: str, chains: list[Array], axes: list[int], color: str) -> Image.Image:
    lines = [referee.polyline(chain, 0.002)[:, axes] for chain in chains]
    points = np.unique(np.vstack([chain[::3] for chain in chains]), axis=0)[:, axes]
    figure = Figure(f"{title}: {len(points)} points", CELL, np.vstack(lines))
    for line in lines:
        figure.line(line, "#222222", 1)
    figure.dots(points, 2, color, color)
    return figure.finish()
