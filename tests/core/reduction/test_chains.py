import numpy as np
import pytest
from chains import CUBIC, blob, circle, cut, segment_count, wave

from curvesmith.core import CurvesmithError, reduce_knots


def test_many_chains_give_what_a_call_for_each_gives():
    chains, closed = [wave()[:, :2], blob(), cut(CUBIC, [0.3]).tolist()], [False, True, False]
    results = reduce_knots(chains, closed, tolerance=0.002)
    assert len(results) == 3
    for chain, flag, (points, deviation) in zip(chains, closed, results, strict=True):
        alone = reduce_knots(chain, flag, tolerance=0.002).points
        assert len(points) < len(chain)
        np.testing.assert_allclose(points, alone, atol=0.002)
        assert deviation <= 0.002


def test_an_array_of_chains_keeps_its_precision_and_one_flag_serves_all():
    results = reduce_knots(
        np.float32([cut(circle(), [0.5]), cut(circle(), [0.4]) + 5]), True, tolerance=0.001
    )
    assert [(segment_count(r.points), r.points.dtype) for r in results] == [(4, np.float32)] * 2


def test_a_list_of_one_chain_gives_a_list():
    (result,) = reduce_knots([CUBIC])
    np.testing.assert_array_equal(result.points, CUBIC)


def test_a_count_is_of_all_the_chains():
    results = reduce_knots([wave(), 2 * wave() + 9], count=15)
    assert sum(segment_count(result.points) + 1 for result in results) == 15


@pytest.mark.parametrize(
    ("chains", "closed", "message"),
    [
        ([CUBIC, CUBIC[:3]], False, "index 1: .*3n \\+ 1 rows"),
        ([CUBIC, None], False, "index 1"),
        ([circle(), CUBIC], True, "index 1: .*end on its first knot"),
        ([CUBIC, CUBIC], [False], "one for each of 2 chains"),
    ],
)
def test_a_bad_chain_is_named(chains, closed, message):
    with pytest.raises(CurvesmithError, match=message):
        reduce_knots(chains, closed)
