from dataclasses import replace

import numpy as np
import pytest
from chains import TWISTED, blob, cut, polyline, wave

from curvesmith.core.reduction import Guess, Options, chains_of, reduce_splines, splines_of
from curvesmith.core.reduction.forecast import forecast
from curvesmith.core.reduction.rules.count import CLOSE_FACTOR, reduce_to_count, topped_up

KNOTS = 1000
LINE = splines_of([(polyline([(x / KNOTS, 0) for x in range(KNOTS)]), False)])
# With it, about tolerance ** -0.5 knots are needed.
TRUE_FORECAST = np.arange(3.0, KNOTS + 1) ** -2


def search(wanted, levels, knots_at):
    """The count and deviation that are found for a reduction with a known law, and its passes."""
    passes = []

    def reduce(splines, tolerance):
        passes.append(tolerance[0])
        knots = int(np.clip(knots_at(tolerance[0]), 2, KNOTS))
        result = splines.picked(np.arange(knots), np.array([0]))
        return replace(result, counts=np.array([knots]), deviation=tolerance[:1])

    result = reduce_to_count(LINE, wanted, 1.0, levels, np.zeros(KNOTS), reduce)
    return len(result.points), result.deviation[0], len(passes)


@pytest.mark.parametrize("wanted", [30, 200, 600])
def test_a_fair_forecast_needs_three_passes_at_most(wanted):
    knots, deviation, passes = search(wanted, TRUE_FORECAST, lambda t: 0.65 * t**-0.5)
    assert knots <= wanted
    assert deviation <= CLOSE_FACTOR * (0.65 / wanted) ** 2
    assert passes <= 3


@pytest.mark.parametrize("levels", [TRUE_FORECAST * 1e3, TRUE_FORECAST / 1e3, TRUE_FORECAST * 0])
def test_a_wrong_forecast_costs_only_time(levels):
    knots, deviation, passes = search(100, levels, lambda t: t**-0.5)
    assert knots <= 100
    assert deviation <= CLOSE_FACTOR * 1e-4
    assert passes <= 12


@pytest.mark.parametrize("wanted", [1, 20])
def test_a_count_out_of_reach_gets_the_least_tolerance_for_the_fewest_knots(wanted):
    knots, deviation, _ = search(wanted, TRUE_FORECAST, lambda t: max(t**-0.5, 50))
    assert knots == 50
    assert deviation <= CLOSE_FACTOR / 50**2


@pytest.mark.parametrize("tolerance", [0.03, 0.003, 0.0003])
def test_the_forecast_is_near_what_a_reduction_leaves(tolerance):
    splines = splines_of([(wave(), False), (5 * blob(), True)])
    levels = forecast(splines, Options())
    expected = len(splines.points) - (levels <= tolerance).sum()
    left = len(reduce_splines(splines, Options(tolerance=tolerance)).points)
    assert 0.5 * expected <= left <= 1.25 * expected


def test_no_knots_are_spent_on_what_the_method_calls_roughness():
    splines, options = splines_of([(wave(200), False), (wave(200) + 9, False)]), Options(count=60)
    assert reduce_splines(splines, options).deviation.max() < 0.01
    after = reduce_splines(
        splines, options, guess=replace(Guess.plain(np.ones(2)), finest=np.array([0.1, 0]))
    )
    assert after.counts.sum() == 60
    assert after.deviation[1] < 0.01 < after.deviation[0] <= 0.1


def test_a_count_that_needs_no_search_gets_none():
    assert search(KNOTS, TRUE_FORECAST, lambda t: t**-0.5)[::2] == (KNOTS, 0)


def test_knots_that_are_added_for_a_count_lie_on_the_curve_and_inherit_no_pin():
    ends = np.arange(21) % 20 == 0
    before = splines_of([(cut(TWISTED, np.arange(1, 20) / 20), False)])
    before = replace(before, pinned=ends, stiff=ends, channels=np.c_[:21] * [2.0, 0, 0])
    before = replace(before, unseen=np.full((1, 3), np.inf))
    after = topped_up(reduce_splines(before, Options(method="EXACT")), before, 5)
    np.testing.assert_allclose(chains_of(after)[0], cut(TWISTED, [0.25, 0.5, 0.75]), atol=1e-6)
    np.testing.assert_allclose([after.source, after.channels[:, 0] / 2], [range(0, 21, 5)] * 2)
    assert after.pinned.tolist() == after.stiff.tolist() == [True, False, False, False, True]
    assert (after.slid != after.pinned).all()
