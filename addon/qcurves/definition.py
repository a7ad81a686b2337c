"""What a q-curve stores, as `Curve.curvesmith`, and how its spline follows that."""

import re
from contextlib import suppress
from typing import Any

import bpy
import numpy as np
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ...core.qcurves import QCurve, edit_mode, edits, sampling
from ...core.qcurves.spline import QSpline, dragged, legs
from .. import live
from ..arrays import read_array
from ..registry import Registry
from . import sliders, spline_io

POINTS_PATH = "curvesmith.points["


def family_property(**options: Any) -> Any:
    items = [
        ("Q_BEZIER", "q-Bézier", "Rational q-Bézier curve, on Phillips' basis", 0),
        ("LUPAS", "Lupaş", "Lupaş curve, which hugs its control points as q leaves 1", 1),
    ]
    return EnumProperty(name="Family", description="Choose the basis", items=items, **options)


def _spline_resolution(settings: Any) -> int:
    degree = 3 if settings.is_spline else len(settings.points) - 1
    return spline_io.resolution(settings.id_data.resolution_u, degree)


class CurvesmithQPoint(bpy.types.PropertyGroup):
    co: FloatVectorProperty(
        name="Position", description="Place the control point", subtype="TRANSLATION", **live.INPUT
    )
    weight: FloatProperty(
        name="Weight",
        description="Pull the curve toward this point",
        default=1,
        soft_min=0.01,
        soft_max=100,
        precision=3,
        **live.INPUT,
    )


