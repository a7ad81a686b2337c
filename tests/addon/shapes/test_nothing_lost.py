"""Shapes and imported patches through undo, copies, files, libraries and a missing extension."""

import bpy
import pytest
from shape_objects import add, drag, size
from surfaces import bpt

import curvesmith
from curvesmith.core.shapes import shape

SIZE = pytest.approx((2, 2, 3))


@pytest.fixture(params=["shape", "imported"])
def obj(request, tmp_path):
    """A sphere called Thing, with its top pulled up."""
    if request.param == "shape":
        add("sphere")
    else:
        (tmp_path / "in.bpt").write_text(bpt(shape("sphere").patches))
        bpy.ops.curvesmith.import_patches(filepath=str(tmp_path / "in.bpt"))
    bpy.context.object.name = "Thing"
    drag(0, (0, 0, 1))
    return bpy.context.object


@pytest.fixture
def saved(obj, tmp_path):
    path = str(tmp_path / "saved.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return path


def assert_live(obj):
    obj.data.curvesmith.resolution = 3
    assert len(obj.data.polygons) == 72
    assert size(obj) == SIZE


def load(path, link):
    with bpy.data.libraries.load(path, link=link) as (_, wanted):
        wanted.objects = ["Thing"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    return wanted.objects[0]


def test_undo_and_redo(obj):
    bpy.ops.ed.undo_push()
    obj.data.curvesmith.resolution = 2
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert len(bpy.data.objects["Thing"].data.polygons) == 512
    bpy.ops.ed.redo()
    assert len(bpy.data.objects["Thing"].data.polygons) == 32
    assert_live(bpy.data.objects["Thing"])


@pytest.mark.parametrize("linked", [False, True])
def test_duplicate_and_delete(obj, linked):
    bpy.ops.object.duplicate(linked=linked)
    assert_live(bpy.context.object)
    assert len(obj.data.polygons) == (72 if linked else 512)
    bpy.ops.object.delete()
    assert_live(obj)


def test_save_and_reload(saved):
    bpy.ops.wm.open_mainfile(filepath=saved)
    assert_live(bpy.data.objects["Thing"])


def test_append(saved):
    assert_live(load(saved, link=False))


def test_linked_data_is_left_alone(saved):
    linked = load(saved, link=True)
    linked.data.curvesmith.resolution = 3
    assert len(linked.data.polygons) == 512 and size(linked) == SIZE


def test_an_override_follows_its_own_settings_after_reloading(saved, tmp_path):
    override = load(saved, link=True).override_create(remap_local_usages=True)
    override.data = override.data.override_create(remap_local_usages=True)
    assert_live(override)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "user.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "user.blend"))
    (override,) = (obj for obj in bpy.data.objects if obj.override_library)
    assert len(override.data.polygons) == 72 and size(override) == SIZE


def test_a_file_passes_through_a_blender_without_the_extension(saved):
    curvesmith.unregister()
    bpy.ops.wm.open_mainfile(filepath=saved)
    assert size(bpy.data.objects["Thing"]) == SIZE
    bpy.ops.wm.save_mainfile()
    bpy.ops.wm.open_mainfile(filepath=saved)
    curvesmith.register()
    assert_live(bpy.data.objects["Thing"])


def test_newer_data_is_left_untouched(obj):
    obj.data.curvesmith.version += 1
    obj.data.curvesmith.resolution = 3
    assert len(obj.data.polygons) == 512
    with pytest.raises(RuntimeError, match="newer Curvesmith"):
        bpy.ops.curvesmith.reset_control_points()
    assert not bpy.ops.curvesmith.export_patches.poll()
