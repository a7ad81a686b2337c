"""`curvesmith revolve`, its batch row, and the flags that finish a shape."""

from math import pi
from pathlib import Path

import bpy
import pytest
import trimesh
from numpy.testing import assert_allclose
from profiles import CASES, SIZES

from curvesmith import register, unregister

# A cup 40 mm high and 60 wide, with walls of 5, as its right half and as a whole section.
HALF = "M50 60 H80 V20 H75 V55 H50"
WHOLE = "M20 60 H80 V20 H75 V55 H25 V20 H20 Z"


def draw(data, more=""):
    Path("cup.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" '
        f'viewBox="0 0 100 100"><path d="{data}"/>{more}</svg>'
    )


@pytest.mark.parametrize("data", [HALF, WHOLE])
def test_a_drawing_becomes_an_upright_solid(curvesmith, data):
    draw(data, '<rect width="100" height="100"/><line x1="50" x2="50" y2="100"/>')
    assert curvesmith("revolve cup.svg --height 80 --unit mm --origin base -o cup.stl").code == 0
    cup = trimesh.load("cup.stl")
    assert cup.is_watertight
    assert_allclose(cup.bounds, [(-60, -60, 0), (60, 60, 80)], atol=1e-3)
    assert cup.volume == pytest.approx(8 * pi * (900 * 40 - 625 * 35), rel=0.01)
    assert cup.center_mass[2] < 35


def test_a_batch_revolves_and_fills_a_crate(curvesmith):
    draw(HALF)
    Path("jobs.csv").write_text(
        "shape,file,flat base,output\n,cup.svg,,cup.blend\nrevolve,Lemon,0.1,lemon\negg,,0.1,egg"
    )
    assert curvesmith("batch jobs.csv --sweep seed=1:2:2 --out out").code == 0
    assert len({path.read_bytes()[80:] for path in Path("out").glob("*.stl")}) == 4
    with bpy.data.libraries.load("out/cup_seed-2.blend") as (saved, loaded):
        loaded.meshes = saved.meshes
    register()
    try:
        settings = loaded.meshes[0].curvesmith
        assert (settings.shape, settings.seed) == ("revolved", 2)
        assert settings.width == pytest.approx(0.06)
    finally:
        unregister()


def test_what_cannot_be_revolved_is_named(refused):
    assert "pear" in refused("revolve peer -o a.stl")
    draw("M50 60 L80 20 V40 L60 20")
    assert "cup.svg: The profile crosses itself" in refused("revolve cup.svg -o a.stl")
    draw(HALF, f'<path d="{HALF}" transform="translate(-40)"/>')
    assert "2 outlines" in refused("revolve cup.svg -o a.stl")


@pytest.mark.parametrize("name", SIZES)
def test_files_that_users_bring(curvesmith, name):
    result = curvesmith("revolve --unit mm -o out.stl", str(CASES / name))
    width, height, volume, words = SIZES[name]
    mesh = trimesh.load("out.stl")
    assert_allclose(mesh.extents, (width, width, height), atol=0.01)
    assert mesh.is_watertight == bool(volume)
    if volume:  # a polygon of 32 sides has 99.36 % of its circle
        assert mesh.volume == pytest.approx(0.9936 * volume, rel=0.005)
        assert mesh.euler_number == 2
    assert f"{name}: Made a" in result.out and words in result.out


@pytest.mark.parametrize("flags", ["--out out", "--dry-run"])
def test_a_batch_says_once_what_it_guessed(curvesmith, flags):
    draw(HALF, '<circle cx="10" cy="10" r="2"/>')
    Path("knob.csv").write_text("d (cm);h\n0;0\n2,5;0\n2,5;30\n0;30")
    Path("jobs.csv").write_text("file,output\ncup.svg,a\ncup.svg,b\nknob.csv,c")
    result = curvesmith(f"batch jobs.csv --unit mm {flags}")
    assert result.code == 0
    assert result.out.count("outline's left side. ") == result.out.count("1 other outline") == 1
    assert "Read 'd' and 'h' as diameter and height" in result.out
    if "out" in flags:
        assert_allclose(trimesh.load("out/c.stl").extents, (25, 25, 30), atol=1e-3)


def test_the_row_numbers_that_pandas_writes_are_ignored(curvesmith):
    Path("cone.csv").write_text(",r,z\n0,0,0\n1,30,0\n2,0,50\n")
    assert "60 × 60 × 50 mm" in curvesmith("revolve cone.csv --unit mm -o cone.stl").out
