"""Putting one model, and nothing else, into a worker's scene."""

import math
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Matrix

from ...core.export.models import Model
from ...core.export.outputs import CURVE_FORMATS
from ..arrays import read_array
from ..qcurves.objects import new_q_curve
from ..qcurves.spline_io import write_bezier
from ..shapes.creation import new_patches, new_revolved, new_shape
from ..shapes.meshes import write_mesh, write_positions

# Both are parts of a curve's size.
THIN_TUBE = 0.01  # the radius for a format that cannot hold a bare curve
CUBIC_TOLERANCE = 1e-5  # for a format that cannot hold a rational curve; not visible at any zoom


class Stage:
    """Keeps the last plain mesh, since most jobs need only its vertices moved."""

    def __init__(self) -> None:
        self._layout: object = None
        self._object: Any = None

    def clear(self) -> None:
        self._layout = self._object = None
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)

    def show(self, model: Model, file_format: str) -> dict[str, Any]:
        """Stage the model as this format needs it; return its face count and size in meters."""
        if model.shape == "curve":
            return self._show_curve(model, file_format)
        mesh = model.mesh()
        if file_format == "blend":  # as a live object, with its panel
            self.clear()
            if model.profile is not None:
                self._link(new_revolved(model.profile, model.name, **model.form, **model.meshing))
            elif model.patches is None:
                self._link(new_shape(model.shape, **model.values))
                self._object.name = self._object.data.name = model.name
            else:
                self._link(new_patches(model.patches, model.name, **model.meshing))
        elif mesh.layout is self._layout and self._object.name == model.name:
            write_positions(self._object.data, mesh.vertices)
        else:
            if self._layout is None:
                self.clear()
                self._link(bpy.data.meshes.new(model.name))
            self._object.name = self._object.data.name = model.name
            write_mesh(self._object.data, mesh)
            self._layout = mesh.layout
        size = np.ptp(mesh.vertices.T.copy(), axis=1)
        return {"faces": len(self._object.data.polygons), "size": size.tolist()}

    def _show_curve(self, model: Model, file_format: str) -> dict[str, Any]:
        self.clear()
        size, radius = model.curve_size(), model.value("bevel")
        if file_format == "blend":
            self._link(_bevelled(model, 1, radius))
            self._object.data.use_fill_caps = True
        elif radius or file_format not in CURVE_FORMATS:
            # Blender merges a curve's points within a fixed distance, so sweep it at size 1.
            self._link(_bevelled(model, 1 / size, radius / size or THIN_TUBE))
            # A curve in many spans shares out the edges that one span would have.
            data, edges = self._object.data, model.curve().degree * model.value("resolution")
            data.resolution_u = math.ceil(edges / (len(data.splines[0].points) - 1))
            tube = bpy.data.meshes.new_from_object(self._object)
            bpy.data.objects.remove(self._object)
            _cap(tube)
            tube.transform(Matrix.Scale(size, 4))
            tube.name = model.name
            self._link(tube)
        else:
            self._link(_cubic_curve(model, size))
        mesh = self._object.to_mesh()
        positions = read_array(mesh.vertices, "co", np.float32, 3)
        return {"faces": len(mesh.polygons), "size": np.ptp(positions, axis=0).tolist()}

    def _link(self, data: Any) -> None:
        context: Any = bpy.context
        self._object = bpy.data.objects.new(data.name, data)
        context.scene.collection.objects.link(self._object)
        self._object.select_set(True)
        context.view_layer.objects.active = self._object


def _bevelled(model: Model, scale: float, radius: float) -> Any:
    data: Any = new_q_curve(model.curve(scale), model.name)
    data.bevel_depth, data.bevel_resolution = radius, model.value("bevel_resolution")
    data.resolution_u = model.value("resolution")
    return data


def _cap(tube: Any) -> None:
    """Close the ends. Blender's own caps have vertices of their own, so they are not watertight."""
    editable: Any = bmesh.new()
    editable.from_mesh(tube)
    for cap in bmesh.ops.holes_fill(editable, edges=editable.edges, sides=0)["faces"]:
        cap.smooth = False
    editable.to_mesh(tube)
    editable.free()


def _cubic_curve(model: Model, size: float) -> Any:
    """An ordinary Bézier curve, because Blender's exporters drop the weights of a NURBS."""
    data: Any = bpy.data.curves.new(model.name, "CURVE")
    data.dimensions, data.resolution_u = "3D", model.value("resolution")
    write_bezier(data, model.curve().to_cubics(CUBIC_TOLERANCE * size))
    points = data.splines[0].bezier_points  # USD takes their radius for the curve's own
    points.foreach_set("radius", np.full(len(points), THIN_TUBE * size, np.float32))
    return data
