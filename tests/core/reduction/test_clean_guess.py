"""Given no tolerance, CLEAN smooths what is surely rough, keeps what is in doubt, and says so."""

import numpy as np
import pytest
from benchmarks import designed, redraw, referee, spoiling
from chains import circle, polyline, segment_count
from designs import DESIGNS, outline

from curvesmith.core import CurvesmithError, reduce_knots
from curvesmith.core.reduction import Options, chains_of, guess_of, reduce_splines, splines_of

SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def guessed(chains, closed=True, **options):
    return guess_of(splines_of([(c, closed) for c in chains]), Options(method="CLEAN", **options))


def notes(*arguments, **options):
    return guessed(*arguments, **options).notes(lambda length: f"{length:.1g}")


def size_of(drawing):
    return np.linalg.norm(np.ptp(np.vstack([chain for chain, _ in drawing]), axis=0))


def pen_strokes(count, random):
    """Loops in whole pixels, along a line of writing."""
    t = np.linspace(0, 9, 45)
    loops = [
        40 * n + 3 * t + random.uniform(6, 14) * np.exp(1j * t * random.uniform(1, 2))
        for n in range(count)
    ]
    return [polyline(np.c_[z.real, z.imag].round()) for z in loops]


@pytest.mark.parametrize("kind", designed.KINDS)
def test_no_design_is_given_room_to_move(kind):
    for seed in range(25):
        drawing = designed.drawing(kind, seed)
        guess = guess_of(splines_of(drawing), Options(method="CLEAN"))
        assert guess.tolerances.max() < 0.0015 * size_of(drawing), seed


@pytest.mark.parametrize("kind", designed.KINDS)
def test_no_design_moves(kind):
    drawing = min((designed.drawing(kind, seed) for seed in range(3)), key=len)
    after = chains_of(reduce_splines(splines_of(drawing), Options(method="CLEAN")))
    limit = 0.0015 * size_of(drawing)
    for (chain, _), result in zip(drawing[:9], after, strict=False):
        assert referee.distance(chain, result, limit) < limit


@pytest.mark.parametrize("radius", [40, 1500])
def test_a_trace_gets_its_pixels_and_a_quarter_however_fine_they_are(radius):
    angles = np.arange(0, 2 * np.pi, 0.2 / radius)
    points = np.c_[np.cos(angles), np.sin(angles)] * radius
    points = np.repeat(points.round(), 2, axis=0)
    trace = polyline(0.3 * np.c_[points[1:, 0], points[:-1, 1]], closed=True)
    assert guessed([trace]).tolerances == pytest.approx(1.25 * 0.3)
    assert notes([trace]) == ["Traced from pixels of 0.3"]


def test_a_small_trace_may_be_pixel_art_so_it_is_kept_until_it_is_called_rough():
    sprite = spoiling.pixels(circle(20), 1)
    assert notes([sprite]) == ["Kept as drawn, but may be traced from pixels of 1"]
    assert reduce_knots(sprite, True, method="CLEAN").deviation < 0.01
    assert segment_count(reduce_knots(sprite, True, method="CLEAN", treat_as="ROUGH").points) == 4


def test_a_shape_of_long_runs_belongs_to_the_trace_beside_it():
    bars = [(0, 0), (9, 0), (9, 1), (30, 1), (30, 6), (20, 6), (20, 10), (30, 10), (30, 14)]
    bars = polyline(np.add([*bars, (20, 14), (20, 18), (30, 18), (30, 22), (0, 22)], 70), True)
    assert not guessed([bars]).is_rough.any()
    assert guessed([bars, spoiling.pixels(circle(50), 1)]).tolerances == pytest.approx(1.25)


def test_exact_overrules_the_surest_evidence():
    trace = spoiling.pixels(circle(60), 1)
    assert notes([trace], treat_as="EXACT") == ["Taken as exact"]
    assert reduce_knots(trace, True, method="CLEAN", treat_as="EXACT").deviation < 0.2
    with pytest.raises(CurvesmithError, match="AUTO, EXACT, ROUGH"):
        reduce_knots(trace, True, method="CLEAN", treat_as="SMOOTH")


@pytest.mark.parametrize(("noise", "tolerance"), [(5e-4, 0.00225), (0.0013, 0.005), (0.002, 0.001)])
def test_noise_is_smoothed_only_while_it_is_small_beside_the_drawing(noise, tolerance):
    shaky = spoiling.shaky(DESIGNS["ellipse"], 0.004, noise)
    assert guessed([shaky]).tolerances == pytest.approx(tolerance, rel=0.12)
    for guess in guessed([shaky], treat_as="ROUGH"), guessed([shaky, shaky + 9]):
        assert guess.tolerances == pytest.approx(4.5 * noise, rel=0.15)


def test_a_coastline_is_rough_at_every_scale_and_so_is_no_noise():
    random, waves = np.random.default_rng(0), np.arange(2, 500)
    spectrum = np.r_[0, 0, np.exp(2j * np.pi * random.random(len(waves))) * waves**-1.5]
    coast = (1 + 60 * np.fft.irfft(spectrum, 1000)) * np.exp(2j * np.pi * np.arange(1000) / 1000)
    assert not guessed([polyline(np.c_[coast.real, coast.imag], True)]).is_rough.any()


