"""The Add operators."""

import bpy
import numpy as np
import pytest
from shape_objects import add, assert_solid, positions, size
from surfaces import NAMES, TOPOLOGIES

from curvesmith.core.shapes import shape
from curvesmith.core.shapes.solids.catalogue import SHAPES


@pytest.mark.parametrize("resolution", [1, 8])
@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize("name", NAMES)
def test_every_shape(name, topology, resolution):
    obj = add(name, resolution=resolution, topology=topology)
    expected = shape(name).mesh(resolution, topology=topology)
    assert obj.name == name.title() and obj.select_get()
    assert_solid(obj.data)
    assert positions(obj.data) == pytest.approx(expected.vertices, abs=1e-6)
    assert np.array_equal(
        [uv.vector for uv in obj.data.uv_layers.active.uv], expected.layout.corner_uvs
    )
    assert obj.data.uv_layers[0].active_render
    assert obj.data.normals_domain == "POINT"


def test_shading_hides_the_patch_borders():
    mesh = add("sphere").data
    normals = np.array([normal.vector for normal in mesh.vertex_normals])
    assert np.degrees(np.linalg.norm(normals - positions(mesh), axis=1)).max() < 0.5


def test_quads_subdivide_without_pinching():
    obj = add("sphere", topology="QUADS")
    obj.modifiers.new("Subdivide", "SUBSURF").levels = 2
    smooth = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    assert np.ptp(np.linalg.norm(positions(smooth), axis=1)) < 0.004


def test_sizes_come_out_as_typed():
    assert size(add("egg", length=0.057, width=0.044)) == pytest.approx((0.044, 0.044, 0.057))
    assert size(add("apple", width=0.08, height=0.07)) == pytest.approx((0.08, 0.08, 0.07))
    assert size(add("peach", width=0.07, height=0.08)) == pytest.approx((0.07, 0.07, 0.08))


def test_a_size_left_out_stays_in_proportion():
    egg = add("egg", length=0.06)
    assert egg.data.curvesmith.width == pytest.approx(0.045)
    assert size(egg) == pytest.approx((0.045, 0.045, 0.06))


def test_cursor_and_align():
    cursor = bpy.context.scene.cursor
    cursor.location, cursor.rotation_euler = (1, 2, 3), (0.5, 0, 0)
    assert add("egg").location[:] == (1, 2, 3)
    assert add("egg", align="CURSOR").rotation_euler.x == pytest.approx(0.5)
    assert add("egg", align="VIEW").rotation_euler.x == 0  # there is no view here
    obj = add("egg", location=(4, 0, 0), rotation=(0, 1, 0))
    assert (obj.location.x, obj.rotation_euler.y) == pytest.approx((4, 1))


def test_in_edit_mode_it_joins_the_mesh():
    bpy.ops.mesh.primitive_cube_add()
    bpy.ops.object.mode_set(mode="EDIT")
    cube = add("sphere", resolution=2, location=(5, 0, 0))
    assert cube.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(bpy.data.objects) == len(bpy.data.meshes) == 1
    assert len(cube.data.polygons) == 6 + 32
    assert len(cube.data.uv_layers) == 1
    assert positions(cube.data)[:, 0].max() == pytest.approx(6)


def test_from_other_edit_modes_it_makes_a_new_object():
    bpy.ops.curve.primitive_bezier_curve_add(enter_editmode=True)
    egg = add("egg")
    bpy.ops.curvesmith.edit_control_points()
    assert add("apple").data.curvesmith.shape == "apple"
    assert len(egg.data.vertices) == 482 and len(bpy.data.objects) == 3


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"resolution": 100_000}, "resolution must be between 1 and 512"),
        ({"deviation": 1e-9}, "above the limit"),
        ({"radius": -1}, "radius must be between"),
        ({"radius": float("nan")}, "radius must be between"),
        ({"radius": float("inf")}, "radius must be between"),
    ],
)
def test_bad_values_leave_nothing(values, message):
    with pytest.raises(RuntimeError, match=message):
        add("sphere", **values)
    assert not bpy.data.objects and not bpy.data.meshes


@pytest.mark.parametrize("name", NAMES)
def test_the_limits_of_every_slider_can_be_built(name):
    for limit in ("minimum", "maximum"):
        assert_solid(
            add(name, **{p.name: getattr(p, limit) for p in SHAPES[name].proportions}).data
        )
