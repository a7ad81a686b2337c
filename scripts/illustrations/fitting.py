"""Lumpy meshes, above the shapes that are fitted to them."""

from math import radians
from pathlib import Path
from typing import Any

import bpy
from benchmarks.fitting import lumpy_fruit

import curvesmith

from .shapes import ROW_HEIGHTS, SPACING, link, material, render


def draw(folder: Path) -> None:
    meshes = [lumpy_fruit(seed, subdivisions=4) for seed in range(5)]
    draw_fits(meshes, folder / "fitting.png")


def draw_fits(meshes: list[Any], path: Path) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    curvesmith.register()
    context: Any = bpy.context
    ops: Any = bpy.ops
    for column, mesh in enumerate(meshes):
        data: Any = bpy.data.meshes.new("Scan")
        data.from_pydata((mesh.vertices - mesh.centroid) * 2.3 / mesh.extents.max(), [], mesh.faces)
        data.materials.append(material((0.45, 0.45, 0.45)))
        scan = context.view_layer.objects.active = link(data)
        scan.location = (column - 2) * SPACING, 0, ROW_HEIGHTS[0]
        scan.rotation_euler.x = radians(35)
        ops.curvesmith.fit_shape(resolution=32)
        context.object.location.z += ROW_HEIGHTS[1] - ROW_HEIGHTS[0]
        context.object.data.materials.append(material((0.5, 0.55, 0.08)))
    render(context.scene, path)
