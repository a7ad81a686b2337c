from fractions import Fraction
from importlib.resources import files

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image
from scipy import ndimage

from curvesmith.core import CurvesmithError
from curvesmith.core.images import enlarge_image, enlargement

pictures = arrays(
    np.float64,
    st.tuples(st.integers(1, 9), st.integers(1, 9), st.integers(2, 4)),
    elements=st.integers(0, 255).map(lambda level: level / 255),
)
options = st.fixed_dictionaries(
    {
        "factor": st.floats(1, 8),
        "method": st.sampled_from(["CUBIC", "LINEAR"]),
        "q": st.floats(0, 1),
        "weight": st.floats(0.1, 10),
        "tile": st.booleans(),
        "alpha": st.sampled_from([None, "STRAIGHT", "PREMULTIPLIED"]),
    }
)


def noise(*shape):
    return np.random.default_rng(0).random(shape)


def disc(size=24, samples=1):
    """A disc's coverage of each pixel: hard with one sample, antialiased with more."""
    y, x = (np.mgrid[: size * samples, : size * samples] + 0.5) / (size * samples) - 0.5
    return (np.hypot(x, y) < 0.33).reshape(size, samples, size, samples).mean(axis=(1, 3))


@pytest.mark.parametrize(
    ("shape", "factor", "expected"),
    [
        ((3, 5), 2, (6, 10)),
        ((3, 5, 3), 1.5, (5, 8, 3)),
        ((1, 1, 4), 8, (8, 8, 4)),
        ((1, 7, 1), 2.2, (2, 15, 1)),
    ],
)
def test_size_is_rounded_to_whole_pixels(shape, factor, expected):
    assert enlarge_image(noise(*shape), factor).shape == expected


@pytest.mark.parametrize(
    ("given_type", "returned"),
    [
        ("u1", "u1"),
        ("u2", "u2"),
        ("?", "f4"),
        ("f2", "f4"),
        ("f4", "f4"),
        ("f8", "f8"),
        ("i8", "f8"),
    ],
)
def test_types(given_type, returned):
    result = enlarge_image(np.eye(3, dtype=given_type))
    assert result.dtype == returned
    assert (result.min(), result.max()) == (0, 1)


def test_integers_are_rounded():
    pixels = (noise(8, 8) * 255).astype(np.uint8)
    assert np.abs(enlarge_image(pixels) - enlarge_image(pixels / 1.0)).max() < 0.501


@given(pictures, options)
def test_result_is_within_range_and_source_is_untouched(pixels, options):
    pixels.flags.writeable = False
    result = enlarge_image(pixels, **options)
    assert (result >= pixels.min(axis=(0, 1))).all()
    assert (result <= pixels.max(axis=(0, 1))).all()


@given(pictures, options)
def test_factor_one_changes_nothing(pixels, options):
    assert enlarge_image(pixels, **options | {"factor": 1}) == pytest.approx(pixels)


@given(pictures, options, st.sampled_from([0, 1]))
def test_mirroring_commutes(pixels, options, axis):
    mirrored = enlarge_image(np.flip(pixels, axis), **options)
    assert np.flip(mirrored, axis) == pytest.approx(enlarge_image(pixels, **options), abs=1e-6)


def test_units_of_height_do_not_matter():
    heights = noise(9, 9)
    assert enlarge_image(heights * 8000 - 400, 3) == pytest.approx(
        enlarge_image(heights, 3) * 8000 - 400
    )


def test_bands_leave_no_trace(monkeypatch):
    pixels = noise(20, 30, 4)
    whole = enlarge_image(pixels, 2.5, alpha="STRAIGHT")
    monkeypatch.setattr(enlargement, "BAND_VALUES", 700)
    assert np.array_equal(enlarge_image(pixels, 2.5, alpha="STRAIGHT"), whole)


def test_papers_rule_is_bilinear_inside_a_region():
    y, x = np.mgrid[:40, :40]
    hills = np.sin(x / 9) * np.cos(y / 7)
    bilinear = ndimage.zoom(hills, 3, order=1, mode="nearest", grid_mode=True)
    assert enlarge_image(hills, 3, method="LINEAR") == pytest.approx(bilinear)


@pytest.mark.parametrize("method", ["CUBIC", "LINEAR"])
def test_a_border_is_the_rational_q_curve(method):
    q, weight = Fraction(1, 2), 3

    def basis(t):
        three = 1 + q + q * q
        return [
            (1 - t) * (1 - q * t) * (1 - q * q * t),
            three * t * (1 - t) * (1 - q * t),
            three * t * t * (1 - t),
            t**3,
        ]

    def curve(t):
        b = [ahead + back for ahead, back in zip(basis(t), basis(1 - t)[::-1], strict=True)]
        return float((b[2] + weight * b[3]) / (weight * (b[0] + b[3]) + b[1] + b[2]))

    row = enlarge_image([[0, 0, 0, 1, 1, 1]], 4, method=method, q=0.5, weight=weight)[0]
    assert row[10:14] == pytest.approx([curve(Fraction(k, 8)) for k in (1, 3, 5, 7)])


@pytest.mark.parametrize("steepness", [0.001, 50])
def test_a_ramp_gets_no_terraces(steepness):
    row = enlarge_image([np.arange(12) * steepness], 8, q=0.5, weight=10)[0]
    assert np.diff(row[24:-24]) == pytest.approx(steepness / 8)


