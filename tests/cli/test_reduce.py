import json
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
import svgelements
from benchmarks import spoiling
from chains import circle

from curvesmith.core.reduction import METHODS, Guess

ANGLES = np.linspace(0, 2 * np.pi, 120, endpoint=False)
CIRCLE = np.c_[np.cos(ANGLES), np.sin(ANGLES)]
# A disc 80 mm across, in a unit that Blender's importer gets wrong by itself.
DISC = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="10cm" viewBox="0 0 100 100">'
    '<title>Café</title><path id="disc" fill="#ff8000" d="M{}Z"/></svg>'
).format(" ".join(f"{x:.3f},{y:.3f}" for x, y in 50 + 40 * CIRCLE))


@pytest.fixture(autouse=True)
def close_the_file():
    yield
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def add_flower(name, scale):
    data = bpy.data.curves.new(name, "CURVE")
    spline = data.splines.new("POLY")
    spline.points.add(len(CIRCLE) - 1)
    outline = CIRCLE * (1 + 0.1 * np.cos(5 * ANGLES))[:, None]
    spline.points.foreach_set("co", np.c_[outline, np.zeros(120), np.ones(120)].ravel())
    spline.use_cyclic_u = True
    obj = bpy.data.objects.new(name, data)
    obj.scale = [scale] * 3
    bpy.context.scene.collection.objects.link(obj)
    return obj


def knots(name):
    return len(bpy.data.curves[name].splines[0].bezier_points)


def test_svg_to_blend_and_back_keeps_size_and_colour(curvesmith, tmp_path):
    Path("disc.svg").write_text(DISC, encoding="cp1252")
    result = curvesmith("reduce disc.svg --tolerance 0.1mm -o disc.blend")
    assert (result.code, result.err) == (0, "")
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "disc.blend"))
    assert result.out.startswith(f"disc.svg: 120 → {knots('disc')} knots, deviation 0.")
    assert knots("disc") <= 5

    assert curvesmith("reduce disc.blend --method exact -o back.svg").code == 0
    page = svgelements.SVG.parse("back.svg", ppi=25.4)
    [path] = page.elements(lambda element: isinstance(element, svgelements.Path))
    points = np.array(path.npoint(np.linspace(0, 1, 400)))
    radii = np.linalg.norm(points - (points.min(axis=0) + points.max(axis=0)) / 2, axis=1)
    np.testing.assert_allclose(radii, 40, atol=0.2)
    assert path.fill == "#ff8000"


def test_a_blend_is_reduced_in_real_lengths_and_runs_no_scripts(curvesmith, tmp_path):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.context.scene.unit_settings.scale_length = 0.001
    small, large = add_flower("small", 1), add_flower("large", 10)
    add_flower("hidden", 10).hide_viewport = True
    touch = f"open({str(tmp_path / 'ran')!r}, 'w').close() or 0"
    script = bpy.data.texts.new("script.py")
    script.write(touch)
    script.use_module = True
    bpy.data.images.new("texture", 1, 1).use_fake_user = True
    bpy.data.images["texture"].source = "FILE"
    bpy.data.images["texture"].filepath = "//texture.png"
    bpy.context.view_layer.objects.active = large
    bpy.ops.object.mode_set(mode="EDIT")  # with no knot selected
    small.driver_add("location", 0).driver.expression = touch
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    original = Path("scene.blend").read_bytes()

    [report] = json.loads(curvesmith("reduce scene.blend --tolerance 0.05mm -o out --json").out)
    assert not Path("ran").exists()
    assert Path("scene.blend").read_bytes() == original
    assert [path.name for path in Path("out").iterdir()] == ["scene.blend"]
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / report["output"]), use_scripts=False)
    assert knots("small") < knots("large") == knots("hidden") < 40
    assert (report["knots_before"], report["tolerance"]) == (360, 0.00005)
    assert report["knots_after"] == knots("small") + 2 * knots("large")
    assert 0.00002 < report["deviation"] <= 0.00005
    assert bpy.data.objects["hidden"].hide_viewport
    assert not bpy.data.collections
    assert Path(bpy.data.images["texture"].filepath[2:]) == Path("../texture.png")


def test_a_bad_file_does_not_stop_the_others(curvesmith):
    Path("a.blend").write_text("words")
    Path("b.svg").write_text("<svg>")
    Path("c.svg").write_text(DISC, encoding="utf-16")
    result = curvesmith("reduce a.blend b.svg c.svg -o out --json")
    assert (result.code, result.err.count("\n")) == (1, 2)
    assert ["error" in entry for entry in json.loads(result.out)] == [True, True, False]
    assert [path.name for path in Path("out").iterdir()] == ["c.svg"]
    assert "<title>Café</title>" in Path("out/c.svg").read_text(encoding="utf-8")


