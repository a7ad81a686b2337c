"""Opening a .blend or SVG file in a worker, and reading its curves as figures for an SVG."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Color

from ...core.errors import CurvesmithError
from ...core.reduction import Splines, chains_of
from ...core.svg.drawing import Figure
from ...core.svg.paths import as_cubics
from ..reduction.spline_data import POINTS, SplineData, is_filled

_ops: Any = bpy.ops


def open_blend(path: Path) -> None:
    """Its scripts and Python drivers do not run."""
    try:
        _ops.wm.open_mainfile(filepath=str(path), use_scripts=False)
    except RuntimeError:
        raise CurvesmithError(
            f"it is not a .blend file that Blender {bpy.app.version_string} can open"
        ) from None
    if bpy.context.mode != "OBJECT":  # in Edit Mode only the selected knots would go
        _ops.object.mode_set(mode="OBJECT")


def refuse_newer_blend() -> None:
    saved_by: Any = bpy.data.version
    if saved_by[:2] > bpy.app.version[:2]:
        raise CurvesmithError(
            f"it comes from Blender {saved_by[0]}.{saved_by[1]}, "
            f"and saving it with {bpy.app.version_string} could lose data"
        )


def import_svg(path: Path) -> None:
    try:
        _ops.import_curve.svg(filepath=str(path))
    except RuntimeError:
        raise CurvesmithError("Blender cannot import it; --verbose shows why") from None


def visible_figures() -> tuple[list[Figure], list[str]]:
    """The Bézier and poly splines that the scene shows, in metres, and what was left out."""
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
                    Figure(name, _chains(group, matrix), _colour(obj) if filled else None)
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
    return list(zip(map(as_cubics, chains_of(in_world)), closed, strict=True))


def _colour(obj: Any) -> str:
    material = obj.active_material
    colour: Any = Color(material.diffuse_color[:3] if material else (0, 0, 0))
    levels = np.rint(255 * np.clip(colour.from_scene_linear_to_srgb(), 0, 1))
    return "#" + levels.astype(np.uint8).tobytes().hex()
