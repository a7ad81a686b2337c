"""A file keeps a shape's parameters and seed. They must give the same shape in every version."""

import pytest

from curvesmith.core import shape


@pytest.mark.parametrize(
    ("name", "values", "volume", "area"),
    [
        ("egg", {}, 2.29361, 8.53734),
        ("apple", {}, 4.36635, 13.19246),
        ("peach", {}, 4.27624, 12.88042),
        ("peach", {"cleft": 0.9, "tip": 0.8}, 4.23359, 12.86967),
        ("apple", {"variation": 1, "seed": 7}, 4.20396, 12.87093),
        ("peach", {"variation": 0.5, "seed": 3, "flat_base": 0.1}, 4.45874, 13.42689),
    ],
)
def test_parameters_give_the_shape_that_was_saved(name, values, volume, area):
    surface = shape(name, **values)
    assert (surface.volume, surface.area) == pytest.approx((volume, area), abs=2e-5)
