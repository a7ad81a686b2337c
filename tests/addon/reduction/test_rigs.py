import bpy
import numpy as np
import pytest
from chains import blob, wave
from curve_objects import add_curve, add_points, add_spline, apart, drawn, edit, knot_count, link


def reduce(**options):
    bpy.ops.curvesmith.reduce_knots(**{"tolerance": 0.01} | options)


def reduce_in(obj, editing):
    bpy.context.view_layer.objects.active = obj
    if editing:
        edit(obj)
    reduce()
    bpy.ops.object.mode_set(mode="OBJECT")


def rigged_curve(kind):
    """Its second spline, of 61 points, is the one to rig. The first has 21."""
    obj = add_curve(wave(20) - 50)
    if kind == "POLY":
        add_points(obj.data, "POLY", wave()[::3])
    else:
        add_spline(obj.data, wave())
    return obj, obj.data.splines[1].bezier_points or obj.data.splines[1].points


def second_spline(obj):
    vertices = drawn(obj)
    return vertices[vertices[:, 2] > -25]


def assert_same_pose(obj, before):
    assert knot_count(obj) < 40
    assert apart(before, second_spline(obj), 0.01) < 0.0135


@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize("kind", ["BEZIER", "POLY"])
@pytest.mark.parametrize("on_twin", [False, True])
def test_a_hook_keeps_its_knot_and_the_pose(kind, on_twin, editing):
    obj, _ = rigged_curve(kind)
    user = link(bpy.data.objects.new("Twin", obj.data)) if on_twin else obj
    hook = user.modifiers.new("Hook", "HOOK")
    hook.vertex_indices_set([63 + 30] if kind == "POLY" else [153, 154, 155])
    hook.object = link(bpy.data.objects.new("Empty", None))
    hook.object.location.z = 0.5
    before = second_spline(user)
    assert before[:, 2].max() == pytest.approx(0.5)
    reduce_in(obj, editing)
    assert_same_pose(user, before)


@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize("kind", ["BEZIER", "POLY"])
def test_a_vertex_child_stays_where_it_is(kind, editing):
    obj, _ = rigged_curve(kind)
    child = link(bpy.data.objects.new("Child", None))
    child.parent, child.parent_type, child.parent_vertices = obj, "VERTEX", (21 + 17, 0, 0)
    reduce_in(obj, editing)
    bpy.context.view_layer.update()
    assert knot_count(obj) < 40
    np.testing.assert_allclose(child.matrix_world.translation, wave()[3 * 17], atol=1e-6)


@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize("kind", ["BEZIER", "POLY"])
def test_keyframes_and_drivers_follow_their_knots(kind, editing):
    obj, points = rigged_curve(kind)
    points[30].keyframe_insert("co", frame=1)
    points[30].co.z = 0.5
    points[30].keyframe_insert("co", frame=10)
    points[45].driver_add("co", 2).driver.expression = "frame / 20 - 0.05"
    scene = bpy.context.scene
    scene.frame_set(10)
    before = second_spline(obj)
    scene.frame_set(1)
    reduce_in(obj, editing)
    scene.frame_set(10)
    assert_same_pose(obj, before)


@pytest.mark.parametrize("kind", ["BEZIER", "POLY"])
def test_a_driver_anywhere_still_reads_its_knot(kind):
    obj, points = rigged_curve(kind)
    driver = bpy.context.scene.driver_add("audio_volume").driver
    target = driver.variables.new().targets[0]
    target.id, target.data_path = obj, f"data.{points[17].path_from_id()}.co.x"
    before = obj.path_resolve(target.data_path)
    reduce()
    assert knot_count(obj) < 40
    assert obj.path_resolve(target.data_path) == before


def test_a_count_includes_the_knots_that_are_held():
    obj = add_curve(wave())
    obj.modifiers.new("Hook", "HOOK").vertex_indices_set([90, 91, 92])
    bpy.ops.curvesmith.reduce_knots(count=12)
    assert knot_count(obj) == 12


def add_key(obj, name, move):
    block = obj.shape_key_add(name=name, from_mix=False)
    for point in block.data:
        for side in "co", "handle_left", "handle_right":
            if hasattr(point, side):
                getattr(point, side).z += move(getattr(point, side).x)
    return block


