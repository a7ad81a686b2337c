"""The control net, however Edit Mode ends and whatever is undone."""

import bmesh
import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, live, mode, names, same, settings, undo_and_redo, warning
from ..walk.history import undo_steps

EQUATOR = 28  # a control point that faces the view


def check_leaving_for_a_brush() -> Steps:
    def by_workspace(name: str) -> Steps:
        for view in ui.viewports():
            view.shading.type = "SOLID"  # the others are slow to draw
        ui.window().workspace = bpy.data.workspaces[name]
        yield

    for way, brush in (
        (by_workspace("Sculpting"), "SCULPT"),
        (by_workspace("Texture Paint"), "TEXTURE_PAINT"),
        (ui.run(bpy.ops.object.mode_set, mode="SCULPT"), "SCULPT"),
    ):
        before = yield from _open_on_an_egg()
        yield from _drag()
        after = drawn()
        yield from way
        yield from expect(
            f"the egg gets {brush}", lambda m=brush: names() == ["Egg"] and mode() == m
        )
        for _ in range(3 if brush == "SCULPT" else 2):  # Sculpt Mode has a step of its own
            yield from ui.undo()
        yield from expect("undo reopens the net", lambda a=after: _is_open() and same(drawn(), a))
        yield from ui.undo()
        yield from expect("and takes back the move", lambda b=before: same(drawn(), b))
        ui.window().workspace = bpy.data.workspaces["Layout"]
        yield from ui.settle()
        yield from ui.clear_scene()


def check_typing_while_it_is_open() -> Steps:
    yield from _open_on_an_egg()
    yield from ui.show_data_tab()
    yield from ui.replace_number(ui.region("PROPERTIES"), 1.5, 1.8)
    yield from expect("the width is typed", lambda: abs(np.ptp(drawn()[:, 0]) - 1.8) < 1e-4)
    yield from undo_and_redo("Width", lambda: settings().width, 1.5)
    yield from expect("no offset is made", lambda: not settings().read_offsets().any())
    yield from ui.clear_scene()

    yield from ui.run(ui.operators.add_q_curve)
    yield from ui.run(ui.operators.edit_control_points)
    yield from ui.show_data_tab()
    yield from expect(
        "the net is on the curve", lambda: not any(ui.active().matrix_world.col[3].xyz)
    )
    before = drawn()
    yield from ui.replace_number(ui.region("PROPERTIES"), 0.5, 0.9)
    yield from ui.wait(0.5)
    yield from undo_and_redo("q, with the net still open", lambda: _is_open() and drawn(), before)


def check_a_full_copy_of_the_scene() -> Steps:
    yield from _open_on_an_egg()
    yield from ui.run(bpy.ops.scene.new, type="FULL_COPY")
    yield from expect("no net is left", lambda: names() == ["Egg", "Egg.001"])
    yield from ui.press("TAB")
    yield from expect(
        "Tab edits the copy", lambda: (ui.active().name, mode()) == ("Egg.001", "EDIT")
    )
    yield from ui.press("TAB")
    yield from ui.run(bpy.ops.scene.delete)


def check_local_view() -> Steps:
    view = ui.area("VIEW_3D").spaces.active
    yield from _open_on_an_egg()
    yield from ui.press("NUMPAD_SLASH")
    yield from expect(
        "Local View keeps the egg", lambda: view.local_view and live().visible_get(viewport=view)
    )
    yield from ui.press("NUMPAD_SLASH")


def check_undo_before_the_net_has_gone() -> Steps:
    yield from _open_on_an_egg()
    yield from _drag()
    after = drawn()
    with ui.inside("VIEW_3D"):
        bpy.ops.object.mode_set("EXEC_DEFAULT", True, mode="SCULPT")
        bpy.ops.ed.undo()
    yield from ui.redo()
    yield from expect("redo keeps the move", lambda: mode() == "SCULPT" and same(drawn(), after))


def check_selecting() -> Steps:
    tools, view = ui.window().scene.tool_settings, ui.area("VIEW_3D").spaces.active
    tools.mesh_select_mode = (False, False, True)
    yield from _open_on_an_egg()
    points = settings().control_net()[0]
    yield from ui.move_to_point(points[[EQUATOR, EQUATOR + 1]].mean(axis=0).tolist())
    yield from ui.press("LEFTMOUSE", alt=True)
    yield from expect("Alt+click selects a ring", lambda: _selected() == list(range(25, 37)))
    yield from ui.screenshot("ring")

    rotation = view.region_3d.view_rotation.copy()
    yield from ui.press("NUMPAD_1")
    with ui.inside("VIEW_3D"):
        bpy.ops.view3d.select_box(xmin=0, xmax=2000, ymin=0, ymax=2000)
    yield from expect("a box selects the points behind", lambda: len(_selected()) == len(points))
    view.region_3d.view_rotation, view.region_3d.view_perspective = rotation, "PERSP"

    yield from ui.select(points[EQUATOR].tolist())
    yield from ui.press("E")
    yield from ui.move_by(40, 40)
    yield from ui.click()
    yield from expect("an extrusion is warned of in the viewport", lambda: "ignored" in warning())
    yield from ui.screenshot("extruded")
    yield from ui.press("TAB")
    yield from expect("face selection is back", lambda: tools.mesh_select_mode[2])
    yield from expect("X-Ray is off again", lambda: not view.shading.show_xray)
    tools.mesh_select_mode = (True, False, False)


def check_a_script_closes_it_without_an_undo_step() -> Steps:
    yield from _open_on_an_egg()
    yield from _drag()
    with ui.inside("VIEW_3D"):
        ui.operators.edit_control_points()
    yield from ui.undo()
    yield from expect("undo reopens the net", _is_open)


def check_jumping_in_the_undo_history() -> Steps:
    ui.context.preferences.edit.undo_steps = 256  # so that the steps keep their numbers
    egg_added = len(undo_steps()[0])
    before = yield from _open_on_an_egg()
    yield from _drag()
    after, dragged = drawn(), len(undo_steps()[0]) - 1
    for item, expected in ((egg_added, before), (dragged, after)):
        with ui.inside("VIEW_3D"):
            bpy.ops.ed.undo_history(item=item)
        yield from expect("the step shows what it did", lambda e=expected: same(drawn(), e))


def _open_on_an_egg() -> Steps:
    yield from ui.run(ui.operators.add_egg)
    before = drawn()
    yield from ui.search("edit control points")
    yield from expect("F3 opens the net", _is_open)
    return before


def _drag() -> Steps:
    yield from ui.select(settings().control_net()[0][EQUATOR].tolist())
    yield from ui.grab("LEFTMOUSE")
    yield from expect("a point is moved", lambda: settings().read_offsets().any())


def _is_open() -> bool:
    return mode() == "EDIT" and ui.active().parent is not None


def _selected() -> list[int]:
    mesh = bmesh.from_edit_mesh(ui.active().data)
    return [vertex.index for vertex in mesh.verts if vertex.select]
