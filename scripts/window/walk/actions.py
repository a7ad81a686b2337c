"""What the walk can do. Each action says where it is offered, and how often it is chosen there."""

from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import Any

import bmesh
import bpy

from .. import driver as ui
from ..driver import Steps
from .rules import is_live, is_net

Action = Callable[[Random], Steps]

MAX_OBJECTS = 8
BRUSH_MODES = ("SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT")
WORKSPACES = ("Layout", "Modeling", "Sculpting", "Texture Paint")
SHAPES = ("sphere", "ellipsoid", "egg", "apple", "peach")
SHAPE_TOOLS = ("reset_control_points", "add_ring", "remove_ring")
Q_TOOLS = ("add_q_point", "remove_q_point", "elevate_q_curve", "reverse_q_curve", "split_q_curve")

ops: Any = bpy.ops
_actions: list[tuple[Action, dict[str, float]]] = []


def place() -> str:
    """Where the user is: with no active object, or in Object Mode, a net, Edit Mode or a brush."""
    obj = ui.active()
    if obj is None:
        return "nothing"
    if is_net(obj):
        return "net"
    return "brush" if obj.mode in BRUSH_MODES else obj.mode.lower()


def choose(chance: Random) -> Action:
    weights = [by_place.get(place(), 0) for _, by_place in _actions]
    return chance.choices([action for action, _ in _actions], weights)[0]


def offered(**weights: float) -> Callable[[Action], Action]:
    def add(action: Action) -> Action:
        _actions.append((action, weights))
        return action

    return add


def _run(operator: Any, **options: Any) -> Steps:
    """As its button does: not if it is grayed out, and with a message if it refuses."""
    with ui.inside("VIEW_3D"):
        try:
            if operator.poll():
                operator("EXEC_DEFAULT", True, **options)
        except RuntimeError as error:
            if "Traceback" in str(error):
                raise
    yield


def _owner() -> Any:
    return ui.active().parent if is_net(ui.active()) else ui.active()


def _leave_edit_mode() -> Steps:
    """Blender 4.3 cannot undo past any object's edits once it saves, or takes a brush, there."""
    if place() == "edit":
        yield from _run(ops.object.editmode_toggle)
        yield from ui.settle()


def _step(chance: Random, size: float = 0.5) -> list[float]:
    return [chance.uniform(-size, size) for _ in range(3)]


@offered(nothing=5, object=2, net=0.5, brush=0.2)
def add(chance: Random) -> Steps:
    if len(bpy.data.objects) > MAX_OBJECTS:
        return
    if chance.random() < 0.3:
        profile = chance.choice(["CURVE", "CURVE", "PEAR", "LEMON", "VASE", "BOWL"])
        axis = chance.choice(["AUTO", "LEFT"])
        yield from _run(ops.curvesmith.add_revolved, profile=profile, axis=axis, resolution=2)
        return
    if chance.random() < 0.5:
        yield from _run(getattr(ops.curvesmith, f"add_{chance.choice(SHAPES)}"), resolution=3)
        return
    name, options = chance.choice(
        [
            ("add_q_curve", {"degree": chance.randint(2, 6)}),
            ("add_q_curve", {"family": "LUPAS", "q": chance.choice([0.5, 60])}),
            ("add_conic_arc", {}),
            ("add_q_family", {"count": 2}),
            ("add_q_curve_from_spline", {}),
        ]
    )
    yield from _run(getattr(ops.curvesmith, name), **options)


@offered(object=0.5, net=0.2, edit=0.3)
def add_a_q_spline(chance: Random) -> Steps:
    if len(bpy.data.objects) < MAX_OBJECTS:
        if place() == "object":
            yield from _run(ops.curve.primitive_bezier_circle_add)
        yield from _run(ops.curvesmith.add_q_spline, q=chance.choice([1, 6]))


@offered(object=0.5, net=0.3, edit=0.3, brush=0.3)  # seldom, as it takes seconds
def fit_a_shape(chance: Random) -> Steps:
    if len(bpy.data.objects) <= MAX_OBJECTS:
        yield from _run(ops.curvesmith.fit_shape, resolution=3)


@offered(object=0.4, net=0.2)
def export_and_import(chance: Random) -> Steps:
    path = f"{bpy.app.tempdir}/walk.bpt"
    if is_live(_owner()) and _owner().type == "MESH":
        yield from _run(ops.curvesmith.export_patches, filepath=path)
        yield from _run(ops.curvesmith.import_patches, filepath=path, resolution=2)


