"""The apples that the manual's command exports, imported again, colored and put in a crate."""

import tempfile
from math import radians
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from PIL import Image

from curvesmith.addon.cli import main

from .shapes import link, material

COMMAND = "batch --shape apple --width 8cm --sweep seed=1:36 --format glb --out"
COLUMNS, ROWS, SPACING = 9, 4, 0.083
SKINS = (0.2, 0.004, 0.007), (0.3, 0.012, 0.01), (0.3, 0.4, 0.03)
WOOD = 0.5, 0.32, 0.16
PIXELS, SAMPLES = (900, 340), 16

context: Any = bpy.context
ops: Any = bpy.ops


def draw(folder: Path) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as temporary:
        main([*COMMAND.split(), temporary])
        _add_apples(sorted(Path(temporary).glob("*.glb")))
        _add_crate()
        _render(Path(temporary, "crate.png"))
        with Image.open(Path(temporary, "crate.png")) as image:
            picture = Image.alpha_composite(Image.new("RGBA", PIXELS, "white"), image)
    picture.convert("RGB").save(folder / "crate.jpg", quality=88, subsampling=0)


def _add_apples(files: list[Path]) -> None:
    random = np.random.default_rng(0)
    for file, (column, row) in zip(files, np.ndindex(COLUMNS, ROWS), strict=True):
        ops.import_scene.gltf(filepath=str(file))
        apple = context.selected_objects[0]
        apple.location = SPACING * (column - (COLUMNS - 1) / 2), SPACING * (row - (ROWS - 1) / 2), 0
        apple.rotation_mode, apple.rotation_euler = "XYZ", random.normal(0, 0.25, 3)
        apple.data.materials.append(material(SKINS[random.integers(len(SKINS))]))


def _add_crate() -> None:
    x, y = (SPACING * count / 2 + 0.008 for count in (COLUMNS, ROWS))
    boards: Any = [((0, 0, -0.043), (x, y, 0.004))]  # each one's center, and half its size
    for side in (-1, 1):
        boards.append(((side * x, 0, -0.012), (0.006, y, 0.035)))
        boards += [((0, side * y, z), (x + 0.007, 0.004, 0.013)) for z in (-0.034, -0.002)]
    for center, size in boards:
        ops.mesh.primitive_cube_add(location=center, scale=size)
        context.object.data.materials.append(material(WOOD))


def _render(path: Path) -> None:
    scene = context.scene
    scene.camera = link(bpy.data.cameras.new("Camera"))
    scene.camera.location, scene.camera.rotation_euler = (0, -1.03, 1), (radians(44.6), 0, 0)
    scene.camera.data.lens = 58
    sun = link(bpy.data.lights.new("Sun", "SUN"))
    sun.data.energy, sun.data.angle, sun.rotation_euler = 3.5, radians(20), (0.5, -0.6, 0)
    world: Any = bpy.data.worlds.new("World")
    scene.world, world.use_nodes = world, True
    world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.4, 0.4, 0.4, 1)
    scene.view_settings.view_transform = "Khronos PBR Neutral"
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", SAMPLES, 2
    scene.render.resolution_x, scene.render.resolution_y = PIXELS
    scene.render.film_transparent, scene.render.filepath = True, str(path)
    ops.render.render(write_still=True)