def test_a_smooth_ridge_gets_no_flat_top():
    x = np.arange(40) - 19.5
    row = enlarge_image([-(x**2) + 2000 * (x > 18)], 8)[0]
    assert (np.diff(row[140:180], 2) < 0).all()


@pytest.mark.parametrize("samples", [1, 8])
@pytest.mark.parametrize("factor", [2, 3.3, 8])
def test_a_mask_has_no_halo_even_where_the_range_would_allow_one(samples, factor):
    mask = 0.25 + disc(samples=samples) / 2
    mask = np.pad(mask, ((0, 0), (8, 0)), mode="edge")
    mask[0, 0], mask[-1, 0] = 0, 1
    result = enlarge_image(mask, factor)[:, int(6 * factor) :]
    assert (result.min(), result.max()) == pytest.approx((0.25, 0.75), abs=1e-3)


def test_tiling_equals_the_middle_of_a_repeated_picture():
    tile = noise(6, 4, 3)
    repeated = enlarge_image(np.tile(tile, (3, 3, 1)), 2.5)
    assert enlarge_image(tile, 2.5, tile=True) == pytest.approx(repeated[15:30, 10:20])
    assert enlarge_image(tile, 2.5) != pytest.approx(repeated[15:30, 10:20])


@pytest.mark.parametrize("samples", [1, 8])
@pytest.mark.parametrize("hidden", [0, 1])
def test_hidden_colour_stays_out_of_an_outline(samples, hidden):
    alpha = disc(samples=samples)[..., None]
    pixels = np.dstack([np.where(alpha > 0, (0.9, 0.5, 0.1), hidden), alpha])
    result = enlarge_image(pixels, 4, alpha="STRAIGHT")
    assert np.abs(result[result[..., 3] > 1e-3, :3] - (0.9, 0.5, 0.1)).max() < 1e-4
    assert (result[0, 0] == (hidden, hidden, hidden, 0)).all()


def test_a_textured_outline_is_no_darker_than_its_texture():
    alpha = disc(samples=8)[..., None]
    pixels = np.dstack([(0.7 + 0.2 * noise(24, 24, 3)) * (alpha > 0), alpha])
    result = enlarge_image(pixels, 4, alpha="STRAIGHT")
    outline = (result[..., 3] > 1e-3) & (result[..., 3] < 0.99)
    assert result[outline, :3].min() > 0.69


def test_a_premultiplied_outline_is_as_clean_as_a_straight_one():
    alpha = disc(samples=8)[..., None]
    pixels = np.dstack([(0.7 + 0.2 * noise(24, 24, 3)) * alpha, alpha])
    result = enlarge_image(pixels, 4, alpha="PREMULTIPLIED")
    outline = result[(result[..., 3] > 1e-3) & (result[..., 3] < 0.99)]
    assert outline[:, :3] / outline[:, 3:] == pytest.approx(0.8, abs=0.11)
    assert not result[result[..., 3] == 0].any()


def test_an_even_glow_stays_even_whatever_it_covers():
    pixels = np.dstack([np.full((24, 24, 3), 5.0), disc(samples=8)])
    pixels[0, 0, :3] = 0  # or keeping the range would hide any error
    result = enlarge_image(pixels, 4, alpha="PREMULTIPLIED")
    assert result[12:, 12:, :3] == pytest.approx(5, rel=0.02)


@pytest.mark.parametrize("name", ["coffee.png", "gravel.png", "page.png"])
def test_pictures_come_back_closer_than_by_pillow(name):
    picture = Image.open(files("skimage") / "data" / name).convert("F").crop((0, 0, 380, 190))
    small = picture.reduce(2)

    def psnr(result):
        return -10 * np.log10(np.mean((np.asarray(result) - np.asarray(picture)) ** 2))

    ours = psnr(enlarge_image(np.asarray(small)))
    assert ours > psnr(small.resize(picture.size, Image.Resampling.BILINEAR)) + 1
    assert ours > psnr(small.resize(picture.size, Image.Resampling.BICUBIC)) + 0.15


@pytest.mark.parametrize(
    ("pixels", "options", "message"),
    [
        ([[0, np.nan]], {}, "NaN"),
        ([[0, -np.inf]], {}, "infinite"),
        (np.float32([[-3e38, 3e38]]), {}, "past"),
        (np.zeros((0, 4)), {}, "empty"),
        ([1, 2], {}, "shape"),
        ([["a"]], {}, "numbers"),
        (None, {}, "numbers"),
        ([[1, 2], [3]], {}, "differ in length"),
        ([[1]], {"alpha": "STRAIGHT"}, "two channels"),
        ([[1]], {"alpha": True}, "alpha must be"),
        ([[1]], {"factor": 0.5}, "factor must be from 1 to 8"),
        ([[1]], {"factor": 8.1}, "factor"),
        ([[1]], {"factor": np.nan}, "factor"),
        ([[1]], {"factor": 10**400}, "factor"),
        ([[1]], {"factor": "2"}, "factor"),
        ([[1]], {"q": 1.5}, "q must"),
        ([[1]], {"weight": 0}, "weight"),
        ([[1]], {"method": "NEAREST"}, "CUBIC or LINEAR"),
        (np.zeros((2049, 2048), np.uint8), {"factor": 8}, "16384 × 16392"),
    ],
)
def test_bad_input_is_named(pixels, options, message):
    with pytest.raises(CurvesmithError, match=message):
        enlarge_image(pixels, **options)