@offered(nothing=5, object=2)
def pick(chance: Random) -> Steps:
    layer = ui.window().view_layer
    if layer.objects:
        layer.objects.active = chance.choice(sorted(layer.objects, key=lambda obj: obj.name))
        for obj in layer.objects:
            obj.select_set(obj == layer.objects.active)
        yield from ui.push_undo()


@offered(object=3, net=4)
def type_in_panel(chance: Random) -> Steps:
    if not is_live(_owner()) or (settings := _owner().data.curvesmith).edited:
        return
    if _owner().type == "CURVE":
        changes = [
            (settings, "q", chance.uniform(0.3, 1.3)),
            (settings, "family", chance.choice(["LUPAS", "Q_BEZIER"])),
            (chance.choice(settings.points), "weight", chance.uniform(0.5, 2)),
        ]
    else:
        changes = [(settings, "resolution", chance.randint(2, 4))]
        changes += [(settings, n, chance.random() < 0.5) for n in ("keep_smooth", "keep_symmetric")]
        changes += [
            (settings, p.name, p.default * chance.uniform(0.7, 1.3)) for p in settings.parameters()
        ]
        changes += [
            (settings, "flat_base", chance.choice([0, 0.1, 0.4])),
            (settings, "origin", chance.choice(["BASE", "CENTER"])),
            (settings, "variation", chance.random()),
            (settings, "edit_profile", not settings.edit_profile),
        ]
    setattr(*chance.choice(changes))
    if is_net(ui.active()) and _owner().type == "CURVE":  # where Blender's own field pushes nothing
        yield from ui.wait(0.4)
    else:
        yield from ui.push_undo()


@offered(object=1)
def drag_a_gizmo(chance: Random) -> Steps:
    with ui.inside("VIEW_3D"):
        names = list(ui.extension("addon.shapes.gizmos").grips(ui.context))
    if names:
        yield from ui.move_to_viewport()
        with ui.inside("VIEW_3D"):
            ops.curvesmith.drag_parameter("INVOKE_DEFAULT", True, parameter=chance.choice(names))
        yield from ui.move_by(*_step(chance, 10)[:2])
        yield from ui.press(chance.choice(["RET", "RET", "ESC"]))


@offered(object=5, net=1, brush=0.5)
def toggle_control_points(chance: Random) -> Steps:
    yield from _run(ops.curvesmith.edit_control_points)


@offered(object=1.5, net=1.5, edit=3, brush=0.5)
def tab(chance: Random) -> Steps:
    yield from _run(ops.object.editmode_toggle)


@offered(object=1, net=1, edit=0.5, brush=3)
def switch_mode(chance: Random) -> Steps:
    yield from _leave_edit_mode()
    modes = [*BRUSH_MODES, "SCULPT"] if ui.active().type == "MESH" and place() != "brush" else []
    yield from _run(ops.object.mode_set, mode=chance.choice([*modes, "OBJECT"]))


@offered(object=0.5, net=1, edit=0.3, brush=0.5)
def switch_workspace(chance: Random) -> Steps:
    yield from _leave_edit_mode()
    ui.window().workspace = bpy.data.workspaces[chance.choice(WORKSPACES)]
    yield from ui.settle()


@offered(nothing=0.5, object=0.3, net=0.6)
def switch_scene(chance: Random) -> Steps:
    if len(bpy.data.scenes) < 3 and len(bpy.data.objects) <= MAX_OBJECTS:
        yield from _run(ops.scene.new, type=chance.choice(["FULL_COPY", "LINK_COPY", "EMPTY"]))
    elif chance.random() < 0.5:
        yield from _run(ops.scene.delete)
    else:
        ui.window().scene = chance.choice(bpy.data.scenes)
        yield from ui.settle()
        yield from ui.push_undo()


def _select_a_point(chance: Random, last: bool = False) -> None:
    data = ui.active().data
    if ui.active().type == "MESH":
        with ui.inside("VIEW_3D"):
            ops.mesh.select_all(action="DESELECT")
        mesh = bmesh.from_edit_mesh(data)  # named, since its vertices die with it
        points = list(mesh.verts)
    else:
        points = [point for spline in data.splines for point in spline.points]
    chosen = points and (points[-1] if last else chance.choice(points))
    for point in points:
        point.select = point == chosen


