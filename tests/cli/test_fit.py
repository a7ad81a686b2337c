from pathlib import Path

import bpy
import numpy as np
import pytest
import trimesh

OVAL = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="80mm" height="80mm" viewBox="0 0 80 80">'
    '<ellipse cx="40" cy="40" rx="20" ry="30"/></svg>'
)


def test_a_scan_keeps_its_place_and_unit(curvesmith):
    scan = trimesh.creation.icosphere(4).apply_scale((20, 25, 30)).apply_translation((100, 50, 0))
    scan.export("scan.obj")
    result = curvesmith("fit scan.obj --unit mm -o fit.obj")
    assert result.code == 0 and "mm RMS" in result.out
    np.testing.assert_allclose(trimesh.load_mesh("fit.obj").bounds, scan.bounds, atol=0.1)


def test_an_outline_gives_a_live_shape(curvesmith):
    Path("oval.svg").write_text(OVAL)
    assert curvesmith("fit oval.svg -o egg.blend").code == 0
    bpy.ops.wm.open_mainfile(filepath=str(Path("egg.blend").resolve()))
    assert bpy.data.objects["egg"].dimensions[:] == pytest.approx((0.04, 0.04, 0.06), rel=2e-3)
    assert len(bpy.data.objects) == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit missing.obj -o a.stl", "no file"),
        ("fit empty.obj -o a.svg", "file format"),
        ("fit empty.obj -o empty.obj", "empty.obj"),
        ("fit empty.obj -o a.stl", "no mesh"),
        ("curve -o a.step", "not curves"),
    ],
)
def test_bad_input_is_refused(refused, line, message):
    Path("empty.obj").write_text("# nothing\n")
    assert message in refused(line)
