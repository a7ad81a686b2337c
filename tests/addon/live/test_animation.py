"""Keyframes and drivers reach the geometry, and nothing else causes any work."""

import bpy
import numpy as np
import pytest
from PIL import Image
from q_objects import add, assert_follows

from curvesmith.addon.live import handlers


def drive(kind):
    """An empty whose X location drives the setting."""
    target = bpy.data.objects.new("Target", None)
    bpy.context.collection.objects.link(target)
    driver = kind.obj.data.driver_add(kind.path, kind.index).driver
    driver.type = "SUM"
    variable = driver.variables.new()
    variable.type = "TRANSFORMS"
    variable.targets[0].id = target
    return target


@pytest.fixture
def builds(kind, monkeypatch):
    calls, cls = [], type(kind.settings)
    build = cls.build
    monkeypatch.setattr(cls, "build", lambda self, data: (calls.append(data), build(self, data)))
    return calls


def test_keyframes(kind):
    kind.key((1, 1), (3, 3))
    for frame in (1, 2, 3, 1):
        bpy.context.scene.frame_set(frame)
        assert kind.shown() == frame
    assert bpy.context.scene.render.use_lock_interface


def test_lock_interface_is_turned_on_once_and_only_for_settings(kind):
    scene = bpy.context.scene
    kind.obj.data.keyframe_insert("bevel_depth" if kind.obj.type == "CURVE" else "texspace_size")
    scene.frame_set(2)
    assert not scene.render.use_lock_interface
    kind.key((1, 1), (3, 3))
    scene.frame_set(1)
    assert scene.render.use_lock_interface
    scene.render.use_lock_interface = False
    scene.frame_set(3)
    assert not scene.render.use_lock_interface


def test_the_manuals_way_to_motion_blur(tmp_path):
    bpy.ops.curvesmith.add_sphere(resolution=3)
    obj, scene = bpy.context.object, bpy.context.scene
    for frame, radius in ((1, 0.2), (3, 1.8)):
        obj.data.curvesmith.radius = radius
        obj.data.keyframe_insert("curvesmith.radius", frame=frame)
    obj.modifiers.new("Motion Blur", "SIMPLE_DEFORM").angle = 0
    bpy.ops.object.camera_add(location=(0, 0, 5))
    scene.camera, render = bpy.context.object, scene.render
    render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 16, False
    render.resolution_x = render.resolution_y = 32
    render.film_transparent, render.filepath = True, str(tmp_path / "blur.png")
    render.use_motion_blur, render.motion_blur_shutter = True, 1
    scene.frame_set(2)
    bpy.ops.render.render(write_still=True)
    alpha = np.array(Image.open(render.filepath))[..., 3]
    assert np.sum((alpha > 12) & (alpha < 243)) > 2 * np.sum(alpha >= 243)


def test_keyframes_on_q_and_a_weight():
    obj, settings = add(family="LUPAS", degree=12)
    for frame, value in ((1, 1), (3, 9)):
        settings.q = settings.points[2].weight = value
        settings.keyframe_insert("q", frame=frame)
        settings.points[2].keyframe_insert("weight", frame=frame)
    for frame, value in ((1, 1), (2, 5), (3, 9)):
        bpy.context.scene.frame_set(frame)
        assert (settings.q, settings.points[2].weight) == pytest.approx((value, value))
        assert_follows(obj)


def test_a_driver_follows_its_target_without_a_new_frame(kind):
    target = drive(kind)
    for x in (2, 3):
        target.location.x = x
        assert kind.shown() == x


@pytest.mark.parametrize("persistent", [False, True])
@pytest.mark.parametrize("by_driver", [False, True])
def test_a_rendered_animation(kind, by_driver, persistent, tmp_path):
    values = [2, 3, 3, 3, 1.5]
    if by_driver:
        target = drive(kind)
        for frame, value in enumerate([*values, 1], 1):
            target.location.x = value
            target.keyframe_insert("location", frame=frame)
    else:
        kind.key(*enumerate([*values, 1], 1))
    if kind.obj.type == "CURVE":
        kind.obj.data.bevel_depth = 0.1

    scene = bpy.context.scene
    bpy.ops.object.camera_add(location=(0, 0, 10))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 8
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 2, False
    scene.render.resolution_x, scene.render.resolution_y = 80, 8
    scene.render.film_transparent, scene.render.use_persistent_data = True, persistent
    scene.render.filepath, scene.frame_end = f"{tmp_path}/", len(values)
    scene.frame_set(6)
    bpy.ops.render.render(animation=True)

    alphas = [np.array(Image.open(path))[..., 3] for path in sorted(tmp_path.glob("*.png"))]
    reaches = [(np.flatnonzero(alpha.any(axis=0))[-1] - 39) / 10 for alpha in alphas]
    assert reaches == pytest.approx(values, abs=0.21)
    if kind.obj.type == "CURVE":
        kind.obj.data.bevel_depth = 0
    assert kind.shown() == 1


def test_an_animated_export(kind, tmp_path):
    kind.key((1, 1), (3, 3))
    path = str(tmp_path / "cache.abc")
    bpy.ops.wm.alembic_export(filepath=path, end=3, curves_as_mesh=True, as_background_job=False)
    bpy.ops.wm.alembic_import(filepath=path, as_background_job=False)
    for frame in (1, 2, 3):
        bpy.context.scene.frame_set(frame)
        assert kind.shown(bpy.context.selected_objects[0]) == frame


def test_nothing_is_rebuilt_that_has_not_changed(kind, builds):
    kind.key((1, 2), (2, 3))
    bpy.context.scene.frame_set(2)
    builds.clear()
    for frame in (3, 4, 5):
        bpy.context.scene.frame_set(frame)
        kind.obj.location.x = frame
        kind.settings.show_control_net = frame == 4
        kind.obj.data.materials.append(None)
        bpy.context.view_layer.update()
    assert builds == []
    kind.set(4)
    bpy.context.view_layer.update()
    assert len(builds) == 1


def test_idle_objects_are_not_even_looked_at(kind, monkeypatch):
    bpy.ops.mesh.primitive_cube_add()
    visits = []
    monkeypatch.setattr(handlers, "refresh", lambda data, *_: visits.append(data))
    bpy.context.object.data.vertices[0].co.x = 5
    bpy.context.object.location.x = kind.obj.location.x = 1
    bpy.context.view_layer.update()
    bpy.context.scene.frame_set(7)
    assert visits == []
    assert not bpy.context.object.data.is_property_set("curvesmith")
    assert not bpy.context.scene.render.use_lock_interface
    kind.obj.data.update_tag()
    bpy.context.view_layer.update()
    assert visits == [kind.obj.data]


def test_a_change_that_was_not_keyed_leaves_the_settings_too_on_opening(kind, tmp_path):
    kind.key((1, 2))
    kind.set(3)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "unkeyed.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "unkeyed.blend"))
    value = kind.obj.data.path_resolve(kind.path)
    assert kind.shown() == (value if kind.index < 0 else value[kind.index]) == 2
