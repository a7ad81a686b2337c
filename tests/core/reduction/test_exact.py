import numpy as np
import pytest
from chains import CUBIC, TWISTED, circle, cut, from_knot, polyline, segment_count, wave
from hypothesis import given
from hypothesis import strategies as st

from curvesmith.core import reduce_knots

SPLIT_AT_04 = [(0, 0), (0.4, 0.8), (0.96, 1.44), (1.616, 1.728), (2.6, 2.16), (3.8, 1.8), (5, 0)]


def exact(chain, closed=False, **options):
    return reduce_knots(chain.astype(np.float32), closed, method="EXACT", **options).points


@pytest.mark.parametrize("method", ["EXACT", "EXTEND", "CURVATURE", "FIT"])
def test_every_method_gives_the_papers_cubic_back(method):
    points, deviation = reduce_knots(SPLIT_AT_04, method=method)
    np.testing.assert_allclose(points, [(0, 0), (1, 2), (3, 3), (5, 0)], atol=1e-9)
    assert deviation < 1e-9


CUBICS = {
    "plain": CUBIC,
    "twisted": TWISTED,
    "vertical": [(0, 0, 0), (0, 1, 0), (0, 1.5, 0), (0, 4, 0)],
    "doubling back": [(0, 0, 0), (0, 5, 0), (0, -2, 0), (0, 2, 0)],
    "loop": [(0, 0, 0), (4, 3, 0), (-1, 3, 0), (3, 0, 0)],
    "cusp": [(0, 0, 0), (2, 2, 0), (0, 2, 0), (2, 0, 0)],
    "one handle of no length": [(0, 0, 0), (0, 0, 0), (1, 2, 0), (3, 0, 1)],
    "no handles": [(0, 0, 0), (0, 0, 0), (3, 1, 2), (3, 1, 2)],
}


@pytest.mark.parametrize("name", CUBICS)
@pytest.mark.parametrize("pieces", [2, 7, 100])
def test_a_cubic_in_uneven_pieces_comes_back(name, pieces):
    cubic = np.array(CUBICS[name], dtype=float)
    cuts = np.sort([0.5, *np.random.default_rng(pieces).random(pieces - 2)])
    result = exact(cut(cubic, cuts))
    if pieces == 100 and name in ("cusp", "doubling back"):
        # Where a cubic stops dead, the shortest pieces are all rounding: each stop may keep a knot.
        assert segment_count(result) <= (2 if name == "cusp" else 3)
    else:
        np.testing.assert_allclose(result, cubic, atol=2e-3)


def test_two_cuts_almost_in_one_place():
    np.testing.assert_allclose(exact(cut(TWISTED, [0.5, 0.500005])), TWISTED, atol=1e-4)


@given(st.integers(0, 2**32), st.integers(1, 30), st.floats(-4, 4))
def test_subdividing_is_undone_at_any_scale(seed, cuts, exponent):
    random = np.random.default_rng(seed)
    chain = random.normal(size=(13, 3)) * 10**exponent
    result = exact(cut(chain, np.sort(random.uniform(0.02, 0.98, cuts))))
    np.testing.assert_allclose(result, chain, atol=1e-3 * 10**exponent)


@pytest.mark.parametrize("seam", [0, 1, 4, 11])
def test_the_seam_goes_like_any_other_knot(seam):
    result = exact(from_knot(cut(circle(), [0.1, 0.5, 0.7]), seam), closed=True)
    first = (seam + 3) // 4
    np.testing.assert_allclose(result, from_knot(circle(), first), atol=1e-4)


@pytest.mark.parametrize("seam", [0, 130])
def test_true_knots_are_found_where_no_joint_shows_them(seam):
    """A B-spline's knots are smooth to second order, and short pieces hide the third."""
    polygon = np.random.default_rng(3).normal(size=(5, 3))
    behind, ahead = np.roll(polygon, 1, axis=0), np.roll(polygon, -1, axis=0)
    triples = [
        (behind + 4 * polygon + ahead) / 6,
        (2 * polygon + ahead) / 3,
        (polygon + 2 * ahead) / 3,
    ]
    chain = np.vstack([np.stack(triples, axis=1).reshape(-1, 3), triples[0][:1]])
    result = exact(from_knot(cut(chain, np.arange(1, 200) / 200), seam), closed=True)
    np.testing.assert_allclose(result, from_knot(chain, -(-seam // 200)), atol=1e-3)


@pytest.mark.parametrize("handles", [0, 0.1, 1 / 3])
def test_straight_segments_in_line_merge_whatever_their_handles(handles):
    chain = polyline([(0, 0), (1, 0.5), (1.2, 0.6), (4, 2), (4, 3), (4, 7)], handles=handles)
    np.testing.assert_allclose(exact(chain), polyline([(0, 0), (4, 2), (4, 7)]), atol=1e-5)


def test_repeated_points_count_as_one():
    chain = np.vstack([CUBIC[[0, 0, 0]], CUBIC, CUBIC[[3] * 6], CUBIC[1:] + CUBIC[3]])
    np.testing.assert_array_equal(exact(chain), np.vstack([CUBIC, CUBIC[1:] + CUBIC[3]]))


def test_a_line_that_turns_back_keeps_its_turn():
    assert segment_count(exact(polyline([(0, 0), (9, 0), (4, 0)]))) == 2


def test_what_is_only_close_stays_whatever_the_tolerance():
    chain = cut(CUBIC, [0.4])
    chain[5, 1] += 1e-4
    assert segment_count(exact(chain, tolerance=1)) == 2
    assert segment_count(exact(wave(20), tolerance=1)) == 20


def test_a_closed_spline_keeps_two_knots():
    teardrop = np.array([(0, 0, 0), (3, 2, 0), (-3, 2, 0), (0, 0, 0)], dtype=float)
    assert segment_count(exact(cut(teardrop, [0.2, 0.5, 0.8]), closed=True)) == 2
