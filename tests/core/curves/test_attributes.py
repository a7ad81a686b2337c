"""What each kind of attribute asks of a reduction, on a line that needs no knots for its shape."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from strands import attributes, of_points, reduced

from curvesmith.core.curves.strands import POLY

X = np.arange(9.0)
BUMP = 1.0 * (X == 4)


def along_a_line(**values):
    strands = of_points(POLY, np.c_[X, X], attributes=attributes(**values))
    after = reduced(strands, keep_knots=True)[0].after
    return after.points[:, 1, 0], after.attributes.values


@pytest.mark.parametrize(
    ("name", "base", "shows"),
    [
        ("radius", 50, 1),
        ("tilt", 3, np.radians(2)),
        ("color", 0.3, 0.02),
        ("heat", 900 + 50 * X, 8),
    ],
)
def test_a_bump_keeps_its_knot_only_if_it_shows(name, base, shows):
    assert along_a_line(**{name: base + 0.7 * shows * BUMP})[0].tolist() == [0, 8]
    values = base + 1.3 * shows * BUMP
    x, after = along_a_line(**{name: values})
    assert 4 in x
    assert_allclose(np.interp(X, x, after[name]), values, atol=shows)


def test_the_rounding_of_a_constant_does_not_show():
    assert along_a_line(heat=-1000 + 1e-4 * BUMP)[0].tolist() == [0, 8]


def test_attributes_keep_their_own_columns_and_precision():
    color = np.c_[X / 8, 1 - X / 8, BUMP].astype(np.float32)
    x, after = along_a_line(mass=X**2, color=color, tilt=X, radius=np.ones(9), id=X.astype(int))
    assert x.tolist() == [0, 3, 4, 5, 8] == after["id"].tolist()
    assert_allclose(after["color"], color[after["id"]])
    assert_allclose([after["mass"], after["tilt"], after["radius"]], [x**2, x, x**0])
    assert after["color"].dtype == np.float32


def test_both_sides_of_a_step_stay_and_what_never_shows_keeps_nothing():
    x, after = along_a_line(material=np.c_[X > 2, X < 99], mass=1e6 * BUMP, id=range(9))
    assert x.tolist() == [0, 2, 3, 8]
    assert after["material"][:, 0].tolist() == [False, False, True, True]


def test_radius_and_tilt_are_eased_apart():
    values = attributes(radius=X, tilt=X, color=X)
    eased = values.channels(np.array([4, 5]), np.array([(True, False), (False, True)]))[2]
    assert eased.tolist() == [[False, True, False], [True, False, False]]  # the tilt is first
