"""Sculpting and paint are not lost, and nothing is discarded unasked."""

import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import names, same, settings


def check_sculpting() -> Steps:
    def drawn() -> object:
        return np.array([vertex.co for vertex in ui.active().data.vertices])

    yield from ui.run(ui.operators.add_egg)
    yield from ui.show_data_tab()
    yield from ui.run(bpy.ops.object.mode_set, mode="SCULPT")
    yield from ui.pick_up_a_brush()
    settings().resolution = 12  # as only a script can here
    before = drawn()
    for point in ((0.5, -0.5, 0), (0.4, -0.4, 0.4)):
        yield from ui.stroke(point)
    sculpted = drawn()
    yield from expect("the strokes show", lambda: not same(sculpted, before))
    with ui.inside("VIEW_3D"):
        assert not ui.operators.rebuild.poll(), "Rebuild is offered in Sculpt Mode"
    yield from ui.screenshot("sculpting")
    for step in [ui.undo] * 3 + [ui.redo] * 3:
        yield from step()
    yield from expect("undo and redo bring them back", lambda: same(drawn(), sculpted))
    yield from ui.run(ui.operators.add_apple)
    yield from ui.undo()
    yield from expect("adding from Sculpt Mode is undone", lambda: names() == ["Egg"])
    yield from expect("and the strokes stay", lambda: same(drawn(), sculpted))


def check_rebuild_asks_first() -> Steps:
    def is_painted() -> bool:
        return bool(ui.active().data.color_attributes)

    yield from ui.run(ui.operators.add_egg)
    ui.active().data.color_attributes.new("Speckles", "BYTE_COLOR", "POINT")
    ui.active().data.uv_layers.new(name="Lightmap")
    ui.active().shape_key_add()
    yield from ui.push_undo()
    yield from ui.search("rebuild")
    yield from ui.screenshot("rebuild")
    yield from ui.press("ESC")
    yield from expect("Esc keeps the paint", is_painted)
    yield from ui.search("rebuild")
    yield from ui.press("RET")
    yield from expect("confirming discards it", lambda: not is_painted())
    yield from ui.undo()
    yield from expect("undo brings it back", lambda: is_painted() and ui.active().data.shape_keys)
