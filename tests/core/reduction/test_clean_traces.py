"""CLEAN knows an image's pixels by what real tracers make of them, and sees through their noise."""

import numpy as np
import pytest
from benchmarks import redraw, spoiling
from chains import circle, polyline, segment_count, turns
from designs import DESIGNS, outline
from tracers import PIXEL, contour, polygon, potraced

from curvesmith.core import reduce_knots
from curvesmith.core.reduction import Options, guess_of, splines_of

# Apart, and off the grid.
DRAWN = [
    chain + np.array([1.0037 * i + 0.1, 0.1 + 0.0013 * i, 0])
    for i, chain in enumerate(DESIGNS.values())
]


TRACERS = {
    "contour": (lambda chain: polyline(contour(chain).round(2) * PIXEL, closed=True), 1.25),
    "polygon": (lambda chain: polyline(polygon(chain) * PIXEL, closed=True), 1.25),
    "potrace": (potraced, 1),
}


def automatic(chains, treat_as="AUTO"):
    return guess_of(
        splines_of([(c, True) for c in chains]), Options(method="CLEAN", treat_as=treat_as)
    ).tolerances


@pytest.mark.parametrize("tracer", TRACERS)
def test_the_first_click_finds_the_pixel_and_the_drawing(tracer):
    trace, pixels = TRACERS[tracer]
    traces = [trace(chain) for chain in DRAWN]
    assert automatic(traces) == pytest.approx(pixels * PIXEL, rel=0.05)
    results = [points for points, _ in reduce_knots(traces, True, method="CLEAN")]
    scores = [redraw.score(*each, 1.3 * PIXEL) for each in zip(DRAWN, traces, results, strict=True)]
    total = {name: sum(score[name] for score in scores) for name in scores[0]}
    assert total["over"] == total["false_corners"] == 0
    assert total["corners"] == total["corners_drawn"]
    assert total["lines"] >= (0.75 if tracer == "potrace" else 0.9) * total["lines_drawn"]
    assert total["segments"] <= 1.15 * total["segments_drawn"]


def test_a_designers_outlines_beside_a_trace_are_not_taken_for_part_of_it():
    drawn = [chain + np.array([0, 2, 0]) for chain in DRAWN]
    assert automatic([*drawn, *map(potraced, DRAWN)])[: len(drawn)].max() < PIXEL / 4


def test_small_lettering_beside_a_trace_does_not_hide_its_pixel():
    def letter(seed):
        """Quadratic curves that meet midway between their control points, as TrueType's do."""
        angles = (np.arange(9) + np.random.default_rng(seed).random(9) / 2) * 2 * np.pi / 9
        vertices = 0.01 * np.c_[np.cos(angles), np.sin(angles), 0 * angles] + [seed / 30, -1, 0]
        start, end = ((vertices + np.roll(vertices, way, axis=0)) / 2 for way in (1, -1))
        cubics = np.stack([start, (start + 2 * vertices) / 3, (end + 2 * vertices) / 3], axis=1)
        return np.vstack([*cubics, start[:1]])

    drawing = [*map(letter, range(20)), *map(potraced, DRAWN)]
    assert automatic(drawing).max() < PIXEL / 4  # someone has worked on it, so it may be finished
    assert automatic(drawing, "ROUGH")[20:] == pytest.approx(PIXEL, rel=0.05)


@pytest.mark.parametrize("shift", np.arange(6) * (0.27 + 0.19j))
def test_a_traced_star_has_ten_straight_sides_and_keeps_their_slope(shift):
    tips = np.tile([50j, 21.25j], 5) * np.exp(1j * np.arange(10) * np.pi / 5) + 60.3 + 60.6j + shift
    star = polyline(np.c_[tips.real, tips.imag] * PIXEL, closed=True)
    trace = TRACERS["contour"][0](star).astype(np.float32)
    result = reduce_knots(trace, True, method="CLEAN").points
    lines = np.diff(redraw.lines(result), axis=1)[:, 0] / PIXEL
    sides = lines[np.linalg.norm(lines, axis=1) > 32]
    assert len(sides) == 10 and abs(sides[:, 1]).min() > 1


def test_a_plan_on_a_coarse_grid_and_a_flattened_circle_are_no_traces():
    plan = outline("M0 0H40L41 1V30L38 34H30V50L29 51L22 54H1L0 53Z")
    assert automatic([plan]) < 0.001 and automatic([spoiling.flattened(circle(), 0.02)]) < 0.003


@pytest.mark.parametrize("nick", [(1, 1), (2, 1), (1, 2)])
def test_a_corner_is_sharp_though_blur_took_a_pixel_or_two_off_it(nick):
    x, y = nick
    corners = [(x, 0), (60 - x, 0), (60 - x, y), (60, y), (60, 45), (0, 45), (0, y), (x, y)]
    result = reduce_knots(polyline(corners, True), True, method="CLEAN", tolerance=1.25).points
    assert turns(result, True) == pytest.approx([90] * 4)
    assert segment_count(result) == 4
