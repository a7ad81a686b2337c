"""Measuring a mesh's gap, and finding the resolution for one, where the answers are known."""

import numpy as np
import pytest

from curvesmith.core import CurvesmithError
from curvesmith.core.shapes.meshing.deviation import chord_deviation, resolution_within


@pytest.mark.parametrize("parts", [2, 4, 6])
@pytest.mark.parametrize(
    ("xx", "xy", "yy", "gap"),
    [(1, 0, 0, 1), (0, 0, 1, 1), (1, 1, 1, 3), (1, -1, 1, 3), (1, 0, -2, 2)],
)
def test_a_quadric_is_furthest_on_a_side_or_a_diagonal(xx, xy, yy, gap, parts):
    x, y = np.mgrid[: 2 * parts + 1, : 3 * parts + 1] / parts
    lattice = np.stack([x, y, 4e-4 * (xx * x * x + xy * x * y + yy * y * y)], axis=-1)
    assert 1.04 < chord_deviation(lattice[None], parts) / (1e-4 * gap) < 1.06


@pytest.mark.parametrize(
    ("power", "needed", "steps"),
    [
        (2, 2.5, [1, 2, 3]),
        (2, 99.5, [1, 2, 4, 8, 16, 64, 100]),
        (1.5, 49.5, [1, 2, 4, 8, 16, 50]),
        (1, 199.5, [1, 2, 4, 8, 16, 64, 200]),
        (2, 290, [1, 2, 4, 8, 16, 64, 200]),
        (2, 310, [1, 2, 4, 8, 16]),
    ],
)
def test_the_least_resolution_is_reached_or_refused_in_few_measurements(power, needed, steps):
    asked = []

    def search():
        return resolution_within(needed**-power, lambda n: asked.append(n) or n**-power, int, 200)

    if needed > 200:
        with pytest.raises(CurvesmithError, match="limit of 200"):
            search()
    else:
        assert search() == np.ceil(needed)
    assert asked == steps
