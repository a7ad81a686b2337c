"""What a file says about its pixels, against Pillow."""

import io

import numpy as np
import pytest
from PIL import Image, ImageOps

from curvesmith.core.images.metadata import read_metadata, upright, with_metadata

PIXELS = np.arange(18, dtype=np.uint8).reshape(2, 3, 3)
PROFILE = bytes(range(255)) * 301  # of an odd size, and too long for one segment of a JPEG


def saved(file_format, orientation=1, **options):
    file, exif = io.BytesIO(), Image.Exif()
    exif[274] = orientation
    Image.fromarray(PIXELS).save(file, file_format, exif=exif, **options)
    return file.getvalue()


@pytest.mark.parametrize("file_format", ["PNG", "JPEG", "TIFF", "WEBP"])
def test_orientation_profile_and_density_are_read(file_format):
    found = read_metadata(saved(file_format, 6, icc_profile=PROFILE, dpi=(300, 150)))
    assert (found.orientation, found.is_float, found.signed_range) == (6, False, 0)
    assert found.profile == PROFILE
    assert found.dpi == (None if file_format == "WEBP" else pytest.approx((300, 150), 1e-4))


def test_a_density_may_be_in_centimeters_or_have_no_unit():
    per_centimeter = saved("TIFF", resolution_unit=3, x_resolution=100, y_resolution=12.5)
    assert read_metadata(per_centimeter).dpi == pytest.approx((254, 31.75))
    assert read_metadata(saved("TIFF", resolution_unit=1, resolution=100)).dpi is None
    assert read_metadata(saved("JPEG")).dpi is None
    assert read_metadata(saved("BMP", dpi=(300, 150))).dpi == pytest.approx((300, 150), 1e-4)
    assert read_metadata(saved("BMP", dpi=(0, 150))).dpi is None


@pytest.mark.parametrize("orientation", range(1, 9))
def test_pixels_are_turned_as_a_viewer_turns_them(orientation):
    shown = ImageOps.exif_transpose(Image.open(io.BytesIO(saved("PNG", orientation))))
    assert np.array_equal(upright(PIXELS, orientation), shown)


@pytest.mark.parametrize("file_format", ["PNG", "JPEG", "TIFF"])
@pytest.mark.parametrize(
    ("profile", "dpi"), [(PROFILE, (600, 75)), (b"", (600, 75)), (b"new", None)], ids=range(3)
)
def test_new_ones_take_the_place_of_the_old_and_the_pixels_stay(file_format, profile, dpi):
    old = saved(file_format, dpi=(300, 150), icc_profile=profile and b"old")
    image = Image.open(io.BytesIO(with_metadata(old, profile, dpi)))
    assert np.array_equal(image, Image.open(io.BytesIO(old)))
    assert image.info.get("icc_profile", b"") == profile
    assert tuple(map(float, image.info["dpi"])) == pytest.approx(dpi or (300, 150), 1e-3)


@pytest.mark.parametrize(("file_format", "most"), [("PNG", 0x7FFFFFFF * 0.0254), ("JPEG", 0xFFFF)])
def test_a_density_is_cut_to_what_the_format_holds(file_format, most):
    data = with_metadata(saved(file_format), b"", (1e12, 1e12))
    assert Image.open(io.BytesIO(data)).info["dpi"] == (most, most)


@pytest.mark.parametrize("file_format", ["PNG", "JPEG", "TIFF", "WEBP", "BMP"])
def test_a_file_that_is_cut_short_anywhere_raises_nothing(file_format):
    data = saved(file_format, 3, icc_profile=b"profile", dpi=(72, 72))
    assert {read_metadata(data[:end]).orientation for end in range(len(data))} <= {1, 3}


def test_a_pngs_aspect_ratio_is_no_density():
    data = saved("PNG", dpi=(300, 150))
    unit = data.index(b"pHYs") + 12
    assert read_metadata(data[:unit] + b"\0" + data[unit + 1 :]).dpi is None
