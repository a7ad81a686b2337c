from itertools import product

import bpy
import numpy as np
import pytest
from image_files import levels, write_png
from PIL import Image

from curvesmith.addon.images.files import enlarge_file
from curvesmith.core import CurvesmithError
from curvesmith.core.images import enlarge_image
from curvesmith.core.images.enlargement import Enlargement


def loaded(path, data=False):
    image = bpy.data.images.load(str(path))
    if data:
        image.colorspace_settings.is_data = True
    return np.array(image.pixels[:]).reshape(image.size[1], image.size[0], 4)[::-1]


def write_exr(path, colour):
    image = bpy.data.images.new("Float", 2, 2, alpha=True, float_buffer=True)
    image.pixels = colour * 4
    image.pack()
    path.write_bytes(image.packed_file.data)
    return path


@pytest.mark.parametrize("suffix", [".png", ".PNG", ".tga", ".webp", ".tif"])
@pytest.mark.parametrize("data", [False, True])
def test_bytes_are_written_as_core_gives_them(tmp_path, suffix, data):
    pixels, target = levels(np.uint8), tmp_path / f"größer #1{suffix}"
    size = enlarge_file(write_png(tmp_path / "a.png", pixels), target, Enlargement(), data)
    assert size == (10, 12)
    written = np.asarray(Image.open(target), int)
    expected = enlarge_image(pixels, alpha=None if data else "STRAIGHT")
    assert np.abs(written - expected).max() <= 1
    assert (len(bpy.data.images), len(bpy.data.scenes)) == (0, 1)


@pytest.mark.parametrize("suffix", [".jpg", ".bmp"])
def test_opaque_formats(tmp_path, suffix):
    source = write_png(tmp_path / "a.png", np.full((4, 4, 4), (200, 90, 30, 255), np.uint8))
    enlarge_file(source, tmp_path / f"b{suffix}", Enlargement())
    assert Image.open(tmp_path / f"b{suffix}").getpixel((7, 7)) == pytest.approx(
        (200, 90, 30), abs=1
    )


@pytest.mark.parametrize(
    ("suffix", "channels", "data"),
    [*product([".png"], [3, 4], [False, True]), (".tif", 3, False), (".tif", 4, True)],
)
def test_sixteen_bit_colour_is_kept(tmp_path, suffix, channels, data):
    pixels, target = levels(np.uint16, channels), tmp_path / f"b{suffix}"
    pixels[:2, :, 3:] = 0
    enlarge_file(write_png(tmp_path / "a.png", pixels), target, Enlargement(), data)
    written = loaded(target, data=True)[..., :channels] * 65535
    expected = enlarge_image(pixels, alpha="STRAIGHT" if channels == 4 and not data else None)
    assert np.abs(written - expected).max() < 1.01


@pytest.mark.parametrize(("dtype", "mode"), [(np.uint8, "L"), (np.uint16, "I;16")])
@pytest.mark.parametrize("data", [False, True])
def test_a_grey_height_map_stays_grey(tmp_path, dtype, mode, data):
    pixels, target = levels(dtype)[..., 0], tmp_path / "b.png"
    enlarge_file(write_png(tmp_path / "a.png", pixels), target, Enlargement(), data)
    assert Image.open(target).mode == mode
    assert np.abs(np.asarray(Image.open(target), int) - enlarge_image(pixels)).max() <= 1


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_alpha_looks_the_same_through_a_chain_of_formats(tmp_path, dtype):
    source = write_png(tmp_path / "a.png", levels(dtype))
    expected = loaded(source)
    for name in ("b.tif", "c.tif", "d.png"):
        enlarge_file(source, tmp_path / name, Enlargement(factor=1))
        source = tmp_path / name
        assert loaded(source) == pytest.approx(expected, abs=1e-3)


def test_exr_keeps_its_range_and_precision(tmp_path):
    source = write_exr(tmp_path / "a.exr", (1234.567, -0.5, 0.1, 0.25))
    enlarge_file(source, tmp_path / "b.exr", Enlargement())
    assert loaded(tmp_path / "b.exr")[3, 3] == pytest.approx((1234.567, -0.5, 0.1, 0.25))


def test_changing_format_keeps_the_look(tmp_path):
    linear = (0.2158605, 0.2158605, 1, 1)  # sRGB's level 128
    enlarge_file(write_exr(tmp_path / "a.exr", linear), tmp_path / "b.png", Enlargement())
    assert Image.open(tmp_path / "b.png").getpixel((0, 0))[:3] == (128, 128, 255)
    source = write_png(tmp_path / "c.png", np.full((2, 2, 3), (128, 128, 255), np.uint8))
    for name in ("d.exr", "d.hdr"):
        enlarge_file(source, tmp_path / name, Enlargement())
        assert loaded(tmp_path / name)[0, 0] == pytest.approx(linear, abs=0.01)


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ("empty.png", "out.png", "unreadable"),
        ("still.gif", "out.png", "GIF.*as PNG"),
        ("alpha.png", "out.gif", "Cannot write"),
        ("alpha.png", "out.jpg", "alpha"),
        ("bright.exr", "out.png", "outside 0 to 1"),
        ("alpha.png", "empty.png/out.png", "out.png"),
    ],
)
def test_what_would_be_lost_is_refused(tmp_path, source, target, message):
    (tmp_path / "empty.png").touch()
    Image.new("P", (64, 64)).save(tmp_path / "still.gif")
    write_png(tmp_path / "alpha.png", levels(np.uint8))
    write_exr(tmp_path / "bright.exr", (5, 5, 5, 1))
    with pytest.raises(CurvesmithError, match=message):
        enlarge_file(tmp_path / source, tmp_path / target, Enlargement())
    assert not (tmp_path / target).exists()
