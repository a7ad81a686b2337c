"""Edit Control Points. The real window's part of it is in scripts/window_test.py."""

import subprocess
import sys

import bmesh
import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose

import curvesmith
from curvesmith.addon.live.net import sync


def select_rightmost():
    mesh = bmesh.from_edit_mesh(bpy.context.object.data)
    rightmost = max(
        mesh.verts, key=lambda vertex: vertex.co.x - abs(vertex.co.y) - abs(vertex.co.z)
    )
    for vertex in mesh.verts:
        vertex.select = vertex == rightmost
    mesh.select_flush_mode()


def wire_points():
    return np.array([v.co[:] for v in bmesh.from_edit_mesh(bpy.context.object.data).verts])


def assert_no_trace(kind):
    assert list(bpy.data.objects) == [kind.obj]
    assert len(bpy.data.meshes) + len(bpy.data.curves) == 1
    assert bpy.context.object == kind.obj
    assert kind.obj.select_get()
    assert bpy.context.mode == "OBJECT"


@pytest.fixture
def dragged(kind):
    bpy.ops.curvesmith.edit_control_points()
    select_rightmost()
    bpy.ops.transform.translate(value=(1, 0, 0))
    return kind


@pytest.mark.parametrize(
    "finish", [bpy.ops.object.editmode_toggle, bpy.ops.curvesmith.edit_control_points]
)
def test_the_result_follows_live_and_the_net_leaves_no_trace(dragged, finish):
    assert bpy.context.mode == "EDIT_MESH"
    assert dragged.shown() == 2
    assert_allclose(wire_points(), dragged.settings.control_net()[0], atol=1e-6)
    finish()
    assert_no_trace(dragged)
    assert dragged.shown() == 2


def test_the_net_sits_on_a_transformed_object(kind):
    kind.obj.location, kind.obj.scale = (5, 0, 0), (2, 2, 2)
    bpy.ops.curvesmith.edit_control_points()
    select_rightmost()
    bpy.ops.transform.translate(value=(1, 0, 0))
    assert kind.shown() == 1.5


def test_the_net_is_where_the_points_are(kind):
    kind.obj.location, kind.obj.rotation_euler = (5, 0, 0), (1, 2, 3)
    bpy.ops.curvesmith.edit_control_points()
    assert_allclose(bpy.context.object.matrix_world, kind.obj.matrix_world, atol=1e-6)


def test_a_ring_can_be_selected():
    bpy.ops.curvesmith.add_egg()
    bpy.ops.curvesmith.edit_control_points()
    mesh = bmesh.from_edit_mesh(bpy.context.object.data)
    (edge,) = (edge for edge in mesh.edges if {v.index for v in edge.verts} == {1, 2})
    edge.select = True
    (name,) = {"loop_multi_select", "select_edge_loop_multi"} & set(dir(bpy.ops.mesh))
    getattr(bpy.ops.mesh, name)()
    assert [vertex.index for vertex in mesh.verts if vertex.select] == list(range(1, 13))


def test_the_select_mode_and_x_ray_are_only_borrowed(kind, tmp_path):
    def borrowed():
        views = (area.spaces[0] for area in bpy.context.screen.areas if area.type == "VIEW_3D")
        return bpy.context.tool_settings.mesh_select_mode[:], next(views).shading.show_xray

    bpy.context.tool_settings.mesh_select_mode = (False, False, True)
    own = borrowed()
    for finish in (
        bpy.ops.object.editmode_toggle,
        lambda: bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "open.blend")),
    ):
        bpy.ops.curvesmith.edit_control_points()
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "open.blend"))
        assert borrowed() == ((True, False, False), True)
        finish()
        assert borrowed() == own


def test_undo_in_the_net_takes_back_settings_and_moves(kind):
    def state():
        return kind.settings.control_net()[0], wire_points()

    bpy.ops.ed.undo_push()
    bpy.ops.curvesmith.edit_control_points()
    select_rightmost()
    states = []
    for change in (
        lambda: None,
        lambda: kind.set(2),
        lambda: bpy.ops.transform.translate(value=(1, 0, 0)),
    ):
        change()
        bpy.ops.ed.undo_push()
        states.append(state())
    for step, index in ((bpy.ops.ed.undo, 1), (bpy.ops.ed.undo, 0), (bpy.ops.ed.redo, 1)):
        step()
        assert_allclose(state(), states[index], atol=1e-6)
        assert kind.shown() == index + 1
    assert kind.obj.type == "CURVE" or not kind.settings.read_offsets().any()


def test_undo_to_settings_with_no_geometry_shows_the_last_good_one():
    bpy.ops.curvesmith.add_q_curve(family="LUPAS")
    curve = bpy.context.object.data
    bpy.ops.ed.undo_push()
    bpy.ops.curvesmith.edit_control_points()
    for q in (2, -1, 3):
        curve.curvesmith.q = q
        bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    settings = bpy.data.curves[0].curvesmith
    assert (settings.q, settings.built_q) == (-1, 2)


def test_a_full_copy_of_the_scene_has_no_net(dragged):
    bpy.ops.scene.new(type="FULL_COPY")
    (copy,) = bpy.context.scene.objects
    assert bpy.context.object == copy
    assert dragged.shown(copy) == 2


