"""The README's first steps that happen in the window, by the clicks that it names."""

from pathlib import Path

import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, mode, names, same, settings


def check_adding_and_reshaping_a_fruit() -> Steps:
    yield from ui.search_add_menu("apple")
    yield from ui.show_data_tab()
    before = drawn()
    yield from ui.click_button("edit_control_points")
    yield from ui.select(settings().control_net()[0][28].tolist())
    yield from ui.grab("LEFTMOUSE")
    yield from ui.press("TAB")
    yield from expect("only the apple is left", lambda: names() == ["Apple"] and mode() == "OBJECT")
    yield from expect("it is reshaped", lambda: not same(drawn(), before))


def check_keying_q() -> Steps:
    scene = ui.window().scene
    yield from ui.choose("VIEW3D_MT_curve_add", "add_q_curve")
    yield from ui.show_data_tab()
    yield from ui.hover_number(ui.region("PROPERTIES"), 0.5)
    yield from ui.press("I")
    before = drawn()
    scene.frame_current = 10
    yield from ui.replace_number(ui.region("PROPERTIES"), 0.5, 1.5)
    yield from ui.press("I")
    yield from expect("q bends it", lambda: not same(drawn(), before))
    scene.frame_current = 1
    yield from expect("the keyframes play", lambda: same(drawn(), before))
    ui.active().data.bevel_depth = 0.1
    yield from expect("a bevel makes it a tube", lambda: np.ptp(drawn()[:, 2]) > 0.19)


def check_cleaning_up_an_svg() -> Steps:
    turns = np.exp(np.linspace(0, 2j * np.pi, 100, endpoint=False))
    points = " ".join(f"{50 + 40 * z.real:.4f},{50 + 40 * z.imag:.4f}" for z in turns)
    path = Path(bpy.app.tempdir, "disc.svg")
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg"><path d="M{points}Z"/></svg>')
    yield from ui.run(bpy.ops.import_curve.svg, filepath=str(path))
    yield from ui.move_to_viewport()
    yield from ui.press("A")
    yield from ui.choose("VIEW3D_MT_object_cleanup", "reduce_knots")
    yield from expect("the disc has few knots", lambda: _knots() < 20)


def check_cleaning_up_a_text() -> Steps:
    yield from ui.run(bpy.ops.object.text_add)
    yield from ui.run(bpy.ops.object.convert, target="CURVE")
    before = _knots()
    yield from ui.search("simplify")
    last = ui.context.window_manager.operators[-1].bl_idname
    yield from expect("F3 finds Reduce Knots as simplify", lambda: last.endswith("reduce_knots"))
    yield from expect("the letters gain no knots", lambda: 0 < _knots() <= before)


def check_enlarging_a_texture() -> Steps:
    editor = ui.area("PROPERTIES")
    editor.type = "IMAGE_EDITOR"
    editor.spaces.active.image = bpy.data.images.new("Texture", 16, 16)
    yield from ui.settle()
    yield from ui.choose("IMAGE_MT_image", "enlarge_image", editor="IMAGE_EDITOR")
    yield from ui.press("RET")
    yield from expect("it is larger", lambda: editor.spaces.active.image.size[0] == 32)
    editor.type = "PROPERTIES"


def _knots() -> int:
    (obj,) = bpy.data.objects
    return sum(len(spline.bezier_points) for spline in obj.data.splines)  # type: ignore
