from pathlib import Path

import bpy
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

from curvesmith.addon.images.files import enlarge_file
from curvesmith.core import CurvesmithError
from curvesmith.core.images import enlarge_image
from curvesmith.core.images.enlargement import Enlargement

CASES = Path(__file__).parents[2] / "fixtures/cases/images"


def test_a_portrait_comes_out_upright(tmp_path):
    assert enlarge_file(CASES / "portrait-exif.jpg", tmp_path / "a.jpg", Enlargement()) == (32, 64)
    assert ImageOps.exif_transpose(Image.open(tmp_path / "a.jpg")).size == (32, 64)


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_looks_as_in_a_viewer(tmp_path, suffix, orientation):
    source, exif = tmp_path / f"a{suffix}", Image.Exif()
    exif[0x112] = orientation
    picture = Image.fromarray((np.arange(48).reshape(6, 8) * 5).astype(np.uint8)).convert("RGB")
    picture.save(source, exif=exif, **({} if suffix == ".tif" else {"quality": 100}))
    picture.getexif()[0x112] = orientation
    enlarge_file(source, tmp_path / "b.png", Enlargement(factor=1))
    shown = ImageOps.exif_transpose(Image.open(tmp_path / "b.png")).convert("RGB")
    assert abs(np.array(shown, int) - ImageOps.exif_transpose(picture)).max() < 8


def test_profile_and_print_size_pass_through_a_chain_of_formats(tmp_path):
    source, notes = CASES / "profile-300dpi.png", []
    profile = Image.open(source).info["icc_profile"]
    for suffix, dpi in ((".png", 600), (".jpg", 1200), (".tif", 2400), (".PNG", 4800)):
        target = tmp_path / f"{dpi}{suffix}"
        enlarge_file(source, target, Enlargement(), note=notes.append)
        with Image.open(source := target) as image:
            image.load()
            assert image.info["icc_profile"] == profile
            assert image.info["dpi"] == pytest.approx((dpi, dpi), rel=1e-4)
    assert not notes
    enlarge_file(source, tmp_path / "a.tga", Enlargement(factor=1), note=notes.append)
    assert "without its color profile and density" in notes[0]


def test_a_bmp_keeps_its_print_size(tmp_path):
    Image.new("RGB", (4, 4)).save(tmp_path / "a.bmp", dpi=(300, 150))
    enlarge_file(tmp_path / "a.bmp", tmp_path / "a.png", Enlargement())
    assert Image.open(tmp_path / "a.png").info["dpi"] == pytest.approx((600, 300), rel=1e-3)


def test_signed_heights_keep_their_range(tmp_path):
    enlarge_file(CASES / "heights-int16.tif", tmp_path / "a.exr", Enlargement(), True)
    image = bpy.data.images.load(str(tmp_path / "a.exr"))
    heights = np.array(image.pixels[:])[::4]
    assert (heights.min(), heights.max()) == pytest.approx((-699, 1699), abs=1e-3)
    with pytest.raises(CurvesmithError, match=r"\.exr"):
        enlarge_file(CASES / "heights-int16.tif", tmp_path / "a.png", Enlargement(), True)


@pytest.mark.parametrize("channels", [0, 3, 4])
def test_floats_stay_floats(tmp_path, channels):
    source = CASES / "heights-float.tif"
    if channels:
        source, pixels = tmp_path / "a.tif", np.random.default_rng(0).random((5, 6, channels))
        extra = ["unspecified"] * (channels - 3)
        tifffile.imwrite(source, pixels.astype("f4"), photometric="rgb", extrasamples=extra)
    enlarge_file(source, tmp_path / "b.tif", Enlargement(), True)
    expected = enlarge_image(tifffile.imread(source))
    np.testing.assert_allclose(tifffile.imread(tmp_path / "b.tif"), expected, rtol=2e-6, atol=3e-7)
