"""Fits, measured by a k-d tree on dense samples of both surfaces."""

import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from curvesmith.core import CurvesmithError, shape
from curvesmith.core.fitting import fit_outline, fit_shape, fit_source
from curvesmith.core.fitting.descent import Descent
from curvesmith.core.fitting.directions import roundest_axis
from curvesmith.core.fitting.nets import free_net, free_numbers
from curvesmith.core.fitting.samples import Frame, over_triangles
from curvesmith.core.shapes.surface.patches import normals
from curvesmith.core.shapes.surface.revolution import PATCH_INDICES

TURN, SHIFT = Rotation.from_rotvec([0.7, -1.9, 0.4]), np.array([30, -20, 10])


def pear(directions):
    x, y, z = directions.T
    waist = 1 - 0.3 * z + 0.05 * np.sin(3 * x + y) + 0.005 * np.sin(11 * y + 9 * z)
    return TURN.apply(np.column_stack([x * waist + 0.15 * z**2, y * waist, 1.4 * z])) + SHIFT


def distances(points, dense):
    """To the plane through the nearest few of many points on a surface."""
    near = dense[KDTree(dense).query(points, 6)[1]]
    across = np.linalg.svd(near - near.mean(axis=1, keepdims=True))[2][:, 2]
    return np.abs(np.sum((points - near[:, 0]) * across, axis=1))


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def loop(points):
    numbers = np.arange(len(points))
    return points, np.column_stack([numbers, np.roll(numbers, 1)])


