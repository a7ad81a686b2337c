from dataclasses import replace

import numpy as np
import pytest
from benchmarks import referee
from chains import blob, wave

from curvesmith.core.reduction import METHODS, Options, chains_of, reduce_splines, splines_of


def keyed(chains, *shapes):
    splines = splines_of(chains)
    return replace(splines, keys=np.stack([shape(splines.points) for shape in shapes], axis=1))


def bump(points):
    return points + np.exp(-8 * (points[..., :1] - 1) ** 2) * [0, 0, 0.3]


def layers(splines):
    return [replace(splines, points=p) for p in (splines.points, *splines.keys.swapaxes(0, 1))]


@pytest.mark.parametrize("method", METHODS)
def test_every_key_stays_within_the_tolerance(method):
    before = keyed([(wave(), False), (blob(), True)], bump, lambda points: 3 * points)
    before.pinned[20] = True
    after = reduce_splines(before, Options(method=method, tolerance=0.02))
    assert after.changed.all() or not METHODS[method].approximates
    assert after.source[after.pinned].tolist() == [20]
    for old, new in zip(layers(before), layers(after), strict=True):
        for a, b, deviation in zip(chains_of(old), chains_of(new), after.deviation, strict=True):
            assert referee.distance(a, b, 0.01) - 1e-4 <= deviation <= 0.02


def test_keys_cost_few_knots_more_than_the_hardest_of_them():
    before = keyed([(wave(200), False)], bump, lambda p: 3 * p, lambda p: p * [1, -2, 1])
    options = Options(tolerance=0.01, keep_knots=True)
    alone = [reduce_splines(replace(s, keys=s.keys[:, :0]), options) for s in layers(before)]
    assert reduce_splines(before, options).counts[0] <= 1.7 * max(s.counts[0] for s in alone)


def test_a_spline_that_no_key_changes_is_reduced_as_if_there_were_none():
    before = keyed([(wave() + 20, False), (wave(), False)], bump)
    after, options = reduce_splines(before, Options(tolerance=0.01)), Options(tolerance=0.01)
    plain = reduce_splines(splines_of([(wave() + 20, False)]), options)
    np.testing.assert_array_equal(after.take(np.array([0])).keys[:, 0], plain.points)


def test_a_count_is_of_knots_and_not_of_their_keys():
    after = reduce_splines(keyed([(wave(), False)], bump), Options(count=12))
    assert 9 <= len(after.points) == len(after.keys) <= 12


def test_a_border_stays_shared_when_a_key_changes_only_one_side():
    before = keyed([(wave(), False)] * 2, np.copy)
    before.keys[:61, 0] = bump(before.points[:61])
    after = reduce_splines(before, Options(tolerance=0.01))
    assert after.changed.all()
    np.testing.assert_array_equal(*chains_of(after))


@pytest.mark.parametrize("method", ["FIT", "CLEAN"])
@pytest.mark.parametrize("closed", [False, True])
def test_a_key_at_half_strength_stays_near_the_tolerance(method, closed):
    def halfway(splines):
        return chains_of(replace(splines, points=(splines.points + splines.keys[:, 0]) / 2))[0]

    chain = blob() if closed else wave(80)
    before = keyed([(chain, closed)], lambda p: p + np.sin(4 * p[..., :1]) * [0, 0.3, 0])
    after = reduce_splines(before, Options(method=method, tolerance=0.005))
    assert after.counts[0] < 0.6 * before.counts[0]
    assert referee.distance(halfway(before), halfway(after), 0.002) < 0.0055
