"""The operators that change the active q-curve. Each checks its result before it stores any."""

from typing import Any

import bpy
import numpy as np
from bpy.props import FloatProperty

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ...core.qcurves import QCurve, edits
from ...core.qcurves.spline import QSpline, with_knot_after, without_knot
from .. import live
from ..registry import Registry
from . import spline_io
from .definition import POINTS_PATH, renumber_animation
from .objects import copy_with_curve

FINISH_FIRST = "Finish editing the control points first"


class Tool(live.DefinitionOperator):
    data_type = bpy.types.Curve
    takes_splines = False
    works_in_net = False

    @classmethod
    def why_not(cls, context: Any) -> str:
        if reason := super().why_not(context):
            return reason
        obj = live.active_object(context)
        if obj != context.object and not cls.works_in_net:
            return FINISH_FIRST
        if obj.data.curvesmith.is_spline and not cls.takes_splines:
            return "This works on a single q-curve, not on a q-spline"
        return "Remove the shape keys first" if obj.data.shape_keys else ""

    def still_curve(self, context: Any) -> QCurve:
        """The curve, for a tool that replaces all its points."""
        if live.animation.is_animated(context.object.data, POINTS_PATH):
            raise CurvesmithError("The points are animated, so the shape could not be kept")
        return self.definition(context).get_curve()


class PointTool(Tool):
    takes_splines = works_in_net = True

    def change(self, rows: Floats, index: int, is_spline: bool) -> tuple[Floats, Ints]:
        """The new rows, and each one's old index or -1. On a q-spline `index` is a knot's."""
        raise NotImplementedError

    def run(self, context: Any) -> None:
        settings = self.definition(context)
        data, rows = settings.id_data, settings.rows()
        if len(rows) < 2:
            raise CurvesmithError("The curve has fewer than two control points")
        profile = spline_io.read_profile(data.splines[0])
        is_plain = not (
            np.ptp(profile, axis=0).any() or live.animation.is_animated(data, POINTS_PATH)
        )
        if context.object.data != data and not is_plain:
            raise CurvesmithError(
                f"{FINISH_FIRST}: undo could not restore their keys, radius or tilt"
            )

        index = min(settings.active_index, len(rows) - 1)
        if settings.is_spline:
            settings.get_spline()  # which refuses points that are no chain
            rows = np.column_stack([rows, edits.resampled(profile, len(rows))])
            rows, sources = self.change(rows, (index + 1) // 3 * 3 % len(rows), True)
            settings.set_spline(QSpline(rows[:, :4], settings.q))
            spline_io.write_profile(data.splines[0], rows[:, 4:])
        else:
            rows, sources = self.change(rows, index, False)
            settings.set_curve(QCurve(rows[:, :3], settings.q, rows[:, 3], settings.family))
        renumber_animation(data, sources)
        for added in np.flatnonzero(sources < 0).tolist():
            if not (settings.is_spline and added % 3):
                settings.active_index = added


class CURVESMITH_OT_add_q_point(PointTool):
    """Add a control point after the active one. A q-spline gets a knot and its handles"""

    bl_idname = "curvesmith.add_q_point"
    bl_label = "Add Control Point"

    def change(self, rows: Floats, index: int, is_spline: bool) -> tuple[Floats, Ints]:
        if is_spline:
            return with_knot_after(rows, index)
        return edits.with_point_after(rows, index), np.insert(np.arange(len(rows)), index + 1, -1)


class CURVESMITH_OT_remove_q_point(PointTool):
    """Remove the active control point. A q-spline loses a knot and its handles"""

    bl_idname = "curvesmith.remove_q_point"
    bl_label = "Remove Control Point"

    def change(self, rows: Floats, index: int, is_spline: bool) -> tuple[Floats, Ints]:
        if is_spline:
            return without_knot(rows, index)
        if len(rows) == 2:
            raise CurvesmithError("A curve needs at least two control points")
        sources = np.delete(np.arange(len(rows)), index)
        return rows[sources], sources


class CURVESMITH_OT_elevate_q_curve(Tool):
    """Use one more control point for the same shape"""

    bl_idname = "curvesmith.elevate_q_curve"
    bl_label = "Elevate Degree"

    def run(self, context: Any) -> None:
        self.definition(context).set_curve(self.still_curve(context).elevate())


class CURVESMITH_OT_reverse_q_curve(Tool):
    """Run the same shape in the other direction"""

    bl_idname = "curvesmith.reverse_q_curve"
    bl_label = "Reverse"

    def run(self, context: Any) -> None:
        self.definition(context).set_curve(self.still_curve(context).reverse())
        spline = context.object.data.splines[0]
        profile = spline_io.read_profile(spline)
        profile[:, 1] *= -1  # the tilt, as Switch Direction does
        spline_io.write_profile(spline, profile, start=1, end=0)


class CURVESMITH_OT_split_q_curve(Tool):
    """Cut the curve into two q-curves that keep its shape"""

    bl_idname = "curvesmith.split_q_curve"
    bl_label = "Split"

    t: FloatProperty(
        name="Parameter",
        description="Cut at this parameter, from 0 at the start to 1 at the end",
        default=0.5,
        min=0,
        max=1,
        soft_min=0.01,
        soft_max=0.99,
        subtype="FACTOR",
    )

    def run(self, context: Any) -> None:
        first, second = map(edits.storable, self.still_curve(context).split(self.t))
        obj = context.object
        profile = spline_io.read_profile(obj.data.splines[0])
        if obj.data.users - obj.data.use_fake_user > 1:  # linked duplicates stay whole
            obj.data = obj.data.copy()
        copy = copy_with_curve(context, obj, second)
        obj.data.curvesmith.set_curve(first)
        spline_io.write_profile(obj.data.splines[0], profile, end=self.t)
        spline_io.write_profile(copy.data.splines[0], profile, start=self.t)


class CURVESMITH_OT_convert_q_curve(Tool):
    """Replace the q-curve with a plain Bézier curve that stays within a tolerance of it"""

    bl_idname = "curvesmith.convert_q_curve"
    bl_label = "Convert to Bézier"
    takes_splines = True

    tolerance: FloatProperty(
        name="Tolerance",
        description="Stay within this distance of the q-curve, in world units",
        default=0.001,
        min=0,
        soft_min=1e-5,
        step=0.01,
        precision=5,
        unit="LENGTH",
    )

    def run(self, context: Any) -> None:
        obj = context.object
        matrix = np.array(obj.matrix_world)[:3, :3]
        settings = self.definition(context)
        curve = settings.get_spline() if settings.is_spline else settings.get_curve()
        chain = edits.bezier_chain(curve, self.tolerance, matrix)
        cyclic = settings.is_spline and curve.cyclic
        live.make_plain(obj.data)
        spline_io.write_bezier(obj.data, chain, cyclic)
        self.report({"INFO"}, f"Converted to {len(chain) // 3 + (not cyclic)} Bézier knots")


def register(registry: Registry) -> None:
    registry.add_classes(
        CURVESMITH_OT_add_q_point,
        CURVESMITH_OT_remove_q_point,
        CURVESMITH_OT_elevate_q_curve,
        CURVESMITH_OT_reverse_q_curve,
        CURVESMITH_OT_split_q_curve,
        CURVESMITH_OT_convert_q_curve,
    )
