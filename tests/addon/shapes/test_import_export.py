"""Patch files through Blender's operators."""

import bpy
import numpy as np
import pytest
from shape_objects import add, assert_solid, drag, positions, size
from surfaces import bpt, cube, points_on

from curvesmith.core.shapes import read_patches, shape


@pytest.fixture
def load(tmp_path):
    def load(text, **options):
        (tmp_path / "model.bpt").write_text(text)
        bpy.ops.curvesmith.import_patches(filepath=str(tmp_path / "model.bpt"), **options)
        (tmp_path / "model.bpt").unlink()
        return bpy.context.object

    return load


def corner_normals(mesh):
    points = positions(mesh)[[loop.vertex_index for loop in mesh.loops]]
    return points, np.array([normal.vector for normal in mesh.corner_normals])


def test_an_import_is_live_and_needs_its_file_no_more(load):
    bpy.context.scene.cursor.location = (1, 2, 3)
    obj = load(bpt(shape("sphere").patches), resolution=2)
    assert (obj.name, obj.location[:], len(obj.data.polygons)) == ("model", (0, 0, 0), 32)
    obj.data.curvesmith.resolution = 8
    drag(0, (0, 0, 1))
    assert size(obj) == pytest.approx((2, 2, 3))
    assert_solid(obj.data)


def test_normals_are_good_at_collapsed_rows_of_inward_patches(load):
    points, normals = corner_normals(load(bpt(shape("sphere").patches[:, ::-1])).data)
    assert normals == pytest.approx(points, abs=0.01)


def test_a_piece_that_touches_another_does_not_bend_its_normals(load):
    flap = points_on(cube()[4:5], *[np.linspace(0, 1, 4)] * 2) + np.array([1, 0, 0])
    mesh = load(bpt(np.concatenate([shape("sphere").patches, flap])), resolution=4).data
    points, normals = (array[: mesh.polygons[128].loop_start] for array in corner_normals(mesh))
    assert normals == pytest.approx(points, abs=0.02)


def test_creases_are_shaded_sharp_and_do_not_hold_back_new_faces(load):
    mesh = load(bpt(cube())).data
    bpy.ops.object.editmode_toggle()
    bpy.ops.object.editmode_toggle()
    mesh.curvesmith.resolution = 2
    assert len(mesh.polygons) == 24
    assert np.abs(corner_normals(mesh)[1]).max(axis=1) == pytest.approx(1)


def test_a_broken_file_adds_nothing(load):
    with pytest.raises(RuntimeError, match=r"model\.bpt: line 3"):
        load("1\n1 1\n0 0")
    with pytest.raises(RuntimeError, match="No file"):
        bpy.ops.curvesmith.import_patches()
    assert not bpy.data.meshes


def test_export_includes_edits_and_the_transform(tmp_path):
    obj = add("sphere", location=(10, 0, 0))
    drag(25, (0.5, 0, 0))
    obj.scale.x = 2
    path = tmp_path / "out.bpt"
    for apply_transform, highest in [(True, 13), (False, 1.5)]:
        bpy.ops.curvesmith.export_patches(filepath=str(path), apply_transform=apply_transform)
        assert read_patches(path).patches[..., 0].max() == pytest.approx(highest)


def test_export_needs_a_shape():
    bpy.ops.mesh.primitive_cube_add()
    assert not bpy.ops.curvesmith.export_patches.poll()
