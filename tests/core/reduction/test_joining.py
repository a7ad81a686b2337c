from dataclasses import fields

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from curvesmith.core.reduction import chains_of, join_ends, splines_of


def lines(*pairs):
    return splines_of([(np.linspace(a, b, 4), False) for a, b in np.array(pairs, float)])


@given(st.integers(3, 40), st.booleans(), st.integers(0, 1000))
def test_shuffled_and_reversed_segments_come_back_as_one_spline(count, closed, seed):
    random = np.random.default_rng(seed)
    chain = random.normal(size=(3 * count + 1, 3))
    chain[-1] = chain[0] if closed else chain[-1]
    parts = [chain[3 * i : 3 * i + 4] for i in range(count)]
    others = [parts[i][:: random.choice([1, -1])] for i in random.permutation(count - 1) + 1]
    loose = splines_of([(part, False) for part in (parts[0], *others)])
    joined = join_ends(loose)
    assert (joined.splines.closed.tolist(), joined.joints) == ([closed], count - 1 + closed)
    np.testing.assert_allclose(chains_of(joined.splines)[0], chain, atol=1e-12)
    assert np.array_equal(loose.points[joined.knots, 1], joined.splines.points[:, 1])
    lengths = {len(getattr(joined.splines, field.name)) for field in fields(loose)}
    assert lengths == {1, len(joined.knots)}


def test_junctions_and_other_groups_stay_apart():
    assert not join_ends(lines([(0, 0), (1, 0)], [(0, 0), (0, 1)], [(0, 0), (-1, 0)])).joints
    corner = lines([(0, 0), (1, 0)], [(0, 0), (0, 1)])
    joints = [join_ends(corner, np.array(groups)).joints for groups in ([0, 0], [0, 1], [-1, -1])]
    assert joints == [1, 0, 0]


def test_a_gap_counts_as_deviation():
    apart = lines([(0, 0), (1, 0)], [(1.01, 0), (2, 0)])
    assert not join_ends(apart, distance=0.009).joints
    np.testing.assert_allclose(join_ends(apart, distance=0.011).splines.deviation, [0.01])


def test_lines_shorter_than_the_gap_keep_their_order():
    short = lines(*([(x, 0), (x + 1, 0)] for x in range(9)))
    assert join_ends(short, distance=5).splines.points[:, 1, 0].tolist() == list(range(10))
