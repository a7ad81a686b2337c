"""A mesh's edges, which are read from the mesh and written to a new Curve object."""

from typing import Any

import bpy
import numpy as np

from ....core.arrays import Bools
from ....core.curves.edges import polylines_of
from ....core.curves.reduce import Choices, Result
from ....core.curves.strands import POLY, Strands
from ....core.errors import CurvesmithError
from ...arrays import read_array
from ..spline_data import SplineData
from .source import Source, placed

# Blender takes about a minute to make, and then to draw, a curve with this many splines.
MOST_SPLINES = 200_000

EDGES = {"SELECTED": "selected edges", "LOOSE": "loose edges", "BORDERS": "open borders"}


class EdgesSource(Source):
    def __init__(self, obj: Any, wanted: str) -> None:
        """`wanted` is one of `EDGES`, or "AUTO" for the first of them that the mesh has."""
        self.name, self.obj, mesh = obj.name, obj, obj.data
        if obj.mode == "EDIT":
            obj.update_from_editmode()
        self.which, edges = _choose(obj, wanted)
        lines = polylines_of(read_array(mesh.edges, "vertices", np.int32, 2)[edges])
        if len(lines.counts) > MOST_SPLINES:
            raise CurvesmithError(
                f"These edges would make {len(lines.counts):,} splines, as each junction ends "
                f"one. Select fewer: the limit is {MOST_SPLINES:,}"
            )
        places = read_array(mesh.vertices, "co", np.float32, 3)[lines.vertices]
        if not np.isfinite(places).all():
            raise CurvesmithError(f'"{obj.name}" has vertices that are not finite')
        self.strands = Strands.of(
            np.repeat(places[:, None], 3, axis=1),
            lines.counts,
            kinds=np.full(len(lines.counts), POLY),
            closed=lines.closed,
            altered=np.ones(len(lines.counts), dtype=bool),
            **placed([obj.matrix_world]),
        )

    def write(self, result: Result, choices: Choices) -> list[str]:
        """The new object lies where the mesh does, and is the only one selected."""
        context: Any = bpy.context
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        curve = bpy.data.curves.new(f"{self.name} Curve", "CURVE")
        curve.dimensions = "3D"
        for at in range(len(result.after.counts)):
            SplineData.of(result.after, at).append_to(curve)

        obj = bpy.data.objects.new(curve.name, curve)
        obj.matrix_world = self.obj.matrix_world
        context.collection.objects.link(obj)
        for other in context.selected_objects:
            other.select_set(False)
        obj.select_set(True)
        context.view_layer.objects.active = obj
        return []


def _choose(obj: Any, wanted: str) -> tuple[str, Bools]:
    mesh = obj.data
    faces = np.bincount(read_array(mesh.loops, "edge_index", np.int32), minlength=len(mesh.edges))
    found = {
        "SELECTED": read_array(mesh.edges, "select", bool),
        "LOOSE": faces == 0,
        "BORDERS": faces == 1,
    }
    names = list(EDGES) if wanted == "AUTO" else [wanted]
    if wanted == "AUTO" and obj.mode != "EDIT" and found["SELECTED"].all():
        names.remove("SELECTED")  # as in every new mesh, so it says nothing
    for name in names:
        if found[name].any():
            return name, found[name]
    missing = " or ".join(EDGES[name] for name in names)
    raise CurvesmithError(f'"{obj.name}" has no {missing}. Select some edges in Edit Mode')
