"""New q-curves, and copies of one."""

from typing import Any

import bpy

from ...core.errors import CurvesmithError
from ...core.qcurves import QCurve, sampling


def new_q_curve(curve: QCurve, name: str = "q-Curve") -> Any:
    """New curve data that holds `curve`, without an object."""
    data: Any = bpy.data.curves.new(name, "CURVE")
    data.dimensions, data.fill_mode, data.resolution_u = "3D", "FULL", sampling.DEFAULT_RESOLUTION
    data.use_path = True
    try:
        data.curvesmith.set_curve(curve)
    except CurvesmithError:
        bpy.data.curves.remove(data)
        raise
    return data


def copy_with_curve(context: Any, source: Any, curve: QCurve) -> Any:
    """A selected copy of a q-curve object, with data of its own that holds `curve`."""
    copy = source.copy()
    copy.data = source.data.copy()
    copy.data.curvesmith.set_curve(curve)
    link_beside(context, source, copy)
    return copy


def link_beside(context: Any, source: Any, new: Any) -> None:
    """Put an object in the collections of another, and select it."""
    editable = [c for c in source.users_collection if not (c.library or c.override_library)]
    for collection in editable or [context.scene.collection]:
        collection.objects.link(new)
    new.select_set(True)
