"""Setting the scene up by script, where the clicks are not what is checked."""

from contextlib import suppress
from typing import Any, cast

import bpy

from .editors import active, area, context, inside, operators, window
from .hands import move_to_viewport
from .loop import Steps, settle, wait_for


def start() -> Steps:
    """An empty scene, and only a viewport beside a tall Properties editor."""
    yield from settle(10)
    for kind in ("OUTLINER", "PROPERTIES", "DOPESHEET_EDITOR"):
        with inside(kind):
            bpy.ops.screen.area_close()
        yield from settle()
    with inside("VIEW_3D"):
        bpy.ops.screen.area_split(direction="VERTICAL", factor=0.72)
    yield from settle()
    max(window().screen.areas, key=lambda area: area.x).type = "PROPERTIES"
    area("VIEW_3D").spaces.active.region_3d.view_distance = 5
    yield from move_to_viewport()
    yield from clear_scene()


def clear_scene() -> Steps:
    if active() and active().mode != "OBJECT":
        with inside("VIEW_3D"):
            bpy.ops.object.mode_set(mode="OBJECT")
        yield from settle()
    for name in dir(operators):  # each would start from the values that it was last given
        last = context.window_manager.operator_properties_last(f"curvesmith.{name}")
        for key in last.bl_rna.properties.keys()[1:]:
            last.property_unset(key)
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes, *bpy.data.curves])
    yield from push_undo()


def run(operator: Any, **options: Any) -> Steps:
    """Run an operator as its button in the viewport does, with its undo step."""
    with inside("VIEW_3D"):
        operator("EXEC_DEFAULT", True, **options)
    yield from settle()


def push_undo() -> Steps:
    with inside("VIEW_3D"):
        bpy.ops.ed.undo_push()
    yield from settle()


def show_data_tab() -> Steps:
    yield from settle()
    area("PROPERTIES").spaces.active.context = "DATA"
    yield from settle()


def pick_up_a_brush() -> Steps:
    """For Sculpt Mode. Debian's Blender comes without any, so make one."""
    if window().scene.tool_settings.sculpt.brush:
        return
    brush: Any = bpy.data.brushes.get("Draw") or bpy.data.brushes.new("Draw", mode="SCULPT")
    brush.asset_mark()

    def activate() -> bool:
        with inside("VIEW_3D"), suppress(RuntimeError):  # until the assets have been listed
            cast(Any, bpy.ops.brush).asset_activate(
                asset_library_type="LOCAL", relative_asset_identifier=f"Brush/{brush.name}"
            )
        return window().scene.tool_settings.sculpt.brush is not None

    yield from wait_for("a brush", activate)


def add_curve(name: str, kind: str, *splines: Any, cyclic: bool = False) -> Any:
    """The active object, with a spline through each list of places. Handles are automatic."""
    curve: Any = bpy.data.curves.new(name, "CURVE")
    curve.dimensions = "3D"
    for places in splines:
        spline = curve.splines.new(kind)
        spline.use_cyclic_u = cyclic
        points = spline.bezier_points if kind == "BEZIER" else spline.points
        points.add(len(places) - 1)
        for point, place in zip(points, places, strict=True):
            point.co = place if kind == "BEZIER" else (*place, 1)
            if kind == "BEZIER":
                point.handle_left_type = point.handle_right_type = "AUTO"
    obj = bpy.data.objects.new(name, curve)
    window().scene.collection.objects.link(obj)
    window().view_layer.objects.active = obj
    obj.select_set(True)
    return obj
