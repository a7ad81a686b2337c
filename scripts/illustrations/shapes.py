"""The five shapes, above the same five inside their control nets."""

import tempfile
from math import radians
from pathlib import Path
from typing import Any

import bpy
from PIL import Image

import curvesmith

COLORS = {
    "sphere": (0.16, 0.33, 0.7),
    "ellipsoid": (0.14, 0.45, 0.33),
    "egg": (0.8, 0.62, 0.42),
    "apple": (0.55, 0.025, 0.02),
    "peach": (0.95, 0.36, 0.16),
}
SPACING = 2.8
ROW_HEIGHTS = (1.5, -1.25)
PIXELS = (1100, 470)


def draw(folder: Path) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    curvesmith.register()
    context: Any = bpy.context
    ops: Any = bpy.ops
    for column, (name, color) in enumerate(COLORS.items()):
        for height in ROW_HEIGHTS:
            add = getattr(ops.curvesmith, f"add_{name}")
            add(resolution=24, location=((column - 2) * SPACING, 0, height))
            obj = context.object
            obj.rotation_mode, obj.rotation_euler = "ZYX", (radians(18), 0, radians(20))
            obj.data.materials.append(material(color))
        _add_net(context.object)
    render(context.scene, folder / "shapes.png")


def material(color: tuple[float, float, float]) -> Any:
    material: Any = bpy.data.materials.new("Surface")
    material.use_nodes = True
    inputs = material.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value, inputs["Roughness"].default_value = (*color, 1), 0.42
    return material


def _add_net(obj: Any) -> None:
    points, edges = obj.data.curvesmith.control_net()
    curve: Any = bpy.data.curves.new("Net", "CURVE")
    curve.dimensions, curve.bevel_depth = "3D", 0.007
    for ends in points[edges]:
        spline = curve.splines.new("POLY")
        spline.points.add(1)
        for point, end in zip(spline.points, ends, strict=True):
            point.co = (*end, 1)
    ink = material((0.02, 0.02, 0.02))
    curve.materials.append(ink)
    link(curve).parent = obj

    bpy.ops.mesh.primitive_ico_sphere_add(radius=0.03)
    context: Any = bpy.context
    bead = context.object
    bead.data.materials.append(ink)
    for point in points:
        copy = link(bead.data)
        copy.parent, copy.location = obj, point
    bpy.data.objects.remove(bead)


def link(data: Any) -> Any:
    obj = bpy.data.objects.new(data.name, data)
    context: Any = bpy.context
    context.scene.collection.objects.link(obj)
    return obj


def render(scene: Any, path: Path) -> None:
    scene.camera = link(bpy.data.cameras.new("Camera"))
    scene.camera.location, scene.camera.rotation_euler = (0, -20, 0), (radians(90), 0, 0)
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", len(COLORS) * SPACING
    for energy, turn in ((3.2, -50), (0.9, 60)):
        sun = link(bpy.data.lights.new("Sun", "SUN"))
        sun.data.energy, sun.data.angle = energy, radians(25)
        sun.rotation_euler = (radians(55), 0, radians(turn))
    world: Any = bpy.data.worlds.new("World")
    scene.world, world.use_nodes = world, True
    world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.3, 0.3, 0.3, 1)
    for obj in scene.objects:
        obj.visible_shadow = False
    scene.view_settings.view_transform = "Standard"
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", 24, 0
    scene.render.resolution_x, scene.render.resolution_y = PIXELS
    scene.render.film_transparent, scene.render.dither_intensity = True, 0
    with tempfile.TemporaryDirectory() as scratch:
        scene.render.filepath = str(Path(scratch, "render.png"))
        bpy.ops.render.render(write_still=True)
        with Image.open(scene.render.filepath) as image:
            picture = Image.alpha_composite(Image.new("RGBA", PIXELS, "white"), image)
    picture = picture.convert("RGB")
    picture.quantize(palette=picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=3)).save(
        path, optimize=True
    )
