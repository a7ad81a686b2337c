"""Every format, made in one batch by one worker, and read back."""

import json

import bpy
import numpy as np
import pytest
import svgelements
import trimesh
from mesh_files import from_polygons, read_mesh, usda_array

import curvesmith
from curvesmith.addon.cli import main
from curvesmith.core.export.outputs import MESH_FORMATS
from curvesmith.core.qcurves import QCurve
from curvesmith.core.quantities import METRES
from curvesmith.core.shapes import shape, write_patches

MILLIMETERS = {"um": 0.001, "mm": 1, "cm": 10, "m": 1000, "km": 1e6, "in": 25.4, "ft": 304.8}
MILLIMETERS |= {"pt": 25.4 / 72, "px": 25.4 / 96}
EGG = {"shape": "egg", "length": "57mm", "width": "44mm", "widest": 0.3}
POINTS = [(0, 0, 0), (10, 20, 0), (30, 20, 0), (40, 0, 0)]
CURVE = {"shape": "curve", "points": POINTS, "weights": [1, 2, 3, 1], "q": 0.5, "family": "lupas"}
ON_CURVE = QCurve(POINTS, 0.5, [1, 2, 3, 1], "LUPAS").evaluate(np.linspace(0, 1, 20_000))
JOBS = {
    **{f"egg.{name}": EGG for name in MESH_FORMATS},
    **{f"curve.{name}": CURVE for name in ("stl", "obj", "usda", "svg", "blend")},
    "tube.ply": CURVE | {"bevel": 1},
    "tiny.stl": CURVE | {"bevel": 1, "unit": "um"},
    "inches.stl": EGG | {"unit": "in"},
    "apple.obj": {"shape": "apple", "width": 80, "height": 70},
    "peach.obj": {"shape": "peach", "width": 60, "topology": "quads"},
    "patches.stl": {"shape": "mesh", "file": "ball.bpt", "scale": 10, "resolution": 3},
    "patches.blend": {"shape": "mesh", "file": "ball.bpt"},
    "sub folder/œ #1 {x}.STL": EGG,
    "named.obj": EGG | {"name": "Brown hen"},
    "named.blend": EGG | {"name": "Brown hen"},
    **{f"{unit}/egg.{name}": EGG | {"unit": unit} for name in MESH_FORMATS for unit in METRES},
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    write_patches(folder / "ball.bpt", shape("sphere"))
    jobs = [job | {"output": name} for name, job in JOBS.items()]
    (folder / "jobs.json").write_text(json.dumps(jobs))
    assert main(["batch", f"{folder}/jobs.json", "--out", f"{folder}/out", "--unit", "mm"]) == 0
    return folder / "out"


def check_egg(mesh, millimetres_per_unit, up):
    size = np.where(np.arange(3) == up, 57, 44)
    np.testing.assert_allclose(mesh.extents * millimetres_per_unit, size, rtol=1e-4)
    assert mesh.is_volume  # watertight, with every face turned outwards
    assert mesh.center_mass[up] < mesh.bounds.mean(axis=0)[up]  # on its blunt end


def distances_to_curve(points):
    return np.linalg.norm(np.asarray(points)[:, None] - ON_CURVE, axis=-1).min(axis=1)


def test_each_job_leaves_one_file(out):
    files = {path.relative_to(out).as_posix() for path in out.rglob("*") if path.is_file()}
    assert files == {*JOBS, "curvesmith-record.jsonl"}


@pytest.mark.parametrize(
    ("name", "millimetres_per_unit", "up"),
    [
        ("egg.stl", 1, 2),
        ("egg.ply", 1, 2),
        ("egg.obj", 1, 1),
        ("egg.glb", 1000, 1),
        ("egg.gltf", 1000, 1),
        ("egg.fbx", 1000, 1),
        ("egg.usda", 1000, 2),
        ("inches.stl", 25.4, 2),
        ("sub folder/œ #1 {x}.STL", 1, 2),
    ],
)
def test_the_egg_is_its_size_upright_and_watertight(out, name, millimetres_per_unit, up):
    check_egg(read_mesh(out / name), millimetres_per_unit, up)


@pytest.mark.parametrize("name", ["egg.usd", "egg.usdc", "egg.usdz"])
def test_binary_usd_by_pixars_reader(out, name):
    getattr(bpy.utils, "expose_bundled_modules", lambda: None)()
    stage = pytest.importorskip("pxr.Usd").Stage.Open(str(out / name))
    [prim] = [prim for prim in stage.Traverse() if prim.GetTypeName() == "Mesh"]
    names = ("points", "faceVertexCounts", "faceVertexIndices")
    check_egg(from_polygons(*(np.array(prim.GetAttribute(n).Get()) for n in names)), 1000, 2)


@pytest.mark.parametrize("unit", METRES)
def test_every_unit_gives_the_real_size_in_every_format(out, unit):
    for name in MESH_FORMATS:
        path = out / f"{unit}/egg.{name}"
        if name == "blend":
            bpy.ops.wm.open_mainfile(filepath=str(path))
            length = bpy.data.objects[0].dimensions.z
        elif name in ("usd", "usdc", "usdz"):
            bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
            bpy.ops.wm.usd_import(filepath=str(path))
            length = max(obj.dimensions.z for obj in bpy.data.objects)
        else:
            length = read_mesh(path).extents.max()
        per_unit = MILLIMETERS[unit] if name in ("stl", "obj", "ply") else 1000
        assert length * per_unit == pytest.approx(57, rel=1e-3), name


def test_a_name_names_the_object(out):
    assert "o Brown_hen" in (out / "named.obj").read_text()
    bpy.ops.wm.open_mainfile(filepath=str(out / "named.blend"))
    assert bpy.data.objects.keys() == ["Brown hen"]


def test_a_reused_mesh_takes_each_new_shape(out):
    apple, peach = read_mesh(out / "apple.obj"), read_mesh(out / "peach.obj")
    np.testing.assert_allclose(apple.extents, (80, 70, 80), rtol=1e-3)
    assert peach.extents.max() == pytest.approx(60, rel=0.01)
    assert apple.is_volume and peach.is_volume
    assert "o Apple" in (out / "apple.obj").read_text()


def test_a_patch_file_is_scaled_and_welded(out):
    ball = read_mesh(out / "patches.stl")
    np.testing.assert_allclose(ball.extents, 20, rtol=1e-5)
    assert ball.is_volume


@pytest.mark.parametrize(("name", "radius"), [("tube.ply", 1), ("tiny.stl", 1), ("curve.stl", 0.4)])
def test_a_tube_is_watertight_and_follows_the_curve(out, name, radius):
    tube = trimesh.load(out / name)
    assert tube.is_volume
    np.testing.assert_allclose(distances_to_curve(tube.vertices[::23]), radius, rtol=0.02)


def test_bare_curves_keep_their_weights(out):
    obj = [line.split() for line in (out / "curve.obj").read_text().splitlines()]
    vertices = np.array([words[1:] for words in obj if words[0] == "v"], dtype=float)
    assert {words[0] for words in obj} == {"#", "o", "v", "l"}
    assert distances_to_curve(vertices[::10, [0, 2, 1]] * (1, -1, 1)).max() < 0.02

    usda = (out / "curve.usda").read_text()
    assert 'basis = "bezier"' in usda
    np.testing.assert_allclose(usda_array(usda, "widths") * 1000, 0.8, rtol=1e-3)
    assert distances_to_curve(usda_array(usda, "points").reshape(-1, 3)[::3] * 1000).max() < 0.01

    page = svgelements.SVG.parse(out / "curve.svg", ppi=25.4)
    [path] = page.elements(lambda element: isinstance(element, svgelements.Path))
    drawn = np.array(path.npoint(np.linspace(0, 1, 50)))
    assert distances_to_curve(np.c_[(drawn - drawn[0]) * (1, -1), np.zeros(50)]).max() < 0.01


def test_blend_files_hold_one_live_object(out):
    def opened(name):
        bpy.ops.wm.open_mainfile(filepath=str(out / name))
        [only] = bpy.data.objects
        return only

    curvesmith.register()
    try:
        egg = opened("egg.blend")
        assert tuple(egg.dimensions) == pytest.approx((0.044, 0.044, 0.057), rel=1e-4)
        assert egg.data.curvesmith.widest == pytest.approx(0.3)
        assert bpy.context.scene.unit_settings.length_unit == "MILLIMETERS"
        assert opened("curve.blend").data.curvesmith.points[2].weight == 3
        assert opened("patches.blend").dimensions.z == pytest.approx(0.002)
    finally:
        curvesmith.unregister()
