"""What is left out of a scan, and what only looks as if it should be."""

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation
from trimesh import Trimesh, creation

from curvesmith.core.fitting import fit_shape
from curvesmith.core.fitting.debris import find_body
from curvesmith.core.fitting.samples import Scan

TURN = Rotation.from_rotvec([0.7, -1.9, 0.4])
BALL = creation.icosphere(4)
EGG = Trimesh(BALL.vertices * (1, 1, 1.4), BALL.faces)


def ball(radius, center):
    return creation.icosphere(2, radius).apply_translation(center)


def part(mesh, is_kept):
    return mesh.submesh([np.flatnonzero(is_kept(*mesh.triangles_center.T))], append=True)


def sheet(width, center, roughness=0.0):
    square = Trimesh([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [(0, 1, 2), (0, 2, 3)])
    for _ in range(5):
        square = square.subdivide()
    noise = np.random.default_rng(0).normal(0, roughness, square.vertices.shape)
    return Trimesh(square.vertices * width / 2 + noise + center, square.faces)


def fused_to_table():
    """One skin, as a scanner gives it: the ball's underside is spread out into the table."""
    x, y, z = BALL.vertices.T
    spread = np.where(z < -0.9, (0.436 + 14 * (-0.9 - z)) / np.hypot(x, y).clip(1e-9), 1)
    skin = Trimesh(np.c_[x * spread, y * spread, z.clip(-0.9)], BALL.faces, process=False)
    return skin.submesh([np.flatnonzero(BALL.triangles_center[:, 2] > -0.99)], append=True)


def body_of(mesh, as_cloud):
    """The points of a scan as they were before it was turned, and which of them are kept."""
    vertices, faces = np.array(mesh.vertices), mesh.faces
    if as_cloud:
        vertices, faces = trimesh.sample.sample_surface(mesh, 6000, seed=0)[0], faces[:0]
    scan = Scan.of(TURN.apply(np.array(vertices)) + 1e6, faces, 6000)
    return TURN.inv().apply(scan.points - 1e6), find_body(scan)


DEBRIS = {
    "blob": lambda: BALL + ball(0.3, (1.7, 0, 0)),
    "second fruit": lambda: BALL + ball(0.8, (2.1, 0, 0)),
    "blob inside": lambda: BALL + ball(0.3, (0.1, 0, 0)),
    "blob beyond a hole": lambda: part(BALL, lambda x, y, z: x < 0.9) + ball(0.2, (1.7, 0, 0)),
    "scrap of table": lambda: BALL + sheet(1.5, (0.2, 0, -1)),
    "wide rough table": lambda: BALL + sheet(6, (1, 0, -1), 0.01) + ball(0.3, (2, 0, -0.7)),
    "thick table": lambda: BALL + creation.box((3, 3, 0.2)).apply_translation((0, 0, -1.1)),
    "heavy board": lambda: BALL + creation.box((9, 6, 0.6)).apply_translation((1, 0, -1.3)),
    "fused table": fused_to_table,
    "loose sheet level with the middle": lambda: BALL + sheet(5, (4, 0, 0)),
}


@pytest.mark.parametrize("as_cloud", [False, True])
@pytest.mark.parametrize("name", DEBRIS)
def test_debris_is_left_out_and_the_body_kept(name, as_cloud):
    points, body = body_of(DEBRIS[name](), as_cloud)
    off = np.abs(np.linalg.norm(points, axis=1) - 1)
    assert off[body].max() < 0.05 and body[(off < 0.01) & (points[:, 2] > -0.8)].all()


def test_a_closed_blob_is_left_out_even_if_it_touches():
    points, body = body_of(BALL + ball(0.3, (1.3, 0, 0)), as_cloud=False)
    assert np.linalg.norm(points[body], axis=1).max() < 1.01


def with_stalk():
    vertices = BALL.vertices * np.where(BALL.vertices[:, 2:] > 0.995, (0.5, 0.5, 1.7), 1)
    return Trimesh(vertices, BALL.faces)


def in_pieces():
    sides = (EGG.triangles_center > 0.2) @ (1, 2, 4)
    pieces = EGG.submesh([np.flatnonzero(sides == side) for side in range(8)])
    return sum(piece.apply_translation([0.002 * i] * 3) for i, piece in enumerate(pieces))


BODIES = {
    "touching pieces": in_pieces,
    "unwelded": lambda: Trimesh(
        EGG.triangles.reshape(-1, 3), np.arange(EGG.faces.size).reshape(-1, 3), process=False
    ),
    "stalk": with_stalk,
    "holes": lambda: part(EGG, lambda x, y, z: np.sin(5 * x) * np.sin(5 * y + z) < 0.6),
    "halves with a gap": lambda: part(EGG, lambda x, y, z: np.abs(z) > 0.15),
    "half a scan": lambda: part(EGG, lambda x, y, z: x + z > 0),
    "island in a hole": lambda: part(BALL, lambda x, y, z: np.abs(z - 0.85) > 0.08),
    "flat base": lambda: Trimesh(BALL.vertices.clip((-1, -1, -0.3)), BALL.faces),
    "knob on a flat side": lambda: Trimesh(
        np.where(BALL.vertices[:, 2:] < -0.97, BALL.vertices, BALL.vertices.clip((-1, -1, -0.3))),
        BALL.faces,
    ),
    "cone": lambda: creation.cone(1, 1),
    "box": lambda: creation.box((1, 2, 3)),
    "flat pebble": lambda: Trimesh(BALL.vertices * (1, 0.8, 0.15), BALL.faces),
    "two balls that overlap": lambda: BALL + ball(0.7, (0, 0, 1)),
}


@pytest.mark.parametrize("as_cloud", [False, True])
@pytest.mark.parametrize("name", BODIES)
def test_nothing_is_left_out_of_a_body(name, as_cloud):
    assert body_of(BODIES[name](), as_cloud)[1].all()


def test_a_fit_says_what_it_left_out():
    scan = BALL + sheet(4, (0, 0, -1)) + ball(0.3, (1.7, 0, -0.7))
    fit = fit_shape(scan.vertices, scan.faces)
    assert np.linalg.norm(fit.surface.mesh().vertices, axis=1) == pytest.approx(1, abs=0.01)
    assert fit.left_out == pytest.approx(1 - BALL.area / scan.area, abs=0.02) and not fit.warning
    assert fit.furthest_left_out == pytest.approx(2, abs=0.01)
    assert "left out 57 % of the source as debris, up to 2.0 away" in fit.summary("{:.1f}".format)
