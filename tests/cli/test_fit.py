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
    assert result.code == 0 and "mm RMS" in result.out and "--unit" not in result.out
    np.testing.assert_allclose(trimesh.load_mesh("fit.obj").bounds, scan.bounds, atol=0.1)


def test_a_surveyed_cloud_with_a_byte_order_mark_keeps_its_digits(curvesmith):
    far = np.array([512345.678, 300.0, -5412345.678])
    points = trimesh.creation.icosphere(3).vertices * (0.02, 0.025, 0.03) + far
    lines = "".join(f"v {x:.6f} {y:.6f} {z:.6f}\n" for x, y, z in points)
    Path("scan.obj").write_text(lines, encoding="utf-8-sig")
    result = curvesmith("fit scan.obj -o fit.obj")
    assert (result.code, result.out.count("\n")) == (0, 1)
    bounds = trimesh.load_mesh("fit.obj", process=False).bounds - far
    np.testing.assert_allclose(bounds, np.outer((-1, 1), (0.02, 0.025, 0.03)), atol=1e-4)


def test_it_says_what_it_guessed_and_what_it_moved(curvesmith):
    ball = trimesh.creation.icosphere(3, 28.5)
    scan = ball + trimesh.creation.icosphere(2, 9).apply_translation((50, 0, 0))
    scan.apply_translation((4e6, 0, 0)).export("scan.obj")
    result = curvesmith("fit scan.obj -o fit.stl")
    assert result.code == 0 and "left out 9 % of the source as debris" in result.out
    assert "--unit mm" in result.out and "moved to the origin" in result.out
    np.testing.assert_allclose(trimesh.load_mesh("fit.stl").bounds, ball.bounds, atol=0.2)


def test_a_truncated_stl_is_called_that(refused):
    Path("scan.stl").write_bytes(trimesh.creation.icosphere(2).export(file_type="stl")[:5100])
    assert "cut short, with 100 of its 320 triangles" in refused("fit scan.stl -o a.step")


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
