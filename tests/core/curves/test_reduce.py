import numpy as np
import pytest
from benchmarks import referee
from chains import CUBIC, TWISTED, blob, cut, polyline, wave
from numpy.testing import assert_allclose, assert_array_equal
from strands import attributes, chain_of, of_chains, of_points, reduced, stray, triples, vertices

from curvesmith.core.curves.strands import BEZIER, CATMULL_ROM, NURBS, POLY

ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
RING = np.c_[np.cos(ANGLES), np.sin(ANGLES)]


def test_objects_with_unlike_scales_keys_and_attributes_are_reduced_together():
    plain = of_chains(wave(), metric=10 * np.eye(3))
    radius = attributes(radius=np.linspace(1, 2, 61), mass=np.linspace(0, 6, 61))
    keyed = of_chains(wave() + 9, keys=triples(2 * wave())[:, None], attributes=radius)
    first, second, report = reduced(plain, keyed, tolerance=0.01)
    assert (first.after.keys.size, first.after.attributes.values) == (0, {})
    for old, new, scale in (
        (wave(), chain_of(first.after), 10),
        (wave() + 9, chain_of(second.after), 1),
        (2 * wave(), chain_of(second.after, 0, second.after.keys[:, 0]), 1),
    ):
        assert 0.002 < referee.distance(scale * old, scale * new, 0.01) <= 1.02 * report.deviation
    assert report.deviation <= 0.01 == report.tolerance
    x = second.after.points[:, 1, 0] - 9
    assert_allclose(second.after.attributes.values["radius"], 1 + x / 10)
    assert_allclose(second.after.attributes.values["mass"], 0.6 * x, atol=1e-12)
    assert (report.splines, report.changed, report.knots_before) == (2, 2, 122)
    assert report.knots_after == len(first.after.points) + len(second.after.points) < 40


def test_the_report_counts_the_stored_points_of_splines_with_a_selection():
    selected = np.repeat([True, False, True, False], [4, 2, 2, 5])
    chains = cut(CUBIC, [0.2, 0.4, 0.6, 0.8]), TWISTED, cut(TWISTED, [0.2, 0.4, 0.6]) + 9
    result, report = reduced(of_chains(*chains, selected=selected), method="EXACT")
    assert result.changed.tolist() == [True, False, False]
    assert (report.splines, report.changed, report.unselected) == (2, 1, 2)
    assert (report.knots_before, report.knots_after) == (8, 5)


def test_a_nurbs_spline_is_written_as_bezier_though_it_loses_no_knot():
    stored = of_points([POLY, NURBS], CUBIC + 9, TWISTED, nurbs=np.array([(4, 1, 0)] * 2))
    result, report = reduced(stored, method="EXACT")
    merged = result.merged_into(stored)
    assert merged.kinds.tolist() == [POLY, BEZIER]
    assert_array_equal(merged.points[:4], stored.points[:4])
    assert_allclose(chain_of(merged, 1), TWISTED, atol=1e-12)
    assert (report.knots_before, report.knots_after, report.changed) == (8, 6, 1)


def test_joined_lines_become_one_and_are_counted_as_stored():
    lines = [(0, 0), (1, 0)], [(7, 7), (8, 9)], [(2, 0), (1, 0)]
    result, report = reduced(of_points(POLY, *lines, group=0), choices={"join": True})
    assert (result.joints, result.swallowed.tolist()) == (1, [2])
    assert (report.splines, report.knots_before, report.knots_after) == (3, 6, 4)


@pytest.mark.parametrize("goal", [{"count": 15}, {"ratio": 0.25}])
def test_a_count_includes_the_knots_that_are_held(goal):
    held = np.isin(np.arange(60), [10, 30, 50])
    result, report = reduced(of_chains(blob(), closed=True, held=held), **goal)
    assert report.knots_after == 15 and report.tolerance is None
    assert_array_equal(result.after.points[result.after.held, 1], blob()[[30, 90, 150]])


def test_a_knot_that_slid_takes_nothing_from_a_point_that_was_not_selected():
    selected = np.arange(7) % 6 > 0
    after = reduced(of_chains(wave(6), selected=selected), tolerance=0.3)[0].after
    assert after.counts < 7 and after.selected[1:-1].all()


def test_leeway_raises_only_the_automatic_tolerance():
    strands = of_chains(wave(), leeway=0.2)
    assert reduced(strands)[1].tolerance == 0.2
    assert reduced(strands, tolerance=0.001)[1].deviation <= 0.001


def test_samples_of_a_circle_give_the_circle_except_where_they_are_not_selected():
    selected = np.arange(24) > 1
    strands = of_points(POLY, RING, closed=True, selected=selected)
    after = reduced(strands, choices={"samples": True}, tolerance=1e-3)[0].after
    chain = chain_of(after)
    assert after.counts < 8
    assert_allclose(chain[:4], polyline(RING[:2]))
    assert_allclose(np.linalg.norm(vertices(chain[3:], 9), axis=1), 1, atol=1.1e-3)


@pytest.mark.parametrize("goal", [{"tolerance": 0.004}, {"count": 6}])
def test_the_resolution_rises_only_if_that_is_asked_for(goal):
    strands = of_chains(wave(), resolution=4)
    result, _ = reduced(strands, **goal)
    assert result.tolerance[0] < 0.011
    assert (
        1 / 8
        < stray(chain_of(result.after), *result.after.resolution) / result.tolerance[0]
        < 1 / 4
    )
    assert reduced(strands, choices={"adjust_resolution": False}, **goal)[0].after.resolution == 4


@pytest.mark.parametrize("kind", [POLY, CATMULL_ROM])
def test_a_deformed_line_keeps_as_many_points_as_its_modifiers_moved(kind):
    line = np.outer(range(21), [1, 0])
    after = reduced(of_points(kind, line, resolution=3, is_deformed=True))[0].after
    assert after.counts == 2 and after.edges.sum() == 20
