"""The meshes of shapes, checked with trimesh."""

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from surfaces import NAMES, TOPOLOGIES, as_trimesh, dense_points, points_on, shape_settings

from curvesmith.core import CurvesmithError
from curvesmith.core.shapes import shape
from curvesmith.core.shapes.solids.catalogue import SHAPES

every_mesh = pytest.mark.parametrize(
    ("name", "topology"), [(name, topology) for name in NAMES for topology in TOPOLOGIES]
)


def assert_solid(mesh):
    solid = as_trimesh(mesh)
    assert solid.is_volume
    assert solid.euler_number == 2
    assert solid.area_faces.min() > 1e-7 * solid.area
    assert len(np.unique(mesh.vertices, axis=0)) == len(mesh.vertices)


def uv_areas(mesh):
    """Each face's signed area in UV space."""
    uvs = np.split(mesh.layout.corner_uvs.astype(float), mesh.layout.face_starts[1:-1])
    return np.array(
        [(u @ np.roll(v, -1) - v @ np.roll(u, -1)) / 2 for u, v in map(np.transpose, uvs)]
    )


def distance_to_mesh(points, solid):
    nearby = KDTree(solid.triangles_center).query(points, k=min(24, len(solid.faces)))[1]
    repeated = np.repeat(points, nearby.shape[1], axis=0)
    closest = trimesh.triangles.closest_point(solid.triangles[nearby.ravel()], repeated)
    return np.linalg.norm(closest - repeated, axis=1).reshape(nearby.shape).min(axis=1)


@every_mesh
@pytest.mark.parametrize("resolution", [1, 2, 3, 8, 13])
def test_welded_watertight_and_outward(name, topology, resolution):
    assert_solid(shape(name).mesh(resolution, topology=topology))


@given(shape_settings(), st.integers(1, 12), st.sampled_from(TOPOLOGIES))
def test_any_settings_give_a_solid_of_the_typed_size(settings, resolution, topology):
    name, values = settings
    mesh = shape(name, **values).mesh(resolution, topology=topology)
    assert_solid(mesh)
    half = SHAPES[name].half_extents(*(values[size.name] for size in SHAPES[name].sizes))
    assert as_trimesh(mesh).bounds / half == pytest.approx(np.outer([-1, 1], [1, 1, 1]), abs=1e-6)


def test_counts():
    grid, quads = shape("egg").mesh(6), shape("egg").mesh(6, topology="quads")
    assert sorted(map(len, grid.faces)) == [3] * 48 + [4] * (8 * 36 - 48)
    assert list(map(len, quads.faces)) == [4] * 6 * 36
    assert shape("egg").mesh(5, topology="QUADS").resolution == 6


@every_mesh
def test_vertices_lie_on_the_patches(name, topology):
    surface = shape(name)
    fine = as_trimesh(surface.mesh(64))
    assert distance_to_mesh(dense_points(surface, 8), fine).max() < 5e-4
    # An apple's or a peach's mesh is stretched a little, to have exactly the typed size.
    limit = 0.01 if name in ("apple", "peach") else 5e-4
    assert distance_to_mesh(surface.mesh(topology=topology).vertices, fine).max() < limit


@pytest.mark.parametrize("name", NAMES)
def test_quads_are_even_and_have_no_poles(name):
    mesh = shape(name).mesh(16, topology="QUADS")
    areas = as_trimesh(mesh).area_faces.reshape(-1, 2).sum(axis=1)
    lengths = np.linalg.norm(np.diff(mesh.vertices[mesh.layout.edges], axis=1), axis=-1)
    assert areas.max() / areas.min() < 3
    assert lengths.max() / lengths.min() < 3
    assert np.bincount(np.bincount(np.ravel(mesh.faces))).tolist() == [0, 0, 0, 8, 1530]


@pytest.mark.parametrize("resolution", [1, 2, 7])
@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_uvs_are_upright_and_do_not_overlap(topology, resolution):
    mesh = shape("apple").mesh(resolution, topology=topology)
    areas, uvs = uv_areas(mesh), mesh.layout.corner_uvs
    assert areas.min() > 0
    assert uvs.min() >= 0 and uvs.max() <= 1
    # The world map lacks only the notches between the triangles at its poles.
    assert areas.sum() == pytest.approx(1 - 0.5 / resolution if topology == "GRID" else 6 / 16)
    centres = np.add.reduceat(uvs, mesh.layout.face_starts[:-1]).round(5)
    assert len(np.unique(centres, axis=0)) == len(centres)


def test_the_world_map_has_one_seam_and_follows_longitude():
    mesh = shape("sphere").mesh(4)
    x, y, z = mesh.vertices[mesh.layout.corner_vertices].T
    u, v = mesh.layout.corner_uvs.T
    away_from_poles = np.abs(z) < 0.999
    turn = np.exp(2j * np.pi * u) / np.exp(1j * np.arctan2(y, x))
    assert np.abs(np.angle(turn[away_from_poles])).max() < 0.01
    assert v == pytest.approx(np.arcsin(z.clip(-1, 1)) / np.pi + 0.5, abs=0.01)
    assert len(np.unique(u[z > 0.999])) == 16


def test_the_cube_map_is_one_island():
    mesh = shape("sphere").mesh(4, topology="QUADS")
    corners = np.column_stack([mesh.layout.corner_vertices, mesh.layout.corner_uvs])
    assert len(np.unique(corners, axis=0)) == 17 * 5 + 2 * 4 * 5  # the points of a cross


@every_mesh
@pytest.mark.parametrize("deviation", [0.15, 0.015])
def test_deviation_is_kept_without_waste(name, topology, deviation):
    surface = shape(name)
    mesh = surface.mesh(deviation=deviation, topology=topology)
    t, near_poles = np.linspace(0, 1, 14), np.geomspace(0.004, 0.06, 5)
    points = points_on(surface.patches, [*t[1:-1], *near_poles, *1 - near_poles], t)
    other_diagonals = trimesh.geometry.triangulate_quads([f[1:] + f[:1] for f in mesh.faces])
    cuts = [as_trimesh(mesh), trimesh.Trimesh(mesh.vertices, other_diagonals, process=False)]
    reached = max(distance_to_mesh(points.reshape(-1, 3), cut).max() for cut in cuts)
    assert deviation / 4 < reached <= deviation


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resolution": 513}, "between 1 and 512"),
        ({"resolution": 0}, "between 1 and 512"),
        ({"resolution": 2.5}, "whole number"),
        ({"deviation": 1e-9}, "above the limit of 512"),
        ({"deviation": 1e-320}, "above the limit of 512"),
        ({"deviation": -1}, "deviation must be between"),
        ({"topology": "tris"}, "GRID or QUADS"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(CurvesmithError, match=message):
        shape("egg").mesh(**options)


def test_changing_a_result_does_not_spoil_the_next():
    before = shape("egg").mesh().vertices.copy()
    shape("egg").mesh().vertices[:] = 0
    shape("egg").patches[:] = 0
    assert np.array_equal(shape("egg").mesh().vertices, before)
    with pytest.raises(ValueError, match="read-only"):
        shape("egg").mesh().triangles[0] = 0
