"""Models the still life of the README in Blender's window. One unit is ten centimeters."""

from math import radians
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Matrix, Vector

from . import driver as ui
from .driver import Steps
from .state import drawn, settings

FINE = {"resolution": 20}
STANDING = FINE | {"origin": "BASE"}
# The right half of a bottle as it might be traced: radius and height.
BOTTLE = [(0.39, 0), (0.4, 0.1), (0.4, 1.6), (0.135, 2.3), (0.125, 2.75), (0.15, 2.77), (0.15, 2.9)]
# Each fruit's operator, options, place and turn in degrees.
FRUIT = (
    ("Apple", "add_apple", {"width": 0.8, "seed": 2}, (-0.44, -0.12, 0.66), (14, 22, 0)),
    ("Green", "add_apple", {"width": 0.78, "seed": 7}, (0.12, 0.5, 0.74), (22, -8, 40)),
    ("Peach", "add_peach", {"width": 0.74, "seed": 4}, (0.38, -0.26, 0.64), (205, -18, 160)),
    ("Apple", "add_apple", {"width": 0.74, "seed": 11}, (-0.1, 0.06, 1.27), (18, -14, 70)),
    ("Pear", "add_revolved", {"width": 0.7, "seed": 5}, (2.2, -0.45, 0.505), (0, 0, 30)),
    ("Lemon", "add_revolved", {"width": 0.56, "seed": 3}, (0.95, -1.25, 0.28), (0, 86, 18)),
)

ops: Any = bpy.ops


def steps(path: str) -> Steps:
    yield from ui.start()
    view = ui.region("VIEW_3D").data
    view.view_rotation, view.view_perspective = (0.5**0.5, 0.5**0.5, 0, 0), "ORTHO"
    ui.area("VIEW_3D").spaces.active.overlay.show_cursor = False
    for model in (_vase, _egg, _bottle, _bowl_of_fruit, _plums, _twig):
        yield from model()
    yield from ui.run(ops.wm.save_as_mainfile, filepath=path)


def _vase() -> Steps:
    yield from ui.search_add_menu("vase")
    yield from ui.show_data_tab()
    yield from ui.run(ui.operators.edit_control_points)
    yield from ui.select(settings().control_net()[0][6].tolist())
    yield from ui.screenshot("profile")
    yield from ui.run(ops.transform.translate, value=(0.08, 0, 0.05))
    yield from ui.press("TAB")
    yield from ui.expect("the vase is shaped", lambda: ui.active().name == "Vase")
    vase = settings()
    vase.width, vase.height, vase.origin, vase.resolution = 1.4, 2.2, "BASE", 20
    _place("Vase", (-1.75, 0.65, 0))


def _egg() -> Steps:
    yield from ui.run(ui.operators.add_egg, length=0.5, width=0.44, flat_base=0.05, **STANDING)
    yield from ui.drag_from((0, 0, 0.58), 0, 14)
    yield from ui.send("LEFTMOUSE", "RELEASE")
    yield from ui.expect("a gizmo makes the egg longer", lambda: settings().length > 0.55)
    _place("Egg", (-2.3, -0.7, 0))


def _bottle() -> Steps:
    radii, heights = np.transpose(BOTTLE)
    z = np.linspace(0, heights[-1], 240)
    r = np.interp(z, heights, radii)
    shoulder = (z > 1.6) & (z < 2.3)
    r[shoulder] = np.interp(np.cos((z[shoulder] - 1.6) / 0.7 * np.pi), (-1, 1), (0.135, 0.4))
    outline = ui.add_curve(
        "Curve", "POLY", np.column_stack([[*r, *-r[::-1]], 0 * np.tile(z, 2), [*z, *z[::-1]]])
    )
    outline.data.splines[0].use_cyclic_u = True
    yield from ui.run(ui.operators.add_revolved, **STANDING)
    bpy.data.objects.remove(outline)
    _place("Bottle", (1.55, 0.85, 0))


def _bowl_of_fruit() -> Steps:
    yield from ui.run(ui.operators.add_revolved, profile="BOWL", width=2.1, height=0.72, **STANDING)
    for name, operator, options, place, turn in FRUIT:
        profile = {"profile": name.upper()} if operator == "add_revolved" else {}
        options = options | {"origin": "CENTER"}  # or the bowl's would be used again
        yield from ui.run(
            getattr(ui.operators, operator), variation=0.5, **options, **profile, **FINE
        )
        _place(name, place, turn)
        if name in ("Apple", "Green", "Pear"):
            yield from _stem(ui.active())


def _plums() -> Steps:
    """Fitted to a rough mesh, which stands in for a scan."""
    for place, turn in (((-1.2, -1.15, 0.19), 25), ((-0.72, -1.42, 0.19), -50)):
        yield from ui.run(ops.mesh.primitive_ico_sphere_add, subdivisions=4, radius=0.195)
        scan = ui.active()
        for vertex in scan.data.vertices:
            x, y, z = vertex.co
            vertex.co = x * 1.2 + 0.6 * z * z, y * (1 + 0.4 * x), z
        yield from ui.run(ui.operators.fit_shape, **FINE)
        bpy.data.objects.remove(scan)
        plum = ui.active()
        plum.name = "Plum"
        plum.matrix_world = (
            Matrix.LocRotScale(place, Euler((0, 0, radians(turn))), None) @ plum.matrix_world
        )


def _twig() -> Steps:
    """A q-spline out of the vase, with a leaf at every step."""
    knots = [(-1.6, 0.65, 1.3), (-1.85, 0.62, 2.3), (-2.45, 0.5, 2.72), (-3.2, 0.35, 2.55)]
    source = ui.add_curve("Curve", "BEZIER", knots)
    yield from ui.run(ui.operators.add_q_spline, q=1.3)
    bpy.data.objects.remove(source)
    twig = ui.active()
    twig.name = "Stem"
    yield from ui.settle()
    line = drawn()
    twig.data.bevel_depth = 0.014
    for index, share in enumerate(np.linspace(0.42, 1, 8)):
        at = round(share * (len(line) - 1))
        way = Vector(line[at] - line[at - 1]).normalized()
        way.rotate(
            Euler(
                (0, 0 if share == 1 else radians(48) * (-1) ** index, radians(12 * (index % 3 - 1)))
            )
        )
        leaf = {"profile": "LEMON", "width": 0.2, "height": 0.46, "variation": 1, "seed": index}
        yield from ui.run(ui.operators.add_revolved, **leaf, **STANDING)
        obj = ui.active()
        obj.name, obj.location, obj.scale = "Leaf", line[at], (0.06, 1, 1)
        obj.rotation_euler = way.to_track_quat("Z", "Y").to_euler()


def _stem(fruit: Any) -> Steps:
    foot = fruit.data.curvesmith.surface().patches[0, 0, 0]
    stem = ui.add_curve(
        "Curve", "BEZIER", foot + np.array([(0, 0, -0.02), (0.01, 0, 0.12), (0.07, 0, 0.24)])
    )
    stem.name, stem.parent, stem.data.bevel_depth = "Stem", fruit, 0.015
    stem.data.use_fill_caps = True
    yield


def _place(name: str, place: Any, turn: Any = (0, 0, 0)) -> None:
    obj = ui.active()
    obj.name, obj.location, obj.rotation_euler = name, place, [radians(angle) for angle in turn]