@pytest.mark.parametrize("mode", ["SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT"])
def test_a_script_switches_from_the_net_to_a_brush(dragged, mode):
    bpy.ops.object.mode_set(mode=mode)
    if mode != "TEXTURE_PAINT":  # which no update follows, so the net goes at the next
        assert list(bpy.data.objects) == [bpy.context.object] == [dragged.obj]
        assert dragged.obj.mode == (mode if dragged.obj.type == "MESH" else "OBJECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_no_trace(dragged)
    assert dragged.shown() == 2


def test_a_scripts_own_operator_gets_the_owner_back(dragged):
    seen = []

    class Finish(bpy.types.Operator):
        bl_idname, bl_label = "wm.finish_net", "Finish"

        def execute(self, context):
            bpy.ops.object.mode_set(mode="OBJECT")
            seen.extend([context.object, *context.selected_objects])
            return {"FINISHED"}

    bpy.utils.register_class(Finish)
    bpy.ops.wm.finish_net()
    bpy.utils.unregister_class(Finish)
    assert seen == [dragged.obj] * 2
    bpy.ops.transform.translate(value=(1, 0, 0))  # since Blender 5.1, the net goes at an update
    assert_no_trace(dragged)


def test_moves_still_count_after_an_extrusion(dragged):
    bpy.ops.mesh.extrude_vertices_move(TRANSFORM_OT_translate={"value": (-1, 0, 0)})
    select_rightmost()
    bpy.ops.transform.translate(value=(1, 0, 0))
    assert dragged.shown() == 3
    assert "ignored" in sync.problem(bpy.context.object)


def test_the_net_follows_settings_and_keyframes(kind):
    kind.key((1, 1), (2, 3))
    bpy.context.scene.frame_set(1)
    bpy.ops.curvesmith.edit_control_points()
    kind.set(2)
    bpy.context.view_layer.update()
    assert wire_points()[:, 0].max() == pytest.approx(2)
    bpy.context.scene.frame_set(2)
    assert wire_points()[:, 0].max() == pytest.approx(3)
    assert kind.shown() == 3


def test_settings_with_no_geometry_are_survived(dragged):
    dragged.set(float("nan"))
    bpy.ops.transform.translate(value=(1, 0, 0))
    assert dragged.settings.status
    assert dragged.shown() == 2


@pytest.mark.parametrize("damage", [bpy.ops.mesh.delete, bpy.ops.mesh.duplicate])
def test_a_damaged_net_is_ignored_with_a_reason(dragged, damage):
    damage()
    bpy.ops.transform.translate(value=(1, 0, 0))
    assert "only be moved" in sync.problem(bpy.context.object)
    bpy.ops.object.editmode_toggle()
    assert_no_trace(dragged)
    assert dragged.shown() == 2


def test_saving_keeps_the_net_open_but_out_of_the_file(dragged, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "open.blend"))
    bpy.ops.transform.translate(value=(1, 0, 0))
    assert dragged.shown() == 3
    curvesmith.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "open.blend"))
    assert_no_trace(dragged)
    assert dragged.shown() == 2


def test_disabling_closes_the_net(dragged):
    curvesmith.unregister()
    assert_no_trace(dragged)
    assert dragged.shown() == 2


def test_closing_an_open_net_frees_its_memory(tmp_path):
    """Blender lists what was never freed as it exits."""
    script = (
        "import bpy, curvesmith; curvesmith.register(); bpy.ops.curvesmith.add_egg(); "
        "bpy.ops.curvesmith.edit_control_points(); curvesmith.unregister()"
    )
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "Not freed" not in result.stdout + result.stderr


def test_deleting_the_object_under_its_net(dragged):
    bpy.data.objects.remove(dragged.obj)
    bpy.ops.transform.translate(value=(1, 0, 0))
    bpy.ops.object.editmode_toggle()
    assert not bpy.data.objects


def push_after(*actions):
    """Do each as a button would, which records a step after it."""
    for action in actions:
        action()
        bpy.context.view_layer.update()
        bpy.ops.ed.undo_push()


def drag():
    select_rightmost()
    bpy.ops.transform.translate(value=(1, 0, 0))


def test_undo_past_the_opening_of_the_net_takes_back_its_moves_and_the_select_mode(kind):
    bpy.context.tool_settings.mesh_select_mode = (False, False, True)
    push_after(lambda: None, bpy.ops.curvesmith.edit_control_points, drag)
    for _ in range(2):
        bpy.ops.ed.undo()
    assert bpy.context.tool_settings.mesh_select_mode[:] == (False, False, True)
    assert_no_trace(kind)
    assert kind.shown() == 1
    for _ in range(2):
        bpy.ops.ed.redo()
    assert bpy.context.tool_settings.mesh_select_mode[:] == (True, False, False)
    assert kind.shown() == 2


def test_undo_holds_though_another_add_on_updates_the_scene_meanwhile(kind):
    def update(*_):
        bpy.context.view_layer.update()

    push_after(lambda: None, bpy.ops.curvesmith.edit_control_points, drag, drag)
    bpy.app.handlers.undo_post.insert(0, update)
    try:
        bpy.ops.ed.undo()
    finally:
        bpy.app.handlers.undo_post.remove(update)
    assert kind.shown() == 2


def test_redo_to_a_net_without_vertices_keeps_the_moves_before_it(kind):
    def delete_all():
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.mesh.delete()

    push_after(lambda: None, bpy.ops.curvesmith.edit_control_points, drag, delete_all)
    bpy.ops.ed.undo()
    bpy.ops.ed.redo()
    assert kind.shown() == 2


def test_undo_in_a_net_whose_object_is_gone_raises_nothing(kind, capfd):
    push_after(lambda: None, bpy.ops.curvesmith.edit_control_points, drag)
    bpy.data.objects.remove(kind.obj)
    bpy.ops.ed.undo()
    assert "Error" not in capfd.readouterr().err