@offered(net=6, edit=2)
def move_a_point(chance: Random) -> Steps:
    _select_a_point(chance)
    yield from _run(ops.transform.translate, value=_step(chance))


@offered(net=0.7, edit=2)
def add_or_delete_a_point(chance: Random) -> Steps:
    is_mesh = ui.active().type == "MESH"
    _select_a_point(chance, last=not is_mesh)
    if chance.random() < 0.3:
        yield from _run(ops.mesh.delete if is_mesh else ops.curve.delete, type="VERT")
    else:
        extrude = ops.mesh.extrude_vertices_move if is_mesh else ops.curve.extrude_move
        yield from _run(extrude, TRANSFORM_OT_translate={"value": _step(chance)})


@offered(net=0.2)
def separate(chance: Random) -> Steps:
    _select_a_point(chance)
    yield from _run(ops.mesh.separate, type="SELECTED")


@offered(brush=4)
def brush_stroke(chance: Random) -> Steps:
    obj = ui.active()
    if obj.mode == "SCULPT" and obj.data.vertices:
        yield from ui.pick_up_a_brush()
        with ui.inside("VIEW_3D"):
            ui.context.region_data.view_location = obj.matrix_world @ obj.data.vertices[0].co
        yield from ui.settle(2)
        view = ui.region("VIEW_3D")
        yield from ui.stroke(view.data.view_location)


@offered(object=2.5, net=1.5, edit=0.2, brush=1)
def use_a_tool(chance: Random) -> Steps:
    is_mesh = _owner().type == "MESH"
    names = SHAPE_TOOLS if is_mesh else Q_TOOLS
    yield from _run(getattr(ops.curvesmith, chance.choice([*names, "rebuild"])))


@offered(object=0.3, net=0.2)
def end_its_life(chance: Random) -> Steps:
    name = chance.choice(["make_plain", "convert_q_curve"])
    yield from _run(getattr(ops.curvesmith, name))


@offered(object=0.5)
def reduce_knots(chance: Random) -> Steps:
    yield from _run(ops.curvesmith.reduce_knots)


@offered(object=2)
def apply_a_transform(chance: Random) -> Steps:
    obj = ui.active()
    was_following = is_live(obj) and not obj.data.curvesmith.status
    obj.location, obj.rotation_euler = _step(chance, 2), _step(chance, 3)
    obj.scale = chance.choice([(1, 1, 1), (1.2, 1.2, 0.8), (0.8, 1, 1.2), (-1, 1, 1)])
    yield from ui.push_undo()
    if chance.random() < 0.5:
        yield from _run(ops.object.origin_set, type="ORIGIN_CURSOR")
    else:
        yield from _run(ops.object.transform_apply)
    yield from ui.settle()
    assert not (was_following and obj.data.curvesmith.status), obj.data.curvesmith.status


@offered(object=0.7)
def duplicate(chance: Random) -> Steps:
    if len(bpy.data.objects) <= MAX_OBJECTS:
        yield from _run(ops.object.duplicate, linked=chance.random() < 0.5)


@offered(object=1.5)
def delete(chance: Random) -> Steps:
    yield from _run(ops.object.delete)


@offered(object=0.3)
def add_a_keyframe(chance: Random) -> Steps:
    if is_live(obj := ui.active()):
        with suppress(IndexError):
            name = "q" if obj.type == "CURVE" else obj.data.curvesmith.parameters()[0].name
            obj.data.keyframe_insert(f"curvesmith.{name}")
        yield from ui.push_undo()


@offered(object=0.5, net=0.5, brush=0.2)
def change_frame(chance: Random) -> Steps:
    ui.window().scene.frame_current = chance.randint(1, 20)
    yield


@offered(object=0.4, net=0.8, edit=0.3, brush=0.3)
def save_and_maybe_reload(chance: Random) -> Steps:
    yield from _leave_edit_mode()
    path = f"{bpy.app.tempdir}/walk.blend"
    yield from _run(ops.wm.save_as_mainfile, filepath=path, copy=True)
    if chance.random() < 0.4:
        ops.wm.open_mainfile(filepath=path, load_ui=False)
        yield from ui.settle()
