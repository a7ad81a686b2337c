"""Importing an SVG file in a worker, and reading a scene's curves as figures for an SVG."""

import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Color

from ...core.errors import CurvesmithError
from ...core.geometry.chains import cubics_of
from ...core.reduction import Splines, chains_of
from ...core.svg.document import Document
from ...core.svg.drawing import Figure
from ...core.svg.importing import for_blender
from ..reduction.spline_data import POINTS, SplineData, is_filled

_ops: Any = bpy.ops


def run_importer(operator: Any, path: Path) -> None:
    try:
        operator(filepath=str(path))
    except RuntimeError:
        raise CurvesmithError("Blender cannot import it; --verbose shows why") from None


def import_svg(document: Document, name: str) -> list[str]:
    """Return notes on what was lost."""
    contents, notes = for_blender(document)
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as folder:
        plain = Path(folder, f"{name}.svg")  # its name becomes the collection's
        plain.write_bytes(contents)
        run_importer(_ops.import_curve.svg, plain)
    if not bpy.data.objects:
        raise CurvesmithError("; ".join(["it has no outline that Blender can import", *notes]))
    return notes


def visible_figures() -> tuple[list[Figure], list[str]]:
    """The Bézier and poly splines that the scene shows, in meters, and what was left out."""
    context: Any = bpy.context
    context.view_layer.update()
    figures, notes = [], []
    for obj in context.scene.objects:
        if obj.type != "CURVE" or not obj.visible_get():
            continue
        matrix = np.array(obj.matrix_world) * context.scene.unit_settings.scale_length
        splines = [s for s in map(SplineData.read, obj.data.splines) if len(s) > 1]
        if any(spline.type == "NURBS" for spline in splines):
            notes.append(f'"{obj.name}": SVG cannot hold its NURBS splines')
        splines = [spline for spline in splines if spline.type != "NURBS"]
        has_fill = is_filled(obj.data)
        for filled in (True, False):  # Blender fills only closed splines, and SVG any
            group = [s for s in splines if filled == (has_fill and s.settings["use_cyclic_u"])]
            if group:
                name = obj.name if filled or len(group) == len(splines) else f"{obj.name} lines"
                figures.append(
                    Figure(name, _chains(group, matrix), _color(obj) if filled else None)
                )
    return figures, notes


def _chains(splines: list[SplineData], matrix: Any) -> list[tuple[Any, bool]]:
    knots = [np.stack([s.as_bezier().arrays[name] for name in POINTS], axis=1) for s in splines]
    closed = [spline.settings["use_cyclic_u"] for spline in splines]
    in_world = Splines.of(
        np.concatenate(knots) @ matrix[:3, :3].T + matrix[:3, 3],
        np.array([len(spline) for spline in splines]),
        np.array(closed),
    ).straightened(np.array([spline.type == "POLY" for spline in splines]))
    return list(zip(map(cubics_of, chains_of(in_world)), closed, strict=True))


def _color(obj: Any) -> str:
    material = obj.active_material
    color: Any = Color(material.diffuse_color[:3] if material else (0, 0, 0))
    levels = np.rint(255 * np.clip(color.from_scene_linear_to_srgb(), 0, 1))
    return "#" + levels.astype(np.uint8).tobytes().hex()
