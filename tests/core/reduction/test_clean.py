"""CLEAN gives back the designer's drawing, whatever spoiled it."""

import numpy as np
import pytest
from benchmarks import redraw, referee, spoiling
from chains import blob, circle, cut, from_knot, has_knot, polyline, sampled, segment_count, turns
from designs import DESIGNS, outline
from hypothesis import given, settings
from hypothesis import strategies as st

from curvesmith.core import reduce_knots
from curvesmith.core.reduction import (
    Options,
    Splines,
    chains_of,
    guess_of,
    reduce_splines,
    splines_of,
)

SPOILED = {
    "flattened": (lambda chain: spoiling.flattened(chain, 0.004), 0.001),
    "pixels": (lambda chain: spoiling.pixels(chain, 1 / 300), 0.004),
    "shaky": (lambda chain: spoiling.shaky(chain, 0.003, 0.001), 0.005),
}


def clean(chain, closed=True, **options):
    return reduce_knots(chain, closed, method="CLEAN", **options).points


def clean_each(chains, closed=True, tolerance=None, treat_as="AUTO", **fields):
    """In one call, but as drawings that share no borders."""
    plain = splines_of([(chain, closed) for chain in chains])
    fields = {"scene": np.full(len(chains), -1)} | fields
    splines = Splines.of(plain.points, plain.counts, plain.closed, **fields)
    return reduce_splines(splines, Options(method="CLEAN", tolerance=tolerance, treat_as=treat_as))


def is_on_an_axis(vectors):
    return np.sort(abs(vectors), axis=-1)[..., -2] < 1e-12


@pytest.mark.parametrize("is_automatic", [False, True])
@pytest.mark.parametrize("kind", SPOILED)
def test_the_designers_knots_lines_corners_and_mirrors_come_back(kind, is_automatic):
    spoil, tolerance = SPOILED[kind]
    inputs = [spoil(drawn) for drawn in DESIGNS.values()]
    results = chains_of(clean_each(inputs, tolerance=None if is_automatic else tolerance))
    for (name, drawn), chain, result in zip(DESIGNS.items(), inputs, results, strict=True):
        score = redraw.score(drawn, chain, result, tolerance * (1.1 if is_automatic else 1))
        assert score["over"] == score["false_corners"] == 0, name
        for count in "corners", "lines", "mirrors":
            assert score[count] == score[f"{count}_drawn"], (name, count)
        assert score["segments"] <= score["segments_drawn"] + (name == "hook"), name


@pytest.mark.parametrize("kind", SPOILED)
def test_lines_are_level_and_tangent_and_the_mirrors_exact(kind):
    spoil, tolerance = SPOILED[kind]
    result = clean(spoil(DESIGNS["rounded box"]), tolerance=tolerance)
    assert is_on_an_axis(np.diff(redraw.lines(result), axis=1)).tolist() == [[True]] * 4
    assert turns(result, closed=True).max() < 1e-6
    assert redraw.is_mirrored(result, 0, 1e-12) and redraw.is_mirrored(result, 1, 1e-12)


@pytest.mark.parametrize("kind", ["pixels", "shaky"])
def test_a_corner_is_sharp_and_keeps_its_angle_though_no_point_is_there(kind):
    spoil, tolerance = SPOILED[kind]
    drawn = outline("M0 0L80 14L35 62Z")
    result = clean(spoil(drawn), tolerance=tolerance)
    np.testing.assert_allclose(np.sort(turns(result, True)), np.sort(turns(drawn, True)), atol=1)


def test_a_corner_that_sampling_cut_off_comes_back():
    result = clean(spoiling.flattened(DESIGNS["arrow"], 0.0015, False), tolerance=0.001)
    assert segment_count(result) == 7
    gaps = np.linalg.norm(result[::3, None] - DESIGNS["arrow"][::3], axis=2).min(axis=1)
    assert gaps.max() < 3e-4


def test_knots_run_through_the_middle_of_the_noise():
    result = clean(spoiling.shaky(circle(0.4), 0.003, 0.001), tolerance=0.005)
    assert referee.distance(circle(0.4), result, 0.001) < 0.0005


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1), (2, 0, 1)])
def test_an_ellipse_has_its_four_extremes_in_any_main_plane(axes):
    angles = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    z = (np.cos(angles) + 0.6j * np.sin(angles)) * np.exp(0.3j)
    result = clean(polyline(np.c_[z.real, z.imag, 0 * angles + 3][:, axes], True), tolerance=0.005)
    assert segment_count(result) == 4
    assert is_on_an_axis(result[1::3] - result[:-1:3]).all()
    np.testing.assert_allclose(result[:, axes.index(2)], 3, rtol=1e-12)


