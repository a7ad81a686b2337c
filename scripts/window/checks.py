"""What the window test does, as a user would, and what must come of it."""

from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from . import driver as ui
from .driver import Steps, expect


def steps() -> Steps:
    yield from ui.start()
    for scenario in (shape, q_curve, q_curve_tab, other_curves, messages, knot_reduction):
        print("ok  ---", scenario.__name__)
        yield from scenario()
        yield from ui.clear_scene()


def shape() -> Steps:
    yield from ui.choose("VIEW3D_MT_mesh_add", "add_apple", in_submenu=True)
    yield from expect("Add > Mesh adds an apple", lambda: _names() == ["Apple"])
    yield from ui.replace_number((yield from ui.open_redo_panel()), 2, 2.5)
    yield from expect("the redo panel widens it", lambda: abs(np.ptp(_drawn()[:, 0]) - 2.5) < 0.01)
    yield from _undo_and_redo("adding it", _names, [])

    yield from ui.show_data_tab()
    before = _drawn()
    yield from ui.replace_number(ui.region("PROPERTIES"), 2.5, 2)
    yield from expect("the panel narrows it", lambda: abs(np.ptp(_drawn()[:, 0]) - 2) < 0.01)
    yield from _undo_and_redo("the panel's change", _drawn, before)
    yield from _drag_a_control_point(25)


def q_curve() -> Steps:
    yield from ui.choose("VIEW3D_MT_curve_add", "add_q_curve")
    yield from expect("Add > Curve adds a q-curve", lambda: _names() == ["q-Curve"])
    before = _drawn()
    yield from ui.replace_number((yield from ui.open_redo_panel()), 0.5, 0.75)
    yield from expect("the redo panel bends it", lambda: not _same(_drawn(), before))
    yield from _undo_and_redo("adding it", _names, [])

    yield from ui.show_data_tab()
    yield from _drag_a_control_point(1)
    yield from ui.click_button("elevate_q_curve")
    yield from expect("its button elevates it", lambda: len(_settings().points) == 5)
    yield from _undo_and_redo("elevating", lambda: len(_settings().points), 4)


def q_curve_tab() -> Steps:
    """Of a curve in several spans, whose spline is exchanged while Edit Mode is open."""
    with ui.inside("VIEW_3D"):
        ui.operators.add_q_curve(family="LUPAS", degree=8, q=9)
    yield from ui.push_undo()
    before = _drawn()
    yield from ui.press("TAB")
    yield from expect("Tab shows its points", lambda: len(_live().data.splines[0].points) == 9)
    yield from _select(_settings().points[4].co)
    yield from _grab("LEFTMOUSE")
    yield from ui.press("TAB")
    yield from expect("a move is read back", lambda: _settings().points[4].co.z > 0.1)
    after = _drawn()
    for _ in range(4):
        yield from ui.undo()
    yield from expect("undo restores it", lambda: _same(_drawn(), before) and _mode() == "OBJECT")
    for _ in range(4):
        yield from ui.redo()
    yield from expect("redo moves it again", lambda: _same(_drawn(), after))


def other_curves() -> Steps:
    for text, count in (("conic", 1), ("family", 6), ("from spline", 7)):
        before = _names()
        yield from ui.search_add_menu(text)
        yield from expect(f"the Add menu finds {text}", lambda n=count: len(_names()) == n)
        yield from ui.open_redo_panel()
        yield from _undo_and_redo("adding it", _names, before)


def messages() -> Steps:
    """Every state of the panel is drawn; a traceback from one fails the run."""
    yield from ui.choose("VIEW3D_MT_curve_add", "add_q_curve")
    yield from ui.show_data_tab()
    _settings().show_control_net, _settings().q = True, 2
    yield from ui.screenshot("hull")
    _settings().family, _settings().q = "LUPAS", -1
    yield from expect("settings with no curve say why", lambda: _settings().status)
    yield from ui.screenshot("no-curve")
    _settings().version += 1
    yield from ui.screenshot("newer")
    yield from ui.clear_scene()

    yield from ui.search_add_menu("peach")
    yield from ui.show_data_tab()
    before = _drawn()
    yield from ui.press("TAB")
    yield from _select(before[0].tolist())
    yield from _grab("LEFTMOUSE")
    yield from ui.press("TAB")
    yield from expect("an edit by hand is noticed", lambda: _settings().edited)
    yield from ui.screenshot("edited")
    yield from ui.click_button("rebuild")
    yield from expect("Rebuild discards it", lambda: _same(_drawn(), before))
    yield from _undo_and_redo("Rebuild", lambda: _settings().edited, True)


