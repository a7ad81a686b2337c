"""STEP files as Open CASCADE reads them. Importing this skips the test where that is missing."""

from dataclasses import dataclass

import numpy as np
import pytest

pytest.importorskip("OCP", reason="only the default environment has Open CASCADE")

from OCP.BRep import BRep_Tool
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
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


def read_step(path):
    reader = STEPControl_Reader()
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    assert reader.TransferRoots() == 1
    shape = reader.OneShape()
    volume, area = GProp_GProps(), GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, volume, 1e-6, True)
    BRepGProp.SurfaceProperties_s(shape, area, 1e-5)
    return Part(
        BRepCheck_Analyzer(shape).IsValid(),
        *(len(_all(shape, kind)) for kind in (TopAbs_SOLID, TopAbs_SHELL, TopAbs_FACE)),
        volume.Mass(),
        area.Mass(),
        np.array(volume.CentreOfMass().Coord()),
        max(BRep_Tool.Tolerance_s(TopoDS.Vertex(v)) for v in _all(shape, TopAbs_VERTEX)),
    )


def _all(shape, kind):
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found
