"""Revolving a curve, editing its profile, and the gizmos of a shape."""

from functools import partial
from pathlib import Path
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Vector

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, mode, names, same, settings, undo_and_redo, warning

DRAWINGS = Path(__file__).parents[3] / "tests/fixtures/cases/revolve"
FRONT = (0.5**0.5, 0.5**0.5, 0, 0), "ORTHO"
USUAL = (0.7124, 0.4411, 0.2874, 0.4641), "PERSP"  # that of a new file


def check_revolving_a_curve() -> Steps:
    yield from ui.run(bpy.ops.curve.primitive_bezier_circle_add, rotation=(np.pi / 2, 0, 0))
    yield from ui.search_add_menu("revolve")
    yield from expect("a circle gives a ball", lambda: len(names()) == 2 and _has_size(2, 2, 2))
    yield from _redo_coarser("revolve")
    yield from expect("it is redone", lambda: len(names()) == 2 and settings().resolution == 2)


def check_revolving_in_edit_mode() -> Steps:
    yield from ui.run(bpy.ops.curve.primitive_bezier_circle_add)
    yield from ui.press("TAB")
    yield from ui.search("revolve")
    yield from expect("a ball", lambda: len(names()) == 2 and mode() == "OBJECT")
    yield from undo_and_redo("the ball", lambda: len(names()), 1)


def check_revolving_an_imported_drawing() -> Steps:
    yield from ui.run(bpy.ops.import_curve.svg, filepath=str(DRAWINGS / "loose-pieces.svg"))
    yield from ui.press("A")
    yield from ui.search_add_menu("revolve")
    yield from expect("one vase", lambda: len(names()) == 4 and _has_size(0.094, 0.094, 0.13))
    yield from _redo_coarser("revolve-pieces")
    yield from expect(
        "it is redone from all the pieces",
        lambda: settings().resolution == 2 and _has_size(0.094, 0.094, 0.13),
    )


def check_revolving_a_stroke() -> Steps:
    if bpy.app.version < (4, 5):
        return
    yield from ui.run(bpy.ops.object.grease_pencil_add, type="EMPTY")
    drawing, turn = ui.active().data.layers[0].frames[0].drawing, np.linspace(0, np.pi, 200)
    drawing.add_strokes([len(turn)])
    points = np.column_stack([np.sin(turn), 0 * turn, np.cos(turn)])
    drawing.attributes["position"].data.foreach_set("vector", points.ravel())
    yield from ui.search_add_menu("revolve")
    yield from expect("a smooth ball", lambda: len(names()) == 2 and len(settings().profile) < 14)


def check_editing_a_profile() -> Steps:
    yield from _look(*FRONT)
    yield from ui.search_add_menu("vase")
    yield from expect("a vase", lambda: names() == ["Vase"])
    yield from ui.show_data_tab()
    yield from ui.run(ui.operators.edit_control_points)
    before, count = drawn(), _point_count()
    yield from ui.select(settings().control_net()[0][6].tolist())
    yield from ui.grab("ESC")
    yield from expect("a cancelled move leaves nothing", lambda: same(drawn(), before))
    yield from ui.grab("RET")
    yield from expect("the profile moves", lambda: not same(drawn(), before) and not warning())
    yield from undo_and_redo("the move", drawn, before)
    before = drawn()
    yield from ui.search("add ring")
    yield from expect("a ring is added", lambda: _point_count() == count + 3 and not warning())
    yield from ui.screenshot("profile")
    yield from undo_and_redo("the ring", drawn, before)
    yield from ui.select(settings().control_net()[0][9].tolist())
    yield from ui.search("remove ring")
    yield from expect("and removed", lambda: _point_count() == count and same(drawn(), before))
    yield from ui.press("TAB")
    yield from expect("Tab finishes", lambda: names() == ["Vase"] and mode() == "OBJECT")
    yield from _look(*USUAL)


