"""`reduce --in-place` never costs the user a .blend."""

import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest

OLD_FILE = Path(__file__).parents[1] / "fixtures/format-1.blend"  # saved by Blender 4.2


def save_wave(path):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    spline = bpy.data.curves.new("Wave", "CURVE").splines.new("POLY")
    spline.points.add(99)
    x = np.linspace(0, 9, 100)
    spline.points.foreach_set("co", np.c_[x, np.sin(x), 0 * x, 0 * x + 1].ravel())
    bpy.context.scene.collection.objects.link(bpy.data.objects.new("Wave", spline.id_data))
    image = bpy.data.images.new("tex", 1, 1)
    image.use_fake_user, image.source, image.filepath = True, "FILE", "//tex.png"
    bpy.ops.wm.save_as_mainfile(filepath=str(path.absolute()), copy=True, relative_remap=False)
    return path.read_bytes()


def test_backups_relative_paths_and_files_that_do_not_change(curvesmith, tmp_path):
    Path("real/deep").mkdir(parents=True)
    Path("link").symlink_to("real/deep", target_is_directory=True)
    original, second = save_wave(Path("real/deep/a.blend")), save_wave(Path("b.blend"))
    shutil.copy("b.blend", "real/deep/a.blend1")  # an earlier save by this very Blender
    shutil.copy(OLD_FILE, "b.blend1")
    zigzag = bpy.data.curves["Wave"].splines[0].points  # all corners
    zigzag.foreach_set("co", [v for i in range(100) for v in (i, i % 2, 0, 1)])
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "c.blend"), copy=True)
    untouched = Path("c.blend").stat().st_mtime_ns

    result = curvesmith("reduce link/a.blend b.blend c.blend --in-place")
    assert (result.code, result.out.count("needs Blender")) == (0, 2)
    assert Path("real/deep/a.blend1").read_bytes() == original
    if bpy.app.version >= (4, 3):
        assert Path("b.blend1").read_bytes() == OLD_FILE.read_bytes()
        assert Path("b.blend2").read_bytes() == second
    assert Path("c.blend").stat().st_mtime_ns == untouched
    assert not Path("c.blend1").exists()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "real/deep/a.blend"))
    assert bpy.data.images["tex"].filepath == "//tex.png"
    assert 2 < len(bpy.data.curves["Wave"].splines[0].bezier_points) < 20
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


@pytest.mark.skipif(bpy.app.version < (4, 3), reason="needs a file from an older Blender")
def test_saving_an_older_file_warns(curvesmith):
    shutil.copy(OLD_FILE, "old.blend")
    out = curvesmith("reduce old.blend -o new.blend").out
    assert "came from Blender 4.2" in out and "blender --command" in out