class CurvesmithQCurve(live.Definition, bpy.types.PropertyGroup):
    NOT_INPUTS = (
        live.Definition.NOT_INPUTS | {"active_index", "built_q", "note"} | sliders.stand_ins("q")
    )
    TOOLS = ("elevate_q_curve", "split_q_curve", "reverse_q_curve", "convert_q_curve")

    family: family_property(**live.INPUT)
    q: sliders.q_property(**live.INPUT)
    points: CollectionProperty(
        type=CurvesmithQPoint,
        name="Control Points",
        override={"LIBRARY_OVERRIDABLE", "NO_PROPERTY_NAME"},
    )
    is_spline: BoolProperty(
        description="The points are the knots and handles of a chain of Lupaş cubics",
        options={"HIDDEN"},
    )
    active_index: IntProperty(
        name="Active Point",
        description="Choose the control point to edit",
        min=0,
        options=set(),
        override={"LIBRARY_OVERRIDABLE"},
    )
    spline_resolution: IntProperty(
        description="Makes the curve's resolution count as an input",
        get=_spline_resolution,
        options={"HIDDEN"},
    )
    built_q: FloatProperty(description="The q that the spline shows", options={"HIDDEN"})
    note: StringProperty(description="What reading back an edit changed", options={"HIDDEN"})

    def get_curve(self) -> QCurve:
        """The definition as a `curvesmith.core.QCurve`."""
        if self.is_spline:
            raise CurvesmithError("This works on a single q-curve, not on a q-spline")
        return self._curve_at(self.q)

    def get_spline(self) -> QSpline:
        """The definition of a q-spline."""
        return QSpline(self.rows(), self.q)

    def set_curve(self, curve: QCurve) -> None:
        """Replace the whole definition, or raise and leave it as it is."""
        curve = edits.storable(curve)
        _check_buildable(self.id_data)
        with live.editing(self.id_data):
            self.family, self.q, self.is_spline = curve.family, curve.q, False
            self._write_points(curve)

    def set_spline(self, spline: QSpline) -> None:
        """As `set_curve`, for a q-spline."""
        _check_buildable(self.id_data)
        with live.editing(self.id_data):
            self.family, self.q, self.is_spline = "LUPAS", spline.q, True
            self._write_points(spline)

    def rows(self) -> Floats:
        """The control points as rows (x, y, z, weight)."""
        points = read_array(self.points, "co", np.float32, 3)
        weights = read_array(self.points, "weight", np.float32)
        return np.column_stack([points, weights]).astype(float)

    def build(self, data: Any) -> None:
        _check_buildable(data)
        if self.is_spline:
            spline = self.get_spline()
            spline_io.write_nurbs(data, spline.nurbs_points(), 3, data.resolution_u, spline.cyclic)
        else:
            curve = self.get_curve()
            rows = edits.nurbs_points(curve)
            samples = sampling.samples_per_leg(rows, curve.degree, data.resolution_u)
            spline_io.write_nurbs(data, rows, curve.degree, samples)
        data.curvesmith.built_q = self.q
        if data.curvesmith.inputs:  # which is empty for the build that follows reading back
            data.curvesmith.note = ""

    def notice(self) -> str:
        return self.note

    def hand_work(self) -> list[str]:
        return ["edits to the spline"] if self.edited else []

    def is_animated(self) -> bool:
        return live.animation.is_animated(self.id_data, ("curvesmith.", "resolution_u"))

    def tidy_animation(self) -> None:
        sliders.take_over_animation(self.id_data)

    def geometry_stamp(self) -> str:
        return spline_io.stamp(self.id_data)

    def prepare_edit_mode(self) -> None:
        """Show one span, which is what leaving Edit Mode will give, as points come and go."""
        if self.is_spline:  # whose spline has its own points already
            return
        data: Any = self.id_data
        with suppress(CurvesmithError):  # leaving says what is wrong
            edited, curve = spline_io.read_nurbs(data), self._curve_at(self.built_q)
            if not data.splines[0].use_bezier_u:
                spline_io.keep_one_span(data, edited)
                spline_io.keep_one_span(data, edit_mode.previewed(curve, edited))
            elif self.geometry == self.geometry_stamp():
                rows = edit_mode.shown_rows(curve)[0]
                spline_io.write_nurbs(data, rows, curve.degree, data.resolution_u)

    def adopt_edits(self) -> None:
        data: Any = self.id_data
        if self.is_spline:
            edited = spline_io.read_cubics(data)
            spline, sources = QSpline(self.rows(), self.built_q).read_back(edited)
            renumber_animation(data, sources)
            self._write_points(spline)
            self._note_stale_animation()
            return
        edited, spline = spline_io.read_nurbs(data), data.splines[0]
        try:
            curve = self._curve_at(self.built_q)
            edits.nurbs_points(curve)
        except CurvesmithError:  # the settings have no curve, so only the edit counts
            self._write_points(QCurve(edited[:, :3], 1, edited[:, 3]))
            self.note = f"q was set to 1 to keep the shape, as q = {self.q:.4g} gave no curve"
            self.q = 1
            return
        if moved := edits.transformed(curve, edited):
            self._write_points(moved)  # as after Apply Scale or Set Origin
            self._note_stale_animation()
            return
        if spline.use_bezier_u and len(edited) > spline.order_u:
            raise CurvesmithError("This curve is drawn in several spans: edit it in Edit Mode")
        if np.array_equal(edit_mode.shown_rows(curve)[0].astype(np.float32), edited):
            return  # Edit Mode was only looked at
        result = edit_mode.read_back(curve, edited)
        renumber_animation(data, result.sources)
        self._write_points(result.curve)
        self.note = result.note
        if result.curve.q != curve.q:
            self.q = result.curve.q

    def control_net(self) -> tuple[Floats, Ints]:
        count = len(self.points)
        return self.rows()[:, :3], legs(count, cyclic=self.is_spline and count % 3 == 0)

    def move_control_points(self, points: Floats) -> None:
        if self.is_spline:
            points = dragged(self.get_spline(), points)
        live.foreach_set(self.points, "co", points.astype(np.float32))

    def select_control_point(self, index: int) -> None:
        self.active_index = index

    def _note_stale_animation(self) -> None:
        if live.animation.is_animated(self.id_data, POINTS_PATH):
            self.note = "Keyframes and drivers on points still give their old values"

    def _curve_at(self, q: float) -> QCurve:
        rows = self.rows()
        return QCurve(rows[:, :3], q, rows[:, 3], self.family)

    def _write_points(self, curve: QCurve | QSpline) -> None:
        live.inputs.resize(self.points, len(curve.points))
        live.foreach_set(self.points, "co", curve.points.astype(np.float32))
        live.foreach_set(self.points, "weight", curve.weights.astype(np.float32))
        self.active_index = min(self.active_index, len(curve.points) - 1)


sliders.add_stand_ins(CurvesmithQCurve, "q", options={"HIDDEN", "ANIMATABLE"})


def renumber_animation(data: Any, sources: Ints) -> None:
    """Keep keyframes and drivers on their points. `sources` has each point's old index, or -1."""

    def new_path(path: str) -> str | None:
        match = re.fullmatch(re.escape(POINTS_PATH) + r"(\d+)(\].*)", path)
        if match is None:
            return path
        heirs = np.flatnonzero(sources == int(match[1]))
        return f"{POINTS_PATH}{heirs[0]}{match[2]}" if len(heirs) else None

    live.animation.repath(data, new_path)


def _check_buildable(data: Any) -> None:
    if data.shape_keys:
        raise CurvesmithError("Shape keys would hide every change: remove them first")


def register(registry: Registry) -> None:
    registry.add_classes(CurvesmithQPoint)
    live.add_definition(registry, bpy.types.Curve, CurvesmithQCurve)
