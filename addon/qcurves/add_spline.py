"""Add > Curve > q-Spline: a live copy of a Bézier spline, with all of its looks."""

from typing import Any

import numpy as np

from ...core.errors import CurvesmithError
from ...core.qcurves.spline import QSpline
from .. import live
from ..base import Operator
from ..registry import Registry
from . import sliders, spline_io
from .add import link_beside

MAX_SPLINES = 256


class CURVESMITH_OT_add_q_spline(Operator):
    """Construct a chain of Lupaş cubics on the active Bézier spline, with one q to tighten it"""

    bl_idname = "curvesmith.add_q_spline"
    bl_label = "Add q-Spline"

    q: sliders.q_property(default=1, soft_max=sliders.LIMITS[-1])

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a Bézier curve first")
        return getattr(context.object, "type", "") == "CURVE" and not context.scene.library

    def run(self, context: Any) -> None:
        source = context.object
        splines = {
            index: QSpline(_rows(source.data.splines[index]), self.q) for index in _chosen(source)
        }
        live.enter_object_mode(context)
        for obj in context.selected_objects:
            obj.select_set(False)
        for index, spline in splines.items():
            context.view_layer.objects.active = _copy(context, source, index, spline)


def _chosen(source: Any) -> list[int]:
    """The splines with a selected point in Edit Mode, or else the active one, or else all."""
    splines = list(source.data.splines)
    chosen = [index for index, spline in enumerate(splines) if len(spline.bezier_points) > 1]
    if not chosen:
        raise CurvesmithError(
            "The curve has no Bézier spline of two knots or more: Reduce Knots makes one"
        )
    selected = [
        i for i in chosen if source.mode == "EDIT" and spline_io.selection(splines[i]).any()
    ]
    chosen = selected or [i for i in chosen if splines[i] == source.data.splines.active] or chosen
    if len(chosen) > MAX_SPLINES:
        raise CurvesmithError(f"Select at most {MAX_SPLINES} splines, in Edit Mode")
    return chosen


def _rows(spline: Any) -> Any:
    rows = spline_io.read_polygon(spline, use_handles=True, selected_only=False)
    return rows[:-1] if spline.use_cyclic_u else rows


def _copy(context: Any, source: Any, index: int, spline: QSpline) -> Any:
    """With the source's bevel, fill, materials and modifiers, but nothing that names its points."""
    obj = source.copy()
    data = obj.data = source.data.copy()
    obj.name = data.name = "q-Spline"
    obj.shape_key_clear()
    for hook in [modifier for modifier in obj.modifiers if modifier.type == "HOOK"]:
        obj.modifiers.remove(hook)
    live.animation.repath(data, lambda path: None if path.startswith("splines") else path)
    live.make_plain(data)
    for place, other in enumerate(list(data.splines)):
        if place != index:
            data.splines.remove(other)

    profile = spline_io.read_profile(data.splines[0])
    data.resolution_u = max(data.splines[0].resolution_u, 12)
    data.curvesmith.set_spline(spline)
    if spline.cyclic:  # the last two handles lead back to the first knot
        profile = {name: np.append(values, values[0]) for name, values in profile.items()}
        spline_io.write_profile(data.splines[0], profile, end=1 - 1 / len(spline.points))
    link_beside(context, source, obj)
    return obj


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_OT_add_q_spline)
