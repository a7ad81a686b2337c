"""Fitting a shape to what a file holds, and writing it where the source lies."""

import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ...core.export.outputs import UNITLESS_FORMATS
from ...core.fitting import Fit
from ...core.fitting.scan_files import prepared, shifted_obj
from ...core.names import unknown
from ...core.quantities import METRES
from ...core.shapes.files import step
from ...core.svg.document import read_document
from .. import live
from ..shapes.fit import SOURCE_TYPES, fit_objects, new_fitted
from .blend_files import open_blend
from .curve_files import import_svg, run_importer
from .exporters import export_scene

_ops: Any = bpy.ops
_IMPORTERS = {
    "obj": _ops.wm.obj_import,
    "stl": _ops.wm.stl_import,
    "ply": _ops.wm.ply_import,
    "fbx": _ops.import_scene.fbx,
    **dict.fromkeys(("glb", "gltf"), _ops.import_scene.gltf),
    **dict.fromkeys(("usd", "usda", "usdc", "usdz"), _ops.wm.usd_import),
}
_Y_UP = np.array([(1, 0, 0), (0, 0, 1), (0, -1, 0)])  # from Blender's axes to those of OBJ


def fit_file(source: Path, source_format: str, unit: str, only: str | None) -> Fit:
    """A fit, in meters, to all that is visible or the object `only`. The scene must be empty."""
    context: Any = bpy.context
    is_unitless, origin = source_format in UNITLESS_FORMATS, np.zeros(3)
    if source_format == "blend":
        open_blend(source)
    elif source_format == "svg":
        import_svg(read_document(source), source.stem)
    elif is_unitless:
        origin = _import_scan(source, source_format)
    else:
        run_importer(_IMPORTERS[source_format], source)
    objects = {obj.name: obj for obj in context.scene.objects if obj.type in SOURCE_TYPES}
    if only is not None and only not in objects:
        raise unknown(only, objects, "object")
    chosen = [objects[only]] if only else [obj for obj in objects.values() if obj.visible_get()]
    if not chosen:
        raise CurvesmithError("it holds no mesh or curve that Blender can read")
    scale = float(METRES[unit]) if is_unitless else context.scene.unit_settings.scale_length
    return fit_objects(context, chosen).moved(origin).scaled(scale)


def _import_scan(source: Path, source_format: str) -> Floats:
    """Return the place in the scan that is now at the origin."""
    try:
        data = source.read_bytes()
    except OSError as error:
        raise CurvesmithError(f"it cannot be read: {error.strerror}") from None
    ready, origin = prepared(data, source_format)
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as folder:
        if ready != data:
            source = Path(folder, source.name)  # its name may become the object's
            source.write_bytes(ready)
        run_importer(_IMPORTERS[source_format], source)
    return origin @ _Y_UP if source_format == "obj" else origin


def write_fit(
    fit: Fit, name: str, path: Path, file_format: str, unit: str, meshing: dict[str, Any]
) -> None:
    """The scene must be empty."""
    if file_format in step.EXTENSIONS:
        path.write_text(step.format_step(fit.surface, name), encoding="ascii")
        return
    if file_format == "obj" and fit.is_far:  # text holds the digits that Blender does not
        write_fit(fit.moved(-fit.center), name, path, file_format, unit, meshing)
        path.write_bytes(shifted_obj(path.read_bytes(), _Y_UP @ fit.center / float(METRES[unit])))
        return
    context: Any = bpy.context
    obj: Any = bpy.data.objects.new(name, new_fitted(fit, name, **meshing))
    context.scene.collection.objects.link(obj)
    context.view_layer.objects.active = obj
    obj.select_set(True)
    if file_format == "blend":
        obj.matrix_world = Matrix(fit.matrix.tolist())
    else:  # exporting may scale the object, but not its location, so the mesh holds the place
        live.make_plain(obj.data)
        obj.data.transform(Matrix(fit.matrix.tolist()))
    export_scene(path, file_format, unit, 2 * float(fit.radii.max()))
