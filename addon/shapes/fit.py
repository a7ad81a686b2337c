"""Fit Shape: a live shape on the active mesh or point cloud, or a round one on a closed outline."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np
from bpy_extras import object_utils
from mathutils import Matrix

from ...core.errors import CurvesmithError
from ...core.fitting import MESH_PARAMETERS, Fit, fit_source
from ...core.shapes.placement import placed
from .. import live
from ..arrays import read_array
from ..base import Operator
from ..registry import Registry
from ..units import in_scene_units
from .creation import new_revolved, new_shape
from .properties import as_property, draw_parameters, values_of

SOURCE_TYPES = ("MESH", "CURVE", "SURFACE", "META", "FONT", "POINTCLOUD")
# Edges for each segment of an outline. A quarter circle's then stray by 0.01 % of its radius.
OUTLINE_RESOLUTION = 64

# By a digest of its source. The redo panel runs the operator again for every change to the mesh.
_last_fit: dict[bytes, Fit] = {}


class CURVESMITH_OT_fit_shape(Operator):
    """Construct a live shape that matches a mesh or point cloud, or a round one on an outline"""

    bl_idname = "curvesmith.fit_shape"
    bl_label = "Fit Shape"
    __annotations__ = {p.name: as_property(p) for p in MESH_PARAMETERS}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a mesh, a point cloud or a closed curve first")
        return getattr(context.object, "type", "") in SOURCE_TYPES and not context.scene.library

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        draw_parameters(layout, self, MESH_PARAMETERS)

    def run(self, context: Any) -> None:
        source = live.active_object(context) or context.object
        fit = fit_objects(context, [source])
        data = new_fitted(fit, f"{source.name} Fit", **values_of(self, MESH_PARAMETERS))
        live.enter_object_mode(context)
        object_utils.object_data_add(context, data).matrix_world = Matrix(fit.matrix.tolist())
        summary = fit.summary(lambda length: in_scene_units(length, "LENGTH", 3))
        self.report(
            {"WARNING" if fit.warning or fit.left_out >= 0.01 else "INFO"},
            summary[0].upper() + summary[1:],
        )


def new_fitted(fit: Fit, name: str, **values: Any) -> Any:
    """A live mesh of the fit, on its own axes."""
    values = {p.name: p.default for p in MESH_PARAMETERS} | values
    if fit.is_round:
        return new_revolved(fit.profile, name, **values)
    radii = dict(zip(("radius_x", "radius_y", "radius_z"), fit.radii.tolist(), strict=True))
    data = new_shape("ellipsoid", fit.points / fit.radii, **radii, **values)
    data.name = name
    return data


def fit_objects(context: Any, objects: Iterable[Any]) -> Fit:
    """One fit to all of `objects` as the viewport shows them, in world space."""
    vertices, triangles, edges = [], [np.empty((0, 3), np.intc)], [np.empty((0, 2), np.intc)]
    for obj in objects:
        first = sum(map(len, vertices))
        if obj.type == "POINTCLOUD":
            cloud = obj.evaluated_get(context.evaluated_depsgraph_get()).data
            points = read_array(cloud.points, "co", np.float32, 3)
        else:
            with _as_mesh(context, obj) as mesh:
                points = read_array(mesh.vertices, "co", np.float32, 3)
                triangles.append(first + read_array(mesh.loop_triangles, "vertices", np.intc, 3))
                if not mesh.polygons:
                    edges.append(first + read_array(mesh.edges, "vertices", np.intc, 2))
        vertices.append(placed(points.astype(float), np.array(obj.matrix_world)))
    source = np.vstack(vertices), np.vstack(triangles), np.vstack(edges)
    digest = b"".join(hashlib.sha256(array.tobytes()).digest() for array in source)
    if digest not in _last_fit:
        _last_fit.clear()
        _last_fit[digest] = fit_source(*source)
    return _last_fit[digest]


@contextmanager
def _as_mesh(context: Any, obj: Any) -> Iterator[Any]:
    """A curve gives its bare line, unless a modifier makes something else of it."""
    depsgraph = context.evaluated_depsgraph_get()
    is_line = obj.type == "CURVE" and not any(m.show_viewport for m in obj.modifiers)
    shown = _bare_copy(obj) if is_line else obj.evaluated_get(depsgraph)
    try:
        if (mesh := shown.to_mesh()) is None:
            raise CurvesmithError(f'There is nothing to fit: "{obj.name}" is empty')
        yield mesh
    finally:
        shown.to_mesh_clear()
        if is_line:
            bpy.data.batch_remove([shown, shown.data])


def _bare_copy(obj: Any) -> Any:
    obj.update_from_editmode()
    data = obj.data.copy()
    data.dimensions, data.bevel_mode = "3D", "ROUND"
    data.bevel_depth = data.extrude = data.offset = 0
    for spline in data.splines:
        spline.resolution_u = OUTLINE_RESOLUTION
    return bpy.data.objects.new(obj.name, data)


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_OT_fit_shape)
