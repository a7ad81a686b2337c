"""A shape after it was added: parameters, control points, edits by hand, and animation."""

import bmesh
import bpy
import numpy as np
import pytest
from shape_objects import add, assert_solid, drag, positions, size
from surfaces import NAMES, largest_border_bend

from curvesmith.core.shapes import shape
from curvesmith.core.shapes.solids.catalogue import SHAPES

EQUATOR = 25  # the control point on +X


@pytest.mark.parametrize("name", NAMES)
def test_every_parameter_stays_live(name):
    mesh = add(name).data
    values = SHAPES[name].complete({})
    for key in values:
        values[key] *= 1.25
        setattr(mesh.curvesmith, key, values[key])
        assert positions(mesh) == pytest.approx(shape(name, **values).mesh().vertices, abs=1e-5)


def test_materials_modifiers_and_shading_survive_new_faces():
    obj = add("egg", resolution=2)
    mesh = obj.data
    for name in ("Lower", "Upper"):
        mesh.materials.append(bpy.data.materials.new(name))
    for face in mesh.polygons[:16]:
        face.material_index = 1
    mesh.shade_flat()
    obj.modifiers.new("Shell", "SOLIDIFY")
    for key, value, faces in [("resolution", 6, 288), ("topology", "QUADS", 216)]:
        setattr(mesh.curvesmith, key, value)
        assert len(mesh.polygons) == faces
        assert all(face.material_index == (face.center.z > -0.14) for face in mesh.polygons)
        assert not any(face.use_smooth for face in mesh.polygons)
    assert len(mesh.materials) == 2 and len(obj.modifiers) == 1


def test_dimensions_follow_a_new_size():
    bpy.ops.curvesmith.add_sphere()
    obj = bpy.context.object
    for radius in 1, 3:
        obj.data.curvesmith.radius = radius
        bpy.context.view_layer.update()
        assert tuple(obj.dimensions) == pytest.approx([2 * radius] * 3)


def test_deviation_follows_the_size():
    mesh = add("sphere", deviation=0.01).data
    before = len(mesh.polygons)
    mesh.curvesmith.radius = 4
    assert len(mesh.polygons) == pytest.approx(4 * before, rel=0.2)


def test_volume_and_area():
    settings = add("sphere", radius=2).data.curvesmith
    assert (settings.volume, settings.area) == pytest.approx((32 * np.pi / 3, 16 * np.pi), rel=1e-3)


@pytest.mark.parametrize(("key", "value"), [("resolution", 5000), ("radius", float("nan"))])
def test_a_bad_value_keeps_the_mesh_and_says_why(key, value):
    mesh = add("sphere").data
    before = positions(mesh)
    setattr(mesh.curvesmith, key, value)
    assert key in mesh.curvesmith.status
    assert np.array_equal(positions(mesh), before)
    setattr(mesh.curvesmith, key, 3)
    assert not mesh.curvesmith.status


def test_control_points_combine_with_parameters_and_reset():
    obj = add("sphere")
    settings = obj.data.curvesmith
    drag(EQUATOR, (0.5, 0, 0))
    assert size(obj) == pytest.approx((2.5, 2, 2))
    assert largest_border_bend(settings.surface()) < 0.05
    assert_solid(obj.data)
    settings.radius = 2
    assert size(obj) == pytest.approx((5, 4, 4))
    bpy.ops.curvesmith.reset_control_points()
    assert size(obj) == pytest.approx((4, 4, 4))


def test_keep_symmetric():
    obj = add("sphere")
    obj.data.curvesmith.keep_symmetric = True
    drag(EQUATOR, (0.5, 0, 0))
    assert size(obj) == pytest.approx((3, 3, 2))


def nudge(mesh):
    mesh.vertices[100].co.x += 1e-4


def swap(mesh):
    a, b = mesh.vertices[3], mesh.vertices[4]
    a.co, b.co = b.co.copy(), a.co.copy()


def delete_everything(mesh):
    bmesh.new().to_mesh(mesh)


@pytest.mark.parametrize("resolution", [8, 16])
@pytest.mark.parametrize("edit", [nudge, swap, delete_everything])
def test_edits_by_hand_are_not_overwritten(edit, resolution):
    obj = add("sphere", resolution=resolution)
    edit(obj.data)
    edited = positions(obj.data)
    obj.data.curvesmith.radius = 2
    assert obj.data.curvesmith.edited
    assert np.array_equal(positions(obj.data), edited)
    bpy.ops.curvesmith.rebuild()
    assert size(obj) == pytest.approx((4, 4, 4))
    assert_solid(obj.data)


