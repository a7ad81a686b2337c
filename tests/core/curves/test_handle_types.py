"""The types after a reduction, which must be those that Blender would leave the handles in."""

import numpy as np
import pytest
from chains import CUBIC, cut, polyline, wave
from numpy.testing import assert_allclose
from strands import attributes, chain_of, of_chains, reduced, triples

from curvesmith.core.curves.strands import ALIGNED, AUTO, FREE, VECTOR

LINE = cut(polyline([(0, 0), (6, 3)], handles=0.1), [0.3, 0.6])


def after(strands, **options):
    return reduced(strands, **{"method": "EXACT"} | options)[0].after


def test_a_straight_segment_becomes_one_edge():
    strands = after(of_chains(LINE, keys=2 * triples(LINE)[:, None]))
    assert (strands.types[0, 1], strands.types[1, 0]) == (VECTOR, VECTOR)
    assert VECTOR not in (strands.types[0, 0], strands.types[1, 1])
    assert_allclose(chain_of(strands), polyline([(0, 0), (6, 3)]))
    assert_allclose(chain_of(strands, 0, strands.keys[:, 0]), polyline([(0, 0), (12, 6)]))


@pytest.mark.parametrize(
    "given",
    [
        {"subdivides_lines": True},
        {"is_deformed": True},
        {"attributes": attributes(tilt=[0, 0.3, 0.6, 1])},
        {"attributes": attributes(radius=[1, 1.3, 1.6, 2])},  # which would slide along it
        {"keys": triples(cut(CUBIC, [0.3, 0.6]))[:, None]},
    ],
)
def test_unless_something_needs_the_points_along_it(given):
    strands = after(of_chains(LINE, **given))
    assert strands.counts == 2 and VECTOR not in strands.types


@pytest.mark.parametrize(("is_eased", "last"), [(False, 2), (True, 2), (True, 1)])
def test_one_edge_cannot_ease_a_radius(is_eased, last):
    chain = polyline([(0, 0), (1, 0), (2, 0), (2, 1), (3, 1), (3, 2), (4, 2)])
    given = {
        "attributes": attributes(radius=[1.0, 1, 1, 1, 1, 1, last]),
        "eased": np.full((1, 2), is_eased),
    }
    strands = after(of_chains(chain, **given))
    assert strands.is_edge[-2] != (is_eased and last > 1)


@pytest.mark.parametrize(("bulge", "is_edge"), [(5e-5, True), (5e-4, False)])
def test_a_bend_beyond_rounding_stays_and_a_lesser_one_counts_as_deviation(bulge, is_edge):
    chain = np.array([(0, 0, 0), (2, bulge, 0), (4, bulge, 0), (6, 0, 0)])
    strands = after(of_chains(cut(chain, [0.5])), tolerance=0.01)
    assert strands.is_edge[0] == is_edge
    assert strands.deviation[0] == pytest.approx(0.75 * bulge * is_edge, abs=2e-6)


def test_straightening_keeps_within_a_fine_tolerance():
    chain = np.array([(0, 0, 0), (2, 5e-5, 0), (4, 5e-5, 0), (6, 0, 0)])
    strands = after(of_chains(cut(chain, [0.5])), tolerance=3e-5)
    assert strands.counts == 2 and not strands.is_edge[0]


def test_a_segment_that_was_not_selected_is_left_alone():
    chain = polyline([(0, 0), (1, 1), (2, 1), (3, 1), (4, 1)], handles=0.1)
    strands = after(of_chains(chain, selected=np.arange(5) > 0))
    assert strands.is_edge[:2].tolist() == [False, True]
    assert_allclose(chain_of(strands)[:4], chain[:4])


@pytest.mark.parametrize(("old", "moved"), [(AUTO, ALIGNED), (ALIGNED, ALIGNED), (FREE, FREE)])
def test_a_type_stays_where_nothing_changed_beside_it(old, moved):
    chain = np.vstack([wave(5)[:12], cut(wave(5)[12:], [0.5])])
    strands = after(of_chains(chain, types=np.full((7, 2), old)))
    assert strands.types.tolist() == [[old] * 2] * 4 + [[moved] * 2] * 2


def test_a_corner_whose_handle_moved_is_free():
    chain = np.vstack([cut(CUBIC, [0.5]), CUBIC[1:] + CUBIC[3]])
    assert after(of_chains(chain, types=np.full((4, 2), AUTO))).types[1].tolist() == [FREE, FREE]