def hugelschaffer(count=600):
    """An egg's outline that is not one of ours."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    x = 28 * np.cos(angles)
    y = 21 * np.sin(angles) * np.sqrt(784 / (784 + 8 * x + 16))
    return TURN.apply(np.column_stack([x, y, np.zeros(count)])) + SHIFT


@pytest.fixture(scope="module")
def fitted():
    """To a scan with holes, whose faces are in no order and face both ways."""
    ball, random = trimesh.creation.icosphere(5), np.random.default_rng(0)
    holes = KDTree(ball.vertices[random.choice(len(ball.vertices), 8)])
    faces = ball.faces[holes.query(ball.triangles_center)[0] > 0.12]
    return fit_shape(pear(ball.vertices), random.permuted(random.permutation(faces), axis=1))


def test_it_is_near_both_ways_and_says_how_near(fitted):
    truth = pear(trimesh.creation.icosphere(6).vertices)
    ours = fitted.surface.mesh(100).vertices.astype(float)
    there, back = distances(truth[::9], ours), distances(ours[::19], truth)
    assert max(rms(there), rms(back)) < 0.004 and back.max() < 0.02
    assert fitted.rms == pytest.approx(rms(there), rel=0.25)
    assert fitted.largest == pytest.approx(there.max(), rel=0.3)
    assert not fitted.warning


def test_the_distance_back_is_that_across_the_holes():
    ball = trimesh.creation.icosphere(4)
    fit = fit_shape(ball.vertices, ball.faces[ball.triangles_center[:, 0] < 0.9])
    dense = trimesh.creation.icosphere(6).vertices
    back = KDTree(dense[dense[:, 0] < 0.9]).query(dense[::7])[0]
    assert (fit.rms_back, fit.largest_back) == pytest.approx((rms(back), back.max()), rel=0.15)
    assert fit.largest < 0.01 and not fit.warning and "debris" not in fit.summary(str)


def test_a_sparse_cloud_far_from_the_origin_is_fitted():
    rays = np.random.default_rng(0).normal(size=(400, 3))
    far = np.array([5e8, -4e8, 1e3])
    fit = fit_shape(rays / np.linalg.norm(rays, axis=1, keepdims=True) * (22, 22, 28) + far)
    assert 2 * fit.radii == pytest.approx([44, 44, 56], abs=0.1) and not fit.warning
    assert fit.center == pytest.approx(far, rel=0, abs=0.05) and not fit.left_out
    assert fit.surface.volume == pytest.approx(4 / 3 * np.pi * 22 * 22 * 28, rel=2e-3)


def test_it_is_smooth_across_borders_and_poles(fitted):
    t = np.linspace(1e-7, 1 - 1e-7, 9)
    directions = normals(fitted.surface.patches, t, t)
    top, bottom = (directions / np.linalg.norm(directions, axis=-1, keepdims=True)).reshape(
        2, 4, 9, 9, 3
    )
    assert top[:, -1] == pytest.approx(bottom[:, 0], abs=1e-4)
    for half, pole in ((top, top[:, 0]), (bottom, bottom[:, -1])):
        assert half[:, 1:-1, -1] == pytest.approx(np.roll(half, -1, axis=0)[:, 1:-1, 0], abs=1e-4)
        assert np.ptp(pole, axis=(0, 1)).max() < 1e-4


def test_its_pose_is_a_rotation_with_z_up(fitted):
    axes = fitted.matrix[:3, :3]
    assert axes.T @ axes == pytest.approx(np.identity(3))
    assert np.linalg.det(axes) > 0 and axes[2, 2] > 0


def test_an_egg_is_found_on_its_own_axis():
    mesh = shape("egg", length=0.057, width=0.044).mesh(48)
    fit = fit_shape(TURN.apply(mesh.vertices), mesh.triangles)
    assert 2 * fit.radii == pytest.approx([0.044, 0.044, 0.057], rel=2e-3)
    assert abs(fit.matrix[:3, 2] @ TURN.apply([0, 0, 1])) > 0.9999


def test_an_apple_has_its_dimples_rounded_and_gets_no_horn_from_its_stalk():
    apple = shape("apple", variation=0.4, seed=1)
    mesh = apple.mesh(24)
    stalk = trimesh.creation.cylinder(0.05, segment=[(0, 0, 0.6), (0.1, 0, 1.4)])
    scan = trimesh.Trimesh(mesh.vertices, mesh.triangles) + stalk
    fit = fit_shape(TURN.apply(np.array(scan.vertices)), scan.faces)
    dimples = TURN.apply(apple.points[[0, -1]])  # whose cusps are rounded off
    assert KDTree(fit.surface.mesh(64).vertices).query(dimples)[0].max() < 0.25
    truth = TURN.apply(apple.mesh(64).vertices)
    ours = fit.surface.mesh(16).vertices
    assert KDTree(truth).query(ours[ours @ TURN.apply([0, 0, 1]) > -0.8])[0].max() < 0.08
    assert abs(fit.matrix[:3, 2] @ TURN.apply([0, 0, 1])) > 0.99 and not fit.warning


def test_the_side_that_a_scan_lay_on_does_not_become_its_axis():
    ball = trimesh.creation.icosphere(3)
    faces = ball.faces[ball.triangles_center[:, 0] > -0.85]
    points = over_triangles(ball.vertices * (1, 1, 1.3), faces, 12_000)[0]
    frame = Frame.of(points)
    assert abs(roundest_axis(frame.inwards(points)) @ frame.axes[:, 2]) > 0.99


def test_a_faceted_ellipsoid_keeps_its_axes():
    ball = trimesh.creation.icosphere(2)
    fit = fit_shape(ball.vertices * (1, 1.2, 1.6), ball.faces)
    assert fit.matrix[2, 2] > 0.9995 and fit.radii[2] == pytest.approx(1.58, abs=0.02)


def test_a_flat_pebble_may_bend_as_tightly_as_its_rim():
    ball = trimesh.creation.icosphere(4)
    assert fit_shape(ball.vertices * (1, 0.7, 0.15), ball.faces).rms < 0.001


def test_a_torus_is_a_poor_fit():
    torus = trimesh.creation.torus(0.58, 0.42)
    assert "ball-like" in fit_shape(torus.vertices, torus.faces).warning


def test_an_outline_gives_a_round_shape():
    outline = hugelschaffer()
    fit = fit_outline(*loop(outline))
    there = distances(outline, fit.surface.mesh(100).vertices.astype(float))
    assert fit.rms < rms(there) < 0.02
    assert fit.radii[2] == pytest.approx(28, abs=0.05)
    assert fit.profile[0, 1] == pytest.approx(fit.profile[1, 1])  # no tip


def test_a_flat_mesh_counts_as_its_outline():
    points, edges = loop(hugelschaffer())
    fan = np.column_stack([edges, np.full(len(edges), len(edges))])
    fit = fit_source(np.vstack([points, SHIFT]), fan, np.empty((0, 2), int))
    assert fit.is_round and fit.rms < 0.02


@pytest.mark.parametrize(
    ("points", "edges", "message"),
    [
        (hugelschaffer(), loop(hugelschaffer())[1][100:], "open"),
        (*loop(np.zeros((5, 3))), "no size"),
        (*loop(np.arange(12.0).reshape(4, 3)), "too thin"),
        (*loop(np.array([(0, 0, 0), (1, 0, 1), (1, 1, 0), (0, 1, 1)])), "one plane"),
        (*loop(np.full((4, 3), np.nan)), "finite"),
        (np.zeros((3, 3)), [], "nothing to fit"),
    ],
)
def test_bad_outlines_are_refused(points, edges, message):
    with pytest.raises(CurvesmithError, match=message):
        fit_outline(points, edges)


def test_the_largest_distance_is_found_at_the_tip_of_a_thorn():
    """The thorn has next to no area, so no sample of the faces comes near its tip."""
    ball = trimesh.creation.icosphere(3)
    thorn = [(1, 0, 0), (1, 1e-5, 0), (1.5, 0, 0)]
    scan = ball + trimesh.Trimesh(thorn, [(0, 1, 2)], process=False)
    fit = fit_shape(scan.vertices, scan.faces)
    assert fit.largest == pytest.approx(0.5, abs=0.01) and fit.rms < 0.003
    twice = fit.scaled(2)
    assert (twice.largest, twice.rms) == (2 * fit.largest, 2 * fit.rms)
    assert twice.surface.patches == pytest.approx(2 * fit.surface.patches)


def test_a_pointed_outline_gets_its_tips_and_a_star_a_warning():
    t = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    lens = np.c_[2 * np.cos(t), np.sign(np.sin(t)) * np.sin(t) ** 2]
    fit = fit_outline(*loop(lens))
    assert fit.radii == pytest.approx([1, 1, 2], abs=0.01) and not fit.warning
    assert fit.profile[0, 1] - fit.profile[1, 1] > 0.2
    star = (1 + 0.3 * np.cos(7 * t[:, None])) * np.c_[np.cos(t), np.sin(t)]
    assert "a poor fit, as the outline" in fit_outline(*loop(star)).summary(str)


@pytest.mark.parametrize(
    ("vertices", "triangles", "message"),
    [
        (np.eye(4), [(0, 1, 2)], "2 or 3 coordinates"),
        (np.eye(3), [(0, 1, 3)], "vertex numbers"),
        (np.eye(3), [(-1, 1, 2)], "vertex numbers"),
        (np.eye(3), [(0.0, 1, 2)], "vertex numbers"),
        (np.eye(3), [(0, 1)], "vertex numbers"),
        (np.eye(3), [(0, 1, 2)], "is flat"),
        (np.eye(3), [(0, 1, 2), (0, 1)], "one length"),
        ("scan.obj", None, "rows of numbers"),
        ([], None, "empty"),
        (np.tile(np.eye(3), (100, 1)), None, "only 3 of the 200"),
        (np.random.default_rng(0).random((500, 2)), None, "is flat"),
    ],
)
def test_bad_meshes_are_refused(vertices, triangles, message):
    with pytest.raises(CurvesmithError, match=message):
        fit_shape(vertices, triangles)


def test_a_flat_mesh_with_two_sides_has_no_outline():
    with pytest.raises(CurvesmithError, match="no outline"):
        fit_source(np.eye(3), np.array([(0, 1, 2), (2, 1, 0)]), np.empty((0, 2), int))


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_the_net_never_folds_to_reach_its_points(seed):
    cloud = np.random.default_rng(seed).normal(0, 0.6, (3, 60)).astype(np.float32)
    descent = Descent(free_net, free_numbers(np.pi / 2, np.identity(3)), sharpest=10)
    descent.run(cloud, np.full(60, 1 / 60), 25)
    # From each place to the next, on a lattice over each patch, the normal must not turn over.
    found = normals(descent.net[PATCH_INDICES], np.arange(0.05, 1, 0.1), np.arange(8) / 8)
    assert np.sum(found[:, 1:] * found[:, :-1], axis=-1).min() > 0
    assert np.sum(found[:, :, 1:] * found[:, :, :-1], axis=-1).min() > 0