def test_on_a_slanted_plane_level_means_level():
    tilt = np.array([[0.8, 0.6, 0], [-0.36, 0.48, 0.8], [0.48, -0.64, 0.6]])
    result = clean(spoiling.flattened(DESIGNS["rounded box"], 0.004) @ tilt, tolerance=0.001)
    assert segment_count(result) == 8
    assert (abs(np.diff(redraw.lines(result)[..., 2])) < 1e-9).sum() == 2


def test_a_line_is_levelled_only_where_the_tolerance_allows():
    box = polyline([(0, 0), (1, 0.001), (1, 1), (0, 1.01)], closed=True)
    sides = np.diff(clean(box, tolerance=0.001)[::3], axis=0)
    assert is_on_an_axis(sides).sum() == 3


def test_a_shape_that_is_clearly_lopsided_stays_so():
    drawn = outline("M0 75V35C0 15 18 5 33 0C46 5 64 15 64 35V75L32 66Z")
    result = clean(spoiling.flattened(drawn, 0.004), tolerance=0.001)
    assert segment_count(result) == 6 and not redraw.is_mirrored(result, 0, 0.003)


@pytest.mark.parametrize("pixel", [1 / 290, 1 / 300, 1 / 310])
def test_a_narrow_notch_on_the_axis_keeps_the_symmetry(pixel):
    drawn = outline("M0 0H60V50H42C35 50 31 46 30 40C29 46 25 50 18 50H0Z")
    result = clean(spoiling.pixels(drawn, pixel), tolerance=0.004)
    assert redraw.is_mirrored(result, 0, 1e-12)


@pytest.mark.parametrize(
    "matrix", [[[1, 0], [0, 1]], [[1, 0], [0, 1.5]], [[0.8, 0.6], [-0.6, 0.8]]]
)
def test_a_trace_and_its_small_hole_are_both_smoothed_however_they_were_turned(matrix):
    rings = [spoiling.pixels(circle(radius), 1)[:, :2] @ matrix for radius in (24, 6)]
    assert clean_each(rings, treat_as="ROUGH").counts.max() <= 6


def test_a_tremor_is_smoothed_but_a_scalloped_edge_keeps_its_waves():
    noise = np.convolve(np.random.default_rng(3).normal(size=310), np.hanning(11), "valid")
    tremor = polyline(np.c_[np.linspace(0, 2, 300), 0.005 * noise / noise.std()])
    stroke = clean(tremor, closed=False, treat_as="ROUGH")
    assert segment_count(stroke) <= 3 and turns(stroke).max(initial=0) < 1e-6
    angles = np.arange(1200) * np.pi / 600
    edge = (1 + 0.02 * np.cos(40 * angles)) * np.exp(1j * angles)
    chain = polyline(np.c_[edge.real, edge.imag], True)
    assert referee.distance(chain, clean(chain), 0.003) < 0.004


def test_a_tremor_is_smoothed_on_a_bend_too_but_a_true_spiral_keeps_the_finest_tolerance():
    t = np.linspace(0, 1, 110)
    spiral = (30 + 130 * t) * np.exp(13j * t)
    noise = np.convolve(np.random.default_rng(0).normal(size=(110, 2)) @ [1, 1j], [1, 2, 1], "same")
    true, drawn = (polyline(np.c_[z.real, z.imag]) for z in (spiral, (spiral + noise / 3).round()))
    stroke = clean(drawn, closed=False, treat_as="ROUGH")
    assert segment_count(stroke) <= 8 and turns(stroke).max() < 1e-6
    assert referee.distance(true, clean(true, closed=False), 1) < 1


@pytest.mark.parametrize("seed", range(4))
def test_a_circle_by_a_slowly_trembling_hand_gets_no_flats_or_kinks(seed):
    errors = np.random.default_rng(seed).normal(0, 0.012, (254, 2)) @ [1, 1j]
    z = np.exp(6j * np.linspace(0, 1, 250)) + np.convolve(errors, np.ones(5) / 5, "valid")
    stroke = clean(polyline(np.c_[z.real, z.imag]), closed=False, treat_as="ROUGH")
    assert segment_count(stroke) <= 5 and turns(stroke).max() < 1e-6


def test_the_flat_end_of_a_thin_notch_keeps_both_corners():
    drawn = outline("M0 0H60C60 20 50 36 30 40V40.25C48 44 56 56 56 75H0Z")
    result = clean(spoiling.flattened(drawn, 0.02))
    assert segment_count(result) == 6 and turns(result, True).min() > 60


