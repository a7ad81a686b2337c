"""The actions that add and remove objects, or go to another object, mode, scene or file."""

from random import Random

import bpy

from .. import driver as ui
from ..driver import Steps
from .choice import BRUSH_MODES, MAX_OBJECTS, attempt, offered, ops, owner, place
from .rules import is_live

WORKSPACES = ("Layout", "Modeling", "Sculpting", "Texture Paint")
SHAPES = ("sphere", "ellipsoid", "egg", "apple", "peach")


@offered(nothing=5, object=2, net=0.5, brush=0.2)
def add(chance: Random) -> Steps:
    if len(bpy.data.objects) > MAX_OBJECTS:
        return
    if chance.random() < 0.3:
        profile = chance.choice(["CURVE", "CURVE", "PEAR", "LEMON", "VASE", "BOWL"])
        axis = chance.choice(["AUTO", "LEFT"])
        options = {"topology": chance.choice(["GRID", "RINGS"]), "follow": chance.random() < 0.7}
        yield from attempt(
            ops.curvesmith.add_revolved, profile=profile, axis=axis, resolution=2, **options
        )
        return
    if chance.random() < 0.5:
        yield from attempt(getattr(ops.curvesmith, f"add_{chance.choice(SHAPES)}"), resolution=3)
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
    yield from attempt(getattr(ops.curvesmith, name), **options)


@offered(nothing=2, object=0.8)
def draw_and_revolve(chance: Random) -> Steps:
    if len(bpy.data.objects) < MAX_OBJECTS:
        ui.add_curve("Profile", "POLY", [(0, 0, 0), (1, 0, 0), (1.4, 0, 1), (0.7, 0, 2)])
        thickness = chance.choice([0, 0.1])
        yield from attempt(
            ops.curvesmith.add_revolved, follow=True, thickness=thickness, resolution=2
        )


@offered(nothing=2, object=0.8)
def draw_and_loft(chance: Random) -> Steps:
    """With any curves that were selected before, which may well make no surface."""
    if len(bpy.data.objects) < MAX_OBJECTS:
        others = list(bpy.context.selected_objects or ()) if chance.random() < 0.2 else []
        for name, z in ("Below", 0), ("Above", 2):
            corners = [(0, 0, z), (1, 0, z), (1, 1 + z / 4, z)]
            others.append(ui.add_curve(name, "POLY", corners, cyclic=True))
        for obj in others:
            obj.select_set(True)
        # A user's curves always have an undo step. Without one, Blender 4.3 crashes on undo.
        yield from ui.push_undo()
        yield from attempt(ops.curvesmith.add_loft, resolution=2)


@offered(object=0.5, net=0.2, edit=0.3)
def add_a_q_spline(chance: Random) -> Steps:
    if len(bpy.data.objects) < MAX_OBJECTS:
        if place() == "object":
            name = chance.choice(["bezier_circle", "nurbs_path"])
            yield from attempt(getattr(ops.curve, f"primitive_{name}_add"))
        operator = chance.choice([ops.curvesmith.add_q_spline, ops.curvesmith.tighten_path])
        yield from attempt(operator, q=chance.choice([1, 6]))


@offered(object=0.5, net=0.3, edit=0.3, brush=0.3)  # seldom, as it takes seconds
def fit_a_shape(chance: Random) -> Steps:
    if len(bpy.data.objects) <= MAX_OBJECTS:
        yield from attempt(ops.curvesmith.fit_shape, resolution=3)


@offered(object=0.4, net=0.2)
def export_and_import(chance: Random) -> Steps:
    path = f"{bpy.app.tempdir}/walk.bpt"
    if is_live(owner()) and owner().type == "MESH":
        yield from attempt(ops.curvesmith.export_patches, filepath=path)
        yield from attempt(ops.curvesmith.import_patches, filepath=path, resolution=2)


@offered(object=0.7)
def duplicate(chance: Random) -> Steps:
    if len(bpy.data.objects) <= MAX_OBJECTS:
        yield from attempt(ops.object.duplicate, linked=chance.random() < 0.5)


@offered(object=1.5)
def delete(chance: Random) -> Steps:
    yield from attempt(ops.object.delete)


@offered(nothing=5, object=2)
def pick(chance: Random) -> Steps:
    layer = ui.window().view_layer
    if layer.objects:
        layer.objects.active = chance.choice(sorted(layer.objects, key=lambda obj: obj.name))
        for obj in layer.objects:
            obj.select_set(obj == layer.objects.active)
        yield from ui.push_undo()


@offered(object=5, net=1, brush=0.5)
def toggle_control_points(chance: Random) -> Steps:
    yield from attempt(ops.curvesmith.edit_control_points)


@offered(object=1.5, net=1.5, edit=3, brush=0.5)
def tab(chance: Random) -> Steps:
    yield from attempt(ops.object.editmode_toggle)


@offered(object=1, net=1, edit=0.5, brush=3)
def switch_mode(chance: Random) -> Steps:
    yield from _leave_edit_mode()
    modes = [*BRUSH_MODES, "SCULPT"] if ui.active().type == "MESH" and place() != "brush" else []
    yield from attempt(ops.object.mode_set, mode=chance.choice([*modes, "OBJECT"]))


@offered(object=0.5, net=1, edit=0.3, brush=0.5)
def switch_workspace(chance: Random) -> Steps:
    yield from _leave_edit_mode()
    ui.window().workspace = bpy.data.workspaces[chance.choice(WORKSPACES)]
    yield from ui.settle()


@offered(nothing=0.5, object=0.3, net=0.6)
def switch_scene(chance: Random) -> Steps:
    if len(bpy.data.scenes) < 3 and len(bpy.data.objects) <= MAX_OBJECTS:
        yield from attempt(ops.scene.new, type=chance.choice(["FULL_COPY", "LINK_COPY", "EMPTY"]))
    elif chance.random() < 0.5:
        yield from attempt(ops.scene.delete)
    else:
        ui.window().scene = chance.choice(bpy.data.scenes)
        yield from ui.settle()
        yield from ui.push_undo()


@offered(object=0.5, net=0.5, brush=0.2)
def change_frame(chance: Random) -> Steps:
    ui.window().scene.frame_current = chance.randint(1, 20)
    yield


@offered(object=0.4, net=0.8, edit=0.3, brush=0.3)
def save_and_maybe_reload(chance: Random) -> Steps:
    yield from _leave_edit_mode()
    path = f"{bpy.app.tempdir}/walk.blend"
    yield from attempt(ops.wm.save_as_mainfile, filepath=path, copy=True)
    if chance.random() < 0.4:
        ops.wm.open_mainfile(filepath=path, load_ui=False)
        yield from ui.settle()


def _leave_edit_mode() -> Steps:
    """Blender 4.3 cannot undo past any object's edits once it saves, or takes a brush, there."""
    if place() == "edit":
        yield from attempt(ops.object.editmode_toggle)
        yield from ui.settle()
