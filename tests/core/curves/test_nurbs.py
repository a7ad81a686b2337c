import numpy as np
import pytest
from scipy.interpolate import BPoly, BSpline

from curvesmith.core.curves.nurbs import knot_vector, to_cubics


@pytest.mark.parametrize("order", [2, 3, 4, 6])
@pytest.mark.parametrize("is_rational", [False, True])
def test_the_cubics_are_scipys_spline(order, is_rational):
    rng = np.random.default_rng(order)
    points, weights = rng.normal(size=(9, 3)), rng.uniform(0.5, 2, 9) ** is_rational
    cubics, error = to_cubics(points, weights, False, order, True, False)
    spans = 10 - order
    assert (len(cubics) == spans) == (order <= 4 and not is_rational)

    t = np.linspace(0, spans, 500)
    knots = np.r_[[0] * (order - 1), range(spans + 1), [spans] * (order - 1)]
    weighted = BSpline(knots, np.c_[points, np.ones(9)] * weights[:, None], order - 1)(t)
    found = BPoly(cubics.swapaxes(0, 1), np.linspace(0, spans, len(cubics) + 1))(t)
    gaps = np.linalg.norm(found - weighted[:, :3] / weighted[:, 3:], axis=1)
    assert gaps.max() <= 1.05 * error + 1e-12 < 5e-5


def test_a_uniform_loop_has_even_knots():
    assert knot_vector(5, 4, True, False, False).tolist() == list(range(12))
