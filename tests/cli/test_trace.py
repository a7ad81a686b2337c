"""`curvesmith trace`."""

from pathlib import Path

import bpy
import pytest
import svgelements
from chains import circle
from paintings import painted, placed

DISC = painted((100, 80), (placed(circle(), 30, 40, 40), "#c02040"))


def test_several_pictures_go_to_a_folder_and_a_bad_one_fails_alone(curvesmith):
    DISC.save("a.png")
    Path("b.png").write_text("no picture")
    result = curvesmith("trace b.png a.png -o out")
    assert result.code == 1 and "b.png" in result.err and "1 color, 4 knots" in result.out
    assert [path.name for path in Path("out").iterdir()] == ["a.svg"]
    *_, path = svgelements.SVG.parse("out/a.svg").elements()
    assert path.fill == "#c02040" and path.bbox() == pytest.approx((10, 10, 70, 70), abs=0.15)


def test_a_blend_holds_the_curve(curvesmith, refused):
    DISC.save("a.png")
    assert curvesmith("trace a.png --keep-background -o a.blend").code == 0
    with bpy.data.libraries.load("a.blend") as (saved, _):
        assert (saved.objects, sorted(saved.materials)) == (["a"], ["#c02040", "#ffffff"])
    assert "up to 24" in refused("trace a.png --colors 25 -o b.svg")
