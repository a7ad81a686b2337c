"""Trace Image, judged by the mesh that Blender makes of its curve."""

import bpy
import numpy as np
import pytest
from chains import circle, polyline
from numpy.testing import assert_allclose
from paintings import painted, placed
from PIL import Image

ops = bpy.ops.curvesmith
BAR = polyline([(50, 10), (110, 10), (110, 40), (50, 40)], True)
LOGO = painted((128, 64), (BAR, "#2060c0"), (placed(circle(), 20, 50, 25), "#f0a020"))
# Of the logo in the world, when the picture is 2 wide about the origin.
BOX = (np.array([(30, 45), (110, 5)]) - (64, 32)) * (1, -1) / 64


def saved(folder, name="logo.png", image=LOGO, **options):
    image.save(folder / name, **options)
    return str(folder / name)


def evaluated():
    return bpy.context.object.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()


def box():
    points = np.array([(bpy.context.object.matrix_world @ v.co)[:2] for v in evaluated().vertices])
    return [points.min(axis=0), points.max(axis=0)]


def test_each_color_is_filled_with_its_own_material(tmp_path):
    ops.trace_image(filepath=saved(tmp_path))
    obj, mesh = bpy.context.object, evaluated()
    areas = np.bincount([p.material_index for p in mesh.polygons], [p.area for p in mesh.polygons])
    by_name = {m.name: area * 64**2 for m, area in zip(obj.data.materials, areas, strict=True)}
    assert by_name == pytest.approx({"#f0a020": 400 * np.pi, "#2060c0": 1800 - 538}, rel=0.015)
    assert bpy.data.materials["#2060c0"].diffuse_color[2] == pytest.approx(0.527, abs=0.003)
    assert obj.name == "logo" and not bpy.data.images
    assert_allclose(box(), BOX, atol=0.004)


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return {"image": LOGO.transpose(Image.ROTATE_90).convert("RGB"), "exif": exif, "quality": 98}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("gray.png", {"image": LOGO.convert("L")}),
        ("deep.png", {"image": Image.fromarray(np.array(LOGO.convert("L"), np.uint16) * 257)}),
        ("paletted.png", {"image": LOGO.convert("RGB").quantize(200)}),
        ("turned.jpg", turned()),
    ],
)
def test_any_kind_of_file_gives_the_same_drawing(tmp_path, name, options):
    ops.trace_image(filepath=saved(tmp_path, name, **options))
    assert len(bpy.context.object.data.materials) == 2
    assert_allclose(box(), BOX, atol=0.008)


def test_a_reference_is_traced_in_its_place_and_size(tmp_path):
    bpy.ops.object.empty_add(type="IMAGE", location=(5, 1, 0))
    reference = bpy.context.object
    reference.data = bpy.data.images.load(saved(tmp_path))
    reference.empty_display_size, reference.empty_image_offset = 6, (0, 0)
    ops.trace_image()
    assert_allclose(box(), 3 * (BOX + np.array([1, 0.5])) + (5, 1), atol=0.012)


def test_an_open_image_is_traced_by_name_or_from_its_editor(tmp_path):
    image = bpy.data.images.load(saved(tmp_path))
    ops.trace_image(image="logo.png", keep_background=True)
    assert_allclose(box(), [(-1, -0.5), (1, 0.5)], atol=1e-6)
    with bpy.context.temp_override(edit_image=image):
        ops.trace_image()
    assert_allclose(box(), BOX, atol=0.004)


def test_a_traced_bottle_goes_straight_into_revolve(tmp_path):
    side = np.array([(20, 150), (20, 70), (7, 45), (7, 10)])
    bottle = polyline(np.add([*side, *side[::-1] * (-1, 1)], (40, 0)), True)
    ops.trace_image(filepath=saved(tmp_path, image=painted((80, 160), (bottle, "black"))))
    ops.add_revolved()
    settings = bpy.context.object.data.curvesmith
    volume = np.pi * (400 * 80 + 25 * (400 + 140 + 49) / 3 + 49 * 35) / 80**3
    assert settings.volume == pytest.approx(volume, rel=0.015)


def test_a_refusal_names_the_cause_and_leaves_nothing(tmp_path):
    (tmp_path / "text.png").write_text("no picture")
    for options, message in (
        ({}, "No image to trace"),
        ({"image": "other"}, "no image named"),
        ({"filepath": str(tmp_path / "gone.png")}, "is missing"),
        ({"filepath": str(tmp_path / "text.png")}, "unreadable|cannot be read"),
        ({"filepath": saved(tmp_path, image=Image.new("RGBA", (9, 9)))}, "transparent all over"),
    ):
        with pytest.raises(RuntimeError, match=message):
            ops.trace_image(**options)
    assert not (bpy.data.images or bpy.data.curves or bpy.data.materials)


def test_squares_that_touch_at_their_corners_are_all_filled(tmp_path):
    is_black = np.random.default_rng(0).random((12, 12)) < 0.5
    pixels = np.pad(np.uint8(255 * ~is_black), 2, constant_values=255).repeat(8, 0).repeat(8, 1)
    ops.trace_image(filepath=saved(tmp_path, image=Image.fromarray(pixels)))
    area = sum(face.area for face in evaluated().polygons)
    assert area == pytest.approx(is_black.sum() / 64, rel=0.005)


def test_a_bevel_throws_no_spike_from_a_needle(tmp_path):
    needle = polyline([(10, 20), (240, 32), (10, 46)], True)
    ops.trace_image(filepath=saved(tmp_path, image=painted((256, 64), (needle, "black"))))
    tip = box()[1][0]
    bpy.context.object.data.bevel_depth = 0.01
    assert tip > 0.8 and box()[1][0] - tip < 0.05
