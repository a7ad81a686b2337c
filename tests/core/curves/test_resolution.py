import numpy as np
import pytest
from chains import TWISTED, circle, cut, polyline
from hypothesis import given
from hypothesis import strategies as st
from strands import attributes, of_chains, stray, triples, vertices

from curvesmith.core.curves.resolution import as_dense, needed_resolution
from curvesmith.core.curves.strands import VECTOR

FINE = cut(TWISTED, np.arange(1, 20) / 20)
LINE = polyline([(0, 0), (4, 0)])


@given(st.integers(0, 10_000), st.sampled_from([3e-2, 3e-3, 3e-4]))
def test_edges_stray_by_a_quarter_of_the_tolerance_and_are_not_many_more(seed, tolerance):
    chains = TWISTED + np.random.default_rng(seed).normal(0, 0.4, (2, 4, 3))
    before = of_chains(*(cut(chain, np.arange(1, 40) / 40) for chain in chains))
    tolerances = tolerance * np.array([1, 5])
    found = needed_resolution(before, of_chains(*chains, resolution=2), tolerances)
    for chain, resolution, own in zip(chains, found, tolerances, strict=True):
        assert stray(chain, resolution) <= own / 4 < stray(chain, int(0.85 * resolution) - 1)


def test_a_curve_that_was_coarse_need_not_become_finer():
    before, after = of_chains(FINE, resolution=2), of_chains(TWISTED, resolution=2)
    (found,) = needed_resolution(before, after, np.array([1e-9]))
    assert stray(TWISTED, found) <= 1.001 * stray(FINE, 2) < stray(TWISTED, found - 2)


def test_a_shape_key_and_the_objects_scale_count():
    def needed(chain, **given):
        return needed_resolution(
            of_chains(chain, resolution=999, **given), of_chains(chain, **given), np.array([1e-3])
        )

    assert needed(LINE) == 12
    assert needed(LINE, keys=triples(TWISTED)[:, None]) == needed(TWISTED) > 12
    assert needed(TWISTED / 8, metric=8 * np.eye(3)) == needed(TWISTED)


@pytest.mark.parametrize(("resolution", "expected"), [(12, 15), (2, 8)])
def test_an_edge_twists_a_ribbon_no_more_than_shows_or_than_it_did(resolution, expected):
    before = of_chains(
        cut(LINE, [0.25, 0.5, 0.75]),
        resolution=resolution,
        attributes=attributes(tilt=np.linspace(7, 1, 5)),
    )
    after = of_chains(LINE, resolution=2, attributes=attributes(tilt=[7.0, 1.0]))
    # The middle of an edge that turns by a is cos(a / 2) as wide: 98 % for 6 / 15 radians.
    assert needed_resolution(before, after, np.array([1.0])) == expected


def test_one_edge_between_vector_handles_asks_for_nothing():
    after = of_chains(TWISTED, types=np.full((2, 2), VECTOR), attributes=attributes(tilt=[0.0, 9]))
    assert needed_resolution(of_chains(FINE), after, np.array([1e-6])) == 12


def test_a_deformed_curve_keeps_the_length_of_its_edges():
    fine, longest = cut(circle(3), [0.25, 0.5, 0.75]), []
    before, after = (of_chains(chain, closed=True, resolution=5) for chain in (fine, circle(3)))
    for chain, resolution in (fine, 5), (circle(3), *as_dense(before, after)):
        longest.append(np.linalg.norm(np.diff(vertices(chain, resolution), axis=0), axis=1).max())
    assert longest[1] == pytest.approx(longest[0], rel=0.04)