def test_only_in_place_overwrites_and_svg_needs_no_blender(curvesmith, refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "bpy", None)
    Path("a.svg").write_text(DISC, encoding="utf-8")
    Path("link.svg").hardlink_to("a.svg")
    for out in ("a.svg", ".", "link.svg"):
        assert "--in-place" in refused(f"reduce a.svg -o {out}")
    assert "120 →" in curvesmith("reduce a.svg --dry-run").out
    assert Path("a.svg").read_text(encoding="utf-8") == DISC
    assert curvesmith("reduce a.svg --in-place").code == 0
    assert len(Path("a.svg").read_text(encoding="utf-8")) < len(DISC) / 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a.svg", "--in-place"),
        ("missing.svg -o b.svg", "no file missing.svg"),
        ("a.svg -o b.stl", "unknown file format"),
        ("a.svg sub/a.svg -o b.svg", "need a folder"),
        ("a.svg sub/a.svg -o out", "already the output of a.svg"),
        ("a.svg -o b.svg --tolerance 0", "above 0"),
        ("a.svg -o b.svg --tolerance 1 --count 3", "not allowed with"),
        ("a.svg -o b.svg --corner-angle 200", "180 degrees"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(refused, line, cause):
    Path("sub").mkdir()
    for name in ("a.svg", "sub/a.svg"):
        Path(name).write_text(DISC, encoding="utf-8")
    assert cause in refused(f"reduce {line}")


@pytest.mark.parametrize(("method", "hint"), [("fit", "corners and ends"), ("extend", "try Fit")])
def test_a_count_that_is_missed_gets_the_hint_for_its_method(curvesmith, method, hint):
    Path("disc.svg").write_text(DISC, encoding="utf-8")
    result = curvesmith(f"reduce disc.svg --count 1 --method {method} --dry-run")
    assert f"no more can go: {hint}" in result.out


def test_clean_is_mentioned_only_to_those_who_name_no_method(curvesmith):
    stairs = str(Path(__file__).parents[1] / "fixtures/cases/svg/staircase-no-hint.svg")
    assert "--method clean" in curvesmith("reduce --tolerance 1px --dry-run", stairs).out
    assert "clean" not in curvesmith("reduce --method fit --dry-run", stairs).out.split(":", 1)[1]


def test_tolerances_of_their_own_are_used_and_reported(curvesmith, monkeypatch):
    own = classmethod(
        lambda _, splines, __: Guess.plain(splines.sizes / splines.sizes.max() / 1000)
    )
    monkeypatch.setattr(METHODS["FIT"], "guess", own)
    small = " ".join(f"{x:.5f},{y:.5f}" for x, y in 0.4 * CIRCLE)
    Path("a.svg").write_text(DISC.replace("</svg>", f'<path d="M{small}Z"/></svg>'), "utf-8")
    assert "(tolerances 0.01 mm to 1 mm)" in curvesmith("reduce a.svg -o b.svg").out
    *_, path = svgelements.SVG.parse("b.svg", ppi=25.4).elements()
    radii = np.linalg.norm(np.array(path.npoint(np.linspace(0, 1, 200))), axis=1)
    np.testing.assert_allclose(radii, 0.4, atol=0.0102)


def test_flags_reach_the_scene(curvesmith, tmp_path):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    add_flower("flower", 1).data.splines[0].resolution_u = 1
    bpy.ops.curve.primitive_nurbs_circle_add(location=(5, 0, 0))
    bpy.context.scene.collection.objects.link(
        bpy.data.objects.new("hair", bpy.data.hair_curves.new("hair"))
    )
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))

    def result(flags):
        out = curvesmith(f"reduce a.blend -o b.blend {flags}").out
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "b.blend"))
        flower, circle = (bpy.data.curves[name].splines[0] for name in ("flower", "NurbsCircle"))
        return flower.resolution_u > 1, circle.type, "--convert-nurbs" in out, "--all-kinds" in out

    assert result("") == (True, "NURBS", True, True)
    flags = "--no-adjust-resolution --convert-nurbs --all-kinds --samples"
    assert result(flags) == (False, "BEZIER", False, False)


def test_loose_lines_become_one_object(curvesmith, tmp_path):
    loose = str(Path(__file__).parents[1] / "fixtures/cases/svg/loose-line-elements.svg")
    assert "--join" in curvesmith("reduce -o a.blend", loose).out
    assert curvesmith("reduce -o a.blend --join --tolerance 0.1mm", loose).code == 0
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    [curve] = bpy.data.curves
    assert curve.splines[0].use_cyclic_u and knots(curve.name) <= 5


def test_clean_says_what_it_took_the_input_for_and_offers_rough(curvesmith):
    steps = spoiling.pixels(circle(20), 1)[::3]
    path = " ".join(f"{x + 30:.2f},{y + 30:.2f}" for x, y, _ in steps)
    Path("a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="18mm" height="18mm" viewBox="0 0 60 60">'
        f'<path d="M{path}Z"/></svg>'
    )
    for output in "b.svg", "b.blend":
        out = curvesmith(f"reduce a.svg --method clean -o {output}").out
        assert "may be traced from pixels of 0.3 mm: to smooth that, add --treat-as rough" in out
    (entry,) = json.loads(
        curvesmith("reduce a.svg --method clean --treat-as Rough --dry-run --json").out
    )
    assert entry["knots_after"] == 4
    assert entry["taken_for"] == [
        {"kind": "pixels", "splines": 1, "size": pytest.approx(3e-4), "held_back": False}
    ]
