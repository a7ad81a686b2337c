import numpy as np
import pytest
from benchmarks import referee
from chains import (
    CUBIC,
    TWISTED,
    blob,
    curvatures,
    cut,
    has_knot,
    polyline,
    segment_count,
    turns,
    wave,
)
from scipy.spatial.transform import Rotation

from curvesmith.core import reduce_knots
from curvesmith.core.reduction.chains import splines_of
from curvesmith.core.reduction.methods.published import Curvature, Extend, handle_lengths
from curvesmith.core.reduction.model.splice import spliced
from curvesmith.core.reduction.model.track import Track

TILTED = Rotation.from_euler("xyz", [0.3, 1.1, -0.7]).apply(CUBIC)


@pytest.mark.parametrize("operator", [Extend, Curvature])
@pytest.mark.parametrize("cubic", [CUBIC, TILTED, TWISTED])
def test_each_operator_by_itself_rejoins_a_split_cubic(operator, cubic):
    track = Track.of(splines_of([(cut(cubic, [0.4]), False)]), np.full(3, 1e-4))
    span = operator(track).attempt(np.array([0]), np.array([2]))
    np.testing.assert_allclose(
        spliced(track, span).to_splines().points.reshape(-1, 3)[1:-1], cubic, atol=1e-6
    )


@pytest.mark.parametrize("method", ["EXTEND", "CURVATURE"])
@pytest.mark.parametrize(("chain", "closed"), [(wave(200), False), (blob(200), True)])
def test_survivors_stay_in_place_and_errors_do_not_add_up(method, chain, closed):
    result = reduce_knots(chain, closed, method=method, tolerance=0.01).points
    assert segment_count(result) < 40
    assert all(has_knot(chain, knot) for knot in result[::3])
    assert referee.distance(chain, result, 0.01) <= 0.0101
    assert turns(result, closed).max() < 0.1


@pytest.mark.parametrize(("shift", "segments"), [(0.009, 1), (0.02, 2)])
def test_extend_asks_that_the_handles_be_within_the_tolerance_too(shift, segments):
    """Moving a handle by 0.02 moves the curve by less than 0.01."""
    chain = cut(CUBIC, [0.4])
    chain[5, 2] += shift
    assert segment_count(reduce_knots(chain, method="EXTEND", tolerance=0.01).points) == segments


@pytest.mark.parametrize("cubic", [CUBIC, TILTED, TWISTED])
def test_forcing_keeps_tangents_and_curvatures_but_not_the_tolerance(cubic):
    chain = cut(cubic, [0.3, 0.6])
    chain[3:7] += 0.1 * (cubic[1] - cubic[0])
    assert segment_count(reduce_knots(chain, method="CURVATURE", tolerance=1e-3).points) == 3

    result, deviation = reduce_knots(chain, method="CURVATURE", force=True)
    assert segment_count(result) == 1
    np.testing.assert_allclose(curvatures(result), curvatures(chain), rtol=1e-4)
    np.testing.assert_allclose(np.cross(result[1] - result[0], chain[1] - chain[0]), 0, atol=1e-9)
    np.testing.assert_allclose(np.cross(result[2] - result[3], chain[-2] - chain[-1]), 0, atol=1e-9)
    assert deviation == pytest.approx(referee.distance(chain, result, deviation), rel=0.1)


def test_all_three_roots_are_found_and_the_nearest_is_taken():
    """For a chord of 1 and tangents at ±45°, the equations are √½ − b = 1.5 k a² and its mirror."""
    half, k = 0.5**0.5, 1.25
    vectors = np.array([(1, 0, 0), (half, half, 0), (half, -half, 0), *[(0, 0, -k / 1.5)] * 2])
    a, b = handle_lengths(*vectors[..., None])
    roots = np.unique(np.c_[a, b][np.isfinite(a[:, 0])].round(7), axis=0)
    even, uneven = np.roots([k, 1, -half]).max(), np.sort(np.roots([k * k, -k, 1 - half * k]))
    np.testing.assert_allclose(roots, [uneven, [even, even], uneven[::-1]], atol=1e-6)

    for a, b in roots:
        original = np.array([(0, 0, 0), a * vectors[1], vectors[0] - b * vectors[2], vectors[0]])
        chain = cut(original, [0.2, 0.5, 0.8])
        chain[5:8, 1] += 1e-5  # so that it is no exact merge
        result = reduce_knots(chain, method="CURVATURE", force=True).points
        np.testing.assert_allclose(result, original, atol=1e-3)


def test_parallel_tangents_and_zero_curvature():
    s_bend = np.array([(0, 0, 0), (1, 0, 0), (1.5, 1, 0), (3, 1, 0)], dtype=float)
    from_straight = np.array([(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 1, 0)], dtype=float)
    for cubic in s_bend, from_straight:
        chain = cut(cubic, [0.2, 0.5, 0.8])
        chain[5:8, 1] += 0.01
        result = reduce_knots(chain, method="CURVATURE", force=True).points
        np.testing.assert_allclose(result, cubic, atol=1e-4)


def test_with_no_root_the_knots_stay():
    """Straight ends with parallel tangents admit no cubic that steps sideways."""
    step = polyline([(0, 0), (1, 0), (1, 1), (2, 1)])
    ends_only = reduce_knots(step, method="CURVATURE", force=True).points
    assert segment_count(ends_only) == 2