def test_a_stem_with_slightly_rounded_corners_ends_in_a_line():
    drawn = outline("M0 0H24V116C24 118.2 22.2 120 20 120H4C1.8 120 0 118.2 0 116Z")
    assert len(redraw.lines(clean(spoiling.pixels(drawn, 0.01), treat_as="ROUGH"))) == 4


def test_single_precision_far_from_the_origin_is_no_obstacle():
    far = (spoiling.flattened(circle(0.25), 0.025) + np.array([1000, 1000, 0])).astype(np.float32)
    assert segment_count(clean(far)) == 4


def test_evenly_spaced_points_on_a_line_are_no_pixels():
    line = splines_of([(polyline(np.linspace((0, 0), (2, 0), 60)), False)])
    assert guess_of(line, Options(method="CLEAN")).tolerances == pytest.approx([0.002])


def test_the_outlines_of_a_fill_share_their_axis():
    rings = [spoiling.shaky(circle(r), 0.003, 0.001, seed) for seed, r in enumerate([0.4, 0.3])]
    outer, inner = chains_of(clean_each(rings, tolerance=0.005, fill=np.zeros(2, dtype=int)))
    np.testing.assert_allclose(outer[:-1].mean(axis=0), inner[:-1].mean(axis=0), atol=1e-12)


def test_clean_art_is_left_alone():
    angles = np.arange(16) * np.pi / 8
    polygon = polyline(np.c_[np.cos(angles), np.sin(angles)], closed=True)
    assert not clean_each([*DESIGNS.values(), circle(), polygon]).changed.any()


def test_drawn_lines_and_slight_corners_survive_where_the_curves_are_redrawn():
    drawn = outline("M0 0H30L31 0C55 0 70 16 70 40V41C70 64 55 80 30 80L0 72Z")
    dense = np.vstack([drawn[:6], cut(drawn[6:10], np.arange(1, 12) / 12), drawn[10:]])
    dense[7:-14] += np.random.default_rng(0).normal(0, 2e-6, dense[7:-14].shape) * [1, 1, 0]
    result = clean(dense, tolerance=0.002)
    assert segment_count(result) == 6 and len(redraw.lines(result)) == 4
    assert np.linalg.norm(result[::3] - (0.3, 0.8, 0), axis=1).min() < 1e-12


@pytest.mark.parametrize("kind", SPOILED)
def test_a_second_clean_changes_next_to_nothing(kind):
    spoil, tolerance = SPOILED[kind]
    first = clean_each([spoil(drawn) for drawn in DESIGNS.values()], tolerance=tolerance)
    for again in tolerance, None:
        second = clean_each(chains_of(first), tolerance=again)
        assert (second.counts == first.counts).all() and second.deviation.max() < tolerance / 50


def test_each_spline_gets_its_own_tolerance():
    teeth = (1 + 0.012 * (np.arange(200) % 2)) * np.exp(np.arange(200) / 100 * np.pi * 1j)
    saw = polyline(np.c_[teeth.real, teeth.imag], closed=True)
    chains = [
        1e-3 * spoiling.flattened(circle(), 0.05),
        1e3 * spoiling.flattened(DESIGNS["letter D"], 0.01),
        spoiling.pixels(circle(20), 1),
        spoiling.shaky(DESIGNS["arrow"], 0.01, 0.002),
        saw,
    ]
    assert clean_each(chains).counts.tolist() == [4, 5, 4, 7, 200]


def test_lumps_within_the_tolerance_make_no_lines_or_corners():
    angles, random = np.linspace(0, 2 * np.pi, 1500, endpoint=False), np.random.default_rng(1)
    lumps = sum(np.sin(k * angles + random.uniform(0, 7)) for k in (23, 31, 44)) * 0.0008
    z = (np.cos(angles) + 0.7j * np.sin(angles)) * np.exp(0.5j) + lumps * np.exp(1j * angles)
    result = clean(polyline(np.c_[z.real, z.imag], True), tolerance=0.004)
    assert segment_count(result) == 4 and turns(result, True).max() < 1e-6


def test_bumpy_walls_become_lines():
    walls = spoiling.flattened(outline("M0 0H80V40H45V80H0Z"), 0.04)[:-1:3]
    walls[:, :2] += np.random.default_rng(2).uniform(-0.001, 0.001, (len(walls), 2))
    result = clean(polyline(walls, True), tolerance=0.004)
    assert segment_count(result) == len(redraw.lines(result)) == 6