def test_looking_in_edit_mode_is_not_an_edit():
    obj = add("apple")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.data.curvesmith.resolution = 4
    assert len(obj.data.polygons) == 128


ADDITIONS = {
    "vertex groups": lambda obj: obj.vertex_groups.new().add([1], 1, "ADD"),
    "shape keys": lambda obj: obj.shape_key_add(),
    "Paint": lambda obj: obj.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT"),
    "seams": lambda obj: setattr(obj.data.edges[0], "use_seam", True),
    "face materials": lambda obj: setattr(obj.data.polygons[3], "material_index", 1),
    "custom normals": lambda obj: obj.data.normals_split_custom_set_from_vertices(
        [(0, 0, 1)] * 482
    ),
    "UVs": lambda obj: setattr(obj.data.uv_layers[0].uv[5], "vector", (2, 2)),
    "face sets": lambda obj: setattr(
        obj.data.attributes.new(".sculpt_face_set", "INT", "FACE").data[3], "value", 2
    ),
    "sculpt mask": lambda obj: setattr(
        obj.data.attributes.new(".sculpt_mask", "FLOAT", "POINT").data[3], "value", 1
    ),
    'UV map "Second"': lambda obj: obj.data.uv_layers.new(name="Second"),
    "faces": lambda obj: obj.data.flip_normals(),
}


@pytest.mark.parametrize("what", ADDITIONS)
def test_additions_survive_a_new_size_and_hold_back_new_faces(what):
    obj = add("sphere")
    settings = obj.data.curvesmith
    ADDITIONS[what](obj)
    settings.radius = 2
    assert size(obj) == pytest.approx((4, 4, 4))
    settings.resolution = 4
    assert what in settings.status and len(obj.data.polygons) == 512
    assert what in ", ".join(settings.hand_work())
    bpy.ops.curvesmith.rebuild()
    assert settings.hand_work() == []
    settings.resolution = 2
    assert not settings.status and len(obj.data.polygons) == 32


def test_shape_keys_keep_their_own_movement():
    obj = add("sphere")
    obj.shape_key_add()
    key = obj.shape_key_add()
    top = int(positions(obj.data)[:, 2].argmax())
    key.data[top].co.z += 1
    key.value = 1
    obj.data.curvesmith.radius = 2
    assert size(obj) == pytest.approx((4, 4, 5))


def test_keyframes_on_sizes_resolution_and_control_points():
    obj = add("sphere")
    settings = obj.data.curvesmith
    settings.keep_smooth = False
    for frame, radius, resolution, lift in [(1, 0, 2, 0), (11, 3, 4, 1)]:
        settings.radius, settings.resolution, settings.offsets[0].co.z = radius, resolution, lift
        for path in ("radius", "resolution", "offsets[0].co"):
            obj.data.keyframe_insert(f"curvesmith.{path}", frame=frame)
    for frame, expected, faces in [(1, (0, 0, 0), 32), (6, (3, 3, 3.75), 72), (11, (6, 6, 9), 128)]:
        bpy.context.scene.frame_set(frame)
        assert size(obj) == pytest.approx(expected, abs=1e-4)
        assert len(obj.data.polygons) == faces


def test_a_driver():
    bpy.ops.object.empty_add()
    empty = bpy.context.object
    obj = add("egg")
    driver = obj.data.driver_add("curvesmith.length").driver
    driver.type = "SUM"
    target = driver.variables.new().targets[0]
    target.id, target.data_path = empty, "location.z"
    empty.location.z = 5
    bpy.context.view_layer.update()
    assert size(obj)[2] == pytest.approx(5)


def test_a_rendered_animation(tmp_path):
    scene = bpy.context.scene
    mesh = add("sphere").data
    for frame, radius in [(1, 0.5), (2, 1)]:
        mesh.curvesmith.radius = radius
        mesh.keyframe_insert("curvesmith.radius", frame=frame)
    bpy.ops.object.camera_add(location=(0, 0, 5))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 2
    scene.frame_end, scene.cycles.samples, scene.cycles.use_denoising = 2, 4, False
    render = scene.render
    render.engine, render.film_transparent = "CYCLES", True
    render.resolution_x = render.resolution_y = 32
    render.filepath = str(tmp_path / "#")
    bpy.ops.render.render(animation=True)
    covered = [
        np.mean(bpy.data.images.load(str(tmp_path / f"{n}.png")).pixels[:][3::4]) for n in (1, 2)
    ]
    assert covered == pytest.approx((np.pi / 16, np.pi / 4), abs=0.03)
