"""STEP files as Open CASCADE reads them. Importing this skips the test where that is missing."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pytest

pytest.importorskip("OCP", reason="only the default environment has Open CASCADE")

from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.STEPControl import STEPControl_Reader
from OCP.StepToGeom import StepToGeom
from OCP.TopAbs import (
    TopAbs_EDGE,
    TopAbs_FACE,
    TopAbs_IN,
    TopAbs_REVERSED,
    TopAbs_SHELL,
    TopAbs_SOLID,
    TopAbs_VERTEX,
)
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS


@dataclass
class Part:
    """In millimeters."""

    is_valid: bool
    solids: int
    shells: int
    faces: int
    volume: float
    area: float
    center: np.ndarray
    tolerance: float  # which grows where the reader had to bridge a gap
    shape: object

    @property
    def surfaces(self):
        return [BRepAdaptor_Surface(TopoDS.Face(face)) for face in _all(self.shape, TopAbs_FACE)]

    @property
    def kinds(self):
        """How many faces are a "Plane", a "Cylinder" and so on."""
        return Counter(map(_kind, self.surfaces))

    def all(self, kind):
        """The geometry of each face that is, say, a "Torus"."""
        return [getattr(surface, kind)() for surface in self.surfaces if _kind(surface) == kind]

    @property
    def borders(self):
        """The kinds of curve that edges are, but for seams and poles."""
        return {
            _kind(BRepAdaptor_Curve(edge))
            for face in map(TopoDS.Face, _all(self.shape, TopAbs_FACE))
            for edge in map(TopoDS.Edge, _all(face, TopAbs_EDGE))
            if not (BRep_Tool.Degenerated_s(edge) or BRep_Tool.IsClosed_s(edge, face))
        }

    def contains(self, point):
        return BRepClass3d_SolidClassifier(self.shape, gp_Pnt(*point), 1e-7).State() == TopAbs_IN

    def without_box(self, low, high):
        box = BRepPrimAPI_MakeBox(gp_Pnt(*low), gp_Pnt(*high)).Shape()
        return _measured(BRepAlgoAPI_Cut(self.shape, box).Shape())

    def open_edges(self, deflection):
        """How many sides of its triangles no other triangle runs back along."""
        BRepMesh_IncrementalMesh(self.shape, deflection)
        sides = Counter()
        for face in map(TopoDS.Face, _all(self.shape, TopAbs_FACE)):
            mesh = BRep_Tool.Triangulation_s(face, TopLoc_Location())
            nodes = [tuple(np.round(mesh.Node(k + 1).Coord(), 5)) for k in range(mesh.NbNodes())]
            for k in range(mesh.NbTriangles()):
                a, b, c = (nodes[n - 1] for n in mesh.Triangle(k + 1).Get())
                a, b = (b, a) if face.Orientation() == TopAbs_REVERSED else (a, b)
                sides.update([(a, b), (b, c), (c, a)])
        return sum(count != sides[b, a] for (a, b), count in sides.items())


def read_step(path):
    """A file of one part."""
    (part,) = read_parts(path)
    return part


def read_parts(path):
    reader = _reader(path)
    return [_measured(reader.Shape(k + 1)) for k in range(reader.TransferRoots())]


def read_names(path):
    """Those of the parts, and those of the solids."""
    reader = _reader(path)
    return tuple(
        [entity.Name().ToCString() for entity in _entities(reader, kind)]
        for kind in ("StepBasic_Product", "StepShape_ManifoldSolidBrep")
    )


def read_circles(path):
    """Each use of a ring by a face: a point, the face's normal there, and the way that it runs.

    They are as written, since Open CASCADE silently mends the shapes that it makes of them.
    """
    reader = _reader(path)
    for face in _entities(reader, "StepShape_AdvancedFace"):
        surface = StepToGeom.MakeSurface_s(face.FaceGeometry())
        for bound in (face.BoundsValue(k + 1) for k in range(face.NbBounds())):
            for use in (
                bound.Bound().EdgeListValue(k + 1) for k in range(bound.Bound().NbEdgeList())
            ):
                edge = use.EdgeElement()
                if edge.EdgeStart() is not edge.EdgeEnd():
                    continue
                circle = StepToGeom.MakeCurve_s(edge.EdgeGeometry())
                u, v = ShapeAnalysis_Surface(surface).ValueOfUV(circle.Value(1), 1e-7).Coord()
                normal = np.cross(surface.DN(u, v, 1, 0).Coord(), surface.DN(u, v, 0, 1).Coord())
                normal *= (1 if face.SameSense() else -1) / np.linalg.norm(normal)
                turns = [bound.Orientation(), use.Orientation(), edge.SameSense()].count(False)
                way = np.array(circle.DN(1, 1).Normalized().Coord()) * (-1) ** turns
                yield np.array(circle.Value(1).Coord()), normal, way


def _entities(reader, kind):
    """They are emptied when the reader goes."""
    model = reader.StepModel()
    entities = (model.Value(k + 1) for k in range(model.NbEntities()))
    return [entity for entity in entities if entity.DynamicType().Name() == kind]


def _reader(path):
    reader = STEPControl_Reader()
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    return reader


def _kind(adaptor):
    return adaptor.GetType().name.removeprefix("GeomAbs_")


def _measured(shape):
    volume, area = GProp_GProps(), GProp_GProps()
    # Its adaptive rule misses by 0.001 % on surfaces of revolution, and its fixed one on patches.
    kinds = {_kind(BRepAdaptor_Surface(TopoDS.Face(face))) for face in _all(shape, TopAbs_FACE)}
    BRepGProp.VolumeProperties_s(shape, volume, *[1e-6] * ("BSplineSurface" in kinds), True)
    BRepGProp.SurfaceProperties_s(shape, area, 1e-5)
    return Part(
        BRepCheck_Analyzer(shape).IsValid(),
        *(len(_all(shape, kind)) for kind in (TopAbs_SOLID, TopAbs_SHELL, TopAbs_FACE)),
        volume.Mass(),
        area.Mass(),
        np.array(volume.CentreOfMass().Coord()),
        max(BRep_Tool.Tolerance_s(TopoDS.Vertex(v)) for v in _all(shape, TopAbs_VERTEX)),
        shape,
    )


def _all(shape, kind):
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found
