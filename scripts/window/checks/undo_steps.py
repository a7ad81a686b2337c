"""The undo steps that a control net records itself, and those that it must leave alone."""

import time
from typing import Any

import bmesh
import bpy

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, mode, names, same, settings
from ..walk.history import undo_steps

RESTED = 0.5  # seconds, by when a changed setting has its step


def check_a_slider_gets_one_step_once_it_rests() -> Steps:
    yield from _open(ui.operators.add_q_curve)
    before = _step()
    settings().q = 0.6
    time.sleep(RESTED)  # Blender is busy, and the slider moves on
    settings().q, moved = 0.7, time.monotonic()
    yield from ui.settle()
    rests = ui.extension("addon.live.net.lifetime").SETTLE_SECONDS
    assert _step() == before or time.monotonic() - moved > rests, "A step during the drag"
    yield from expect("the setting gets a step", lambda: _step() != before)


def check_a_setting_gets_no_step_during_a_move() -> Steps:
    yield from _open(ui.operators.add_q_curve)
    yield from ui.run(bpy.ops.mesh.select_all, action="SELECT")
    yield from ui.press("G")
    settings().q = 0.6
    yield from _no_step("while points move")
    before = _step()
    yield from ui.press("ESC")
    yield from expect("it gets one afterwards", lambda: _step() != before)


def check_steps_that_would_be_one_too_many() -> Steps:
    yield from _open(ui.operators.add_egg)
    settings().width = 1.8
    yield from _no_step("for a shape, whose field records one itself")
    yield from ui.clear_scene()

    yield from _open(ui.operators.add_q_curve)
    yield from _move()
    settings().q = 0.6
    yield from ui.run(bpy.ops.ed.undo)
    yield from _no_step("for a setting that was undone")
    yield from expect("the move can still be redone", _can_redo)

    settings().q = 0.7
    yield from ui.run(bpy.ops.object.editmode_toggle)
    yield from _no_step("for a setting of a net that was closed")


def check_a_script_closes_the_net_and_undoes_that() -> Steps:
    yield from _open(ui.operators.add_egg)
    yield from _move()
    yield from ui.undo()  # which empties Blender's list of operators
    with ui.inside("VIEW_3D"):
        ui.operators.edit_control_points()
        bpy.ops.ed.undo_push()
        bpy.ops.ed.undo()
    yield from ui.settle()
    yield from expect("the closing can be redone", lambda: mode() == "EDIT" and _can_redo())


def check_closing_records_one_step() -> Steps:
    def by_script() -> Steps:
        with ui.inside("VIEW_3D"):
            ui.operators.edit_control_points()
        yield from ui.settle()

    for way in by_script(), ui.run(ui.operators.edit_control_points), ui.press("TAB"):
        yield from _open(ui.operators.add_egg)
        before = drawn()
        yield from _move()
        after = drawn()
        yield from way
        for step, state, shown in (
            ("undo", "EDIT", after),
            ("undo", "EDIT", before),
            ("undo", "OBJECT", before),
            ("redo", "EDIT", before),
            ("redo", "EDIT", after),
            ("redo", "OBJECT", after),
        ):
            yield from ui.run(getattr(bpy.ops.ed, step))
            yield from expect(step, lambda a=state, b=shown: mode() == a and same(drawn(), b))
        assert not _can_redo()
        yield from ui.clear_scene()


def check_a_script_goes_on_straight_after_undo() -> Steps:
    yield from _open(ui.operators.add_egg)
    yield from _move()
    moved = drawn()
    yield from _move()
    with ui.inside("VIEW_3D"):
        bpy.ops.ed.undo()
        bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
    yield from expect("the net closes", lambda: names() == ["Egg"] and same(drawn(), moved))
    with ui.inside("VIEW_3D"):
        bpy.ops.ed.undo()  # to the step that holds the wire
        ui.operators.add_apple("EXEC_DEFAULT", True)
    yield from ui.settle()
    yield from expect("what it adds stays", lambda: names() == ["Apple", "Egg"])


def check_a_net_that_undo_reopens_works() -> Steps:
    yield from _open(ui.operators.add_egg)
    before, scene = drawn(), ui.window().scene.name
    yield from ui.run(bpy.ops.scene.new, type="EMPTY")
    yield from ui.undo()
    yield from expect("it is open", lambda: ui.window().scene.name == scene and mode() == "EDIT")
    yield from expect("with X-Ray", lambda: all(view.shading.show_xray for view in ui.viewports()))
    yield from _move()
    yield from expect("and the shape follows it", lambda: not same(drawn(), before))


