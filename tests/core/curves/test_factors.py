import numpy as np
import pytest
from chains import TWISTED, cut, polyline
from numpy.testing import assert_allclose
from strands import of_chains

from curvesmith.core.curves.factors import MAPPINGS, Factors, matching_share, shifts

# Along X: a segment of length 1, and one of length 8 whose middle vertex is 1.75 from its start.
UNEVEN = np.outer([0, 1 / 3, 2 / 3, 1, 2, 2, 9], [1, 0, 0])


def factors(*chains, **given):
    return Factors(of_chains(*chains, **given), np.ones(len(chains), dtype=bool))


@pytest.mark.parametrize(
    ("mapping", "shares"),
    [
        ("RESOLUTION", [0, 1 / 4, 1 / 2, 3 / 4, 1]),
        ("SEGMENTS", [0, 1 / 18, 1 / 9, 5 / 9, 1]),
        ("SPLINE", [0, 1 / 18, 1 / 9, 2.75 / 9, 1]),
    ],
)
def test_each_mapping_finds_the_vertices_at_its_own_shares(mapping, shares):
    strands = of_chains(TWISTED, TWISTED, UNEVEN, resolution=2, metric=np.diag([10, 1, 1]))
    found = Factors(strands, np.array([True, False, True]))
    assert_allclose(found.at(mapping, np.array(shares))[0, 1], [0, 5, 10, 27.5, 90], atol=1e-12)
    assert found.lengths[1] == pytest.approx(9)
    assert found.converted(shares[3], mapping, "RESOLUTION", 1) == pytest.approx(3 / 4)


def test_a_shift_is_the_furthest_that_a_share_moves():
    old, new = factors(UNEVEN, resolution=2), factors(polyline([(0, 0), (9, 0)]))
    shares = np.array([0.25, 0.75])
    assert shifts(old, "RESOLUTION", shares, new, "SPLINE", shares) == pytest.approx(6.75 - 2.75)


@pytest.mark.parametrize("mapping", MAPPINGS)
def test_the_matching_share_puts_the_longest_splines_tip_where_it_was(mapping):
    old = factors(TWISTED / 9, cut(TWISTED, [0.1, 0.2]), resolution=2)
    new = factors(TWISTED / 9, TWISTED, resolution=200)
    # The fifth of six edges ends at the parameter 0.6.
    share = old.converted(5 / 6, "RESOLUTION", mapping, 1)
    assert matching_share(old, mapping, share, new, "RESOLUTION") == pytest.approx(0.6, abs=1e-4)


def test_where_a_curve_passes_the_tip_twice_the_same_pass_is_meant():
    old = factors(polyline([(0, 0), (10, 0), (0, 0.001)]))
    new = factors(polyline([(0, 0.001), (10, 0.0001), (0, 0)]))
    assert matching_share(old, "SPLINE", 0.47, new, "SPLINE") == pytest.approx(0.47, abs=1e-3)
