"""Blender's exporters, each set to write the whole scene as one self-contained file.

The scene is in meters. Axes are each format's convention: Z is up in STL, PLY, USD and .blend,
and Y in OBJ, glTF and FBX.
"""

import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import CurvesmithError
from ...core.quantities import METRES
from .blend_files import save_blend

_ops: Any = bpy.ops
MAX_GLOBAL_SCALE = 10_000  # the OBJ and PLY exporters silently go no further
SMALLEST_OBJ = 0.01  # its exporter writes six decimals, so a smaller model gets exponents
_BLENDER_UNITS = {
    "um": ("METRIC", "MICROMETERS"),
    "mm": ("METRIC", "MILLIMETERS"),
    "cm": ("METRIC", "CENTIMETERS"),
    "km": ("METRIC", "KILOMETERS"),
    "in": ("IMPERIAL", "INCHES"),
    "ft": ("IMPERIAL", "FEET"),
}


def export_scene(path: Path, file_format: str, unit: str, size: float) -> None:
    """`unit` scales the formats that record none, and is the one that a .blend displays.

    `size` is the longest side of what the scene holds.
    """
    scale = 1 / float(METRES[unit])
    shift = 0
    if file_format == "obj" and 0 < size * scale < SMALLEST_OBJ:
        shift = math.ceil(-math.log10(size * scale))
        scale *= 10**shift
    # What the exporter will not scale goes on the objects.
    excess = max(1, scale / MAX_GLOBAL_SCALE) if file_format in ("obj", "ply") else 1
    for obj in bpy.data.objects:
        if obj.scale.x != excess:
            obj.scale = (excess,) * 3
    try:
        _export(path, file_format, unit, scale / excess)
    except RuntimeError as error:  # exporters written in Python report a whole traceback
        if cause := re.search(r"\[Errno \d+\] ([^:\n]+)", str(error)):
            raise CurvesmithError(f"the file could not be written: {cause[1]}") from None
        raise
    _check_that_it_fitted(path)
    if shift:  # written too large, so give each coordinate an exponent that undoes it
        smaller = rb"v \1e-%d \2e-%d \3e-%d" % (shift, shift, shift)
        path.write_bytes(re.sub(rb"(?m)^v (\S+) (\S+) (\S+)", smaller, path.read_bytes()))


def _export(path: Path, file_format: str, unit: str, scale: float) -> None:
    context: Any = bpy.context
    if file_format == "stl":
        _ops.wm.stl_export(filepath=str(path), global_scale=scale)
    elif file_format == "ply":
        # PLY has one UV for each vertex, so UVs would split the mesh open along its seams,
        # and many readers cannot take triangles and quads in one file.
        _ops.wm.ply_export(
            filepath=str(path), global_scale=scale, export_uv=False, export_triangulated_mesh=True
        )
    elif file_format == "obj":
        _ops.wm.obj_export(filepath=str(path), global_scale=scale, export_materials=False)
    elif file_format == "fbx":
        _ops.export_scene.fbx(filepath=str(path), bake_anim=False)
    elif file_format == "blend":
        if unit in _BLENDER_UNITS:
            settings = context.scene.unit_settings
            settings.system, settings.length_unit = _BLENDER_UNITS[unit]
        save_blend(path)
    elif file_format in ("glb", "gltf"):
        context.preferences.addons["io_scene_gltf2"].preferences.allow_embedded_format = True
        with named_for(file_format, path) as named:
            layout = "GLB" if file_format == "glb" else "GLTF_EMBEDDED"
            _ops.export_scene.gltf(filepath=str(named), export_format=layout)
    elif bpy.app.build_options.usd:
        with named_for(file_format, path) as named:
            _ops.wm.usd_export(
                filepath=str(named), export_materials=False, convert_world_material=False
            )
    else:
        raise CurvesmithError("this Blender was built without USD")


def _check_that_it_fitted(path: Path) -> None:
    """Some exporters do not notice a full disk. If one more byte fits, the file was not cut."""
    try:
        with path.open("r+b", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            file.write(b"\0")
            file.truncate(size)
    except OSError as error:
        raise CurvesmithError(f"the file could not be written: {error.strerror}") from None


@contextmanager
def named_for(extension: str, path: Path) -> Iterator[Path]:
    """A stand-in for `path`, for writers that go by the extension."""
    with tempfile.TemporaryDirectory(prefix="curvesmith-") as folder:
        named = Path(folder, f"model.{extension}")
        yield named
        shutil.copyfile(named, path)
