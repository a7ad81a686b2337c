"""A still life, modeled in Blender's window and then lit and rendered; and a vase's profile."""

import os
import tempfile
from math import radians
from pathlib import Path
from typing import Any

import bpy
from mathutils import Vector
from PIL import Image
from window.launch import run_in_window

from .panels import read_screen

PIXELS, SAMPLES = (1100, 560), 12
PROFILE_BOX = (280, 290, 1400, 810)  # left, top, right and bottom on the virtual screen

# By an object's name: two colors, how finely they are mottled, roughness, and the skin's bumps.
LOOKS = {
    "Apple": ((0.33, 0.008, 0.008), (0.6, 0.16, 0.025), 2.2, 0.28, 0),
    "Green": ((0.22, 0.38, 0.025), (0.48, 0.5, 0.06), 2, 0.28, 0),
    "Peach": ((0.85, 0.36, 0.08), (0.6, 0.07, 0.04), 2, 0.7, 0.05),
    "Pear": ((0.45, 0.44, 0.06), (0.5, 0.27, 0.05), 2.5, 0.45, 0.05),
    "Lemon": ((0.85, 0.6, 0.02), (0.8, 0.5, 0.015), 3, 0.33, 0.3),
    "Plum": ((0.022, 0.008, 0.03), (0.075, 0.03, 0.065), 4, 0.36, 0),
    "Egg": ((0.8, 0.66, 0.5), (0.76, 0.58, 0.42), 30, 0.55, 0.03),
    "Vase": ((0.025, 0.085, 0.2), (0.06, 0.19, 0.3), 1.5, 0.14, 0),
    "Bowl": ((0.78, 0.74, 0.66), (0.72, 0.67, 0.58), 3, 0.2, 0),
    "Bottle": ((0.006, 0.028, 0.008), (0.01, 0.04, 0.01), 1, 0.07, 0),
    "Stem": ((0.09, 0.045, 0.02), (0.15, 0.09, 0.03), 9, 0.7, 0),
    "Leaf": ((0.05, 0.14, 0.025), (0.13, 0.22, 0.04), 5, 0.4, 0),
    "Table": ((0.13, 0.06, 0.028), (0.23, 0.12, 0.055), 1.5, 0.38, 0),
    "Wall": ((0.11, 0.105, 0.09), (0.14, 0.13, 0.11), 0.5, 0.9, 0),
}

context: Any = bpy.context


def draw(folder: Path) -> None:
    """Needs Xvfb, and Blender on the path or named by the variable BLENDER."""
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as temporary:
        scene = Path(temporary, "still-life.blend")
        run_in_window(os.environ.get("BLENDER", "blender"), "still_life", scene.parent, str(scene))
        screen = read_screen(scene.with_name("profile.xwd"))
        screen.crop(PROFILE_BOX).save(folder / "profile.png", optimize=True)
        render(scene, folder / "still-life.png")


def render(source: Path, path: Path) -> None:
    bpy.ops.wm.open_mainfile(filepath=str(source))
    scene = context.scene
    for name, place, turn in (("Table", (0, 0, 0), 0), ("Wall", (0, 2.6, 0), 90)):
        bpy.ops.mesh.primitive_plane_add(size=24, location=place, rotation=(radians(turn), 0, 0))
        context.object.name = name
    for obj in scene.objects:
        obj.data.materials.append(_material(obj.name.partition(".")[0]))

    scene.camera = _aimed(bpy.data.cameras.new("Camera"), (0, -12.5, 3.7), (-0.35, 0, 1.35))
    scene.camera.data.lens = 60
    for place, size, watts, color in (
        ((-6.5, -4.5, 5.5), 3.5, 1050, (1, 0.94, 0.85)),
        ((6, -6, 3), 6, 130, (0.8, 0.88, 1)),
    ):
        light = _aimed(bpy.data.lights.new("Window", "AREA"), place, (0, 0, 0.8)).data
        light.size, light.energy, light.color = size, watts, color
    scene.view_settings.view_transform = "Khronos PBR Neutral"
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", SAMPLES, 4
    scene.cycles.caustics_reflective, scene.cycles.use_denoising = False, True
    scene.render.resolution_x, scene.render.resolution_y = PIXELS
    scene.render.filepath, scene.render.dither_intensity = str(path), 0.3
    bpy.ops.render.render(write_still=True)
    with Image.open(path) as picture:
        plain = picture.convert("RGB")
    plain.save(path, optimize=True)


def _aimed(data: Any, place: Any, target: Any) -> Any:
    obj: Any = bpy.data.objects.new(data.name, data)
    context.scene.collection.objects.link(obj)
    obj.location = place
    obj.rotation_euler = (Vector(place) - Vector(target)).to_track_quat("Z", "Y").to_euler()
    return obj


def _material(name: str) -> Any:
    first, second, scale, roughness, bumps = LOOKS[name]
    material: Any = bpy.data.materials.new(name)
    material.use_nodes = True
    nodes, link = material.node_tree.nodes, material.node_tree.links.new
    place, stretch, mottle, ramp, pores, bump = (
        nodes.new(f"ShaderNode{kind}")
        for kind in ("TexCoord", "Mapping", "TexNoise", "ValToRGB", "TexNoise", "Bump")
    )
    grain = {"Table": (0.15, 5, 1), "Apple": (1.6, 1.6, 0.4)}.get(name, (1, 1, 1))
    stretch.inputs["Scale"].default_value = grain
    mottle.inputs["Scale"].default_value, mottle.inputs["Detail"].default_value = scale, 5
    for stop, position, color in zip(
        ramp.color_ramp.elements, (0.42, 0.7), (first, second), strict=True
    ):
        stop.position, stop.color = position, (*color, 1)
    surface = nodes["Principled BSDF"].inputs
    surface["Roughness"].default_value = roughness
    link(place.outputs["Object"], stretch.inputs["Vector"])
    link(stretch.outputs[0], mottle.inputs["Vector"])
    link(mottle.outputs[0], ramp.inputs[0])
    link(ramp.outputs[0], surface["Base Color"])
    if bumps:
        pores.inputs["Scale"].default_value = 55
        bump.inputs["Strength"].default_value, bump.inputs["Distance"].default_value = bumps, 0.02
        link(place.outputs["Object"], pores.inputs["Vector"])
        link(pores.outputs[0], bump.inputs["Height"])
        link(bump.outputs[0], surface["Normal"])
    return material
