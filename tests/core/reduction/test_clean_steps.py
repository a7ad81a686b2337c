"""Each of CLEAN's steps and special cases, on an input that comes out worse without it."""

import numpy as np
import pytest
import tracers
from benchmarks import redraw, spoiling
from chains import cut, polyline, segment_count, turns
from designs import emblem, outline, scrawl

from curvesmith.core import reduce_knots
from curvesmith.core.reduction import Options, reduce_splines, splines_of
from curvesmith.core.reduction.methods.clean import redraw as driver
from curvesmith.core.reduction.methods.clean.draw.fitting import measured
from curvesmith.core.reduction.methods.clean.draw.gauss_newton import _followed
from curvesmith.core.reduction.methods.clean.drawing import Drawing
from curvesmith.core.reduction.methods.clean.read.sampling import sampled
from curvesmith.core.reduction.model.track import Track

SPOILED = {
    "flattened": (lambda chain: spoiling.flattened(chain, 0.004), 0.001),
    "pixels": (lambda chain: spoiling.pixels(chain, 1 / 200), 1.25 / 200),
    "shaky": (lambda chain: spoiling.shaky(chain, 0.003, 0.001), 0.005),
    "potrace": (tracers.potraced, tracers.PIXEL),
    "contour": (
        lambda chain: polyline(tracers.contour(chain) * tracers.PIXEL, True),
        1.25 * tracers.PIXEL,
    ),
}


def clean(chain, closed, tolerance):
    return reduce_knots(chain, closed, method="CLEAN", tolerance=tolerance).points


def scored(kind, seed):
    spoil, tolerance = SPOILED[kind]
    # Potrace's pixels show only in several outlines together.
    chains = [
        spoil(emblem(abs(seed - n))) + n * np.array([2, 0, 0])
        for n in range(8 if kind == "potrace" else 1)
    ]
    result = reduce_knots(chains, True, method="CLEAN", tolerance=tolerance)[0].points
    return redraw.score(emblem(seed), chains[0], result, tolerance)


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        pytest.param("contour", 53, id="a flat curve between corners is a line"),
        pytest.param("pixels", 59, id="a long run of pixels is a line"),
        pytest.param("shaky", 27, id="a line that wavers is one line"),
        pytest.param("flattened", 12, id="two long lines meet at a kink however slight"),
        pytest.param("shaky", 57, id="a long level line needs less evidence"),
        pytest.param("potrace", 2, id="a mirrored corner is pulled into its room"),
        pytest.param("flattened", 14, id="a line without noise needs next to none"),
        pytest.param("potrace", 58, id="the half with more lines stands for both"),
        pytest.param("potrace", 35, id="a near miss gets more steps before a knot"),
    ],
)
def test_the_whole_design_comes_back(kind, seed):
    score = scored(kind, seed)
    assert score["over"] == score["false_corners"] == 0
    assert score["segments"] <= score["segments_drawn"]
    for count in "corners", "lines", "mirrors":
        assert score[count] == score[f"{count}_drawn"], count


@pytest.mark.parametrize(
    ("kind", "seed", "saved"),
    [
        pytest.param("potrace", 32, 11, id="slight kinks are made smooth"),
        pytest.param("shaky", 36, 0, id="what is not symmetric after all is drawn again"),
        pytest.param("shaky", 13, 1, id="needless knots are removed"),
    ],
)
def test_an_outline_gets_few_knots(kind, seed, saved):
    score = scored(kind, seed)
    assert score["segments"] <= score["segments_drawn"] - saved


@pytest.mark.parametrize(
    ("points", "tolerance", "knots"),
    [
        pytest.param(scrawl(15, dimensions=3), 0.1, 12, id="misjudged knots are spread again"),
        pytest.param(scrawl(33, grain=1), 1.25, 7, id="a corner beside a short side may go"),
        pytest.param(scrawl(5), 0.2, 8, id="a segment that is far off is guessed afresh"),
    ],
)
def test_a_stroke_gets_few_knots(points, tolerance, knots):
    assert segment_count(clean(polyline(points), False, tolerance)) + 1 <= knots


def test_a_slight_kink_between_two_curves_stays_where_the_input_has_it():
    drawn = outline("M0 0C10 14 24 22 40 25C56 22 70 14 80 0C60 -9 20 -9 0 0")
    result = clean(spoiling.flattened(drawn, 0.004), True, 0.001)
    assert np.sort(turns(result, True))[-3] == pytest.approx(21.2, abs=2)


