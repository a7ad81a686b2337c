"""The light topology has rings only where the profile bends, and is as round as the grid."""

import numpy as np
import pytest
import trimesh

from curvesmith.core import polyline, revolve, shape
from curvesmith.core.shapes.revolve.starts import STARTS, start
from curvesmith.core.shapes.solids.solid import swept

CUP = polyline([(30, 80), (30, 0), (0, 0)])
SOLIDS = {
    **{name: swept(start(name)) for name in STARTS},
    "peach": shape("peach", variation=1, flat_base=0.1),
    "washer": revolve(polyline([(1, 0), (1, 1), (2, 1), (2, 0)], closed=True)),
    "backwards": swept(start("vase")[::-1]),
    "cup": revolve(CUP, 2),
}


@pytest.mark.parametrize("name", SOLIDS)
@pytest.mark.parametrize("resolution", [1, 16])
def test_it_is_watertight_with_the_grids_sharp_rings_and_uvs(name, resolution):
    light, grid = (SOLIDS[name].mesh(resolution, topology=each) for each in ("RINGS", "GRID"))
    body = trimesh.Trimesh(light.vertices, light.triangles, process=False)
    assert body.is_volume and body.area_faces.min() > 0
    if resolution > 1:
        assert body.volume == pytest.approx(SOLIDS[name].volume, rel=0.01)
        assert light.layout.sharp_edges.sum() == grid.layout.sharp_edges.sum()
    assert np.ptp(light.layout.corner_uvs, axis=0) == pytest.approx((1, 1))


def test_a_straight_segment_has_one_row():
    steps = [(0, 0), *((2 + k % 2, k) for k in range(17)), (0, 16)]
    assert len(revolve(polyline(steps)).mesh(16, topology="RINGS").faces) == 18 * 64


def test_a_wall_has_a_ring_close_to_a_round_rim_so_that_its_shading_stays_flat():
    heights = np.unique(SOLIDS["cup"].mesh(16, topology="RINGS").vertices[:, 2].round(3))
    assert 1 <= np.count_nonzero((heights > 2.1) & (heights < 78.9)) <= 2
    assert heights[heights < 78.9].max() > 77


@pytest.mark.parametrize("name", ["vase", "peach"])
def test_a_deviation_holds(name):
    mesh = SOLIDS[name].mesh(deviation=0.004, topology="RINGS")
    body = trimesh.Trimesh(mesh.vertices, mesh.triangles, process=False)
    points = SOLIDS[name].mesh(37).vertices[::97]
    assert trimesh.proximity.closest_point_naive(body, points)[1].max() <= 0.004
