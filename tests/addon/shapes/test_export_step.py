from math import pi

import bpy
import pytest
from chains import polyline
from curve_objects import add_curve
from shape_objects import add
from step_files import read_names, read_parts, read_step


@pytest.mark.parametrize("name", ["egg.step", "œuf.STP"])
def test_export_follows_the_object_and_the_unit_scale(tmp_path, name):
    bpy.context.scene.unit_settings.scale_length = 0.01
    bpy.ops.curvesmith.add_egg(flat_base=0.1, location=(3, 4, 0))
    obj = bpy.context.object
    obj.scale = (-2, 1, 1)
    bpy.ops.curvesmith.export_patches(filepath=str(tmp_path / name))
    part = read_step(tmp_path / name)
    assert part.is_valid and part.solids == 1
    assert part.volume == pytest.approx(2 * obj.data.curvesmith.volume * 1000, rel=1e-4)
    assert part.center[:2] == pytest.approx([30, 40], abs=1e-3)


def add_spacer():
    corners = [(0.003, 0, 0.01), (0.008, 0, 0.01), (0.008, 0, 0), (0.003, 0, 0)]
    add_curve(polyline(corners, closed=True), closed=True)
    return add("revolved", axis="ORIGIN")


@pytest.mark.parametrize("is_applied", [False, True])
def test_a_spacer_stays_round_wherever_it_is_put(tmp_path, is_applied):
    obj = add_spacer()
    obj.location, obj.rotation_euler, obj.scale = (0.3, -0.2, 0.1), (0.3, 1.1, 2), (-2, 2, 3)
    if is_applied:
        bpy.ops.object.transform_apply()
        bpy.context.view_layer.update()
    bpy.ops.curvesmith.export_patches(filepath=str(tmp_path / "spacer.step"))
    part = read_step(tmp_path / "spacer.step")
    assert part.is_valid and part.kinds == {"Plane": 2, "Cylinder": 2}
    assert part.volume == pytest.approx(12 * pi * 550, rel=1e-5)
    assert read_names(tmp_path / "spacer.step") == (["spacer"], [obj.name])


def test_every_selected_shape_is_a_named_solid(tmp_path):
    add("apple")
    egg, spacer = add("egg", location=(5, 0, 0)), add_spacer()
    egg.name, spacer.name = "Bob's \\ œuf');", "Spacer #1"
    egg.select_set(True)
    bpy.ops.curvesmith.export_patches(filepath=str(tmp_path / "all.step"))
    first, second = read_parts(tmp_path / "all.step")
    assert first.is_valid and second.is_valid and first.solids == second.solids == 1
    assert (first.faces, second.faces) == (4, 8) and second.center[0] == pytest.approx(5000)
    assert read_names(tmp_path / "all.step") == ([spacer.name, egg.name],) * 2