def check_following_a_curve() -> Steps:
    yield from _look(*FRONT)
    points = [(0, 0, -1), (0.7, 0, -1), (1, 0, 0), (0.5, 0, 1)]
    ui.add_curve("Profile", "POLY", points)
    yield from ui.push_undo()
    yield from ui.search_add_menu("revolve")
    yield from expect("a shape", lambda: len(names()) == 2 and _has_size(2, 2, 2))
    yield from ui.show_data_tab()
    settings().thickness = 0.1
    yield from ui.push_undo()
    yield from ui.screenshot("following")
    yield from ui.run(ui.operators.edit_control_points)
    shape = partial(_vertices, "Profile Revolved")
    before = shape()
    yield from ui.select(points[3])
    yield from ui.grab("RET")
    yield from expect("it follows", lambda: not same(shape(), before) and not warning())
    yield from undo_and_redo("the move", shape, before)
    yield from ui.run(bpy.ops.transform.translate, value=(-0.3, 0, -2.6))
    yield from expect("a crossing is named", lambda: "crosses itself" in warning())
    yield from ui.screenshot("crossing")
    yield from ui.press("Z", ctrl=True)
    yield from ui.press("TAB")
    before = shape()
    yield from ui.run(bpy.ops.object.delete)
    yield from expect("it outlives the curve", lambda: same(shape(), before))
    yield from _look(*USUAL)


def check_lofting() -> Steps:
    yield from _look(*USUAL)
    squares = [
        [(x * r, y * r, z) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))]
        for r, z in ((1, -1), (0.5, 1), (1.2, 0))
    ]
    ui.add_curve("Sections", "BEZIER", *squares, cyclic=True)
    yield from ui.push_undo()
    yield from ui.search_add_menu("loft")
    yield from expect("a solid", lambda: len(names()) == 2 and settings().volume > 3)
    yield from ui.show_data_tab()
    yield from ui.screenshot("loft")
    yield from ui.run(ui.operators.edit_control_points)
    shape = partial(_vertices, "Loft")
    before = shape()
    yield from ui.select(squares[1][0])
    yield from ui.run(bpy.ops.transform.translate, value=(0.3, 0, 0))
    yield from expect("it follows", lambda: not same(shape(), before) and not warning())
    yield from undo_and_redo("the move", shape, before)
    yield from ui.press("TAB")


def check_gizmos() -> Steps:
    yield from _look(*FRONT)
    yield from ui.run(ui.operators.add_egg, flat_base=0.1)
    yield from ui.show_data_tab()
    for name, offset, pixels in (
        ("length", (0, 0, 0.08), (0, 40)),
        ("width", (0.08, 0, 0), (40, 0)),
        ("widest", (-0.3, 0, 0), (0, 40)),
    ):
        before, value = drawn(), getattr(settings(), name)
        yield from ui.drag_from(_grip(name) + Vector(offset), *pixels)
        yield from ui.send("LEFTMOUSE", "RELEASE")
        yield from expect(f"{name} grows", lambda n=name, v=value: getattr(settings(), n) > 1.1 * v)
        yield from undo_and_redo(name, drawn, before)
    before = drawn()
    yield from ui.drag_from(_grip("length") + Vector((0, 0, 0.08)), 0, -60)
    yield from expect("the mesh follows the drag", lambda: not same(drawn(), before))
    yield from ui.press("ESC")
    yield from ui.send("LEFTMOUSE", "RELEASE")
    yield from expect("Esc cancels it", lambda: same(drawn(), before))
    yield from _look(*USUAL)
    yield from ui.screenshot("gizmos")


def _redo_coarser(picture: str) -> Steps:
    panel = yield from ui.open_redo_panel()
    yield from ui.screenshot(picture)
    yield from ui.hover(panel, 0.65, lambda text: text == "16")
    ui.context.window_manager.clipboard = "2"
    yield from ui.press("V", ctrl=True)


def _look(rotation: Any, projection: str) -> Steps:
    view = ui.region("VIEW_3D").data
    view.view_rotation, view.view_perspective = rotation, projection
    yield from ui.settle()


def _grip(name: str) -> Vector:
    with ui.inside("VIEW_3D"):
        return ui.extension("addon.shapes.gizmos").grips(ui.context)[name].place


def _has_size(*size: float) -> bool:
    return np.allclose(np.ptp(drawn(), axis=0), size, rtol=0.005)


def _point_count() -> int:
    return len(bmesh.from_edit_mesh(ui.active().data).verts)


def _vertices(mesh: str) -> Any:
    """Of a shape that is not active, since its curves are being edited."""
    return np.array([v.co for v in bpy.data.meshes[mesh].vertices])