def test_noise_on_one_axis_alone_is_a_chart():
    x, errors = np.linspace(0, 1, 300), np.random.default_rng(0).normal(0, 7e-4, (300, 2))
    chart, stroke = (polyline(np.c_[x, x * x] + errors * axes) for axes in ([0, 1], [1, 1]))
    assert guessed([chart, stroke], False).is_rough.tolist() == [False, True]


def test_a_pens_strokes_give_their_evidence_together():
    strokes = [*pen_strokes(12, np.random.default_rng(0)), polyline([(0, 30), (7, 31), (16, 31)])]
    assert notes(strokes, False) == ["Rounded to a grid of 1"]
    assert not guessed(strokes[:1], False).is_rough.any()


def test_rough_smooths_curves_of_an_unknown_tracer_too():
    bumpy = DESIGNS["letter D"]
    assert notes([bumpy], treat_as="ROUGH") == ["Taken as rough"]
    assert guessed([bumpy], treat_as="ROUGH").tolerances == pytest.approx(0.005, rel=0.1)


def test_the_notes_count_each_kind_of_a_mixed_drawing():
    shaky = spoiling.shaky(circle(50), 2, 1)
    assert notes([spoiling.pixels(circle(60), 1), polyline(SQUARE, True), circle(), shaky]) == [
        "2 splines taken as exact, 1 spline traced from pixels of 1",
        "Kept as drawn, but 1 spline may be shaky by about 1",
    ]


def test_a_typed_tolerance_and_other_methods_guess_nothing():
    trace = splines_of([(spoiling.pixels(circle(60), 1), True)])
    for options in Options(method="CLEAN", tolerance=1), Options(method="FIT"):
        assert guess_of(trace, options).notes(str) == []


def test_a_long_line_of_exact_art_is_not_merged_into_the_curve_beside_it():
    # The line meets each curve at a slight kink, and one cubic could stand for all three.
    halves = "C2 10 4 15 8 20C10 22.5 13 25 16 26C19 27 22 27.8 25 28L31 28.1C34 28 37 27.2 40 26"
    drawn = outline(
        f"M0 0{halves}C43 24.8 46 22.5 48 20C52 15 54 10 57 0C40 1 35 2 29 2C20 2 9 1 0 0"
    )
    result = reduce_knots(drawn, True, method="CLEAN").points
    assert len(result) < len(drawn)
    np.testing.assert_allclose(redraw.lines(result), redraw.lines(drawn), atol=7e-4)


def test_a_chart_keeps_every_line_however_slightly_it_turns():
    rises = [0, 9, 10, 11.2, 3, -8, -8.7, -10, 4, 12, 2]
    chart = polyline(np.c_[np.arange(11) * 15, np.cumsum(rises)])
    assert np.array_equal(reduce_knots(chart, method="CLEAN").points, chart)


def test_a_chart_of_uneven_samples_is_no_stroke():
    random = np.random.default_rng(0)
    x = np.cumsum(random.uniform(0.2, 3, 400))
    assert not guessed([polyline(np.c_[x, random.normal(0, 0.3, 400)])], False).is_rough.any()


def test_teeth_in_whole_numbers_are_no_rounding():
    wheel = np.tile([300, 302, 302, 300], 150) * np.exp(2j * np.pi * np.arange(600) / 600)
    gear, disc = (
        polyline(np.c_[z.real, z.imag].round(), True) for z in (wheel, wheel / abs(wheel) * 320)
    )
    assert guessed([gear, disc]).is_rough.tolist() == [False, True]


def test_a_comb_beside_a_trace_keeps_its_teeth():
    comb = np.cumsum(np.tile([(0, 1), (1, 0), (0, -1), (1, 0)], (20, 1)), axis=0)
    comb = polyline(np.add([*comb, (40, -9), (0, -9), (0, 0)], 80), True)
    assert guessed([comb, spoiling.pixels(circle(70), 1)]).is_rough.tolist() == [False, True]


def test_a_sheet_of_sprites_is_no_trace():
    balls = [spoiling.pixels(circle(6 + n / 2), 1) + np.array([30 * n, 0, 0]) for n in range(12)]
    assert notes(balls) == ["Kept as drawn, but may be traced from pixels of 1"]


def test_a_large_page_does_not_make_a_ragged_loop_noise():
    ragged, page = spoiling.shaky(circle(), 0.04, 0.015), polyline(50 * SQUARE, True)
    assert not guessed([ragged, page]).is_rough.any()


def test_very_long_lines_stay_lines_beside_a_flattened_curve():
    arc = 20 * np.exp(1j * np.linspace(0, np.pi, 40))
    points = np.r_[arc, -20.3 - 30j, -20.9 - 50j, -21.2 - 75j, 20 - 75j]
    chain = polyline(np.c_[points.real, points.imag], True)
    result = reduce_knots(chain, True, method="CLEAN").points
    assert segment_count(result) < 10 and len(redraw.lines(result)) == 5


def test_a_small_dot_goes_with_the_letters_that_shake_as_much():
    dot = spoiling.shaky(circle(0.05), 0.003, 0.001)
    letters = [spoiling.shaky(DESIGNS[name], 0.003, 0.001) for name in ("hook", "shield")]
    assert guessed([dot, *letters]).is_rough.all()
    assert not guessed([dot, DESIGNS["hook"]]).is_rough.any()
