"""The facets of five meshes, above the faces that Open CASCADE reads from their STEP files."""

import tempfile
from collections.abc import Iterator
from importlib import import_module
from math import radians
from pathlib import Path
from typing import Any

import bpy
import numpy as np

import curvesmith

from .shapes import ROW_HEIGHTS, SPACING, link, material, render

SHAPES = (
    ("egg", {"length": 2.2, "flat_base": 0.05}),
    ("apple", {}),
    ("revolved", {"profile": "PEAR", "height": 2.2}),
    ("revolved", {"profile": "VASE", "height": 2.2}),
    ("revolved", {"profile": "BOWL"}),
)
COLORS = ((0.16, 0.33, 0.7), (0.6, 0.68, 0.8))
DEFLECTION = 0.5  # millimeters


def draw(folder: Path) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    curvesmith.register()
    context: Any = bpy.context
    ops: Any = bpy.ops
    for column, (name, values) in enumerate(SHAPES):
        getattr(ops.curvesmith, f"add_{name}")(resolution=4, **values)
        mesh = context.object
        mesh.data.shade_flat()
        mesh.data.materials.append(material((0.45, 0.45, 0.45)))
        with tempfile.TemporaryDirectory() as scratch:
            path = str(Path(scratch, "shape.step"))
            ops.curvesmith.export_patches(filepath=path)
            faces = [_add_face(*face, _color(name, k)) for k, face in enumerate(_read_faces(path))]
        for obj in (mesh, *faces):
            obj.location = (column - 2) * SPACING, 0, ROW_HEIGHTS[obj is not mesh]
            obj.rotation_mode, obj.rotation_euler = "ZYX", (radians(22), 0, radians(25))
    render(context.scene, folder / "step.png")


def _read_faces(path: str) -> Iterator[tuple[Any, Any]]:
    """The points, in meters, and the triangles of each."""
    cad: Any = import_module("OCP")
    reader = cad.STEPControl.STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    faces = cad.TopExp.TopExp_Explorer(reader.OneShape(), cad.TopAbs.TopAbs_FACE)
    cad.BRepMesh.BRepMesh_IncrementalMesh(reader.OneShape(), DEFLECTION, False, radians(6))
    while faces.More():
        face = cad.TopoDS.TopoDS.Face(faces.Current())
        mesh = cad.BRep.BRep_Tool.Triangulation_s(face, cad.TopLoc.TopLoc_Location())
        points = [mesh.Node(k + 1).Coord() for k in range(mesh.NbNodes())]
        triangles = [mesh.Triangle(k + 1).Get() for k in range(mesh.NbTriangles())]
        yield np.array(points) / 1000, np.array(triangles) - 1
        faces.Next()


def _color(shape: str, face: int) -> tuple[float, float, float]:
    """Patches come in bands of four, and are colored like a checkerboard."""
    return COLORS[(face if shape == "revolved" else face + face // 4) % 2]


def _add_face(points: Any, triangles: Any, color: tuple[float, float, float]) -> Any:
    data: Any = bpy.data.meshes.new("Face")
    data.from_pydata(points, [], triangles.tolist())
    data.shade_smooth()
    data.materials.append(material(color))
    return link(data)
