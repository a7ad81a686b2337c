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


@pytest.fixture
def exported_places(tmp_path):
    """Where along X the spheres in the file are."""

    def export(**options):
        bpy.ops.curvesmith.export_patches(filepath=str(tmp_path / "out.bpt"), **options)
        patches = read_patches(tmp_path / "out.bpt").patches
        return sorted(patches[..., 0].reshape(-1, 128).mean(axis=1).round().tolist())

    return export


def test_export_takes_the_selected_shapes_and_names_the_rest(exported_places, capfd):
    spheres = [add("sphere", location=(x, 0, 0)) for x in (0, 5, 10)]
    bpy.ops.mesh.primitive_cube_add()
    for obj in spheres[1:]:
        obj.select_set(True)
    assert exported_places() == [5, 10]
    said = capfd.readouterr().out
    assert f"Wrote {spheres[1].name}, {spheres[2].name} to out.bpt" in said
    assert "not a shape: Cube" in said


def test_a_script_may_choose_a_shape_by_making_it_active(exported_places):
    first, second = add("sphere"), add("sphere", location=(5, 0, 0))
    bpy.context.view_layer.objects.active = first
    assert exported_places() == [0]
    assert exported_places(use_selection=True) == [5]
    second.select_set(False)
    assert exported_places(use_selection=True) == [0]


def test_export_takes_the_shape_whose_control_points_are_shown(exported_places, capfd):
    add("sphere", location=(5, 0, 0))
    bpy.ops.curvesmith.edit_control_points()
    assert exported_places() == [5] and "Left out" not in capfd.readouterr().out


def test_shapes_of_different_degrees_share_a_file(load, tmp_path):
    egg = add("egg", location=(5, 0, 0))
    load(bpt(cube()))
    egg.select_set(True)
    bpy.ops.curvesmith.export_patches(filepath=str(tmp_path / "out.bpt"))
    assert read_patches(tmp_path / "out.bpt").volume == pytest.approx(1 + shape("egg").volume)


def test_a_shape_that_cannot_be_written_is_named_and_nothing_is_written(tmp_path):
    newer, _ = add("egg"), add("apple")
    newer.data.curvesmith.version += 1
    newer.select_set(True)
    with pytest.raises(RuntimeError, match="Egg: Made by a newer"):
        bpy.ops.curvesmith.export_patches(filepath=str(tmp_path / "out.bpt"))
    assert not list(tmp_path.iterdir())
