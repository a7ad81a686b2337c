"""The true surfaces: the paper's numbers, and what each parameter promises."""

from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from scipy.special import elliprg
from surfaces import NAMES, as_trimesh, dense_points, largest_border_bend, points_on, shape_settings

from curvesmith.core import CurvesmithError
from curvesmith.core.shapes import shape
from curvesmith.core.shapes.solids.catalogue import SHAPES

M = 4 * (sqrt(2) - 1) / 3
T = np.linspace(0, 1, 2001)


def profile(surface):
    """(r, z) from the top pole to the bottom one, on the +X side."""
    return points_on(surface.patches[[0, 4]], T, [0]).reshape(-1, 3)[:, [0, 2]]


@pytest.mark.parametrize("name", NAMES)
def test_eight_bicubic_patches_with_62_points(name):
    patches = shape(name).patches
    assert patches.shape == (8, 4, 4, 3)
    assert len(np.unique(patches.reshape(-1, 3).round(9), axis=0)) == 62


def test_table_1_of_the_paper():
    m, r = M, 2.5
    table = r * np.array(
        [
            [(0, 1, 0), (0, 1, m), (0, m, 1), (0, 0, 1)],
            [(0, 1, 0), (m * m, 1, m), (m, m, 1), (m, 0, 1)],
            [(0, 1, 0), (m, 1, m * m), (1, m, m), (1, 0, m)],
            [(0, 1, 0), (m, 1, 0), (1, m, 0), (1, 0, 0)],
        ]
    )
    z_up = table[..., [2, 0, 1]]
    assert shape("sphere", radius=r).patches[0] == pytest.approx(z_up.swapaxes(0, 1))


def test_the_circle_is_met_at_its_middle_and_never_by_much():
    radii = np.linalg.norm(points_on(shape("sphere").patches[:1], [1], T), axis=-1).ravel()
    assert radii[1000] == pytest.approx(1, abs=1e-15)
    assert radii.min() == pytest.approx(1, abs=1e-15)
    assert radii.max() - 1 == pytest.approx(2.7253e-4, abs=1e-8)


def test_the_spheres_radius_and_volume():
    radii = np.linalg.norm(dense_points(shape("sphere"), 301), axis=-1)
    assert radii.min() == pytest.approx(1, abs=1e-14)
    assert radii.max() - 1 == pytest.approx(5.167e-4, abs=1e-7)
    assert shape("sphere").volume / (4 * pi / 3) == pytest.approx(1.00070, abs=5e-6)


def test_the_ellipsoid_is_the_sphere_scaled():
    ellipsoid = shape("ellipsoid", radius_x=3, radius_y=2, radius_z=0.5)
    assert ellipsoid.patches == pytest.approx(shape("sphere").patches * (3, 2, 0.5))
    exact_area = 4 * pi * 3 * elliprg(1 / 9, 1 / 4, 4)
    assert ellipsoid.area == pytest.approx(exact_area, rel=1e-3)


def test_the_papers_egg_is_a_quarter_ellipse_over_a_quarter_circle():
    egg = shape("egg", length=2.5, width=2, widest=2 / (2 * 2.5), pointiness=0)
    expected = shape("sphere").patches
    expected[:4, ..., 2] *= 1.5
    assert egg.patches == pytest.approx(expected - (0, 0, 0.25))


@given(shape_settings())
def test_outer_sizes_of_the_surface(settings):
    name, values = settings
    half = SHAPES[name].half_extents(*(values[size.name] for size in SHAPES[name].sizes))
    points = dense_points(shape(name, **values), 151) / half
    assert points.max(axis=0) == pytest.approx(1, abs=1e-4)
    assert points.min(axis=0) == pytest.approx(-1, abs=1e-4)


@given(shape_settings())
def test_smooth_across_every_border(settings):
    assert largest_border_bend(shape(settings[0], **settings[1])) < 0.05


@pytest.mark.parametrize("name", ["egg", "apple", "peach"])
def test_widest_is_measured_from_the_bottom(name):
    points = dense_points(shape(name, width=1, widest=0.3))
    z = points[:, 2]
    assert (z[points[:, 0].argmax()] - z.min()) / np.ptp(z) == pytest.approx(0.3, abs=1e-4)


def test_dimples_are_as_deep_as_typed():
    z = profile(shape("apple", height=10, top_dimple=0.2, bottom_dimple=0.05))[:, 1]
    assert (z.max() - z[0], z[-1] - z.min()) == pytest.approx((2, 0.5), abs=1e-4)
    z = profile(shape("peach", height=10, dimple=0.15))[:, 1]
    assert (z.max() - z[0], z[-1] - z.min()) == pytest.approx((0, 1.5), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "parameter", "sign"),
    [("egg", "pointiness", -1), ("apple", "shoulders", 1), ("peach", "shoulders", 1)],
)
def test_proportions_add_or_take_away(name, parameter, sign):
    volumes = [shape(name, **{parameter: value}).volume for value in (0, 0.5, 1)]
    assert np.all(np.diff(volumes) * sign > 0)


def test_the_peach_has_a_tip_and_a_cleft_unless_turned_off():
    def slope_at_top(peach):
        (r0, z0), (r1, z1) = profile(peach)[:2]
        return (z0 - z1) / (r1 - r0)

    def cleft_depth(peach):
        return points_on(peach.patches[3:4], [1], [0]).ravel()[1] + 1

    assert slope_at_top(shape("peach")) > 0.2 > 0.01 > slope_at_top(shape("peach", tip=0))
    assert cleft_depth(shape("peach")) > 0.03
    assert cleft_depth(shape("peach", cleft=0)) == 0
    assert shape("peach", cleft=1e-6).patches == pytest.approx(
        shape("peach", cleft=0).patches, abs=1e-4
    )


@pytest.mark.parametrize("name", NAMES)
def test_one_size_gives_the_default_shape_scaled(name):
    for size in SHAPES[name].sizes:
        small = shape(name, **{size.name: size.default / 40})
        assert small.patches == pytest.approx(shape(name).patches / 40)


@pytest.mark.parametrize("name", NAMES)
def test_volume_and_area_agree_with_a_fine_mesh(name):
    surface = shape(name)
    mesh = as_trimesh(surface.mesh(96))
    assert (surface.volume, surface.area) == pytest.approx((mesh.volume, mesh.area), rel=5e-4)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("eg", {}, "the nearest is 'egg'"),
        (None, {}, "unknown shape 'None'"),
        ("egg", {"lenght": 1}, "the nearest is 'length'"),
        ("egg", {"length": 0}, "length must be between"),
        ("egg", {"length": float("nan")}, "not nan"),
        ("egg", {"length": 10**400}, "length must be between"),
        ("egg", {"length": "1"}, "must be a number"),
        ("egg", {"length": True}, "must be a number"),
        ("apple", {"top_dimple": 0.5}, "between 0 and 0.3"),
    ],
)
def test_bad_parameters(name, values, message):
    with pytest.raises(CurvesmithError, match=message):
        shape(name, **values)
