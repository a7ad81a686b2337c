"""`curvesmith loft`, and its batch row."""

from pathlib import Path

import bpy
import numpy as np
import pytest
import trimesh

SQUARE = [(10, 10), (-10, 10), (-10, -10), (10, -10), (10, 10)]
ROWS = [("base", x, y, 0) for x, y in SQUARE] + [("tip", 0, 0, 30)]


def write_table(header="section,x,y,z", separator=",", encoding="utf-8", rows=ROWS):
    lines = [header, *(separator.join(map(str, row)) for row in rows)]
    Path("pyramid.csv").write_text("\n".join(lines), encoding=encoding)


def save_circles(height=2):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    for z in 0, height, 9:
        bpy.ops.curve.primitive_bezier_circle_add(location=(0, 0, z))
    bpy.context.object.hide_set(True)
    bpy.context.scene.unit_settings.scale_length = 0.01
    bpy.ops.wm.save_as_mainfile(filepath=str(Path("tube.blend").absolute()), copy=True)


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"header": "A pyramid\n\nSection;X;Y;Z", "separator": ";", "encoding": "utf-16"},
        {"rows": [ROWS[0], *(("", *row[1:]) for row in ROWS[1:5]), ROWS[5]]},
        {"header": "", "separator": " ", "rows": [(len(row[0]), *row[1:]) for row in ROWS]},
    ],
)
def test_a_table_becomes_a_solid(curvesmith, form):
    write_table(**form)
    result = curvesmith("loft pyramid.csv --unit mm -o pyramid.stl")
    assert "1 section and 1 tip" in result.out
    pyramid = trimesh.load("pyramid.stl")
    assert pyramid.is_watertight and pyramid.volume == pytest.approx(4000, rel=1e-4)


def test_a_blend_file_gives_its_visible_curves_at_its_unit_scale(curvesmith, refused):
    save_circles()
    assert "2 sections" in curvesmith("loft tube.blend --unit mm -o tube.stl").out
    assert trimesh.load("tube.stl").extents == pytest.approx([20] * 3, rel=1e-3)
    assert "overwrite" in refused("loft tube.blend -o tube.blend")


def test_a_batch_lofts_and_notices_a_changed_file(curvesmith):
    write_table()
    Path("jobs.csv").write_text("shape,file,output\nloft,pyramid.csv,a.step\nloft,tube.blend,b")
    for height in 2, 3:
        save_circles(height)
        result = curvesmith("batch jobs.csv --unit mm --out made")
        assert result.code == 0 and "tube.blend: Made a solid" in result.out
        assert np.ptp(trimesh.load("made/b.stl").vertices[:, 2]) == pytest.approx(10 * height)


def test_faults_are_named(refused):
    write_table(rows=[*ROWS, ("top", 0, "?", 40)])
    assert ": y: " in refused("loft pyramid.csv -o a.stl")
    write_table(rows=[*ROWS, ("Total", 10, 10, 30)])
    assert "looks like a sum" in refused("loft pyramid.csv -o a.stl")
    write_table(rows=ROWS[:5])
    assert "two curves or more" in refused("loft pyramid.csv -o a.stl")
    assert "none.blend" in refused("loft none.blend -o a.stl")
