"""Reduce Knots, Dissolve Knots and Edges to Curve, from their menus."""

import sys
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import names, undo_and_redo

ops: Any = bpy.ops


def check_knot_reduction() -> Steps:
    with ui.inside("VIEW_3D"):
        bpy.ops.curve.primitive_bezier_circle_add(enter_editmode=True)
        bpy.ops.curve.subdivide(number_cuts=7)
        bpy.ops.object.editmode_toggle()
    yield from ui.push_undo()
    yield from ui.choose("VIEW3D_MT_object_cleanup", "reduce_knots")
    yield from expect("Object > Clean Up reduces knots", lambda: _knots() <= 4)
    yield from expect("the menu starts with Clean", lambda: _settings().method == "CLEAN")
    tolerance = _settings().tolerance
    yield from ui.replace_number((yield from ui.open_redo_panel()), tolerance, 0.3)
    yield from expect("the redo panel runs it again", lambda: "Tolerance" not in _figures())
    yield from undo_and_redo("reducing", _knots, 32)

    yield from ui.undo()
    yield from ui.press("TAB")
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "reduce_knots")
    yield from expect("Curve > Clean Up reduces knots", lambda: _knots() <= 4)
    panel = _settings()
    yield from expect("it finds its own tolerance again", lambda: panel.tolerance == tolerance)
    yield from expect("Count starts where it left off", lambda: panel.count == _knots())
    yield from undo_and_redo("reducing in Edit Mode", _knots, 32)
    yield from ui.undo()
    yield from ui.select(ui.active().data.splines[0].bezier_points[2].co)
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "dissolve_knots")
    yield from expect("Curve > Clean Up dissolves a knot", lambda: _knots() == 31)
    yield from undo_and_redo("dissolving", _knots, 32)
    yield from ui.press("TAB")


def check_what_is_in_doubt_is_kept_until_it_is_called_rough() -> Steps:
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    pixels = np.repeat(np.round(15 * np.c_[np.cos(angles), np.sin(angles)]), 2, axis=0) / 10
    sprite = np.unique(np.c_[pixels[1:, 0], pixels[:-1, 1]], axis=0, return_index=True)
    ui.add_curve(
        "Sprite", "POLY", np.pad(sprite[0][sprite[1].argsort()], [(0, 0), (0, 1)]), cyclic=True
    )
    yield from ui.push_undo()
    yield from ui.choose("VIEW3D_MT_object_cleanup", "reduce_knots")
    yield from ui.open_redo_panel()
    yield from expect("a small trace keeps its steps", lambda: _knots() > 60)
    yield from expect("and Rough is offered", lambda: "to Rough" in _preview().summary.hints[0])
    yield from ui.screenshot("reduction-in-doubt")
    yield from _redo(treat_as="ROUGH")
    yield from expect("which smooths it", lambda: _knots() == 4)
    yield from ui.screenshot("reduction-rough")
    yield from ui.undo()
    yield from ui.choose("VIEW3D_MT_object_cleanup", "reduce_knots")
    yield from expect("the next click is automatic again", lambda: _knots() > 60)


def check_automatic_tolerances_and_the_preview() -> Steps:
    _add_outlines()
    yield from ui.push_undo()
    yield from ui.choose("VIEW3D_MT_object_cleanup", "reduce_knots")
    yield from expect("the first click reduces both", lambda: 0 < _knots() < 60)
    first, panel = _figures(), (yield from ui.open_redo_panel())
    yield from expect("the panel has the figures", lambda: first["Knots"] == f"480 to {_knots()}")
    yield from expect("and the tolerance that was used", lambda: "Tolerance" in first)
    yield from ui.move_to_viewport()
    yield from ui.screenshot("reduction-preview")
    yield from expect("the preview was drawn", lambda: "shapes" in vars(_preview()))

    yield from _redo(method="FIT", keep_knots=True)
    yield from _redo(method="CLEAN")
    yield from expect("another method's options do not linger", lambda: _figures() == first)
    yield from _redo(show_original=False)
    yield from expect("redo keeps the tolerances automatic", lambda: _figures() == first)
    yield from ui.replace_number(panel, _settings().tolerance, 0.06)
    yield from expect("typing one ends that", lambda: "Tolerance" not in _figures())
    yield from _redo(show_original=True)
    yield from ui.screenshot("reduction-coarse")
    yield from _redo(automatic=True)
    yield from expect("Automatic brings them back", lambda: _figures() == first)

    (folder,) = bpy.utils.preset_paths("operator/curvesmith.reduce_knots")
    for path in sorted(Path(folder).glob("*.py")):
        shown = _preview()
        with ui.inside("VIEW_3D"):
            bpy.ops.script.execute_preset(filepath=str(path), menu_idname="WM_MT_operator_presets")
        yield from _redo()
        yield from expect(f"{path.stem} runs", lambda old=shown: _preview() not in (None, old))
    yield from ui.undo()
    yield from expect("undo ends the preview", lambda: _preview() is None)


