"""Tracing gives back the drawing that a picture was made from."""

import io

import numpy as np
import pytest
import svgelements
from benchmarks import redraw, referee
from chains import circle, polyline, segment_count, turns
from designs import DESIGNS
from hypothesis import given, settings
from hypothesis import strategies as st
from paintings import in_space, painted, placed
from PIL import Image, ImageDraw, ImageFilter
from skimage import data

from curvesmith.core import CurvesmithError, trace_image
from curvesmith.core.geometry.chains import samples
from curvesmith.core.tracing import traced
from curvesmith.core.tracing.files import format_svg

DISC = placed(circle(), 30, 50.3, 44.6)
BAR = polyline([(50.3, 20.2), (110.5, 20.2), (110.5, 70.7), (50.3, 70.7)], True)
LOGO = painted((128, 96), (BAR, "#2060c0"), (DISC, "#f0a020"))


def area(chain):
    x, y, _ = referee.polyline(in_space(chain), 0.1).T
    return np.sum((x[1:] + x[:-1]) * np.diff(y)) / 2


def distance(a, b):
    return referee.distance(in_space(a), in_space(b), 0.2)


def codes(regions):
    return {bytes(round(255 * value) for value in region.color[:3]).hex() for region in regions}


@pytest.mark.parametrize("name", ["letter D", "arrow", "shield", "ellipse", "hook"])
def test_the_designers_knots_and_corners_come_back(name):
    drawn = placed(DESIGNS[name], 130, 7.3, 5.6)
    (region,) = trace_image(painted((128, 128), (drawn, "black")))
    (chain,) = region.chains
    assert region.color == (0, 0, 0, 1) and distance(drawn, chain) < 0.4
    score = redraw.score(in_space(drawn) / 130, in_space(chain) / 130, in_space(chain) / 130, 0.002)
    assert score["corners"] == score["corners_drawn"] and not score["false_corners"]
    assert score["segments"] <= score["segments_drawn"] + 2


def test_neighbors_share_their_border_point_for_point():
    first, second = trace_image(LOGO)
    assert codes([first, second]) == {"2060c0", "f0a020"}
    own, other = ({tuple(point) for point in region.chains[0]} for region in (first, second))
    assert len(own & other) >= 4
    disc = first if codes([first]) == {"f0a020"} else second
    assert distance(DISC, disc.chains[0]) < 0.4


def test_a_hole_runs_the_other_way_round():
    hole = placed(circle(), 12, 50, 45)
    (ring,) = trace_image(painted((100, 90), (DISC, "red"), (hole, "white")))
    areas = sorted(map(area, ring.chains), key=abs)
    assert abs(np.array(areas)) == pytest.approx(np.pi * np.array([144, 900]), rel=0.02)
    assert areas[0] * areas[1] < 0


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_the_regions_of_any_patchwork_fill_the_picture_once(seed):
    labels = np.random.default_rng(seed).integers(4, size=(5, 6))
    pixels = np.uint8([[250, 0, 0], [0, 200, 0], [0, 0, 250], [20, 20, 20]])[labels]
    regions = trace_image(pixels.repeat(9, axis=0).repeat(9, axis=1), keep_background=True)
    areas = [abs(sum(map(area, region.chains))) for region in regions]
    assert sum(areas) == pytest.approx(45 * 54, rel=1e-4)
    assert sorted(areas) == pytest.approx(
        sorted(81 * np.unique(labels, return_counts=True)[1]), rel=0.06
    )


def as_jpeg(image):
    file = io.BytesIO()
    image.convert("RGB").save(file, "JPEG", quality=80)
    return Image.open(file)


@pytest.mark.parametrize(
    ("spoil", "scale", "within"),
    [
        pytest.param(as_jpeg, 1, 0.5, id="jpeg"),
        pytest.param(lambda image: image.resize((800, 720), Image.BICUBIC), 8, 0.3, id="enlarged"),
        pytest.param(lambda image: np.array(image.convert("L")) > 127, 1, 0.5, id="aliased"),
        pytest.param(
            lambda image: np.array(image.convert("L"), np.uint16) * 257, 1, 0.15, id="deep"
        ),
    ],
)
def test_a_disc_is_a_disc_however_it_was_saved(spoil, scale, within):
    (region,) = trace_image(spoil(painted((100, 90), (DISC, "black"))))
    (chain,) = region.chains
    assert segment_count(chain) == 4 and distance(DISC, chain / scale) < within


def test_transparency_is_always_left_out_and_a_background_unless_it_is_kept():
    clear = painted((100, 90), (DISC, "white"), background=(9, 9, 9, 0))
    assert codes(trace_image(clear, keep_background=True)) == {"ffffff"}
    plain = painted((100, 90), (DISC, "white"), background="#004080")
    assert str(traced(plain)) == "1 color, 4 knots. Left out the background, #004080"
    assert codes(trace_image(plain, keep_background=True)) == {"ffffff", "004080"}


def test_a_flags_field_is_no_background():
    flag = np.full((60, 90, 3), (200, 0, 0), np.uint8)
    flag[:20, :30] = 0, 0, 200
    assert codes(trace_image(flag)) == {"c80000", "0000c8"}


