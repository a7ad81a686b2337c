import bpy
import numpy as np
import pytest
from image_files import levels, write_png

from curvesmith.core.images import enlarge_image


def pixels(image):
    return np.array(image.pixels[:]).reshape(image.size[1], image.size[0], -1)


def painted(values, name="Painted", **settings):
    image = bpy.data.images.new(name, values.shape[1], values.shape[0], alpha=True, **settings)
    image.pixels = values.ravel()
    return image


def enlarge(image, **options):
    before = set(bpy.data.images)
    assert bpy.ops.curvesmith.enlarge_image(image=image.name, **options) == {"FINISHED"}
    (result,) = set(bpy.data.images) - before
    return result


def reopened(image, folder):
    name, path = image.name, str(folder / "saved.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    return bpy.data.images[name]


def settings(image):
    return image.colorspace_settings.name, image.alpha_mode, image.is_float


def test_options_reach_core_and_the_source_is_unchanged():
    values = np.random.default_rng(0).random((6, 4, 4), np.float32) * 50 - 10
    source = painted(values, "height.EXR", float_buffer=True, is_data=True)
    options = {"factor": 2.5, "method": "LINEAR", "q": 0.5, "weight": 3, "tile": True}
    result = enlarge(source, **options)
    assert result.name == "height_2.5x"
    assert np.array_equal(pixels(result), enlarge_image(values, **options))
    assert np.array_equal(pixels(source), values)
    assert source.is_dirty


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("space", ["sRGB", "Non-Color", "Linear Rec.709", "ACEScg"])
@pytest.mark.parametrize("mode", ["STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"])
def test_colours_and_settings_survive_reopening(tmp_path, dtype, space, mode):
    source = bpy.data.images.load(str(write_png(tmp_path / "a.png", levels(dtype))))
    source.colorspace_settings.name, source.alpha_mode = space, mode
    expected, expected_settings = pixels(source), settings(source)
    result = enlarge(source, factor=1)
    assert pixels(result) == pytest.approx(expected, abs=1e-5)
    (tmp_path / "a.png").unlink()
    result = reopened(result, tmp_path)
    assert pixels(result) == pytest.approx(expected, abs=1e-5)
    assert settings(result) == expected_settings


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("mode", ["STRAIGHT", "PREMUL"])
@pytest.mark.parametrize("change", ["painted", "deleted"])
def test_the_pixels_on_screen_count_not_the_file(tmp_path, dtype, mode, change):
    source = bpy.data.images.load(str(write_png(tmp_path / "a.png", levels(dtype))))
    source.alpha_mode = mode
    assert source.size[0] == 5
    if change == "painted":
        source.pixels[:4] = 1, 0, 1, 1
    else:
        (tmp_path / "a.png").unlink()
    expected = pixels(source)
    result = reopened(enlarge(source, factor=1), tmp_path)
    assert pixels(result) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("alpha", "mode"), [(0.5, "STRAIGHT"), (0, "PREMUL")])
def test_bright_and_glowing_floats_survive(tmp_path, alpha, mode):
    source = painted(np.array([[[900, 2, -0.25, alpha]]]), float_buffer=True)
    result = reopened(enlarge(source, factor=3), tmp_path)
    assert pixels(result) == pytest.approx(np.full((3, 3, 4), (900, 2, -0.25, alpha)))
    assert result.alpha_mode == mode


def test_a_height_map_keeps_sixteen_bits(tmp_path):
    ramp = np.tile(np.arange(40000, 40016, dtype=np.uint16), (2, 1))
    source = bpy.data.images.load(str(write_png(tmp_path / "height.png", ramp)))
    source.colorspace_settings.name = "Non-Color"
    row = pixels(reopened(enlarge(source, factor=4), tmp_path))[0, 12:-12, 0] * 65535
    assert np.diff(row) == pytest.approx(0.25, abs=0.02)


