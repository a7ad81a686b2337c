"""Reduce Knots and Dissolve Knots, from their menus."""

import bpy

from .. import driver as ui
from ..driver import Steps, expect
from ..state import undo_and_redo


def check_knot_reduction() -> Steps:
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
    yield from undo_and_redo("reducing", knots, 32)

    yield from ui.undo()
    yield from ui.press("TAB")
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "reduce_knots")
    yield from expect("Curve > Clean Up reduces knots", lambda: knots() <= 4)
    panel = ui.context.window_manager.operators[-1].properties
    yield from expect("it finds its own tolerance again", lambda: panel.tolerance == tolerance)
    yield from expect("Count starts where it left off", lambda: panel.count == knots())
    yield from undo_and_redo("reducing in Edit Mode", knots, 32)
    yield from ui.undo()
    yield from ui.select(ui.active().data.splines[0].bezier_points[2].co)
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "dissolve_knots")
    yield from expect("Curve > Clean Up dissolves a knot", lambda: knots() == 31)
    yield from undo_and_redo("dissolving", knots, 32)
    yield from ui.press("TAB")