def knot_reduction() -> Steps:
    def knots() -> int:
        return len(ui.active().data.splines[0].bezier_points)

    with ui.inside("VIEW_3D"):
        bpy.ops.curve.primitive_bezier_circle_add(enter_editmode=True)
        bpy.ops.curve.subdivide(number_cuts=7)
        bpy.ops.object.editmode_toggle()
    yield from ui.push_undo()
    yield from ui.choose("VIEW3D_MT_object_cleanup", "reduce_knots")
    yield from expect("Object > Clean Up reduces knots", lambda: knots() <= 4)
    count, tolerance = knots(), ui.context.window_manager.operators[-1].properties.tolerance
    yield from ui.replace_number((yield from ui.open_redo_panel()), tolerance, 0.3)
    yield from expect("the redo panel reduces more", lambda: knots() < count)
    yield from _undo_and_redo("reducing", knots, 32)

    yield from ui.undo()
    yield from ui.press("TAB")
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "reduce_knots")
    yield from expect("Curve > Clean Up reduces knots", lambda: knots() <= 4)
    panel = ui.context.window_manager.operators[-1].properties
    yield from expect("it finds its own tolerance again", lambda: panel.tolerance == tolerance)
    yield from expect("Count starts where it left off", lambda: panel.count == knots())
    yield from _undo_and_redo("reducing in Edit Mode", knots, 32)
    yield from ui.undo()
    yield from _select(ui.active().data.splines[0].bezier_points[2].co)
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "dissolve_knots")
    yield from expect("Curve > Clean Up dissolves a knot", lambda: knots() == 31)
    yield from _undo_and_redo("dissolving", knots, 32)
    yield from ui.press("TAB")


def _drag_a_control_point(index: int) -> Steps:
    def is_closed() -> bool:
        return len(_names()) == 1 and ui.active() == _live() and _mode() == "OBJECT"

    _settings().show_control_net = True
    yield from ui.push_undo()
    before = _drawn()
    yield from ui.click_button("edit_control_points")
    yield from expect("its button opens the control net", lambda: _mode() == "EDIT")
    yield from _select(_settings().control_net()[0][index].tolist())

    yield from _grab("ESC")
    yield from expect("Esc puts everything back", lambda: _same(_drawn(), before))
    yield from ui.press("G")
    yield from ui.move_by(30, 90)
    yield from expect("it follows during the drag", lambda: not _same(_drawn(), before))
    yield from ui.click()
    after = _drawn()
    yield from ui.screenshot(f"dragged-{index}")
    yield from _undo_and_redo("the drag", _drawn, before)

    with ui.inside("VIEW_3D"):
        bpy.ops.wm.save_as_mainfile(filepath=f"{bpy.app.tempdir}/open.blend", copy=True)
    yield from expect("saving leaves the net open", lambda: _mode() == "EDIT")
    yield from _undo_and_redo("the drag after saving", _drawn, before)

    yield from ui.press("TAB")
    yield from expect("Tab closes the net", lambda: is_closed() and _same(_drawn(), after))
    yield from ui.undo()
    yield from expect("undo reopens it", lambda: _mode() == "EDIT" and _same(_drawn(), after))
    for _ in range(3):  # the drag, the click that selected, and opening the net
        yield from ui.undo()
    yield from expect("undo goes back past it", lambda: is_closed() and _same(_drawn(), before))
    for _ in range(4):
        yield from ui.redo()
    yield from expect("redo comes back through it", lambda: is_closed() and _same(_drawn(), after))
    yield from ui.show_data_tab()


def _select(point: Any) -> Steps:
    yield from ui.move_to_point(point)
    yield from ui.click()


def _grab(finishing_key: str) -> Steps:
    yield from ui.press("G")
    yield from ui.move_by(20, 40)
    yield from ui.move_by(20, 40)
    yield from ui.press(finishing_key)


def _undo_and_redo(what: str, state: Callable[[], Any], before: Any) -> Steps:
    after = state()
    yield from ui.undo()
    yield from expect(f"undo takes back {what}", lambda: _same(state(), before))
    yield from ui.redo()
    yield from expect(f"redo repeats {what}", lambda: _same(state(), after))


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray):
        return first.shape == second.shape and np.allclose(first, second, atol=1e-5)
    return first == second


def _names() -> list[str]:
    return [obj.name for obj in bpy.data.objects]


def _mode() -> str:
    return ui.active().mode


def _live() -> Any:
    return ui.active().parent or ui.active()


def _settings() -> Any:
    return _live().data.curvesmith


def _drawn() -> Any:
    """The vertices that the viewport shows for the live object."""
    evaluated = _live().evaluated_get(ui.window().view_layer.depsgraph)
    vertices = np.array([vertex.co[:] for vertex in evaluated.to_mesh().vertices])
    evaluated.to_mesh_clear()
    return vertices