def check_disabling_records_that_the_net_went() -> Steps:
    yield from _open(ui.operators.add_egg)
    before, features = _step(), ui.extension("addon.features")
    features.unregister()
    is_recorded = _step() != before
    features.register()
    yield from expect("it has a step", lambda: is_recorded and names() == ["Egg"])


def check_undo_at_the_end_of_the_history() -> Steps:
    """The oldest step that is left holds a wire that has left Edit Mode."""
    edit = ui.context.preferences.edit
    yield from _open(ui.operators.add_egg)
    usual, edit.undo_steps = edit.undo_steps, 2
    yield from ui.press("TAB")
    yield from ui.run(bpy.ops.object.empty_add)
    edit.undo_steps = usual
    for _ in range(4):
        yield from ui.undo()
    yield from expect("no net is left", lambda: names() == ["Egg"])
    yield from ui.redo()
    yield from expect("what followed can be redone", lambda: names() == ["Egg", "Empty"])


def check_jumping_out_of_a_q_curves_net() -> Steps:
    """Opening it changes no setting, so Blender sees no reason to load the curve again."""
    ui.context.preferences.edit.undo_steps = 256  # so that the steps keep their numbers
    yield from ui.run(ui.operators.add_q_curve)
    yield from ui.push_undo()
    before, item = drawn(), len(undo_steps()[0]) - 1
    yield from ui.run(ui.operators.edit_control_points)
    yield from _move()
    yield from ui.run(bpy.ops.ed.undo_history, item=item)
    yield from expect(
        "the move is taken back", lambda: mode() == "OBJECT" and same(drawn(), before)
    )


def check_redo_past_a_wire_that_shows_older_settings() -> Steps:
    yield from _open(ui.operators.add_q_curve)
    yield from _move()
    with ui.inside("VIEW_3D"):
        bpy.ops.object.editmode_toggle()
        settings().q = 0.9
        bpy.ops.ed.undo_push()
        bpy.ops.ed.undo_push()
    yield from ui.settle()
    after = drawn()
    yield from ui.undo()
    yield from ui.redo()
    yield from expect(
        "redo brings it all back", lambda: mode() == "OBJECT" and same(drawn(), after)
    )


def check_undo_to_a_wire_in_a_scene_that_was_deleted() -> Steps:
    """Two steps in a row hold the wire."""
    yield from ui.run(bpy.ops.scene.new, type="EMPTY")
    yield from _open(ui.operators.add_egg)
    with ui.inside("VIEW_3D"):
        bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
        bpy.ops.scene.delete("EXEC_DEFAULT", True)
    yield from ui.settle()
    yield from ui.undo()
    yield from expect("undo goes on to the open net", lambda: mode() == "EDIT")
    yield from ui.redo()
    yield from expect("redo goes on until it is gone", lambda: names() == ["Egg"])
    yield from ui.undo()
    yield from ui.run(bpy.ops.scene.delete)


def check_undo_straight_to_a_wire_in_a_deleted_scene() -> Steps:
    """Whose first evaluation fires no handler."""
    yield from ui.run(bpy.ops.scene.new, type="EMPTY")
    yield from _open(ui.operators.add_egg)
    with ui.inside("VIEW_3D"):
        bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
        ui.operators.add_apple()  # which removes the wire
        bpy.ops.scene.delete("EXEC_DEFAULT", True)
    yield from ui.settle()
    yield from ui.undo()
    yield from expect("undo goes on to the open net", lambda: mode() == "EDIT")
    yield from ui.run(bpy.ops.scene.delete)


def check_undo_to_a_wire_that_was_deleted() -> Steps:
    yield from _open(ui.operators.add_egg)
    with ui.inside("VIEW_3D"):
        bpy.ops.object.editmode_toggle()
        bpy.ops.object.delete("EXEC_DEFAULT", True)
    yield from ui.settle()
    yield from ui.run(bpy.ops.object.empty_add)
    yield from ui.undo()
    yield from expect("its mesh stays away", lambda: [m.name for m in bpy.data.meshes] == ["Egg"])


def _open(add: Any) -> Steps:
    yield from ui.run(add)
    yield from ui.run(ui.operators.edit_control_points)


def _move() -> Steps:
    mesh = bmesh.from_edit_mesh(ui.active().data)
    next(iter(mesh.verts)).select = True
    with ui.inside("VIEW_3D"):
        bpy.ops.transform.translate(value=(0, 0, 0.2))
    yield from ui.push_undo()


def _no_step(why: str) -> Steps:
    before = _step()
    yield from ui.wait(RESTED)
    assert _step() == before, f"Expected no step {why}"


def _step() -> str:
    return undo_steps()[1]


def _can_redo() -> bool:
    steps, present = undo_steps()
    return steps[-1] != present
