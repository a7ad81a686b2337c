"""The meshes and the flat bases of shapes that are made of any number of bands."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from surfaces import TOPOLOGIES, dense_points

from curvesmith.core.geometry import chains
from curvesmith.core.shapes import Surface, shape
from curvesmith.core.shapes.solids.solid import swept
from curvesmith.core.shapes.solids.standing import cut_off
from curvesmith.core.shapes.surface.revolution import CIRCLE

# From the top, with sides of lengths 1, 2, 5 and 4.
CAN = chains.through(np.array([(0.0, 6), (1, 6), (1, 4), (4, 0), (0, 0)]))


def corners(mesh):
    """For each face, the places and the UVs of its corners."""
    cuts = mesh.layout.face_starts[1:-1]
    arrays = mesh.vertices[mesh.layout.corner_vertices], mesh.layout.corner_uvs
    return list(zip(*(np.split(a.astype(float), cuts) for a in arrays), strict=True))


def uv_area(uvs):
    return (uvs[:, 0] @ np.roll(uvs[:, 1], -1) - uvs[:, 1] @ np.roll(uvs[:, 0], -1)) / 2


@pytest.mark.parametrize(("topology", "height"), [("GRID", 1), ("QUADS", 0.75)])
def test_the_sides_uvs_follow_the_longitude_and_the_length_of_the_profile(topology, height):
    faces = corners(swept(CAN).mesh(4, topology=topology))
    low = min(places[:, 2].min() for places, _ in faces)
    (x, y, z), (u, v) = (
        np.vstack([f[i] for f in faces if np.ptp(f[0][:, 2]) > 0.1]).T for i in (0, 1)
    )
    assert_allclose(np.exp(2j * np.pi * u), np.exp(1j * np.arctan2(y, x)), atol=0.01)
    assert_allclose(v, height * np.interp(z - low, [0, 4, 6], [4, 9, 11]) / 12, atol=0.07)
    assert all(uv_area(uvs) > 0 for _, uvs in faces)


def test_each_cap_is_a_disc_of_its_own_above_the_sides():
    faces = corners(swept(CAN).mesh(8, topology="QUADS"))
    flat = [face for face in faces if np.ptp(face[0][:, 2]) < 1e-4]
    places, uvs = (np.vstack([face[i] for face in flat]) for i in (0, 1))
    is_top = places[:, 2] > places[:, 2].mean()
    assert_allclose(8 * uvs[is_top], places[is_top, :2] + (1, 7), atol=0.01)
    assert_allclose(8 * uvs[~is_top], places[~is_top, :2] / (4, -4) + (3, 7), atol=0.01)


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_an_odd_resolution_is_never_rounded_down(topology):
    mesh = swept(CAN).mesh(3, topology=topology)
    assert mesh.resolution == (4 if topology == "QUADS" else 3)
    assert KDTree(dense_points(swept(CAN), 201)).query(mesh.vertices)[0].max() < 0.03


def test_loose_patches_get_upright_tiles_that_do_not_touch():
    patches = shape("egg").patches[:5] + 9 * np.arange(5)[:, None, None, None]
    patches[2] = patches[2, ::-1].copy()
    tiles = {}
    for places, uvs in corners(Surface(patches).mesh(3)):
        assert uv_area(uvs) > 0
        tiles.setdefault(round(places.mean() / 9), []).extend(3 * uvs)
    cells = {tuple(np.floor(corner)) for tile in tiles.values() for corner in tile}
    assert cells == {(0, 2), (1, 2), (2, 2), (0, 1), (1, 1)}
    for tile in tiles.values():
        assert_allclose(np.min(tile, axis=0) % 1, 1 - np.max(tile, axis=0) % 1, atol=1e-6)
        assert (np.ptp(tile, axis=0) > 0.9).all()


def rows_of(*corners, wave=0):
    r, z = chains.through(np.array(corners, dtype=float)).T[..., None]
    return np.dstack([r * CIRCLE.real, r * CIRCLE.imag, z + wave * r * CIRCLE.real])


@pytest.mark.parametrize("way", [1, -1])
def test_a_cut_is_closed_whichever_way_the_profile_runs(way):
    rows = cut_off(rows_of((0, 4), (2, 2), (0, 0))[::way], 0.25)
    assert_allclose(rows[::way], rows_of((0, 4), (2, 2), (1, 1), (0, 1)), atol=1e-12)


def test_a_slanted_cut_is_pressed_flat_and_the_open_rim_above_stays():
    before = rows_of((2, 4), (2, 2), (0, 0), wave=0.05)
    rows = cut_off(before, 0.25)
    assert_allclose(rows[6:, :, 2], 1)
    assert_allclose(rows[:5, :, :2], np.vstack([before[:4], rows[4:5]])[..., :2])
    assert_allclose(rows[:4], before[:4])
    # The handle beside the cut moves with its knot, so the slope there is the same all round.
    assert_allclose(rows[5, :, 2] - rows[6, :, 2], (1 + 0.05 * CIRCLE.real) / 3)