@pytest.mark.parametrize(
    ("space", "mode", "is_cut_out"),
    [
        ("sRGB", "STRAIGHT", True),
        ("sRGB", "CHANNEL_PACKED", False),
        ("Non-Color", "STRAIGHT", False),
    ],
)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_alpha_weights_colour_only_where_it_is_opacity(tmp_path, space, mode, is_cut_out, dtype):
    row = np.array([[[0] * 4] * 3 + [[np.iinfo(dtype).max] * 4] * 3], dtype)
    source = bpy.data.images.load(str(write_png(tmp_path / "a.png", row)))
    source.colorspace_settings.name, source.alpha_mode = space, mode
    result = enlarge(source)
    result.colorspace_settings.name = "Non-Color"  # shows the stored values
    red, _, _, alpha = pixels(result)[0, 5]
    assert 0 < alpha < 0.5
    assert red == pytest.approx(1 if is_cut_out else alpha)


def test_a_linked_image_gives_a_local_one(tmp_path):
    library = str(tmp_path / "library.blend")
    source = bpy.data.images.load(str(write_png(tmp_path / "a.png", levels(np.uint16, 3))))
    expected = pixels(source)
    bpy.data.libraries.write(library, {source})
    bpy.data.images.remove(source)
    with bpy.data.libraries.load(library, link=True) as (_, linked):
        linked.images = ["a.png"]
    result = enlarge(linked.images[0], factor=1)
    assert result.library is None
    assert settings(result) == ("sRGB", "STRAIGHT", True)
    assert pixels(result) == pytest.approx(expected, abs=1e-5)


def test_the_image_editor_supplies_the_source_and_shows_the_result():
    area = bpy.context.screen.areas[0]
    area.type = "IMAGE_EDITOR"
    area.spaces.active.image = bpy.data.images.new("Shown", 3, 2)
    with bpy.context.temp_override(area=area):
        bpy.ops.curvesmith.enlarge_image()
    assert area.spaces.active.image.name == "Shown_2x"


def refused(name, message, **options):
    before = set(bpy.data.images)
    with pytest.raises(RuntimeError, match=message):
        bpy.ops.curvesmith.enlarge_image(image=name, **options)
    assert set(bpy.data.images) == before


def test_no_image_is_refused():
    refused("", "No image")
    refused("Nothing", 'no image named "Nothing"')


@pytest.mark.parametrize(
    ("source", "message"),
    [("FILE", "missing"), ("MOVIE", "movie"), ("SEQUENCE", "sequence"), ("TILED", "UDIM")],
)
def test_what_is_not_one_picture_is_refused(source, message):
    image = bpy.data.images.new("Image", 2, 2)
    image.source = source
    refused("Image", message)


@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize("channel", [0, 3])
def test_pixels_that_are_not_numbers_are_refused(value, channel):
    values = np.ones((2, 2, 4))
    values[0, 0, channel] = value
    refused(painted(values, float_buffer=True).name, "NaN, infinite")


@pytest.mark.parametrize(("side", "is_float", "limit"), [(2049, False, 268), (1500, True, 130)])
def test_too_large_a_result_is_refused(side, is_float, limit):
    bpy.data.images.new("Large", side, side, float_buffer=is_float)
    refused("Large", f"{side * 8} × {side * 8} pixels, past the limit of {limit} million", factor=8)


@pytest.mark.parametrize("factor", [0.5, 9])
def test_a_factor_past_the_limits_is_refused_not_clamped(factor):
    bpy.data.images.new("Small", 4, 4)
    with pytest.raises(RuntimeError, match="from 1 to 8"):
        bpy.ops.curvesmith.enlarge_image(image="Small", factor=factor)
    assert len(bpy.data.images) == 1


def test_a_script_may_override_the_image():
    with bpy.context.temp_override(edit_image=painted(np.ones((2, 3, 4)))):
        assert bpy.ops.curvesmith.enlarge_image() == {"FINISHED"}
    assert [6, 4] in [list(image.size) for image in bpy.data.images]
