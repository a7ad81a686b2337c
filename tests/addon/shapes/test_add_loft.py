"""Add Loft, and how its shape follows the curves."""

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from q_objects import drawn

ops = bpy.ops.curvesmith


def select(*objects):
    for obj in bpy.context.scene.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def circle(z, radius=1, kind="bezier"):
    getattr(bpy.ops.curve, f"primitive_{kind}_circle_add")(radius=radius, location=(0, 0, z))
    return bpy.context.object


def box(obj):
    bpy.context.view_layer.update()
    matrix = np.array(obj.matrix_world)
    points = drawn(obj) @ matrix[:3, :3].T + matrix[:3, 3]
    return np.array([points.min(axis=0), points.max(axis=0)])


@pytest.fixture
def tube():
    top, bottom = circle(2), circle(0)
    select(top, bottom)
    ops.add_loft()
    return bpy.context.object, bottom, top


def test_it_is_a_live_watertight_shape(tube):
    shape = tube[0]
    assert_allclose(box(shape), [(-1, -1, 0), (1, 1, 2)], atol=1e-3)
    assert shape.data.curvesmith.volume == pytest.approx(2 * np.pi, rel=1e-3)
    assert len(shape.data.loops) == 2 * len(shape.data.edges) and shape.data.uv_layers
    shape.data.curvesmith.caps = "NONE"
    assert shape.data.curvesmith.area == pytest.approx(4 * np.pi, rel=1e-3)
    assert len(shape.data.loops) < 2 * len(shape.data.edges)


@pytest.mark.parametrize("kind", ["BEZIER", "POLY", "NURBS"])
def test_a_lone_point_is_a_tip(kind):
    base, data = circle(0, kind="nurbs"), bpy.data.curves.new("Tip", "CURVE")
    data.splines.new(kind)
    tip = bpy.data.objects.new("Tip", data)
    tip.location.z = 3
    bpy.context.scene.collection.objects.link(tip)
    select(base, tip)
    ops.add_loft()
    assert box(bpy.context.object)[1, 2] == pytest.approx(3)
    assert bpy.context.object.data.curvesmith.volume > 1.5


def test_it_follows_curves_that_are_moved_edited_or_animated(tube):
    shape, bottom, top = tube
    top.location.z = 5
    assert box(shape)[1, 2] == pytest.approx(5)
    bottom.data.transform(np.diag([2, 2, 2, 1]).tolist())
    bottom.data.update_tag()
    assert box(shape)[1, 0] == pytest.approx(2, abs=2e-3)
    for frame, z in (1, 2), (10, 7):
        top.location.z = z
        top.keyframe_insert("location", frame=frame)
    for frame, z in (1, 2), (10, 7):
        bpy.context.scene.frame_set(frame)
        assert box(shape)[1, 2] == pytest.approx(z)


def test_it_moves_once_with_its_curves_and_stays_where_it_is_put_alone(tube):
    shape, _, top = tube
    before = box(shape)
    for obj in tube:
        obj.location.x += 3
    assert_allclose(box(shape), np.add(before, (3, 0, 0)), atol=1e-5)
    shape.location.y += 4
    assert_allclose(box(shape), np.add(before, (3, 4, 0)), atol=1e-5)
    for obj in tube[1:]:
        obj.location.y += 4
    assert_allclose(box(shape), np.add(before, (3, 8, 0)), atol=1e-5)
    top.location.z += 1
    assert box(shape)[1, 2] == pytest.approx(3)


def test_curves_that_make_no_surface_leave_it_as_it_was(tube):
    shape, bottom, top = tube
    before, top.location.z = box(shape), 0
    assert_allclose(box(shape), before)
    assert bottom.name in shape.data.curvesmith.status
    top.location.z = 1
    assert box(shape)[1, 2] == pytest.approx(1) and not shape.data.curvesmith.status


def test_it_outlives_its_curves_and_a_reload(tube, tmp_path):
    before = box(tube[0])
    select(tube[2])
    bpy.ops.object.delete()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "loft.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "loft.blend"))
    shape = bpy.data.objects["Loft"]
    shape.data.curvesmith.resolution = 4
    assert_allclose(box(shape), before, atol=1e-3)
    assert len(shape.data.polygons) < 400


def test_one_curve_is_refused_and_leaves_nothing():
    circle(0)
    with pytest.raises(RuntimeError, match="two curves or more"):
        ops.add_loft()
    assert not bpy.data.meshes.get("Loft")


def test_its_step_file_is_a_valid_solid(tube, tmp_path):
    pytest.importorskip("OCP", reason="only the default environment has Open CASCADE")
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.STEPControl import STEPControl_Reader

    ops.export_patches(filepath=str(tmp_path / "tube.step"))
    reader, measures = STEPControl_Reader(), GProp_GProps()
    reader.ReadFile(str(tmp_path / "tube.step"))
    reader.TransferRoots()
    BRepGProp.VolumeProperties_s(reader.OneShape(), measures)
    assert BRepCheck_Analyzer(reader.OneShape()).IsValid()
    assert measures.Mass() == pytest.approx(2e9 * np.pi, rel=1e-3)
