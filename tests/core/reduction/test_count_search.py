"""The search for the tolerance that leaves so many knots: its forecast, and how soon it ends."""

import numpy as np
import pytest
from chains import CUBIC, cut, polyline
from designs import scrawl
from numpy.testing import assert_allclose

from curvesmith.core import reduce_knots
from curvesmith.core.reduction import Options, splines_of
from curvesmith.core.reduction.forecast import forecast
from curvesmith.core.reduction.rules import count


def test_the_forecast_is_near_nothing_for_one_cubic_and_scales_with_the_drawing():
    def levels(chain):
        return forecast(splines_of([(chain, False)]), Options(corner_angle=3))

    assert len(found := levels(cut(CUBIC, [0.2, 0.3, 0.7]))) == 3 and found.max() < 2.1e-3
    stroke = polyline(scrawl(1))
    assert_allclose(levels(8 * stroke), 8 * levels(stroke))
    assert (np.diff(levels(stroke)) <= 0).all()


def test_the_next_tolerance_is_read_from_the_forecast():
    levels = 2.0 ** -np.arange(11)
    coarse, fine = count._Outcome(0.5, 10), count._Outcome(2**-9, 26)
    assert count._between(fine, coarse, 10 + 3 * count.THRIFT, levels) == pytest.approx(2**-4)
    tried = fine._replace(result=splines_of([(CUBIC, False)]))
    assert count._between(tried, coarse, 22, levels) == pytest.approx(2**-7)


@pytest.mark.parametrize(
    ("least", "passes", "knots", "expected"),
    [
        (10, 0, 251, [10 * 1.2**0.5]),
        (10, 0, 250, 10 * 1.2**0.5 * 1.4 ** np.array([-1, 0, 1])),
        (0.1, 1, 250, [1.2**0.5, 1.2**1.5]),
        (900, 3, 900, [100 / 1.2**2]),
        (900, 9, 900, [10]),
    ],
)
def test_tries_keep_ever_further_inside_the_range(least, passes, knots, expected):
    assert_allclose(count._next_tolerances(1, least, 100, passes, knots), expected)


def test_counts_are_met_closely_in_few_passes(monkeypatch):
    passes, reduce_each = [], count._reduce_each
    monkeypatch.setattr(count, "_reduce_each", lambda *a: passes.append(1) or reduce_each(*a))
    found = [
        reduce_knots(polyline(scrawl(seed)), False, count=6 + 2 * seed, corner_angle=3).deviation
        for seed in range(6)
    ]
    assert len(passes) <= 13 and np.exp(np.log(found).mean()) < 0.032
