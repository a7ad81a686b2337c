"""Live objects survive whatever Blender does to ordinary ones."""

import bpy
import pytest

import curvesmith
from curvesmith.addon.live import definition_of

ops = bpy.ops.curvesmith


def save(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))


def reopen(path):
    save(path)
    bpy.ops.wm.open_mainfile(filepath=str(path))


def load_into_empty_file(kind, folder, link):
    save(folder / "library.blend")
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(folder / "library.blend"), link=link) as (_, loaded):
        loaded.objects = [kind.name]
    bpy.context.collection.objects.link(kind.obj)
    bpy.context.view_layer.objects.active = kind.obj


def test_undo_and_redo(kind):
    bpy.ops.ed.undo_push()
    kind.set(2)
    bpy.ops.ed.undo_push()
    bpy.ops.object.delete()
    bpy.ops.ed.undo_push()
    for step, value in ((bpy.ops.ed.undo, 2), (bpy.ops.ed.undo, 1), (bpy.ops.ed.redo, 2)):
        step()
        assert kind.shown() == value
    kind.set(3)
    assert kind.shown() == 3


@pytest.mark.parametrize("linked", [False, True])
def test_duplicate(kind, linked):
    bpy.ops.object.duplicate(linked=linked)
    kind.set(2, bpy.context.object)
    assert kind.shown(bpy.context.object) == 2
    assert kind.shown() == (2 if linked else 1)


def test_save_and_reload(kind, tmp_path):
    kind.key((1, 2), (2, 3))
    reopen(tmp_path / "scene.blend")
    assert kind.shown() == 2
    bpy.context.scene.frame_set(2)
    assert kind.shown() == 3


def test_append(kind, tmp_path):
    load_into_empty_file(kind, tmp_path, link=False)
    kind.set(2)
    assert kind.shown() == 2


def test_linked_data_is_left_alone(kind, tmp_path):
    load_into_empty_file(kind, tmp_path, link=True)
    for operator in (ops.edit_control_points, ops.rebuild, ops.make_plain):
        with pytest.raises(RuntimeError, match="Linked"):
            operator()
    kind.set(2)
    assert kind.shown() == 1


def test_linked_animation_plays(kind, tmp_path):
    kind.key((1, 2), (2, 3))
    load_into_empty_file(kind, tmp_path, link=True)
    for frame in (1, 2):
        bpy.context.scene.frame_set(frame)
        assert kind.shown() == frame + 1
    bpy.context.scene.frame_set(1)
    reopen(tmp_path / "shot.blend")
    assert kind.shown() == 2


def test_an_override_keeps_its_own_settings(kind, tmp_path):
    load_into_empty_file(kind, tmp_path, link=True)
    obj = kind.obj.override_create(remap_local_usages=True)
    obj.data = obj.data.override_create(remap_local_usages=True)
    kind.set(2, obj)
    assert kind.shown(obj) == 2
    reopen(tmp_path / "shot.blend")
    obj = bpy.data.objects[kind.name, None]
    assert kind.shown(obj) == 2
    if obj.type == "MESH":
        obj.data.curvesmith.resolution = 2
        assert len(obj.data.polygons) == 32
        assert not obj.data.copy().validate()
    kind.set(3, obj)
    assert kind.shown(obj) == 3
    assert obj.data.curvesmith.status == ""


def test_a_file_passes_through_a_blender_without_the_extension(kind, tmp_path):
    kind.set(2)
    save(tmp_path / "scene.blend")
    curvesmith.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "scene.blend"))
    assert kind.shown() == 2
    reopen(tmp_path / "scene.blend")
    curvesmith.register()
    kind.set(3)
    assert kind.shown() == 3


def test_newer_data_is_left_untouched(kind):
    kind.settings.version += 1
    kind.key((1, 2), (2, 3))
    bpy.context.scene.frame_set(1)
    assert kind.shown() == 1
    for operator in (ops.edit_control_points, ops.rebuild, ops.make_plain):
        with pytest.raises(RuntimeError, match="newer"):
            operator()


def test_make_plain_keeps_the_geometry_and_drops_its_animation(kind):
    kind.key((1, 2), (2, 3))
    bpy.context.scene.frame_set(1)
    ops.make_plain()
    bpy.context.scene.frame_set(2)
    assert definition_of(kind.obj.data) is None
    assert kind.shown() == 2


def test_a_q_curve_converted_to_a_mesh_is_plain():
    ops.add_q_curve()
    bpy.ops.object.convert(target="MESH")
    assert definition_of(bpy.context.object.data) is None
    assert bpy.context.object.type == "MESH"


def test_unregistering_leaves_nothing_behind():
    def traces():
        handlers = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
        functions = [f for entries in handlers if isinstance(entries, list) for f in entries]
        for menu in bpy.types.Menu.__subclasses__() + bpy.types.Panel.__subclasses__():
            functions += getattr(getattr(menu, "draw", None), "_draw_funcs", [])
        bases = (bpy.types.PropertyGroup, bpy.types.Operator, bpy.types.Panel, bpy.types.Menu)
        classes, pending = [], [*bases, bpy.types.UIList, bpy.types.FileHandler]
        while pending:
            subclasses = pending.pop().__subclasses__()
            classes += [cls for cls in subclasses if cls.is_registered]
            pending += subclasses
        names = [f"{item.__module__}.{item.__name__}" for item in (*functions, *classes)]
        for owner in (bpy.types.Mesh, bpy.types.Curve, bpy.types.Object, bpy.types.Scene):
            names += owner.bl_rna.properties.keys()
        return [name for name in names if "curvesmith" in name]

    assert len(traces()) > 30
    curvesmith.unregister()
    assert traces() == []
