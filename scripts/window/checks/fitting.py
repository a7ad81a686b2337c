"""Fit Shape, STEP export and q-Spline, from their menus."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, names, same, settings


def check_fitting_and_exporting() -> Steps:
    yield from ui.run(bpy.ops.mesh.primitive_ico_sphere_add, subdivisions=3, scale=(1, 1.2, 1.6))
    yield from ui.search("fit shape")
    yield from expect("it is fitted", lambda: "Icosphere Fit" in names())
    yield from ui.show_data_tab()
    yield from ui.screenshot("fit")
    yield from ui.undo()
    yield from expect("undo leaves the source", lambda: names() == ["Icosphere"])
    yield from ui.redo()
    yield from ui.search("shape as step")
    yield from expect("the file browser opens", _browsers)
    window, area = _browsers()[0]
    chosen = area.spaces.active.params
    yield from expect("it offers STEP", lambda: chosen.filename == "Icosphere_Fit.step")
    chosen.directory = bpy.app.tempdir.encode()
    context: Any = bpy.context
    with context.temp_override(window=window, area=area):
        bpy.ops.file.execute()
    path = Path(bpy.app.tempdir, "Icosphere_Fit.step")
    yield from expect("it is a solid", lambda: path.exists() and "SOLID_BREP" in path.read_text())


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
    yield from ui.screenshot("q-spline")
    yield from ui.press("TAB")


def _browsers() -> list[tuple[Any, Any]]:
    context: Any = bpy.context
    areas = ((w, area) for w in context.window_manager.windows for area in w.screen.areas)
    return [(window, area) for window, area in areas if area.type == "FILE_BROWSER"]
