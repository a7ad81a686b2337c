"""Tighten Path and q-Spline, from their menus."""

import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, live, names, same, settings, undo_and_redo, warning

ROAD = [(-1.5, -1, 0), (-1, 0.6, 0), (0, -0.7, 0), (1, 0.7, 0), (1.5, -0.3, 0)]


def check_tightening_a_path() -> Steps:
    for kind in ("POLY", "NURBS", "BEZIER"):
        yield from ui.clear_scene()
        ui.add_curve("Road", kind, ROAD)
        yield from ui.push_undo()
        before = drawn()
        yield from ui.search("tighten")
        yield from expect(f"{kind} gets a q", lambda: names() == ["Road"] and settings().q == 5)
        yield from ui.replace_number((yield from ui.open_redo_panel()), 5, 8)
        yield from expect("the redo panel changes it", lambda: settings().q == 8)
        yield from undo_and_redo("tightening", drawn, before)

    yield from ui.show_data_tab()
    yield from ui.click_button("edit_control_points")
    yield from ui.select(ROAD[2])
    yield from expect("the list follows a click", lambda: settings().active_index == 6)
    for operator, count in (("add_q_point", 16), ("remove_q_point", 13)):
        before = drawn()
        yield from ui.run(getattr(ui.operators, operator))
        yield from expect(operator, lambda n=count: len(settings().points) == n and not warning())
        yield from undo_and_redo("it", drawn, before)
    yield from expect("the path is not drawn black", lambda: live().select_get())
    yield from ui.screenshot("tightened")


def check_a_q_spline() -> Steps:
    yield from ui.run(bpy.ops.curve.primitive_bezier_circle_add)
    yield from ui.choose("VIEW3D_MT_curve_add", "add_q_spline")
    yield from ui.show_data_tab()
    settings().q = 7.5
    yield from ui.replace_number(ui.region("PROPERTIES"), 7.5, 12)
    yield from expect("q tightens it", lambda: np.linalg.norm(drawn(), axis=1).max() > 1.05)
    yield from ui.click_button("edit_control_points")
    before = settings().control_net()[0]
    yield from ui.select(before[3].tolist())
    yield from ui.grab("LEFTMOUSE")
    moves = settings().control_net()[0] - before
    yield from expect(
        "handles follow", lambda: moves[3].any() and same(moves[[2, 4]], moves[[3, 3]])
    )
    yield from ui.press("TAB")
