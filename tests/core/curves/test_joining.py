import numpy as np
import pytest
from chains import TWISTED, cut
from numpy.testing import assert_allclose
from strands import attributes, chain_of, of_chains, of_points

from curvesmith.core.curves.conversion import as_bezier
from curvesmith.core.curves.joining import joined, meeting_ends
from curvesmith.core.curves.strands import ALIGNED, AUTO, BEZIER, FREE, POLY, VECTOR

WHOLE = cut(TWISTED, [0.2, 0.4, 0.7])
HALVES = WHOLE[:7], WHOLE[:5:-1]  # the second runs backwards


def test_a_part_that_is_turned_round_keeps_its_shape_and_the_side_that_it_leans_to():
    types = np.array([(AUTO, AUTO)] * 4 + [(VECTOR, ALIGNED), (AUTO, AUTO)])
    values = attributes(tilt=[0.1, 0.2, 0.3, -0.5, -0.4, -0.3], radius=[1, 2, 3, 5, 4, 3])
    strands, joints = joined(of_chains(*HALVES, group=0, types=types, attributes=values), None)
    assert (joints, strands.kinds.tolist(), strands.altered.tolist()) == (1, [BEZIER], [True])
    assert_allclose(chain_of(strands), WHOLE)
    # Tilt turns about the curve's direction, so the same lean has the other sign.
    assert_allclose(strands.attributes.values["tilt"], [0.1, 0.2, 0.3, 0.4, 0.5])
    assert strands.attributes.values["radius"].tolist() == [1, 2, 3, 4, 5]
    assert strands.types[1:4].tolist() == [[AUTO, AUTO], [FREE, FREE], [ALIGNED, VECTOR]]


@pytest.mark.parametrize(
    "given",
    [
        {"group": [0, 1]},
        {"group": -1},
        {"group": 0, "held": np.arange(6) == 1},
        {"group": 0, "selected": np.arange(6) != 1},
    ],
)
def test_what_is_unlike_held_or_partly_selected_stays_apart(given):
    strands, joints = joined(of_chains(*HALVES, **given), None)
    assert (joints, len(strands.counts)) == (0, 2)


@pytest.mark.parametrize(("tolerance", "expected"), [(None, 1), (2.1e-4, 1), (1.9e-4, 0)])
def test_a_gap_may_take_half_of_the_tolerance(tolerance, expected):
    strands, joints = joined(of_chains(HALVES[0], HALVES[1] + [0, 0, 1e-4], group=0), tolerance)
    assert joints == expected
    assert strands.deviation.max() == pytest.approx(1e-4 * expected)


def test_a_polyline_that_returns_is_closed_and_its_neighbor_is_untouched():
    lines = [(5, 5), (6, 6)], [(0, 0), (1, 0), (1, 1), (0, 0)]
    strands, joints = joined(as_bezier(of_points(POLY, *lines, group=0)), None)
    assert (joints, strands.counts.tolist(), strands.kinds.tolist()) == (1, [2, 3], [POLY, POLY])
    assert strands.closed.tolist() == strands.altered.tolist() == [False, True]
    assert strands.types[:, 0].tolist() == [VECTOR, VECTOR, FREE, VECTOR, VECTOR]


def test_ends_of_different_objects_meet_in_the_world():
    placement = np.eye(4)
    placement[:3, 3] = 1, 2, 3
    first, moved = of_chains(HALVES[0], group=0), HALVES[1] - placement[:3, 3]
    assert meeting_ends([first, of_chains(moved, group=0, placement=placement)]) == 1
    assert meeting_ends([first, of_chains(moved, group=0)]) == 0
    assert meeting_ends([first, of_chains(HALVES[1], group=-1)]) == 0