def test_a_pen_stroke_in_whole_pixels_keeps_its_ends_and_its_retrace():
    t = np.linspace(0, 1, 40)
    bow = np.round(np.c_[40 * t, 50 * t * (1 - t)])
    stroke = polyline([*bow, (40, 10), (40, 20), (40, 12), (40, 5)])
    result = clean(stroke, closed=False, treat_as="ROUGH")
    assert segment_count(result) == 3 and (result[[0, -1]] == stroke[[0, -1]]).all()
    assert referee.distance(stroke, result, 1) <= 1.25


def test_in_space_it_leaves_about_as_few_knots_as_fit():
    helix = sampled(lambda t: (np.cos(t), np.sin(t), t / 5), 0, 20, 150)
    fewest = segment_count(reduce_knots(helix, tolerance=0.005).points)
    assert segment_count(clean(helix, False, tolerance=0.005)) <= fewest + 1


def test_the_seam_does_not_matter():
    chain = spoiling.shaky(DESIGNS["shield"], 0.003, 0.001)
    results = chains_of(clean_each([from_knot(chain, k) for k in (0, 101, 555)], tolerance=0.005))
    assert [segment_count(result) for result in results] == [6] * 3
    assert max(referee.distance(results[0], other, 0.001) for other in results[1:]) < 0.0005


def test_pinned_knots_stay_and_a_curve_that_goes_on_stays_smooth():
    chain, pinned = blob(120), np.arange(120) % 60 > 50
    result = chains_of(clean_each([chain], tolerance=0.005, pinned=pinned))[0]
    assert all(has_knot(result, knot) for knot in chain[:-1:3][pinned])
    assert segment_count(result) < pinned.sum() + 14 and turns(result, True).max() < 0.5


def test_a_swelling_radius_keeps_knots_on_a_straight_stroke():
    t = np.linspace(0, 1, 80)
    radius = 1 + np.sin(np.pi * t)
    result = clean_each(
        [polyline(np.c_[t, 0 * t])], False, 0.001, channels=np.outer(radius, [1, 0, 0])
    )
    knots = result.points[:, 1, 0]
    assert len(knots) < 16
    assert abs(np.interp(t, knots, result.channels[:, 0]) - radius).max() < 0.021 * radius.max()


def test_knots_in_place_and_a_count_work_too():
    chain = spoiling.flattened(DESIGNS["letter D"], 0.02)
    result = clean(chain, tolerance=0.002, keep_knots=True)
    assert segment_count(result) < 10 and all(has_knot(chain, knot) for knot in result[::3])
    assert segment_count(clean(blob(), count=12)) == 12


def test_a_generous_count_spends_no_knots_on_noise():
    result = clean(spoiling.pixels(circle(40), 1), count=60)
    assert segment_count(result) == 60 and turns(result, True).max() < 0.01


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.booleans(), st.sampled_from([0.02, 0.3, 3]))
def test_no_scribble_passes_its_tolerance_or_gains_knots(seed, closed, tolerance):
    random = np.random.default_rng(seed)
    steps = random.integers(-1, 2, (25, 3)) if seed % 2 else random.normal(size=(25, 3))
    points = np.cumsum(steps * [1, 1, seed % 3 == 0], axis=0).astype(float)
    chain = polyline(points, closed).astype(np.float32)
    result, deviation = reduce_knots(chain, closed, method="CLEAN", tolerance=tolerance)
    assert len(result) <= len(chain) and deviation <= tolerance
    assert referee.distance(chain, result, tolerance) <= deviation + 0.01 * tolerance


def test_thin_bars_keep_four_level_sides_wherever_they_are():
    sizes = [(length, width) for length in (13, 22, 49, 80) for width in (4, 5, 6)]
    bars = [[(0, 0), (0, b), (9, b), (9, b + 1), (a, b + 1), (a, 0)] for a, b in sizes]
    bars = [polyline(np.add(bar, 7.3 * index), True) for index, bar in enumerate(bars)]
    for tolerance in np.linspace(1.17, 1.26, 4):
        for (length, _), bar in zip(
            sizes, chains_of(clean_each(bars, tolerance=tolerance)), strict=True
        ):
            sides = np.diff(redraw.lines(bar), axis=1)[:, 0]
            assert abs(sides[is_on_an_axis(sides), 0]).max() > length - 1


def test_a_line_from_a_pinned_knot_of_a_noisy_loop_is_straight():
    chain = spoiling.shaky(outline("M0 0L80 14L35 62Z"), 0.003, 0.001)
    (result,) = chains_of(
        clean_each([chain], tolerance=0.005, pinned=np.arange(len(chain) // 3) == 0)
    )
    assert len(redraw.lines(result)) == segment_count(result)
