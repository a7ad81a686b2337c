"""The scenes that the manual shows the panels in."""

import bpy
import numpy as np

from . import driver as ui
from .driver import Steps


def steps() -> Steps:
    yield from ui.start()
    view = ui.area("VIEW_3D").spaces.active
    view.overlay.show_cursor = False

    yield from ui.choose("VIEW3D_MT_mesh_add", "add_apple", in_submenu=True)
    yield from ui.show_data_tab()
    yield from ui.screenshot("shape")
    yield from ui.clear_scene()

    yield from ui.choose("VIEW3D_MT_curve_add", "add_q_curve")
    yield from ui.show_data_tab()
    settings = ui.active().data.curvesmith
    settings.family, settings.q, settings.active_index = "LUPAS", 5, 1
    settings.points[1].weight = 2
    yield from ui.screenshot("q-curve")
    yield from ui.clear_scene()

    spiral = 0.25 * np.exp((0.14 + 1j) * np.linspace(0, 5 * np.pi, 300))
    ui.add_curve("Spiral", "POLY", [(z.real, z.imag, 0) for z in spiral])
    with ui.inside("VIEW_3D"):
        bpy.ops.view3d.view_axis(type="TOP")
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.curve.select_all(action="SELECT")
    view.overlay.display_handle, view.region_3d.view_distance = "NONE", 14
    view.region_3d.view_location = (4.1, 1.7, 0)
    yield from ui.push_undo()
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "reduce_knots")
    yield from ui.open_redo_panel()
    yield from ui.move_to_viewport()
    yield from ui.screenshot("reduction")