def test_a_scribble_with_a_turn_too_tight_to_fit_is_still_reduced():
    scribble = np.cumsum(np.random.default_rng(3).normal(size=(40, 2)), axis=0)
    assert segment_count(clean(polyline(scribble), False, 0.7)) < 25


def test_a_knot_beside_a_handle_of_no_length_is_proved_at_once(monkeypatch):
    calls, proved = [], driver.proved
    monkeypatch.setattr(driver, "proved", lambda *both: calls.append(1) or proved(*both))
    knots = scrawl(11)[::4]
    clean(np.repeat(knots, 3, axis=0)[1:-1], False, 0.3)
    assert len(calls) == 1


def test_a_segment_that_the_proof_refuses_is_mended_and_tried_again(monkeypatch):
    calls, proved = [], driver.proved

    def refusing_once(drawing, track):
        spans = proved(drawing, track)
        spans.deviation[: not calls] = np.inf
        calls.append(len(spans))
        return spans

    monkeypatch.setattr(driver, "proved", refusing_once)
    result = clean(polyline(scrawl(1)), False, 0.5)
    assert len(calls) > 1 and segment_count(result) < 2 * calls[0]


def test_an_exact_spline_whose_line_would_bend_is_left_as_it_is(monkeypatch):
    drawn = outline("M0 0C0 30 20 40 40 40C60 40 80 30 80 0Z")
    drawn = np.vstack([cut(drawn[:4], [0.3, 0.6]), drawn[4:]])
    drawn[3, 0] += 1e-4
    assert segment_count(reduce_knots(drawn, True, method="CLEAN").points) < segment_count(drawn)
    monkeypatch.setattr(driver, "straightened", lambda d, _: d.moved(is_line=d.is_line & False))
    assert np.array_equal(reduce_knots(drawn, True, method="CLEAN").points, drawn)


def one_segment(points, handles, radius=None):
    """A drawing that spans a polyline with one cubic, in tolerances of 0.05."""
    splines = splines_of([(polyline(points), False)])
    if radius is not None:
        splines = splines.of(
            splines.points, splines.counts, splines.closed, channels=np.outer(radius, [1, 0, 0])
        )
    (samples,) = sampled(Track.of(splines, np.full(len(points), 0.05)), 0.5)
    drawing = Drawing.of(samples, np.zeros(2, dtype=np.intp), samples.at[[0, -1]])
    drawing.handles[1, :, 0], drawing.handles[0, :, 1] = handles
    return measured(drawing, drawing.has_segment)


def test_a_loop_fails_though_it_is_too_small_to_leave_the_tolerance():
    points = np.linspace((0, 0), (0.04, 0), 5)
    assert not one_segment(points, [(0.5, 0.3), (-0.5, 0.3)]).fails.any()
    assert one_segment(points, [(3, 0.8), (-3, 0.8)]).error[0] == np.inf


def test_a_segment_fails_where_only_its_radius_strays():
    points, thirds = np.linspace((0, 0), (3, 0), 5), [(20, 0), (-20, 0)]
    assert not one_segment(points, thirds, [1, 1.25, 1.5, 1.75, 2]).fails.any()
    assert one_segment(points, thirds, [1, 1.25, 1.6, 1.75, 2]).fails[0]


def test_a_corner_that_a_step_drags_along_one_side_still_stands_for_its_tip():
    splines = splines_of([(polyline([(0, 0), (1, 0.1), (0, 0.2)]), False)])
    (samples,) = sampled(Track.of(splines, np.full(3, 0.01)), 0.5)
    places = samples.start + samples.length * [0, 0.5, 1]
    drawing = Drawing.of(samples, np.zeros(3, dtype=np.intp), places, is_corner=places > -1)
    drawing.points[:, 1] = samples.point_at(drawing.path, places - 4)[:, 1]
    assert _followed(drawing, np.array([1])).at[1] == pytest.approx(places[1], abs=1)


def test_progress_is_reported_as_the_work_goes():
    shares, strokes = [], [(polyline(scrawl(0, dimensions=n)), False) for n in (2, 3)]
    reduce_splines(splines_of(strokes), Options(method="CLEAN"), shares.append)
    assert shares == sorted(shares) and shares[-1] == 1
    assert np.diff(shares, prepend=0).max() < 0.3
