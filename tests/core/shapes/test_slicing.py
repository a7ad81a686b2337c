"""The flat base of a net whose rings lean, against the part of a fine mesh above the plane."""

import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from curvesmith.core import shape
from curvesmith.core.shapes.solids.solid import molded
from curvesmith.core.shapes.surface.patches import bounds, normals
from curvesmith.core.shapes.surface.revolution import PATCH_INDICES

RADII = dict.fromkeys(("radius_x", "radius_y", "radius_z"), 35)


def leaning(name, degrees):
    points = shape(name, variation=0.6, seed=2).points
    points = Rotation.from_rotvec(np.radians(degrees) * np.array([0.6, 0.8, 0])).apply(points)
    low, high = bounds(points[PATCH_INDICES])
    return 2 * (points - low) / (high - low) - 1


@pytest.mark.parametrize(
    ("name", "degrees", "share"),
    [
        ("egg", 35, 0.02),  # the pole is not cut off
        ("egg", 35, 0.5),  # the cut crosses the equator
        ("egg", 35, 0.9),
        ("apple", 3, 0.06),  # the dimple is left in the base
        ("apple", 15, 0.3),
        ("apple", 2, 0.9),  # a ring is left
    ],
)
def test_a_flat_base_is_the_plane_cut_within_half_a_millimeter(name, degrees, share):
    points, level = leaning(name, degrees), 70 * share - 35
    whole = molded(points, **RADII).mesh(160).vertices.astype(float)
    truth = whole[whole[:, 2] > level]
    low, high = truth.min(axis=0), truth.max(axis=0)

    solid = molded(points, flat_base=share, **RADII)
    mesh = solid.mesh(48)
    ours = low + (mesh.vertices + 35) / 70 * (high - low)  # as it was before it was stretched
    is_wall = ours[:, 2] > level + 0.05
    assert KDTree(whole).query(ours[is_wall][::7])[0].max() < 0.5
    closed = trimesh.Trimesh(ours, mesh.triangles)
    assert KDTree(closed.subdivide().vertices).query(truth[::37])[0].max() < 0.5
    assert closed.is_volume and np.sum(np.ptp(solid.patches[..., 2], axis=(1, 2)) < 1e-9) == 4


def test_the_wall_stays_smooth():
    wall = molded(leaning("egg", 35), flat_base=0.2, **RADII).patches[:-4]
    t = np.linspace(1e-7, 1 - 1e-7, 5)
    found = normals(wall, t, t).reshape(-1, 4, 5, 5, 3)
    found /= np.linalg.norm(found, axis=-1, keepdims=True)
    assert found[:-1, :, -1] == pytest.approx(found[1:, :, 0], abs=1e-4)
    assert found[..., -1, :] == pytest.approx(np.roll(found, -1, axis=1)[..., 0, :], abs=1e-4)
    assert np.ptp(found[0, :, 0], axis=(0, 1)).max() < 1e-4
