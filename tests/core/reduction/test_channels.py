"""Radius, tilt and any other value per knot follow the curve, and never change visibly."""

from dataclasses import replace

import numpy as np
import pytest
from chains import polyline, wave
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import BPoly

from curvesmith.core.reduction import METHODS, Options, chains_of, reduce_splines, splines_of


def with_channels(chain, values, unseen, eased=False):
    return replace(
        splines_of([(chain, False)]),
        channels=np.transpose(values).astype(float),
        unseen=np.array([unseen], dtype=float),
        eased=np.full((1, len(unseen)), bool(eased)),
    )


def along_x(splines, x):
    """Each channel where a curve that runs along x passes these places."""
    (chain,), count = chains_of(splines), splines.counts[0]
    controls = np.stack([chain[i : len(chain) - 3 + i : 3, 0] for i in range(4)])
    t = np.linspace(0, count - 1, 200 * count)
    t = np.interp(x, BPoly(controls, np.arange(count))(t), t)
    return np.array([np.interp(t, np.arange(count), values) for values in splines.channels.T])


def largest_change(before, after):
    x = np.linspace(*before.points[[0, -1], 1, 0], 3000)
    return (abs(along_x(before, x) - along_x(after, x)) / before.unseen.T).max()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tolerance", [0.014, 0.5])
def test_a_ribbon_with_handles_of_no_length_does_not_twist(method, tolerance):
    line = polyline([(x, 0) for x in range(15)], handles=0)
    before = with_channels(line, [90 * np.arange(15)], [2])
    after = reduce_splines(before, Options(method=method, tolerance=tolerance))
    assert largest_change(before, after) <= 1.05


def test_an_even_twist_still_merges():
    line = polyline([(x, 0) for x in range(15)])
    after = reduce_splines(with_channels(line, [90 * np.arange(15)], [2]), Options())
    assert after.channels.ravel().tolist() == [0, 90 * 14]


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.sampled_from([0, 0.1, 1 / 3]), st.sampled_from([0.3, 3, 12]))
def test_no_channel_changes_visibly_between_knots(seed, handles, steepness):
    random = np.random.default_rng(seed)
    x = np.cumsum(random.uniform(0.5, 1.5, 20))
    values = [steepness * 4 * np.sin(x / 4 + phase) for phase in random.random(5)]
    before = with_channels(polyline(np.c_[x, 0 * x], handles=handles), values, [1, 2, 3, 4, 5])
    assert largest_change(before, reduce_splines(before, Options(tolerance=0.1))) <= 1.05


@pytest.mark.parametrize(("unseen", "stays"), [(np.inf, False), (2, False), (0, True)])
def test_a_step_keeps_its_two_knots_if_it_shows(unseen, stays):
    values = np.zeros((5, 61))
    values[4, 21:] = 1
    before = with_channels(wave(), values, [1, 1, 1, 1, unseen])
    after = reduce_splines(before, Options(tolerance=0.05))
    assert after.counts[0] <= 8
    assert ({20, 21} <= set(after.source)) == stays
    np.testing.assert_allclose(after.channels[:, 4], np.clip(after.source - 20, 0, 1))


def test_an_eased_channel_keeps_more_knots():
    line, ramp = polyline([(x, 0) for x in range(41)]), [np.arange(41)]
    plain, eased = (reduce_splines(with_channels(line, ramp, [1], e), Options()) for e in (0, 1))
    assert plain.counts[0] == 2
    assert 1 < np.diff(eased.channels.ravel()).max() <= 10


def test_an_eased_step_keeps_the_knots_that_it_spills_over_to():
    line, step = polyline([(x, 0) for x in range(20)]), [12 * (np.arange(20) > 9)]
    plain, eased = (reduce_splines(with_channels(line, step, [1], e), Options()) for e in (0, 1))
    assert plain.source.tolist() == [0, 9, 10, 19]
    assert {8, 9, 10, 11} <= set(eased.source)


@pytest.mark.parametrize("handles", [0, 0.1, 0.5])
def test_a_calm_channel_is_no_excuse_for_a_steep_one(handles):
    x = np.arange(15.0)
    before = with_channels(polyline(np.c_[x, 0 * x], handles=handles), [x / 1e3, 45 * x], [1, 1])
    assert largest_change(before, reduce_splines(before, Options(tolerance=0.5))) <= 1.05
