"""Adding, changing and editing shapes and q-curves."""

from typing import Any

import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, live, mode, names, same, settings, undo_and_redo, warning


def check_shape() -> Steps:
    yield from ui.choose("VIEW3D_MT_mesh_add", "add_apple", in_submenu=True)
    yield from expect("Add > Mesh adds an apple", lambda: names() == ["Apple"])
    yield from ui.replace_number((yield from ui.open_redo_panel()), 2, 2.5)
    yield from expect("the redo panel widens it", lambda: abs(np.ptp(drawn()[:, 0]) - 2.5) < 0.01)
    yield from undo_and_redo("adding it", names, [])

    yield from ui.show_data_tab()
    before = drawn()
    yield from ui.replace_number(ui.region("PROPERTIES"), 2.5, 2)
    yield from expect("the panel narrows it", lambda: abs(np.ptp(drawn()[:, 0]) - 2) < 0.01)
    yield from undo_and_redo("the panel's change", drawn, before)
    yield from _drag_a_control_point(25)


def check_q_curve() -> Steps:
    yield from ui.choose("VIEW3D_MT_curve_add", "add_q_curve")
    yield from expect("Add > Curve adds a q-curve", lambda: names() == ["q-Curve"])
    before = drawn()
    yield from ui.replace_number((yield from ui.open_redo_panel()), 0.5, 0.75)
    yield from expect("the redo panel bends it", lambda: not same(drawn(), before))
    yield from undo_and_redo("adding it", names, [])

    yield from ui.show_data_tab()
    yield from _drag_a_control_point(1)
    yield from ui.click_button("elevate_q_curve")
    yield from expect("its button elevates it", lambda: len(settings().points) == 5)
    yield from undo_and_redo("elevating", lambda: len(settings().points), 4)


def check_q_curve_tab() -> Steps:
    """Of a curve in several spans, whose spline is exchanged while Edit Mode is open."""
    with ui.inside("VIEW_3D"):
        ui.operators.add_q_curve(family="LUPAS", degree=8, q=9)
    yield from ui.push_undo()
    before = drawn()
    yield from ui.press("TAB")
    yield from expect("Tab shows its points", lambda: len(live().data.splines[0].points) == 9)
    yield from ui.select(settings().points[4].co)
    yield from ui.grab("LEFTMOUSE")
    yield from ui.press("TAB")
    yield from expect("a move is read back", lambda: settings().points[4].co.z > 0.1)
    after = drawn()
    for _ in range(4):
        yield from ui.undo()
    yield from expect("undo restores it", lambda: same(drawn(), before) and mode() == "OBJECT")
    for _ in range(4):
        yield from ui.redo()
    yield from expect("redo moves it again", lambda: same(drawn(), after))


def check_undoing_back_to_an_applied_transform() -> Steps:
    """In a scene that was deleted since, whose first evaluation fires no handler."""
    yield from ui.run(bpy.ops.scene.new, type="EMPTY")
    yield from ui.run(ui.operators.add_q_curve, location=(0, 0, 2))
    yield from ui.run(bpy.ops.object.transform_apply)
    yield from ui.run(bpy.ops.scene.delete)
    yield from ui.undo()
    yield from expect("its points are where it is", lambda: np.allclose(settings().rows()[:, 2], 2))
    yield from ui.run(bpy.ops.scene.delete)


def check_other_curves() -> Steps:
    for text, count in (("conic", 1), ("family", 6), ("from spline", 7)):
        before = names()
        yield from ui.search_add_menu(text)
        yield from expect(f"the Add menu finds {text}", lambda n=count: len(names()) == n)
        yield from ui.open_redo_panel()
        yield from undo_and_redo("adding it", names, before)


def check_messages() -> Steps:
    """Every state of the panel is drawn; a traceback from one fails the run."""
    yield from ui.choose("VIEW3D_MT_curve_add", "add_q_curve")
    yield from ui.show_data_tab()
    settings().show_control_net, settings().q = True, 2
    yield from ui.screenshot("hull")
    settings().family, settings().q = "LUPAS", -1
    yield from expect("settings with no curve say why", lambda: settings().status)
    yield from ui.screenshot("no-curve")
    settings().version += 1
    yield from ui.screenshot("newer")
    yield from ui.clear_scene()

    yield from ui.search_add_menu("peach")
    yield from ui.show_data_tab()
    before = drawn()
    yield from ui.press("TAB")
    yield from ui.select(before[0].tolist())
    yield from ui.grab("LEFTMOUSE")
    yield from ui.press("TAB")
    yield from expect("an edit by hand is noticed", lambda: settings().edited)
    yield from ui.screenshot("edited")
    yield from ui.click_button("rebuild")
    yield from ui.press("RET")
    yield from expect("Rebuild discards it", lambda: same(drawn(), before))
    yield from undo_and_redo("Rebuild", lambda: settings().edited, True)


def _drag_a_control_point(index: int) -> Steps:
    def is_closed() -> bool:
        return len(names()) == 1 and ui.active() == live() and mode() == "OBJECT"

    settings().show_control_net = True
    yield from ui.push_undo()
    before = drawn()
    yield from ui.click_button("edit_control_points")
    yield from expect("its button opens the control net", lambda: mode() == "EDIT")
    yield from ui.select(settings().control_net()[0][index].tolist())

    yield from ui.grab("ESC")
    yield from expect("Esc puts everything back", lambda: same(drawn(), before))
    yield from ui.press("G")
    yield from ui.move_by(30, 90)
    yield from expect("it follows during the drag", lambda: not same(drawn(), before))
    yield from ui.click()
    after = drawn()
    yield from ui.screenshot(f"dragged-{index}")
    yield from undo_and_redo("the drag", drawn, before)

    with ui.inside("VIEW_3D"):
        bpy.ops.wm.save_as_mainfile(filepath=f"{bpy.app.tempdir}/open.blend", copy=True)
    yield from expect("saving leaves the net open", lambda: mode() == "EDIT")
    yield from undo_and_redo("the drag after saving", drawn, before)

    yield from ui.press("TAB")
    yield from expect("Tab closes the net", lambda: is_closed() and same(drawn(), after))
    yield from ui.undo()
    yield from expect("undo reopens it", lambda: mode() == "EDIT" and same(drawn(), after))
    for _ in range(3):  # the drag, the click that selected, and opening the net
        yield from ui.undo()
    yield from expect("undo goes back past it", lambda: is_closed() and same(drawn(), before))
    for _ in range(4):
        yield from ui.redo()
    yield from expect("redo comes back through it", lambda: is_closed() and same(drawn(), after))
    yield from ui.show_data_tab()


def check_extruding_a_q_curve() -> Steps:
    yield from ui.run(ui.operators.add_q_curve)
    yield from ui.press("TAB")
    yield from ui.select(settings().points[3].co)
    for step in range(6):
        yield from ui.press("E")
        yield from ui.move_by(-40, -50 if step % 2 else 10)
        yield from ui.click()
    shown = drawn()
    yield from ui.press("TAB")
    yield from expect("the curve stays as it was shown", lambda: _gap(shown, drawn()) < 0.02)
    yield from expect("its ten points are near", lambda: np.abs(settings().rows()).max() < 5)
    yield from expect("the viewport says what changed", lambda: "q was set to 1" in warning())
    assert len(settings().points) == 10
    yield from ui.screenshot("extruded-curve")


def _gap(first: Any, second: Any) -> float:
    distances = np.linalg.norm(first[:, None] - second, axis=-1)
    return max(distances.min(axis=0).max(), distances.min(axis=1).max())
