"""A fit can be given a wall. Open CASCADE measures it, and builds its faces from the patches."""

import numpy as np
import pytest
import trimesh

from curvesmith.core.fitting import fit_shape

pytest.importorskip("OCP", reason="only the default environment has Open CASCADE")

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepOffsetAPI import BRepOffsetAPI_MakeOffsetShape
from OCP.collections import Array2_gp_Pnt
from OCP.Geom import Geom_BezierSurface
from OCP.GeomLProp import GeomLProp_SLProps
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.StlAPI import StlAPI_Writer


@pytest.fixture(scope="module")
def fit():
    """To a 60 mm fruit with a spike at one end, a funnel at the other and a groove between them."""
    ball = trimesh.creation.icosphere(5)
    x, y, z = ball.vertices.T
    ends = 0.3 * np.sign(z) * np.exp(-np.hypot(x, y) / 0.15)
    groove = 0.08 * (x > 0) * np.exp(-np.abs(y) / 0.08)
    return fit_shape(30 * ball.vertices * (1 + ends - groove)[:, None], ball.faces)


def bezier(patch):
    points = Array2_gp_Pnt(1, 4, 1, 4)
    for u, v in np.ndindex(4, 4):
        points.SetValue(u + 1, v + 1, gp_Pnt(*patch[u, v]))
    return Geom_BezierSurface(points)


def test_it_bends_nowhere_more_tightly_than_a_fifteenth_of_its_radius(fit):
    t = np.linspace(1e-4, 1 - 1e-4, 41)
    for surface in map(bezier, fit.surface.patches):
        places = [GeomLProp_SLProps(surface, u, v, 2, 1e-12) for u in t for v in t]
        assert max(max(at.MaxCurvature(), -at.MinCurvature()) for at in places) < 15 / 30


def test_it_is_offset_and_tessellated_without_a_gap(fit, tmp_path):
    sewing, offset, area = BRepBuilderAPI_Sewing(), BRepOffsetAPI_MakeOffsetShape(), GProp_GProps()
    for surface in map(bezier, fit.surface.patches):
        sewing.Add(BRepBuilderAPI_MakeFace(surface, 1e-7).Face())
    sewing.Perform()
    shell = sewing.SewedShape()
    offset.PerformByJoin(shell, -2, 1e-3)
    assert BRepCheck_Analyzer(offset.Shape()).IsValid()
    BRepGProp.SurfaceProperties_s(offset.Shape(), area)
    assert area.Mass() / fit.surface.area == pytest.approx((28 / 30) ** 2, rel=0.01)

    BRepMesh_IncrementalMesh(shell, 0.05)
    StlAPI_Writer().Write(shell, str(tmp_path / "fit.stl"))
    mesh = trimesh.load_mesh(tmp_path / "fit.stl")
    mesh.update_faces(mesh.nondegenerate_faces())
    assert mesh.is_watertight