@pytest.mark.parametrize("kind", ["BEZIER", "POLY", "MIXED"])
def test_every_shape_key_stays_within_the_tolerance(kind):
    obj, _ = rigged_curve("POLY" if kind == "POLY" else "BEZIER")
    if kind == "MIXED":
        add_points(obj.data, "NURBS", wave(2) - 70)
    obj.shape_key_add(name="Basis")
    add_key(obj, "Bump", lambda x: np.exp(-8 * (x - 2) ** 2))
    add_key(obj, "Slope", lambda x: 0.1 * x)

    def poses():
        for values in (0, 0), (1, 0), (0, 1):
            for block, value in zip(obj.data.shape_keys.key_blocks[1:], values, strict=True):
                block.value = value
            yield drawn(obj)

    before = list(poses())
    reduce()
    assert knot_count(obj) < 50
    for old, new in zip(before, poses(), strict=True):
        assert apart(old[old[:, 2] > -25], new[new[:, 2] > -25], 0.01) < 0.0135
        np.testing.assert_array_equal(old[old[:, 1] < -60], new[new[:, 1] < -60])


def test_shape_keys_keep_their_settings_and_animation():
    obj = add_curve(blob(), closed=True)
    obj.shape_key_add(name="Rest")
    first, second = add_key(obj, "A", lambda x: x / 5), add_key(obj, 'B "2"', lambda x: 1)
    second.relative_key, second.slider_max, second.slider_min, second.mute = first, 4, 2, True
    first.value = 0.25
    first.keyframe_insert("value", frame=5)
    second.driver_add("value").driver.expression = "3"
    first.value, obj.active_shape_key_index = 0, 1
    key = obj.data.shape_keys
    reduce()

    assert knot_count(obj) < 20
    assert obj.data.shape_keys == key
    bpy.context.scene.frame_set(5)
    rest, first, second = key.key_blocks
    assert [block.name for block in key.key_blocks] == ["Rest", "A", 'B "2"']
    assert (key.reference_key, second.relative_key, obj.active_shape_key) == (rest, first, first)
    assert (first.value, second.value, second.mute) == (0.25, 3, True)
    assert [p.co for p in rest.data] == [p.co for p in obj.data.splines[0].bezier_points]


@pytest.mark.parametrize("editing", [False, True])
def test_one_undo_restores_the_rig(editing):
    obj = add_curve(wave())
    obj.modifiers.new("Hook", "HOOK").vertex_indices_set([90, 91, 92])
    obj.shape_key_add()
    bpy.ops.ed.undo_push()
    if editing:
        edit(obj, range(45))
        bpy.ops.ed.undo_push()
    bpy.ops.curvesmith.reduce_knots("EXEC_DEFAULT", True)
    assert 20 * editing < knot_count(obj) < 35
    bpy.ops.ed.undo()
    assert bpy.context.mode == ("EDIT_CURVE" if editing else "OBJECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    obj = bpy.data.objects["Curve"]
    assert obj.modifiers[0].vertex_indices[:] == (90, 91, 92)
    assert len(obj.data.shape_keys.reference_key.data) == knot_count(obj) == 61


def test_a_hook_still_turns_the_auto_handles_beside_it():
    obj = add_curve(wave())
    for point in obj.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = "AUTO"
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.vertex_indices_set([90, 91, 92])
    hook.object = link(bpy.data.objects.new("Empty", None))
    hook.object.location.z = 2
    before = second_spline(obj)
    reduce_in(obj, editing=False)
    assert_same_pose(obj, before)


def test_a_straight_line_still_bends_under_a_modifier():
    obj = add_curve(np.linspace((0, 0, 0), (2, 0, 0), 4))
    obj.data.splines.clear()
    add_points(obj.data, "POLY", np.linspace((0, 0, 0), (2, 0, 0), 60))
    bend = obj.modifiers.new("Bend", "SIMPLE_DEFORM")
    bend.deform_method, bend.deform_axis, bend.angle = "BEND", "Z", 3
    before = drawn(obj)
    reduce()
    assert knot_count(obj) == 2
    assert apart(before, drawn(obj), 0.01) < 0.001
