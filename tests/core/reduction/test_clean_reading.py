"""How CLEAN reads a path: its noise and its samples by brute force, and each guess at its limit."""

from dataclasses import replace

import numpy as np
import pytest
from chains import circle, polyline
from drawings import ring, samples_of, track_of
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

from curvesmith.core.reduction import splines_of
from curvesmith.core.reduction.methods.clean.draw.knots import feature_knots
from curvesmith.core.reduction.methods.clean.noise import tolerances, traces, tremor, zigzags
from curvesmith.core.reduction.methods.clean.noise.potrace import _commonest, potraced
from curvesmith.core.reduction.methods.clean.noise.survey import Survey
from curvesmith.core.reduction.methods.clean.read import primitives
from curvesmith.core.reduction.methods.clean.read.breaks import breaks_of
from curvesmith.core.reduction.methods.clean.read.corners import with_corners
from curvesmith.core.reduction.methods.clean.read.given import given_features
from curvesmith.core.reduction.methods.clean.read.lines import with_lines
from curvesmith.core.reduction.methods.clean.read.sampling import sampled

norm = np.linalg.norm


def plane(z):
    return np.c_[np.real(z), np.imag(z)]


def walk(lengths, turns):
    """The corners of a polyline that turns by so many degrees before each edge."""
    return plane(np.cumsum(np.r_[0, lengths * np.exp(1j * np.radians(np.cumsum(turns)))]))


def survey_of(*paths, closed=False):
    return Survey(track_of([polyline(points, closed) for points in paths], closed))


def shaky(count, sigma=(0.1, 0.1), seed=0):
    x = np.arange(count + 1) * 2.0
    return np.c_[x, x / 2] + np.random.default_rng(seed).normal(size=(count + 1, 2)) * sigma


@pytest.mark.parametrize("share", [0.07, 0.5, 0.85])
def test_a_quantile_is_that_of_each_spline_alone(share):
    survey, random = survey_of(shaky(30), shaky(5), shaky(41)), np.random.default_rng(0)
    values, spline = random.exponential(3, len(survey.track)), survey.track.spline
    chosen = (random.random(len(values)) < 0.7) & (spline != 1)
    own = [np.sort(values[chosen & ~survey.track.is_null & (spline == n)]) for n in range(3)]
    expected = [each[int(share * len(each))] if len(each) else 0 for each in own]
    assert_allclose(survey.quantile(values, chosen, share), expected)


