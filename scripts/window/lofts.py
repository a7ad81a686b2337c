"""Models a teapot and a hull from curves in Blender's window, and shows them in zebra stripes."""

from math import cos, pi, sin
from typing import Any

import bpy
from mathutils import Euler

from . import driver as ui
from .driver import Steps
from .state import settings

# Radius and height.
BODY = (0.72, 0), (1.03, 0.3), (1.1, 0.7), (0.92, 1.2), (0.6, 1.48)
LID = (0.62, 1.48), (0.42, 1.6), (0.09, 1.69), (0.15, 1.83), (0.08, 1.92)
SPOUT = (0.85, 0, 0.5), (1.42, 0, 0.72), (1.62, 0, 1.2), (1.92, 0, 1.48)
HANDLE = (-0.85, 0, 1.17), (-1.55, 0, 1.28), (-1.72, 0, 0.8), (-0.92, 0, 0.36)
# From the stern to the bow: the place, half the beam, and the heights of the keel and the sheer.
STATIONS = (
    (3, 0.6, 0.5, 1.1),
    (4.3, 0.9, 0.15, 1),
    (5.8, 0.85, 0.1, 1.05),
    (7, 0.45, 0.35, 1.25),
    (7.7, 0.04, 1.05, 1.45),
)

ops: Any = bpy.ops
context: Any = bpy.context


def steps(folder: str) -> Steps:
    yield from ui.start()
    yield from _loft("Body", [_circle(*each) for each in BODY])
    yield from _loft("Lid", [_circle(*each) for each in LID])
    mouths = [_circle(0.3, 0), _circle(0.09, 0)]
    for mouth, place, tilt in zip(mouths, SPOUT[::3], (1.25, 0.85), strict=True):
        mouth.location, mouth.rotation_euler.y = place, tilt
    yield from _loft("Spout", [*mouths, ui.add_curve("Path", "BEZIER", SPOUT)])
    grip = _circle(0.07, 0)
    grip.location, grip.rotation_euler.y, grip.scale.y = HANDLE[0], -1.4, 1.8
    yield from _loft("Handle", [grip, ui.add_curve("Path", "BEZIER", HANDLE)])

    ribs = [_rib(*station) for station in STATIONS]
    guides = [[rib[k] for rib in ribs] for k in (0, 2, 4)]
    yield from _loft("Hull", [ui.add_curve("Lines", "BEZIER", *ribs, *guides)], is_solid=False)

    for obj in context.scene.objects:
        obj.select_set(obj.type == "MESH")
        obj.hide_set(obj.type != "MESH")
    yield from ui.run(ops.curvesmith.export_patches, filepath=f"{folder}/lofts.step")
    space, view = ui.area("VIEW_3D").spaces.active, ui.region("VIEW_3D").data
    space.overlay.show_overlays = space.show_gizmo = space.show_region_toolbar = False
    view.view_perspective = "ORTHO"
    view.view_rotation = Euler((1.35, 0, 0.15)).to_quaternion()
    view.view_location, view.view_distance = (2.85, 0, -0.7), 7.4
    yield from ui.screenshot("lofts")
    space.shading.light, space.shading.studio_light = "MATCAP", "check_reflection_horizontal.exr"
    yield from ui.screenshot("zebra")


def _circle(radius: float, height: float) -> Any:
    ops.curve.primitive_bezier_circle_add(radius=radius, location=(0, 0, height))
    return context.object


def _rib(x: float, beam: float, keel: float, sheer: float) -> list[tuple[float, ...]]:
    angles = [k * pi / 4 for k in range(-2, 3)]
    return [(x, beam * sin(a), sheer - (sheer - keel) * cos(a)) for a in angles]


def _loft(name: str, curves: list[Any], is_solid: bool = True) -> Steps:
    for obj in context.scene.objects:
        obj.select_set(obj in curves)
    yield from ui.search_add_menu("loft")
    yield from ui.expect(
        f"the {name} is made",
        lambda: "Loft" in ui.active().name and (settings().volume > 0) == is_solid,
    )
    ui.active().name = name
