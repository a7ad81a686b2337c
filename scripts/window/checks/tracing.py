"""Trace Image, from its menu."""

from typing import Any

import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect


def check_tracing_a_reference_image() -> Steps:
    y, x = np.mgrid[:120, :160] + 0.5
    pixels = np.ones((120, 160, 4), dtype=np.float32)
    for center, color in (60, (0.1, 0.4, 0.8)), (100, (0.9, 0.6, 0.1)):
        cover = np.clip(40.5 - np.hypot(x - center, y - 50 - center / 8), 0, 1)[..., None]
        pixels[..., :3] += cover * (color - pixels[..., :3])
    image: Any = bpy.data.images.new("Logo", 160, 120)
    image.pixels.foreach_set(pixels.ravel())
    image.pack()
    yield from ui.run(bpy.ops.object.empty_add, type="IMAGE")
    ui.active().data, ui.active().empty_display_size = image, 8
    yield from ui.push_undo()

    yield from ui.choose("VIEW3D_MT_curve_add", "trace_image")
    yield from expect("the reference becomes a curve", lambda: ui.active().type == "CURVE")
    yield from expect(
        "with a material for each color", lambda: len(ui.active().data.materials) == 2
    )
    panel = yield from ui.open_redo_panel()
    yield from ui.replace_number(panel, 1, 0.5)
    yield from expect("the redo panel traces it again", lambda: len(bpy.data.curves) == 1)
    ui.active().data.extrude, ui.active().data.bevel_depth = 0.2, 0.03
    yield from ui.screenshot("tracing")
    yield from ui.move_to_viewport()
    yield from ui.undo()
    yield from expect("undo takes it all back", lambda: not bpy.data.curves)
