"""A vessel from its outside alone has an even wall, and the sizes that were typed."""

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline
from scipy.spatial import cKDTree

from curvesmith.core import CurvesmithError, polyline, revolve
from curvesmith.core.geometry import chains
from curvesmith.core.shapes.editing import apply_edits
from curvesmith.core.shapes.revolve import lathe
from curvesmith.core.shapes.revolve.starts import start
from curvesmith.core.shapes.revolve.wall import Wall
from curvesmith.core.shapes.solids.form import mean_profile
from curvesmith.core.shapes.solids.solid import swept, unfinished

CUP = polyline([(30, 80), (30, 0), (0, 0)])
OUTSIDES = {
    "vase": start("vase", has_wall=True),
    "bowl": start("bowl", has_wall=True),
    "dimpled": start("pear")[6:],
    "funnel": polyline([(1, 2), (0.5, 1), (0, 0)]),
    "flanged": polyline([(0.5, 2), (1, 2), (1, 1.1), (1.6, 1.05), (1.6, 1), (1, 1), (0, 0)]),
    "punted": polyline([(0.3, 3), (0.3, 2), (1, 1.5), (1, 0), (0.7, 0), (0, 0.4)]),
    "plate": polyline([(2, 0.2), (1.5, 0.2), (1.2, 0), (0, 0)]),
    "dome": polyline([(0, 1), (1, 0.5), (1.1, 0)]),
    "tube": polyline([(1, 2), (1.2, 1), (1, 0)]),
}


def depths(outside, thickness):
    """Of the points of a flat-rimmed wall that are neither on the outside nor on a rim."""
    profile = Wall(thickness, "FLAT").around(outside).profile
    lathe.check(profile)
    cubics = chains.cubics_of(profile)
    touches = cKDTree(outside).query(cubics[:, ::3])[0].min(axis=1) < 1e-9
    points = np.vstack([chains.samples(cubic, 20) for cubic in cubics[~touches]])
    return cKDTree(chains.samples(outside, 2000)).query(points)[0]


@pytest.mark.parametrize("name", OUTSIDES)
@pytest.mark.parametrize("thickness", [0.02, 0.12])
def test_the_wall_is_even(name, thickness):
    assert depths(OUTSIDES[name], thickness) == pytest.approx(thickness, rel=0.02)


@settings(max_examples=30)
@given(st.integers(0, 10_000), st.floats(0.01, 0.25))
def test_the_wall_of_any_wavy_vase_is_even(seed, thickness):
    radii, z = np.random.default_rng(seed).uniform(0.6, 1.2, 7), np.linspace(0, 3, 7)
    slopes = CubicSpline(z, radii)(z, 1) / 6
    r = np.column_stack([radii - slopes, radii, radii + slopes]).ravel()[1:-1]
    side = np.column_stack([r, np.linspace(0, 3, 19)])[::-1]
    outside = np.vstack([side, polyline([side[-1], (0, 0)])[1:]])
    assert depths(outside, thickness) == pytest.approx(thickness, rel=0.03)


@pytest.mark.parametrize("name", OUTSIDES)
@pytest.mark.parametrize("rim", ["ROUND", "FLAT"])
def test_a_vessel_is_watertight_and_has_the_typed_sizes(name, rim):
    solid = swept(OUTSIDES[name], width=0.08, height=0.05, thickness=0.002, rim=rim, origin="BASE")
    mesh = solid.mesh(topology="RINGS")
    assert trimesh.Trimesh(mesh.vertices, mesh.triangles, process=False).is_volume
    profile = mean_profile(solid.form.rows) * solid.half_extents[1:]
    assert list(lathe.sizes_of(profile).values()) == pytest.approx([0.08, 0.05], rel=1e-5)
    assert mesh.vertices[:, 2].min() == pytest.approx(0, abs=1e-7)


def test_a_cup_has_its_exact_volume_and_lies_where_it_was_drawn():
    flat, rounded = (revolve(CUP, 2, rim=rim) for rim in ("flat", "round"))
    volume = np.pi * (30**2 * 80 - 28**2 * 78)
    assert flat.volume == pytest.approx(volume, rel=5e-4)
    assert flat.volume - rounded.volume == pytest.approx((2 - np.pi / 2) * 58 * np.pi, rel=0.01)
    assert rounded.points[0] == pytest.approx((0, 0, 2))
    assert np.ptp(rounded.mesh().vertices, axis=0) == pytest.approx((60, 60, 80))
    assert rounded.mesh().vertices[:, 2].max() == pytest.approx(80)


def test_a_silhouette_is_opened_and_a_stem_stays_solid_and_both_are_said():
    bottle = polyline([(0, 80), (30, 80), (30, 0), (0, 0)])
    np.testing.assert_array_equal(Wall(2).around(bottle).profile, Wall(2).around(CUP).profile)
    assert Wall(2).around(bottle).notes == ["Opened its flat top"]
    goblet = polyline([(40, 120), (3, 60), (3, 12), (30, 10), (30, 0), (0, 0)])
    profile, notes = Wall(4).around(goblet)
    assert profile[0, 1] > 60 and "Solid beyond" in notes[0]
    assert (
        Wall(2).around(goblet).profile[0, 1] == pytest.approx(2)
        and not Wall(2).around(goblet).notes
    )


@pytest.mark.parametrize(
    ("profile", "thickness", "message"),
    [
        (start("lemon"), 0.1, "needs an opening"),
        (polyline([(1, 0), (1, 1), (2, 0)], closed=True), 0.1, "needs an opening"),
        (CUP, 31, "too thick"),
        (polyline([(5, 9), (1, 4), (5, 0)]), 2, "too thick"),
        (CUP, -1, "thickness must be between"),
        (np.ones((4, 3)), 0, "no third coordinate"),
        ([(0, 0), (1, 1)], 0, "3n \\+ 1 rows"),
    ],
)
def test_what_can_have_no_wall_says_why(profile, thickness, message):
    with pytest.raises(CurvesmithError, match=message):
        revolve(profile, thickness)


def test_the_wall_goes_along_with_a_spout():
    base = unfinished(OUTSIDES["vase"], thickness=0.06)
    offsets = np.zeros_like(base.points)
    offsets[[0, 1, 11, 12, 13, 23]] = 0.25, 0, 0
    mesh = apply_edits(base, offsets, smooth=True, symmetric=False).finished().mesh(32)
    lip = mesh.vertices[(mesh.vertices[:, 2] > 1.2) & (abs(mesh.vertices[:, 1]) < 1e-6)]
    assert lip[:, 0].max() > 0.78 and lip[:, 0].min() > -0.6
    body = trimesh.Trimesh(mesh.vertices, mesh.triangles, process=False)
    assert body.is_volume and body.volume == pytest.approx(base.finished().volume, rel=0.03)
    assert np.sort(lip[lip[:, 0] > 0, 0])[0] > 0.4  # the inside came too


def test_a_flat_base_keeps_its_floor():
    solid = swept(OUTSIDES["dimpled"], thickness=0.1, flat_base=0.2, origin="BASE")
    assert solid.net.closed and solid.points[0] == pytest.approx((0, 0, 0.1))