def check_a_rigged_curve_in_edit_mode() -> Steps:
    def state() -> tuple[int, int, tuple[int, ...]]:
        obj = ui.active()
        keyed = len(obj.data.shape_keys.key_blocks[1].data)
        return _knots(), keyed, obj.modifiers[0].vertex_indices[:]

    obj = _add_outlines()
    obj.modifiers.new("Hook", "HOOK").vertex_indices_set([100])
    obj.shape_key_add()
    obj.shape_key_add()
    yield from ui.push_undo()
    before = state()
    yield from ui.move_to_viewport()
    yield from ui.press("TAB")
    yield from ui.press("A")
    yield from ui.choose("VIEW3D_MT_edit_curve_clean", "reduce_knots")
    yield from expect("knots and keys go together", lambda: state()[0] == state()[1] < 200)
    count = _knots()
    yield from ui.open_redo_panel()
    yield from ui.screenshot("reduction-rigged")
    yield from _redo(tolerance=0.1)
    yield from expect("redo starts from the whole rig", lambda: _figures()["Knots"][:3] == "480")
    yield from expect("and reduces more", lambda: state()[0] == state()[1] < count)
    yield from undo_and_redo("reducing a rig", state, before)


def check_edges_to_curve() -> Steps:
    with ui.inside("VIEW_3D"):
        bpy.ops.mesh.primitive_circle_add(vertices=24, enter_editmode=True)
    yield from ui.push_undo()
    yield from ui.choose("VIEW3D_MT_edit_mesh_edges", "edges_to_curve")
    yield from expect("Edge > Edges to Curve makes one", lambda: ui.active().type == "CURVE")
    yield from expect("of a few knots", lambda: _knots() <= 4)
    yield from ui.open_redo_panel()
    yield from ui.screenshot("edges-to-curve")
    yield from _redo(samples=False)
    yield from expect("redo makes it again", lambda: _knots() > 4 and len(names()) == 2)
    yield from undo_and_redo("making it", names, ["Circle"])

    yield from ui.undo()
    yield from ui.press("TAB")
    yield from ui.choose("VIEW3D_MT_object_convert", "edges_to_curve")
    yield from expect("Object > Convert has it too, with a preview", _is_previewed)
    yield from ui.move_to_viewport()
    yield from ui.click()
    yield from ui.screenshot("edges-clicked")
    yield from expect("a click elsewhere ends the preview", lambda: not _is_previewed())


def check_grease_pencil() -> Steps:
    """It is reduced, or else the report says which Blender that takes."""
    with ui.inside("VIEW_3D"):
        add = ops.object.grease_pencil_add if bpy.app.version >= (4, 3) else ops.object.gpencil_add
        add(type="STROKE")
        try:
            ui.operators.reduce_knots()
            message = ""
        except RuntimeError as error:
            message = str(error)
    is_old = bpy.app.version < (4, 5)
    yield from expect("old versions say so", lambda: ("needs Blender 4.5" in message) == is_old)


def _add_outlines() -> Any:
    """A large flower and a small one."""
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    flower = (1 + 0.25 * np.cos(5 * angles)) * np.exp(1j * angles)
    outlines = ([(z.real + 0.6, z.imag, 0) for z in size * flower] for size in (1, 0.2))
    return ui.add_curve("Flowers", "POLY", *outlines, cyclic=True)


def _redo(**changes: Any) -> Steps:
    """As a change in the redo panel does."""
    for name, value in changes.items():
        setattr(_settings(), name, value)
    with ui.inside("VIEW_3D"):
        ops.ed.undo_redo("EXEC_DEFAULT", True)
    yield from ui.settle()


def _knots() -> int:
    return sum(spline.point_count_u for spline in ui.active().data.splines)


def _settings() -> Any:
    return ui.context.window_manager.operators[-1].properties


def _previews() -> Any:
    return next(m for name, m in sys.modules.items() if name.endswith(".reduction.preview"))


def _preview() -> Any:
    return _previews().preview_of(ui.context.active_operator)


def _is_previewed() -> bool:
    with ui.inside("VIEW_3D"):
        return _previews().shown(ui.context) is not None


def _figures() -> dict[str, str]:
    return _preview().summary.figures
