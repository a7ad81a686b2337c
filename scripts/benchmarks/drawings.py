"""Splines to reduce: Blender's own fonts, generated strokes, and the files of a corpus folder."""

import json
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from curvesmith.core.reduction import Splines, chains_of, splines_of

from .referee import Array, as_chain

Drawing = list[tuple[Array, bool]]  # chains, and whether each is closed

_POINTS = ("handle_left", "co", "handle_right")


def glyphs(font: str, text: str, advance: float = 0) -> Drawing:
    """Outlines from one of Blender's bundled fonts, each character with a diagonal of 1."""
    utils: Any = bpy.utils
    path = next(Path(utils.system_resource("DATAFILES", path="fonts")).glob(f"{font}.*"))
    face, drawing = bpy.data.fonts.load(str(path)), []
    for index, character in enumerate(text):
        bpy.ops.object.text_add()
        obj: Any = bpy.context.object
        obj.data.font, obj.data.body = face, character
        bpy.ops.object.convert(target="CURVE")
        outlines = read_object(bpy.context.object)
        size = np.linalg.norm(np.ptp(np.vstack([chain for chain, _ in outlines]), axis=0))
        place = np.array([index * advance, 0, 0])
        drawing += [(chain / size + place, closed) for chain, closed in outlines]
        bpy.data.objects.remove(obj)
    return drawing


def strokes(count: int, knots: int, seed: int = 0) -> Drawing:
    """Flat polylines that wander and tremble like a hand's, about 1 across for every 200 knots."""
    random, drawing = np.random.default_rng(seed), []
    for _ in range(count):
        heading = (
            np.cumsum(np.convolve(random.normal(size=knots + 39), np.hanning(40), "valid")) / 50
        )
        points = np.cumsum(np.c_[np.cos(heading), np.sin(heading)], axis=0) / 100
        drawing.append((as_chain(points + random.normal(0, 1.5e-4, points.shape)), False))
    return drawing


def loops(count: int, knots: int, seed: int = 0) -> Drawing:
    """Smooth closed curves in space."""
    random, drawing = np.random.default_rng(seed), []
    waves = np.arange(1, 6)
    for _ in range(count):
        heights = random.normal(size=(3, 5)) / waves**1.5 / 5
        phases = random.uniform(0, 7, (3, 5))
        angles = np.linspace(0, 2 * np.pi, knots + 1)[:, None, None] * waves + phases
        points = (heights * np.sin(angles)).sum(axis=2)
        handles = (heights * waves * np.cos(angles)).sum(axis=2) * 2 * np.pi / knots / 3
        points[-1] = points[0]
        triples = np.stack([points - handles, points, points + handles], axis=1)
        drawing.append((triples.reshape(-1, 3)[1:-1], True))
    return drawing


def read_file(path: Path) -> list[dict[str, Any]]:
    """A corpus file: {"splines": [{"closed": …, "points": [knot, handle, handle, knot, …]}]}."""
    return json.loads(path.read_text(encoding="utf-8"))["splines"]


def drawing_of(entries: list[dict[str, Any]]) -> Drawing:
    return [(np.array(entry["points"], dtype=float), entry["closed"]) for entry in entries]


def make_object(drawing: Drawing) -> Any:
    """The drawing as the only object, in Edit Mode with every knot selected."""
    bpy.ops.wm.read_homefile(use_empty=True)
    curve: Any = bpy.data.curves.new("Drawing", "CURVE")
    curve.dimensions = "3D"
    splines = splines_of(drawing)
    for knots, closed in zip(
        np.split(splines.points, splines.offsets[1:-1]), splines.closed, strict=True
    ):
        spline = curve.splines.new("BEZIER")
        spline.bezier_points.add(len(knots) - 1)
        spline.use_cyclic_u = bool(closed)
        for name, values in zip(_POINTS, knots.swapaxes(0, 1), strict=True):
            spline.bezier_points.foreach_set(name, values.astype(np.float32).ravel())
    context: Any = bpy.context
    obj = bpy.data.objects.new("Drawing", curve)
    context.collection.objects.link(obj)
    context.view_layer.objects.active = obj
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT")
    context.view_layer.update()
    return obj


def read_object(obj: Any) -> Drawing:
    drawing = []
    for spline in obj.data.splines:
        knots = np.empty((3, len(spline.bezier_points), 3), dtype=np.float32)
        for name, values in zip(_POINTS, knots, strict=True):
            spline.bezier_points.foreach_get(name, values.ravel())
        closed = spline.use_cyclic_u
        splines = Splines.of(knots.swapaxes(0, 1), np.array([knots.shape[1]]), np.array([closed]))
        drawing.append((chains_of(splines)[0].astype(float), closed))
    return drawing
