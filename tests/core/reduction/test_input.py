import numpy as np
import pytest
from chains import CUBIC, polyline, wave
from scipy.spatial.transform import Rotation

from curvesmith.core import CurvesmithError, reduce_knots
from curvesmith.core.reduction import METHODS, is_aligned, splines_of
from curvesmith.core.reduction.model.splines import common_metric


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([], {}, "3n \\+ 1 rows"),
        (CUBIC[:3], {}, "3n \\+ 1 rows"),
        (np.zeros((4, 4)), {}, "2 or 3 numbers"),
        ("curve", {}, "2 or 3 numbers"),
        (CUBIC * np.nan, {}, "finite"),
        (CUBIC * 1e200, {}, "no larger than"),
        (CUBIC, {"closed": True}, "end on its first knot"),
        (CUBIC, {"method": "BEST"}, "not one of FIT"),
        (CUBIC, {"tolerance": 0}, "above 0"),
        (CUBIC, {"tolerance": np.nan}, "above 0"),
        (CUBIC, {"tolerance": "1mm"}, "above 0"),
        (CUBIC, {"corner_angle": 30}, "radians"),
        (CUBIC, {"count": 2.5}, "whole number"),
        (CUBIC, {"ratio": 2}, "from 0 to 1"),
        (CUBIC, {"count": 2, "tolerance": 1}, "only one of"),
        (CUBIC, {"force": True}, "Only the CURVATURE"),
        (CUBIC, {"method": "EXACT", "count": 2}, "cannot aim for a count"),
    ],
)
def test_bad_input_is_named(points, options, message):
    with pytest.raises(CurvesmithError, match=message):
        reduce_knots(points, **options)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("scale", "tolerance"), [(1e30, 1e-30), (1e-30, 1e30), (1, 1e-300), (0, 1)]
)
def test_extreme_sizes_are_harmless(method, scale, tolerance):
    chain = wave(12) * scale
    result, deviation = reduce_knots(chain, method=method, tolerance=tolerance)
    assert np.isfinite(result).all()
    assert deviation <= tolerance
    np.testing.assert_array_equal(result[[0, -1]], chain[[0, -1]])


def test_double_precision_is_kept_for_survey_coordinates():
    chain = wave()[:, :2] + 5e6
    result, deviation = reduce_knots(chain, tolerance=0.001)
    assert result.shape[1] == 2
    assert len(result) < len(chain) / 3
    assert deviation <= 0.001


def test_a_common_metric_shortens_no_distance_of_any_object():
    random = np.random.default_rng(0)
    matrices = Rotation.random(3, random_state=1).as_matrix() * [
        [[1, 2, 0]],
        [[3, 1, 1]],
        [[1, 1, 5]],
    ]
    vectors = random.normal(size=(3, 200))
    longest = np.linalg.norm(matrices @ vectors, axis=1).max(axis=0)
    measured = np.linalg.norm(common_metric(matrices) @ vectors, axis=0)
    assert (measured >= longest * (1 - 1e-12)).all()
    assert np.median(measured / longest) < 2


def test_handles_are_not_called_aligned_if_aligning_them_would_pass_the_tolerance():
    splines = splines_of([(polyline([(0, 0), (3, 0), (6, 0.0009)]), False)])
    assert is_aligned(splines, 0.001)[1]
    splines.deviation[0] = 0.0009
    assert not is_aligned(splines, 0.001)[1]
