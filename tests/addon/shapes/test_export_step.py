import bpy
import pytest
from step_files import read_step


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
