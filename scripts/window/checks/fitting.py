"""Fit Shape and STEP export, from their menus."""

from pathlib import Path
from typing import Any

import bpy

from .. import driver as ui
from ..driver import Steps, expect
from ..state import names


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


def _browsers() -> list[tuple[Any, Any]]:
    context: Any = bpy.context
    areas = ((w, area) for w in context.window_manager.windows for area in w.screen.areas)
    return [(window, area) for window, area in areas if area.type == "FILE_BROWSER"]
