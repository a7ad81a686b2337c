"""The operators that start from a curve that the user has drawn."""

from typing import Any

import numpy as np
from bpy.props import BoolProperty
from bpy_extras.object_utils import object_data_add

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ...core.qcurves import QCurve
from ...core.qcurves.spline import QSpline
from .. import live
from ..base import Operator
from ..reduction.kinds.rig import any_is_rigged
from ..registry import Registry
from . import sliders, spline_io
from .definition import family_property
from .objects import link_beside, new_q_curve

MAX_SPLINES = 256
MIN_RESOLUTION = 12  # Blender's default. A poly spline's own may be 1


class FromSpline(Operator):
    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a curve first")
        return getattr(context.object, "type", "") == "CURVE" and not context.scene.library


class CURVESMITH_OT_tighten_path(FromSpline):
    """Give the active curve a setting, q, that pulls it toward its handles or corners"""

    bl_idname = "curvesmith.tighten_path"
    bl_label = "Tighten Path"

    q: sliders.q_property(default=5, soft_max=sliders.LIMITS[-1])

    def run(self, context: Any) -> None:
        obj = context.object
        data, instead = obj.data, "Add > Curve > q-Spline makes"
        if live.definition_of(data):
            raise CurvesmithError("The curve has a q already, in Properties > Data")
        if data.library or data.override_library:
            raise CurvesmithError(f"The curve is from a library: {instead} a local copy")
        if len(data.splines) > 1:
            raise CurvesmithError(f"The curve has several splines: {instead} a path of each")
        if any_is_rigged([obj]):
            raise CurvesmithError(
                f"Hooks, keys or children depend on the curve's points: {instead} a free copy"
            )
        (index,) = _chosen(obj)
        path = _read(data.splines[index], self.q, in_place=True)
        live.enter_object_mode(context)
        _make_live(data, *path)


class CURVESMITH_OT_add_q_spline(FromSpline):
    """Construct a copy of the active spline, with one q to tighten it"""

    bl_idname = "curvesmith.add_q_spline"
    bl_label = "Add q-Spline"

    q: sliders.q_property(default=1, soft_max=sliders.LIMITS[-1])

    def run(self, context: Any) -> None:
        source = context.object
        if live.definition_of(source.data) and source.data.curvesmith.is_spline:
            raise CurvesmithError("The curve is a q-spline already")
        paths = {index: _read(source.data.splines[index], self.q) for index in _chosen(source)}
        live.enter_object_mode(context)
        for obj in context.selected_objects:
            obj.select_set(False)
        for index, path in paths.items():
            obj = _copy_with_one_spline(source, index)
            _make_live(obj.data, *path)
            link_beside(context, source, obj)
            context.view_layer.objects.active = obj


@sliders.with_stand_ins
class CURVESMITH_OT_add_q_curve_from_spline(FromSpline):
    """Construct a q-curve on the points of the active spline, or on those that are selected"""

    bl_idname = "curvesmith.add_q_curve_from_spline"
    bl_label = "Add q-Curve from Spline"

    family: family_property()
    q: sliders.q_property(default=1)
    use_handles: BoolProperty(
        name="Use Handles",
        description="Count a Bézier spline's handles as control points",
        default=True,
    )

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        sliders.draw_properties(layout, self, ("family", "q", "use_handles"))

    def run(self, context: Any) -> None:
        source = context.object
        is_editing = source.mode == "EDIT"
        candidates = list(source.data.splines)
        if is_editing:
            candidates = [spline for spline in candidates if spline_io.selection(spline).any()]
        if not candidates:
            raise CurvesmithError("Select some points" if is_editing else "The curve has no spline")
        active = source.data.splines.active
        if len(candidates) > 1 and (is_editing or active is None):
            raise CurvesmithError("Select the points of one spline only, in Edit Mode")
        spline = candidates[0] if len(candidates) == 1 else active
        selected_only = is_editing and spline_io.selection(spline).sum() > 1
        rows = spline_io.read_polygon(spline, self.use_handles, selected_only)
        data = new_q_curve(QCurve(rows[:, :3], self.q, rows[:, 3], self.family))

        live.enter_object_mode(context)
        object_data_add(context, data).matrix_world = source.matrix_world


def _chosen(source: Any) -> list[int]:
    """The splines with a selected point in Edit Mode, or else the active one, or else all.

    Unless they are selected, other kinds count only where there is no Bézier spline.
    """
    splines = list(source.data.splines)
    usable = [index for index, spline in enumerate(splines) if spline.point_count_u > 1]
    if not usable:
        raise CurvesmithError("The curve has no spline of two points or more")
    selected = [
        i for i in usable if source.mode == "EDIT" and spline_io.selection(splines[i]).any()
    ]
    usable = [i for i in usable if splines[i].type == "BEZIER"] or usable
    chosen = selected or [i for i in usable if splines[i] == source.data.splines.active] or usable
    if len(chosen) > MAX_SPLINES:
        raise CurvesmithError(f"Select at most {MAX_SPLINES} splines, in Edit Mode")
    return chosen


def _read(spline: Any, q: float, in_place: bool = False) -> tuple[QSpline, Floats]:
    """The q-spline for any spline, and the radius and tilt of its points."""
    chain = spline_io.read_chain(spline, keep_shape=not in_place)
    if spline.use_cyclic_u:
        # What follows a cyclic Bézier spline starts at its last knot, and must not jump.
        chain = np.roll(chain[:-1], 3 if in_place and spline.type == "BEZIER" else 0, axis=0)
    return QSpline(np.column_stack([chain[:, :3], np.ones(len(chain))]), q), chain[:, 3:]


def _make_live(data: Any, spline: QSpline, profile: Floats) -> None:
    data.resolution_u = max(data.splines[0].resolution_u, MIN_RESOLUTION)
    data.curvesmith.set_spline(spline)
    spline_io.write_profile(data.splines[0], profile)


def _copy_with_one_spline(source: Any, index: int) -> Any:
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
    return obj


def register(registry: Registry) -> None:
    registry.add_classes(
        CURVESMITH_OT_tighten_path,
        CURVESMITH_OT_add_q_spline,
        CURVESMITH_OT_add_q_curve_from_spline,
    )
