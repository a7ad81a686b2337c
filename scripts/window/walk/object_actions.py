"""The actions that change the active object."""

from contextlib import suppress
from random import Random

import bmesh

from .. import driver as ui
from ..driver import Steps
from .choice import attempt, offered, ops, owner, small_move
from .rules import is_live, is_net

SHAPE_TOOLS = ("reset_control_points", "add_ring", "remove_ring")
Q_TOOLS = ("add_q_point", "remove_q_point", "elevate_q_curve", "reverse_q_curve", "split_q_curve")


@offered(object=3, net=4)
def type_in_panel(chance: Random) -> Steps:
    if not is_live(owner()) or (settings := owner().data.curvesmith).edited:
        return
    if owner().type == "CURVE":
        changes = [
            (settings, "q", chance.uniform(0.3, 1.3)),
            (settings, "family", chance.choice(["LUPAS", "Q_BEZIER"])),
            (chance.choice(settings.points), "weight", chance.uniform(0.5, 2)),
        ]
    else:
        changes = [(settings, "resolution", chance.randint(2, 4))]
        changes += [(settings, n, chance.random() < 0.5) for n in ("keep_smooth", "keep_symmetric")]
        changes += [
            (settings, p.name, p.default * chance.uniform(0.7, 1.3))
            for p in settings.parameters()
            if p.kind != "CHOICE"
        ]
        changes += [
            (settings, "flat_base", chance.choice([0, 0.1, 0.4])),
            (settings, "origin", chance.choice(["BASE", "CENTER"])),
            (settings, "variation", chance.random()),
            (settings, "edit_profile", not settings.edit_profile),
            (settings, "thickness", chance.choice([0, 0.03, 0.08])),
            (settings, "follow", not settings.follow),
        ]
    setattr(*chance.choice(changes))
    if is_net(ui.active()) and owner().type == "CURVE":  # where Blender's own field pushes nothing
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
        yield from ui.move_by(*small_move(chance, 10)[:2])
        yield from ui.press(chance.choice(["RET", "RET", "ESC"]))


@offered(net=6, edit=2)
def move_a_point(chance: Random) -> Steps:
    _select_a_point(chance)
    yield from attempt(ops.transform.translate, value=small_move(chance))


@offered(net=0.7, edit=2)
def add_or_delete_a_point(chance: Random) -> Steps:
    is_mesh = ui.active().type == "MESH"
    _select_a_point(chance, last=not is_mesh)
    if chance.random() < 0.3:
        yield from attempt(ops.mesh.delete if is_mesh else ops.curve.delete, type="VERT")
    else:
        extrude = ops.mesh.extrude_vertices_move if is_mesh else ops.curve.extrude_move
        yield from attempt(extrude, TRANSFORM_OT_translate={"value": small_move(chance)})


@offered(net=0.2)
def separate(chance: Random) -> Steps:
    _select_a_point(chance)
    yield from attempt(ops.mesh.separate, type="SELECTED")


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
    is_mesh = owner().type == "MESH"
    names = SHAPE_TOOLS if is_mesh else Q_TOOLS
    yield from attempt(getattr(ops.curvesmith, chance.choice([*names, "rebuild"])))


@offered(object=0.3, net=0.2)
def end_its_life(chance: Random) -> Steps:
    name = chance.choice(["make_plain", "convert_q_curve"])
    yield from attempt(getattr(ops.curvesmith, name))


@offered(object=0.5)
def reduce_knots(chance: Random) -> Steps:
    yield from attempt(ops.curvesmith.reduce_knots)


@offered(object=2)
def apply_a_transform(chance: Random) -> Steps:
    obj = ui.active()
    was_following = is_live(obj) and not obj.data.curvesmith.status
    obj.location, obj.rotation_euler = small_move(chance, 2), small_move(chance, 3)
    obj.scale = chance.choice([(1, 1, 1), (1.2, 1.2, 0.8), (0.8, 1, 1.2), (-1, 1, 1)])
    yield from ui.push_undo()
    if chance.random() < 0.5:
        yield from attempt(ops.object.origin_set, type="ORIGIN_CURSOR")
    else:
        yield from attempt(ops.object.transform_apply)
    yield from ui.settle()
    assert not (was_following and obj.data.curvesmith.status), obj.data.curvesmith.status


@offered(object=0.3)
def add_a_keyframe(chance: Random) -> Steps:
    if is_live(obj := ui.active()):
        with suppress(IndexError):
            name = "q" if obj.type == "CURVE" else obj.data.curvesmith.parameters()[0].name
            obj.data.keyframe_insert(f"curvesmith.{name}")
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