def test_fourth_differences_are_taken_across_each_spline_and_within_it():
    paths = shaky(91), shaky(36, seed=1), shaky(62, seed=2)
    survey = survey_of(*paths)
    for stride, levels in zip(tremor.STRIDES, tremor.differences(survey), strict=True):
        for points, level in zip(paths, levels * survey.scale, strict=True):
            if len(points) - 1 <= 6 * stride:
                assert level == 0
                continue
            z = points @ (1, 1j)
            a, b, c, d, e = (z[n * stride : len(z) - (4 - n) * stride] for n in range(5))
            across = abs(((a - 4 * b + 6 * c - 4 * d + e) * abs(d - b) / (d - b)).imag)
            assert level == pytest.approx(np.sort(across)[len(across) // 2])


def test_tremor_measures_the_standard_deviation_of_normal_noise():
    survey = survey_of(shaky(3000), shaky(3000, (0.2, 0.2), 1))
    found = tremor.tremor(survey, tremor.differences(survey))
    assert found.size * survey.scale == pytest.approx([0.1, 0.2], rel=0.04)
    assert found.is_sure.all()


@pytest.mark.parametrize(("tooth", "length"), [(0.05, 3), (0.1, 20), (0.5, 4), (1.1, 9), (1.3, 9)])
def test_even_teeth_have_their_height_and_the_noise_that_goes_with_it(tooth, length):
    turn = 2 * np.arcsin(tooth / length)
    survey = survey_of(walk(length, np.degrees(turn) * (-1) ** np.arange(400)))
    found, unit = survey.zigzags, 1 / survey.scale[0]
    assert_allclose(found.zigzag[1:-2] / unit, 2 * tooth)
    assert not found.sag[1:-2].any()
    sigma = min(2 * tooth / zigzags.ZIGZAG_SIGMAS, zigzags.LARGEST_SIGMA) * (tooth < 1.15)
    noise = found.noise(np.full(401, unit), survey.track.spline)
    assert_allclose(noise[2:-3], zigzags.GAIN * sigma**2 * length, rtol=0.01)


@pytest.mark.parametrize(("sides", "radius", "counts"), [(40, 90, 1), (10, 20, 1), (10, 30, 0)])
def test_a_flattened_circle_sags_by_its_sagitta(sides, radius, counts):
    corners = radius * np.exp(2j * np.pi * np.arange(sides) / sides)
    survey, sagitta = survey_of(plane(corners), closed=True), radius * (1 - np.cos(np.pi / sides))
    assert_allclose(survey.zigzags.sag[:sides] * survey.scale, sagitta, rtol=0.03)
    noise = survey.zigzags.noise(np.full(sides + 1, 1 / survey.scale[0]), survey.track.spline)
    expected = (zigzags.SAG_SIGMA * sagitta) ** 2 * abs(corners[1] - corners[0]) * counts
    assert_allclose(noise[:sides], expected, rtol=0.06)


def rounded(vertices, height_of):
    """Potrace's curves for a polygon in pixels, as its paper gives them."""
    before, after = np.roll(vertices, 1), np.roll(vertices, -1)
    chord = after - before
    heights = abs(((vertices - before) * chord.conj()).imag) / (abs(chord.real) + abs(chord.imag))
    share = 4 / 3 * (1 - height_of / heights)
    start, end = (vertices + before) / 2, (vertices + after) / 2
    z = np.c_[start, start + share * (vertices - start), end + share * (vertices - end)].ravel()
    return np.c_[plane(np.r_[z, z[0]]), np.zeros(len(z) + 1)], share


def test_the_pixel_follows_from_how_potrace_rounds_its_polygon():
    angles = (np.arange(12) + np.random.default_rng(0).random(12) / 5) * np.pi / 6
    chain, shares = rounded(25 * np.exp(1j * angles), 1)
    assert 0.57 < shares.min() < shares.max() < 0.99
    survey = Survey(track_of([0.3 * chain], True))
    found = potraced(survey)
    assert found.size * survey.scale == pytest.approx([0.3]) and found.is_sure.all()


def test_like_sizes_are_grouped_and_the_commonest_is_found():
    sizes = np.array([2, 1, 1.05, 5, 2.05, 2.1, 1.13])
    assert traces._alike(sizes).tolist() == [3, 1, 1, 4, 3, 3, 2]
    assert _commonest(sizes) == 2.05


def test_samples_lie_on_the_curve_and_close_enough_to_stand_for_it():
    chains = [circle(60), circle(20) + np.array([200, 9, 0])]
    track = track_of(chains, True)
    (samples,) = sampled(track, 0.5)
    on_track = samples.to_track(samples.points, samples.path) + samples.origin[:, samples.path]
    assert_allclose(on_track, track.at(samples.position), atol=1e-9)
    assert_allclose(samples.length, 2 * np.pi * np.array([60, 20]), rtol=2e-3)
    is_edge = np.diff(samples.path) == 0
    sags = (np.diff(samples.at) ** 2 / 8 / np.array([60, 20])[samples.path[1:]])[is_edge]
    assert 0.025 < sags.min() <= sags.max() < 0.05
    assert_allclose(1 - samples.room[:-1][is_edge], sags / 2, rtol=0.25)
    # Places may count on for two laps either way, and still meet no other path's.
    assert samples.start[1] - 2 * samples.length[1] > samples.start[0] + 4 * samples.length[0]


@pytest.mark.parametrize("closed", [False, True])
def test_smoothing_is_the_mean_over_a_window_of_length(closed):
    points = ring(count=200) + np.random.default_rng(0).normal(size=(200, 2)) * 0.05
    samples = samples_of(points, closed)
    z, half = samples.points.T @ (1, 1j), 4.5 * np.cbrt(samples.roughness[0])
    assert 0.3 < half < 1.5
    along = np.r_[0, np.cumsum(abs(np.diff(z)))]
    halves = np.minimum(half, np.inf if closed else np.minimum(along, along[-1] - along))
    window = along + halves * np.linspace(-0.999, 0.999, 1000)[:, None]
    means = np.interp(window % along[-1] if closed else window, along, z).mean(axis=0)
    assert_allclose(samples.smooth.T @ (1, 1j), means, atol=1e-4)
    assert_allclose(np.diff(samples.at), abs(np.diff(means)), atol=1e-4)


def test_the_nearest_place_is_found_across_the_seam():
    samples, path = samples_of(ring(), True), np.zeros(4, np.intp)
    at = samples.start + samples.length * np.array([0.004, 0.997, 1.5, -0.003])
    points = samples.point_at(path, at + np.array([-2.5, 2.5, 1.3, 3])) + 0.01
    dense = samples.start + np.linspace(0, samples.length[0], 50_000)
    nearest = KDTree(samples.point_at(np.zeros(50_000, np.intp), dense).T).query(points.T)[1]
    expected = dense[nearest] + samples.length * np.array([-1, 1, 1, 0])
    assert_allclose(samples.nearest(samples.points, path, at, points, 4), expected, atol=0.01)


@pytest.mark.parametrize(("closed", "detail"), [(True, 0.15), (False, 0.7)])
def test_breaks_are_those_of_douglas_and_peucker(closed, detail):
    samples = samples_of(ring(count=700), closed)
    z = samples.smooth.T @ (1, 1j)

    def kept(a, b):
        chord, gaps = z[b] - z[a] + 1e-30, z[a : b + 1] - z[a]
        share = np.linspace(0, 1, b - a + 1)
        gaps = abs(gaps - chord * (gaps / chord).real.clip(0, 1)) * (1 - 0.4 * (share - 0.5) ** 2)
        middle = a + gaps.argmax()
        return [*kept(a, middle), *kept(middle, b)] if gaps.max() > detail else [a]

    assert breaks_of(samples).tolist() == kept(0, len(z) - 1) + [len(z) - 1] * (not closed)


def read(*parts, noise=0.0, closed=False):
    """The primitives of a dense path. Each part is a kink, then a length that bends evenly."""
    lengths, turns = [], []
    for kink, length, bend in parts:
        count = int(np.ceil(length * 2))
        lengths += [length / count] * count
        turns += [kink, *[0] * (count - 1)]
        turns[-count:] = np.add(turns[-count:], bend / count)
    samples = samples_of(walk(np.array(lengths), turns)[: -1 if closed else None], closed)
    return primitives.segmented(replace(samples, noise=np.full(len(samples.at), noise)))


def test_a_line_and_an_arc_come_with_their_directions_and_standard_errors():
    found = read((20, 60, 0), (70, 50, -80), noise=0.05)
    drawing = found.drawing
    assert drawing.is_line.tolist() == [True, False, False]
    assert_allclose(drawing.lengths, [60, 50, 0], atol=0.01)
    assert_allclose(np.degrees(primitives.bends(drawing)), [0, 80, 0], atol=0.1)
    assert np.degrees(drawing.turns[1]) == pytest.approx(70, abs=0.5)
    assert found.noise[0] ** 2 == pytest.approx((0.05 + 0.002 + 0.0003 * 60) / 60, rel=1e-3)
    for index, length in enumerate([60, 50]):
        x = np.linspace(0, length, 2000)
        terms = np.vander(x, index + 2, increasing=True)
        slope = np.linalg.inv(terms.T @ terms / len(x))[1, 1] ** 0.5
        assert found.doubt[index] == pytest.approx(slope * found.noise[index], rel=0.01)


def test_an_ellipse_gets_a_knot_at_each_extreme():
    t = 0.3 + np.arange(400) * np.pi / 200
    points = plane((50 * np.cos(t) + 30j * np.sin(t)) * np.exp(0.5j))
    knots = feature_knots(
        with_lines(with_corners(primitives.segmented(samples_of(points, True)), 0.5))
    )
    assert len(knots) == 4 and knots.is_extreme.all()
    for point, (x, y) in zip(knots.points.T + points[0], knots.locks[1].T, strict=True):
        assert norm(point - points[(points @ (y, -x)).argmax()]) < 1


def given(which, chain, index):
    track = track_of([chain])
    return given_features(track, np.full(len(track), 1 / track.frames.scale[0]), np.radians(30))[
        which
    ][index]


def line_then_curve(length=20.0, turn=90.0, bow=5.0, reach=30.0):
    z = np.array([0, 1 / 3 * reach, 2 / 3 * reach + 1j * bow, reach]) * np.exp(
        1j * np.radians(turn)
    )
    return np.vstack([polyline([(0, 40), (-length, 0), (0, 0)]), np.c_[plane(z), np.zeros(4)][1:]])


def pixel_run(run=20.0, step=1.0, tread=2.0):
    return polyline(
        walk(np.array([30, tread, step, run, step, tread, 30]), [0, 90, -90, 90, 90, -90, 90])
    )


def corners_in(*parts, noise=0.0, degrees=30):
    return with_corners(read(*parts, noise=noise), np.radians(degrees)).drawing.is_corner.sum() - 2


def lines_in(*parts, **options):
    return with_lines(with_corners(read(*parts, **options), np.radians(30)))


def is_level(slant, length, noise=0.0):
    return lines_in((slant - 60, 30, 0), (60, length, 0), (60, 30, 0), noise=noise).is_level[1]


def stadium(side, radius=20, slant=20):
    half = (0, np.pi * radius, 180)
    return lines_in((slant, side, 0), half, (0, side, 0), half, closed=True)


def noise_is(which, levels, edges=600):
    survey = survey_of(shaky(edges))
    return tremor.tremor(survey, np.array(levels, float)[:, None])[which][0]


def stroke_on_grid(ways, others):
    steps = [(n + 2, 1) for n in range(ways)] + [(-n - 2, -3 - n % 3) for n in range(others)]
    survey = survey_of(np.cumsum([(0, 0), *steps, (0, 5), (0, -2)], axis=0))
    return traces.grid(survey, np.array([False]))


def steps(runs, rises=1.0):
    """The evidence in a stair that runs left and up."""
    moves = np.column_stack(np.broadcast_arrays(-1.0 * np.array(runs), 1j * rises)).ravel()
    return traces.stairs(survey_of(plane(np.cumsum([0, 5, 5j, 5, 5j, *moves]))))


def uneven(count, other=0):
    """Runs that change by one pixel, then runs that change by two."""
    return [*np.resize([9, 10], count), *np.resize([7, 9], other)]


def potrace_polygon(sides=12, uneven=0, bend=0.0, jitter=0.2):
    angles = (
        (np.arange(sides) + np.random.default_rng(0).random(sides) * jitter) * 2 * np.pi / sides
    )
    chain, _ = rounded(25 * np.exp(1j * angles), 1)
    chain[1 : 3 * uneven : 3] += bend * (chain[: 3 * uneven : 3] - chain[1 : 3 * uneven : 3])
    return potraced(Survey(track_of([chain], True)))


def askew(degrees, sides=5):
    corners = np.exp(1j * (np.radians(degrees) + 2 * np.pi * (np.arange(sides) + 0.5) / sides))
    return potraced(survey_of(plane(50 * corners), closed=True)).is_sure[0]


def guessed(points, closed, treat_as="AUTO", page=0.0):
    """As a share of the spline's size, beside a square of this many sizes."""
    size = norm(np.ptp(points, axis=0))
    square = polyline(size * page * np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), True)
    splines = splines_of([(polyline(points, closed), closed), *[(square, True)] * bool(page)])
    return tolerances.guess(splines, treat_as).tolerances[0] / splines.sizes[0]


def ragged(sigma):
    """A circle whose box has a diagonal of one."""
    z = np.exp(2j * np.pi * np.arange(300) / 300) / 8**0.5
    return plane(z) + sigma * np.random.default_rng(0).normal(size=(300, 2))


@pytest.mark.parametrize(
    ("sigma", "closed", "treat_as", "page", "expected"),
    [
        (1.5e-4, True, "AUTO", 0, 0.001),
        (6e-4, True, "AUTO", 0, 4.6 * 6e-4),
        (1.25e-3, True, "AUTO", 0, 0.005),
        (1.7e-3, True, "AUTO", 0, 0.001),
        (2.3e-3, True, "AUTO", 9, 4.6 * 2.3e-3),
        (3.2e-3, True, "AUTO", 9, 0.001),
        (3.2e-3, False, "AUTO", 9, 4.6 * 3.2e-3),
        (3e-4, True, "ROUGH", 0, 0.002),
        (0, True, "ROUGH", 0, 0.005),
        (0, True, "ROUGH", 9, 0.02),
    ],
)
def test_the_tolerance_covers_the_noise_within_its_bounds(sigma, closed, treat_as, page, expected):
    assert guessed(ragged(sigma), closed, treat_as, page) == pytest.approx(expected, rel=0.15)


# What is guessed from one number; a number for which it holds, and one for which it does not.
GUESSES = {
    "a line is long enough": (lambda v: given(0, line_then_curve(length=v), 1), 3.2, 2.8),
    "a line's end is tangent": (lambda v: given(0, line_then_curve(turn=v), 1), 1.8, 2.2),
    "a line's end is kinked": (lambda v: given(0, line_then_curve(turn=v), 1), 10.5, 9.5),
    "a line is beside a curve": (lambda v: given(0, line_then_curve(bow=v), 1), 0.13, 0.05),
    "a kink is a corner": (lambda v: given(1, line_then_curve(turn=v), 2), 10.5, 9.5),
    "a corner has long sides": (lambda v: given(1, line_then_curve(length=v), 2), 3.2, 2.8),
    "a run is long": (lambda v: given(0, pixel_run(run=v, tread=1), 3), 8.4, 7.6),
    "a step is low": (lambda v: given(0, pixel_run(step=v), 3), 1.4, 1.6),
    "a tread is short": (lambda v: given(0, pixel_run(tread=v), 3), 3, 3.4),
    "few directions are boxy": (
        lambda v: survey_of(walk(5, [0] + [13] * (v - 1))).is_boxy[0],
        6,
        7,
    ),
    "an edge strays": (
        lambda v: survey_of(walk(5, [0] + [13] * 6 + [-13] + [0] * v)).is_boxy[0],
        94,
        90,
    ),
    "a chart varies one way": (lambda v: survey_of(shaky(2000, (0.1, v))).is_graph[0], 0.17, 0.13),
    "a chart varies the other": (
        lambda v: survey_of(shaky(2000, (v, 0.1))).is_graph[0],
        0.17,
        0.13,
    ),
    "a polygon is a flattening": (lambda v: survey_of(walk(5, [v] * 5)).zigzags.sag[2] > 0, 37, 39),
    "noise is level": (lambda v: noise_is(0, tremor.STRIDES**v), 0.8, 1.05),
    "noise is surely level": (lambda v: noise_is(1, tremor.STRIDES**v), 0.46, 0.6),
    "noise has enough points": (lambda v: noise_is(1, [1, 1, 1, 2, 3, 4, 5, 6, 7, 8], v), 48, 47),
    "noise does not vanish": (lambda v: noise_is(0, [1] * 9 + [v]), 0.42, 0.38),
    "too few points show no pattern": (lambda v: noise_is(0, [1] * 9 + [0], v), 180, 181),
    "a grid is missed in many ways": (lambda v: stroke_on_grid(v, 9).is_sure[0], 8, 7),
    "a grid is missed often": (lambda v: stroke_on_grid(v, 9).size[0], 6, 5),
    "a grid is missed by a share": (lambda v: stroke_on_grid(8, v).size[0], 85, 95),
    "stairs are irregular often": (lambda v: steps(uneven(v)).is_sure[0], 14, 11),
    "stairs change by a pixel": (lambda v: steps(uneven(21, v)).is_sure[0], 26, 34),
    "stairs are no sprite": (lambda v: steps(np.resize([1, 2], v)).is_sure[0], 34, 22),
    "runs are whole pixels": (lambda v: steps(np.add(uneven(40), v)).is_sure[0], 0.08, 0.12),
    "few steps are higher": (
        lambda v: steps(uneven(100), 1.0 + (np.arange(100) < v)).is_sure[0],
        5,
        9,
    ),
    "stairs show at all": (lambda v: steps(uneven(v)).size[0], 6, 3),
    "a curve is as Potrace left it": (
        lambda v: potrace_polygon(uneven=2, bend=v).is_sure[0],
        0.012,
        0.025,
    ),
    "few curves were touched": (lambda v: potrace_polygon(uneven=v, bend=0.04).is_sure[0], 1, 2),
    "a curve is even": (lambda v: potrace_polygon(uneven=4, bend=v).size[0], 0.05, 0.1),
    "few curves are uneven": (lambda v: potrace_polygon(uneven=v, bend=0.2).size[0], 3, 4),
    "curves are no copies": (lambda v: potrace_polygon(jitter=v).size[0], 0.1, 0.001),
    "a side just misses level": (lambda v: askew(v), 0.25, 0.15),
    "a side is nearly level": (lambda v: askew(v), 4.7, 5.3),
    "a polygon is simple": (lambda v: askew(1, v), 16, 17),
    "a path is flat": (
        lambda v: len(samples_of(ring(3) * (1, 1, v / 6), True).points) == 2,
        0.04,
        0.12,
    ),
    "a bend is an arc": (lambda v: not read((0, 40, v), noise=0.3).drawing.is_line[0], 25, 5),
    "a kink beside a line stays": (lambda v: corners_in((0, 60, 0), (v, 60, 60)), 12, 8),
    "two lines make a polygon": (lambda v: corners_in((0, v, 0), (5, v, 0)), 96, 86),
    "a corner stands out of noise": (
        lambda v: corners_in((0, 40, -60), (v, 40, -60), noise=0.2),
        50,
        28,
    ),
    "a cut corner is one": (
        lambda v: corners_in((0, 60, 0), (45, v, 0), (45, 60, 0)) == 1,
        1.7,
        2.6,
    ),
    "a line is level": (lambda v: is_level(v, 30), 2, 2.6),
    "a line is upright": (lambda v: is_level(v - 90, 30), 2, 2.6),
    "a noisy line is level": (lambda v: is_level(v, 20, 0.05), 3.4, 3.9),
    "a level line has room": (lambda v: is_level(1, v), 105, 112),
    "a stroke's flat is a line": (
        lambda v: lines_in((20, 30, 90), (0, v, 0), (0, 30, 90)).is_line.any(),
        48,
        25,
    ),
    "an outline's flat is a line": (lambda v: stadium(v).is_line.any(), 25, 4),
}


@pytest.mark.parametrize("name", GUESSES)
def test_a_guess_holds_up_to_its_limit(name):
    guess, inside, outside = GUESSES[name]
    assert (bool(guess(inside)), bool(guess(outside))) == (True, False)
