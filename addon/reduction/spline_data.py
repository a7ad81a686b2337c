"""Reading a curve's splines into arrays, and writing them back.

Blender cannot remove points from a spline, or reorder splines. So from the first spline that
changes onward, all are made again in order, those that are left alone as exact copies.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.curves.strands import VECTOR, Strands
from ..arrays import read_array

POINTS = ("handle_left", "co", "handle_right")
CHANNELS = ("radius", "tilt", "weight_softbody")
TYPES = ("handle_left_type", "handle_right_type")
SELECTION = ("select_left_handle", "select_control_point", "select_right_handle")
# How poly and NURBS splines blend radius and tilt, whatever their settings say.
LINEAR = {"radius_interpolation": "LINEAR", "tilt_interpolation": "LINEAR"}

# Each point's properties, as dtype and shape.
_SHARED = dict.fromkeys(CHANNELS, (np.float32, ())) | {"hide": (bool, ())}
_PLAIN = _SHARED | {"co": (np.float32, (4,)), "select": (bool, ())}
_BEZIER = (
    _SHARED
    | dict.fromkeys(POINTS, (np.float32, (3,)))
    | dict.fromkeys(TYPES, (np.int32, ()))
    | dict.fromkeys(SELECTION, (bool, ()))
)

# The order comes last, because Blender clamps it to what the other settings allow.
_SETTINGS = (
    "use_cyclic_u",
    "use_endpoint_u",
    "use_bezier_u",
    "use_smooth",
    "hide",
    "material_index",
    "resolution_u",
    "resolution_v",
    "radius_interpolation",
    "tilt_interpolation",
    "order_u",
)


@dataclass(frozen=True)
class SplineData:
    """A copy of one spline, which outlives Blender's."""

    type: str
    settings: dict[str, Any]
    arrays: dict[str, Floats]

    @classmethod
    def read(cls, spline: Any) -> "SplineData":
        points, layout = _points_of(spline)
        arrays = {n: read_array(points, n, dtype, *shape) for n, (dtype, shape) in layout.items()}
        return cls(spline.type, {name: getattr(spline, name) for name in _SETTINGS}, arrays)

    @classmethod
    def of(cls, strands: Strands, at: int, like: "SplineData | None" = None) -> "SplineData":
        """Spline `at` of strands in Bézier form, with the settings of `like`, which it replaces."""
        knots = slice(*strands.offsets[at : at + 2])
        values = strands.attributes.values
        arrays = {name: values[name][knots] for name in _BEZIER if name in values}
        arrays |= zip(POINTS, strands.points[knots].swapaxes(0, 1), strict=True)
        arrays |= zip(TYPES, strands.types[knots].T.astype(np.int32), strict=True)
        settings: dict[str, Any] = (
            dict(like.as_bezier().settings) if like else {"use_cyclic_u": False}
        )
        settings["use_cyclic_u"] |= bool(strands.closed[at])
        settings["resolution_u"] = int(strands.resolution[at])
        return cls("BEZIER", settings, arrays)

    def __len__(self) -> int:
        return len(self.arrays["co"])

    @property
    def weights(self) -> Floats:
        return self.arrays["co"][:, 3] if self.type == "NURBS" else np.ones(len(self), np.float32)

    def as_bezier(self) -> "SplineData":
        """A poly or NURBS spline's points as knots, with Vector handles that still lie on them."""
        if self.type == "BEZIER":
            return self
        arrays = {name: self.arrays[name] for name in _SHARED}
        arrays |= dict.fromkeys(POINTS, self.arrays["co"][:, :3])
        arrays |= dict.fromkeys(SELECTION, self.arrays["select"])
        arrays |= dict.fromkeys(TYPES, np.full(len(self), VECTOR, dtype=np.int32))
        return replace(self, type="BEZIER", settings=self.settings | LINEAR, arrays=arrays)

    def append_to(self, curve: Any) -> Any:
        spline = curve.splines.new(self.type)
        points, _ = _points_of(spline)
        points.add(len(self) - 1)
        # Settings first: some of them make Blender move the handles.
        for name, value in self.settings.items():
            if getattr(spline, name) != value:
                setattr(spline, name, value)
        self.write_to(spline)
        return spline

    def write_to(self, spline: Any) -> None:
        points, _ = _points_of(spline)
        for name, values in self.arrays.items():
            # Blender 4.2 takes flags one by one, and only as Python's own.
            points.foreach_set(name, values.tolist() if values.dtype == bool else values.ravel())


def is_filled(curve: Any) -> bool:
    """Whether Blender fills the curve's closed splines."""
    return curve.dimensions == "2D" and curve.fill_mode != "NONE"


def replace_splines(
    curve: Any, splines: list[SplineData], changes: dict[int, SplineData | None]
) -> None:
    """Replace some of the curve's `splines`, or with None remove them."""
    old = list(curve.splines)
    active = old.index(curve.splines.active) if curve.splines.active else -1
    for spline in old[min(changes) :]:
        curve.splines.remove(spline)
    for index in range(min(changes), len(splines)):
        if data := changes.get(index, splines[index]):
            spline = data.append_to(curve)
            if index == active:
                curve.splines.active = spline
    curve.update_tag()


def _points_of(spline: Any) -> tuple[Any, dict[str, Any]]:
    return (spline.bezier_points, _BEZIER) if spline.type == "BEZIER" else (spline.points, _PLAIN)