def test_settings_choose_the_colors_the_specks_and_the_detail():
    assert len(trace_image(LOGO, colors=2)) == 1
    assert trace_image(LOGO, colors=1)[0].color == trace_image(LOGO, colors=2)[0].color
    dotted = painted((100, 90), (DISC, "black"), (placed(circle(), 2, 92, 8), "black"))
    assert [len(trace_image(dotted, speck=speck)[0].chains) for speck in (0, 20)] == [2, 1]
    wave = 30 + 0.6 * np.sin(np.arange(200) * np.pi / 10)
    z = wave * np.exp(np.arange(200) * np.pi / 100 * 1j) + 50 + 45j
    wavy = painted((100, 90), (polyline(np.c_[z.real, z.imag], True), "black"))
    coarse, fine = (segment_count(trace_image(wavy, detail=d)[0].chains[0]) for d in (0.2, 1))
    assert coarse <= 6 < fine


def test_a_line_too_thin_for_a_pure_pixel_beside_it_has_its_own_color():
    line = polyline([(85, 5), (87, 5), (97, 85), (95, 85)], True)
    regions = trace_image(painted((100, 90), (DISC, "black"), (line, "#e00000")))
    assert regions[1].color == pytest.approx((0.88, 0, 0, 1), abs=0.08)


def test_a_gradient_is_one_color_and_says_so():
    cover = 1 - np.array(painted((100, 90), (DISC, "black")).convert("L"))[..., None] / 255
    tracing = traced(1 + cover * (np.linspace((1, 0.6, 0), (0.9, 0, 0.3), 100) - 1))
    assert len(tracing.regions) == 1 and "Gradients and shadows were made flat" in str(tracing)
    assert distance(DISC, tracing.regions[0].chains[0]) < 0.5


def test_ink_on_unevenly_lit_paper_is_one_color():
    ring = painted((200, 150), (DISC, "#303030"), (placed(circle(), 26, 50.3, 44.6), "white"))
    ink = np.array(ring.convert("L").filter(ImageFilter.GaussianBlur(0.6))) / 255
    tracing = traced(
        ink * np.linspace(0.4, 0.9, 200) + np.random.default_rng(0).normal(0, 0.01, ink.shape)
    )
    (region,) = tracing.regions
    assert "unevenly lit paper" in str(tracing) and list(map(segment_count, region.chains)) == [
        4,
        4,
    ]


def test_a_photograph_is_posterized_and_says_so():
    tracing = traced(data.astronaut()[::4, ::4])
    assert "posterized" in str(tracing) and len(tracing.regions) == 8


def test_another_reader_finds_the_page_the_fills_and_the_seam_in_the_svg():
    page = svgelements.SVG.parse(io.StringIO(format_svg(traced(LOGO))))
    seam, *fills = (each for each in page.elements() if isinstance(each, svgelements.Path))
    assert (page.width, page.height, seam.fill.value) == (128, 96, None)
    boxes = {fill.fill.hexrgb: fill.bbox() for fill in fills}
    assert boxes["#f0a020"] == pytest.approx((20.3, 14.6, 80.3, 74.6), abs=0.2)
    assert seam.bbox()[2] == pytest.approx(80.3, abs=0.2)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (3, 2, 4), (50, 50, 3)])
def test_a_picture_of_one_color_is_one_rectangle(shape):
    (region,) = trace_image(np.ones(shape))
    assert abs(area(region.chains[0])) == pytest.approx(shape[0] * shape[1])


@pytest.mark.parametrize(
    ("pixels", "settings", "message"),
    [
        ([[0, 1], [0]], {}, "equal length"),
        (np.zeros((4, 4, 5)), {}, "1 to 4 channels"),
        (np.full((4, 4), np.nan), {}, "finite"),
        (np.broadcast_to(np.uint8(0), (9000, 9000)), {}, "64 million"),
        (np.zeros((4, 4)), {"colors": 99}, "up to 24"),
        (np.zeros((4, 4)), {"speck": -1}, "area in pixels"),
        (np.zeros((4, 4)), {"detail": 0}, "0.1 to 10"),
    ],
)
def test_bad_input_is_named(pixels, settings, message):
    with pytest.raises(CurvesmithError, match=message):
        trace_image(pixels, **settings)


def test_a_disc_on_two_colors_stays_round_and_has_its_own_four_knots_in_the_svg():
    tracing = traced(LOGO)
    (disc,) = (region.chains[0] for region in tracing.regions if codes([region]) == {"f0a020"})
    assert turns(in_space(disc), closed=True).max() < 0.1 and segment_count(disc) > 4
    page = svgelements.SVG.parse(io.StringIO(format_svg(tracing)))
    (path,) = page.elements(lambda each: getattr(each, "fill", None) == "#f0a020")
    assert sum(isinstance(part, svgelements.CubicBezier) for part in path) == 4


