"""What a q-curve stores, as `Curve.curvesmith`, and how its spline follows that."""

import re
from contextlib import suppress
from typing import Any

import bpy
import numpy as np
from bpy.props import (
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ...core.qcurves import QCurve, checks, edits, sampling
from .. import live
from ..registry import Registry
from . import spline_io

POINTS_PATH = "curvesmith.points["


def family_property(**options: Any) -> Any:
    items = [
        ("Q_BEZIER", "q-Bézier", "Rational q-Bézier curve, on Phillips' basis", 0),
        ("LUPAS", "Lupaş", "Lupaş curve, which hugs its control points as q leaves 1", 1),
    ]
    return EnumProperty(name="Family", description="Choose the basis", items=items, **options)


def q_property(name: str = "q", default: float = 0.5, **options: Any) -> Any:
    return FloatProperty(
        name=name,
        description="Bend the curve without moving its points. 1 gives an ordinary Bézier curve",
        default=default,
        min=-checks.MAX_Q,
        max=checks.MAX_Q,
        soft_min=-3,
        soft_max=20,
        step=1,
        precision=3,
        **options,
    )


def _spline_resolution(settings: Any) -> int:
    return spline_io.resolution(settings.id_data.resolution_u, len(settings.points) - 1)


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
    NOT_INPUTS = ("active_index", "built_q", "note")

    family: family_property(**live.INPUT)
    q: q_property(**live.INPUT)
    points: CollectionProperty(
        type=CurvesmithQPoint,
        name="Control Points",
        override={"LIBRARY_OVERRIDABLE", "NO_PROPERTY_NAME"},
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
        return self._curve_at(self.q)

    def set_curve(self, curve: QCurve) -> None:
        """Replace the whole definition, or raise and leave it as it is."""
        curve = edits.storable(curve)
        _check_buildable(self.id_data)
        with live.editing(self.id_data):
            self.family, self.q = curve.family, curve.q
            self._write_points(curve)

    def rows(self) -> Floats:
        """The control points as rows (x, y, z, weight)."""
        points, weights = np.empty((len(self.points), 3), "f"), np.empty(len(self.points), "f")
        self.points.foreach_get("co", points.ravel())
        self.points.foreach_get("weight", weights)
        return np.column_stack([points, weights]).astype(float)

    def build(self, data: Any) -> None:
        _check_buildable(data)
        curve = self.get_curve()
        rows = edits.nurbs_points(curve)
        samples = sampling.samples_per_leg(rows, curve.degree, data.resolution_u)
        spline_io.write_nurbs(data, rows, curve.degree, samples)
        data.curvesmith.built_q = self.q
        if self.q != 1:
            data.curvesmith.note = ""

    def geometry_stamp(self) -> str:
        return spline_io.stamp(self.id_data)

    def prepare_edit_mode(self) -> None:
        """A curve that is drawn in several spans is edited by its own control points."""
        data: Any = self.id_data
        is_unedited = self.geometry == self.geometry_stamp()
        if is_unedited and data.splines[0].use_bezier_u and len(self.points) > 1:
            spline_io.write_nurbs(data, self.rows(), len(self.points) - 1, data.resolution_u)

    def adopt_edits(self) -> None:
        data: Any = self.id_data
        edited, spline = spline_io.read_nurbs(data), data.splines[0]
        with suppress(CurvesmithError):  # the settings may have no curve
            if moved := edits.transformed(self._curve_at(self.built_q), edited):
                self._write_points(moved)  # as after Apply Scale or Set Origin
                return
        if spline.use_bezier_u and len(edited) > spline.order_u:
            raise CurvesmithError("This curve is drawn in several spans: edit it in Edit Mode")
        try:
            curve, sources = edits.read_back(self._curve_at(self.built_q), edited)
            curve = edits.storable(curve)
            renumber_animation(data, sources)
        except CurvesmithError:
            curve = QCurve(edited[:, :3], 1, edited[:, 3])
            self.note = f"q was set to 1, as q = {self.q:.4g} cannot give the edited shape"
            self.q = 1
        self._write_points(curve)

    def control_net(self) -> tuple[Floats, Ints]:
        index = np.arange(len(self.points))
        return self.rows()[:, :3], np.column_stack([index[:-1], index[1:]])

    def move_control_points(self, points: Floats) -> None:
        live.foreach_set(self.points, "co", points.astype(np.float32))

    def _curve_at(self, q: float) -> QCurve:
        rows = self.rows()
        return QCurve(rows[:, :3], q, rows[:, 3], self.family)

    def _write_points(self, curve: QCurve) -> None:
        while len(self.points) > len(curve.points):
            self.points.remove(len(self.points) - 1)
        while len(self.points) < len(curve.points):
            self.points.add()
        self.move_control_points(curve.points)
        live.foreach_set(self.points, "weight", curve.weights.astype(np.float32))
        self.active_index = min(self.active_index, curve.degree)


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