def test_a_jpeg_gets_no_fringe_of_a_third_color():
    gray = placed(circle(), 9, 112, 84)  # as bright as a mix of the others
    picture = painted((128, 96), (BAR, "#2060c0"), (DISC, "#f0a020"), (gray, "#888080"))
    regions = trace_image(as_jpeg(picture))
    assert [len(region.chains) for region in regions] == [1, 1, 1]


def test_the_tips_of_a_star_are_sharp():
    z = np.tile([55, 12], 7) * np.exp(np.arange(14) * np.pi / 7 * 1j + 0.2j) + 64 + 63j
    star = polyline(np.c_[z.real, z.imag], True)
    ((chain,),) = (region.chains for region in trace_image(painted((128, 128), (star, "black"))))
    assert segment_count(chain) <= 16 and distance(star, chain) < 1


def test_a_slanting_line_of_one_pixel_is_one_outline():
    line = polyline([(10, 10), (11.3, 10), (81.3, 78), (80, 78)], True)
    ((chain,),) = (r.chains for r in trace_image(painted((100, 90), (line, "black")), colors=2))
    assert distance(line, chain) < 2.5


@settings(max_examples=8)
@given(st.integers(0, 1000))
def test_no_outline_crosses_itself_or_a_neighbor(seed):
    random = np.random.default_rng(seed)
    shards = [polyline(random.uniform(0, 64, (3, 2)), True) for _ in range(8)]
    picture = painted((64, 64), *zip(shards, ["red", "navy", "gold", "black"] * 2, strict=True))
    lines = [samples(chain, 12) for region in trace_image(picture) for chain in region.chains]
    start, end = np.hstack([[line[:-1] @ [1, 1j], line[1:] @ [1, 1j]] for line in lines])
    way = ((end - start) / abs(end - start)).conj()[:, None]
    first, last = (((points - start[:, None]) * way).imag for points in (start, end))
    straddles = (first * last < 0) & (np.minimum(abs(first), abs(last)) > 0.01)
    assert not (straddles & straddles.T).any()


def test_a_disc_that_was_cropped_tight_is_not_cut_flat():
    disc = placed(circle(), 50, 50, 50)
    ((chain,),) = (region.chains for region in trace_image(painted((100, 100), (disc, "black"))))
    assert segment_count(chain) == 4 and distance(disc, chain) < 0.15


def test_an_icon_in_large_pixels_is_smoothed_but_pixel_art_is_not():
    icon = np.array(LOGO).repeat(4, axis=0).repeat(4, axis=1)
    tracing = traced(icon)
    assert "1/4 of its size" in str(tracing) and str(tracing).startswith(str(traced(LOGO))[:18])
    art = np.tril(np.ones((6, 6))).repeat(16, axis=0).repeat(16, axis=1)
    (steps,) = trace_image(np.pad(1 - art, 16, constant_values=1))
    assert segment_count(steps.chains[0]) == 14


def test_faint_edges_beside_a_strong_one_are_no_blur():
    bands = [(polyline([(0, y), (300, y + 9), (300, 300), (0, 300)], True), c) for y, c in
             zip(range(30, 270, 12), ["#f19020", "#faaa35"] * 10, strict=True)]  # fmt: skip
    assert "enlarged" not in str(traced(painted((300, 300), *bands)))


def test_thin_strokes_grow_no_spikes():
    picture = Image.new("L", (260, 24), 255)
    ImageDraw.Draw(picture).text((6, 4), "The quick brown fox, 12.5 mm", 0, font_size=13)
    (region,) = trace_image(picture)
    x, y = np.vstack([chain[::3] for chain in region.chains]).T.astype(int)
    assert np.array(picture.filter(ImageFilter.MinFilter(3)))[y, x].max() < 200


def test_in_an_svg_an_eye_lies_on_the_face_unless_the_page_shows_through_it():
    def subpaths(pupil):
        eye = [(placed(circle(), r, 50, 45), c) for r, c in ((15, "navy"), (6, pupil))]
        svg = format_svg(traced(painted((100, 90), (DISC, "gold"), *eye)))
        paths = svgelements.SVG.parse(io.StringIO(svg)).elements(
            lambda e: hasattr(e, "as_subpaths")
        )
        return [(p.fill.hexrgb, len(list(p.as_subpaths()))) for p in paths if p.fill.value]

    assert subpaths("red") == [("#ffd700", 1), ("#000080", 1), ("#ff0000", 1)]
    assert subpaths("white") == [("#ffd700", 2), ("#000080", 2)]


def test_outlines_in_a_small_jpeg_are_no_noise_that_would_hide_its_shades():
    rings = [(placed(circle(), r, 50, 45), c) for r, c in ((33, "black"), (31, "#ea5a47"))]
    picture = painted((100, 90), *rings, (placed(circle(), 12, 50, 45), "#c02020"))
    assert len(trace_image(as_jpeg(picture))) == 3


def test_a_compressed_photograph_is_one_too_and_too_few_colors_are_named():
    assert "posterized" in str(traced(as_jpeg(Image.fromarray(data.camera()[256:, 200:456]))))
    assert "Found only 2 colors" in str(traced(np.eye(2).repeat(20, 0).repeat(20, 1), colors=5))
