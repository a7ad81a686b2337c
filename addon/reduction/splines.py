"""Reading a curve's splines into arrays, and writing them back.

Blender cannot remove points from a spline, or reorder splines. So from the first spline that
changes onward, all are made again in order, those that are left alone as exact copies.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.arrays import Floats

# Values of the handle type enum, and the type that a handle falls back on when its own is not true.
FREE, AUTO, VECTOR, ALIGNED = range(4)
_LOOSER = np.array([FREE, ALIGNED, ALIGNED, FREE], dtype=np.int32)

# A type is still true if it would move its handle only by rounding: by this share of the spline's
# largest coordinate, or of the handle's length.
POSITION_SLACK, LENGTH_SLACK = 1e-6, 5e-4

POINTS = ("handle_left", "co", "handle_right")
CHANNELS = ("radius", "tilt", "weight_softbody")
TYPES = ("handle_left_type", "handle_right_type")
SELECTION = ("select_left_handle", "select_control_point", "select_right_handle")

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
    """One spline, apart from Blender."""

    type: str
    settings: dict[str, Any]
    arrays: dict[str, Floats]

    @classmethod
    def read(cls, spline: Any) -> "SplineData":
        points, layout = _points_of(spline)
        arrays = {}
        for name, (dtype, shape) in layout.items():
            arrays[name] = np.empty((len(points), *shape), dtype=dtype)
            points.foreach_get(name, arrays[name].ravel())
        return cls(spline.type, {name: getattr(spline, name) for name in _SETTINGS}, arrays)

    def __len__(self) -> int:
        return len(self.arrays["co"])

    def as_bezier(self) -> "SplineData":
        """A poly spline with Vector handles, which have yet to be put in place."""
        if self.type == "BEZIER":
            return self
        arrays = {name: self.arrays[name] for name in _SHARED}
        arrays |= dict.fromkeys(POINTS, self.arrays["co"][:, :3])
        arrays |= dict.fromkeys(SELECTION, self.arrays["select"])
        arrays |= dict.fromkeys(TYPES, np.full(len(self), VECTOR, dtype=np.int32))
        # A poly spline blends radius and tilt along straight lines, whatever its settings say.
        linear = {"radius_interpolation": "LINEAR", "tilt_interpolation": "LINEAR"}
        return replace(self, type="BEZIER", settings=self.settings | linear, arrays=arrays)

    def append_to(self, curve: Any) -> Any:
        spline = curve.splines.new(self.type)
        points, _ = _points_of(spline)
        points.add(len(self) - 1)
        # Settings first: some of them make Blender move the handles.
        for name, value in self.settings.items():
            if getattr(spline, name) != value:
                setattr(spline, name, value)
        _write(points, self.arrays)
        return spline


def replace_splines(curve: Any, splines: list[SplineData], changed: list[int]) -> None:
    """Make the curve hold `splines`, of which only the `changed` differ from its own."""
    old = list(curve.splines)
    active = old.index(curve.splines.active) if curve.splines.active else -1
    for spline in old[changed[0] :]:
        curve.splines.remove(spline)
    is_changed = set(changed)
    for index in range(changed[0], len(splines)):
        spline = splines[index].append_to(curve)
        if index in is_changed:
            _loosen_untrue_handles(spline, splines[index])
        if index == active:
            curve.splines.active = spline
    curve.update_tag()


def _loosen_untrue_handles(spline: Any, data: SplineData) -> None:
    """Let Blender place the handles by their types, and loosen each type that moves one."""
    types = np.stack([data.arrays[name] for name in TYPES])
    wanted = np.stack([data.arrays["handle_left"], data.arrays["handle_right"]])
    lengths = abs(wanted - data.arrays["co"]).max(axis=2)
    slack = np.maximum(POSITION_SLACK * abs(wanted).max(), LENGTH_SLACK * lengths)
    placed = np.empty_like(wanted)
    while types.any():
        spline.use_cyclic_u = spline.use_cyclic_u
        spline.bezier_points.foreach_get("handle_left", placed[0].ravel())
        spline.bezier_points.foreach_get("handle_right", placed[1].ravel())
        moved = (abs(placed - wanted).max(axis=2) > slack) & (types != FREE)
        if not spline.use_cyclic_u:
            # The outer handles of the ends shape nothing: Blender may have them where it likes.
            moved[0, 0] = moved[1, -1] = False
            wanted[0, 0], wanted[1, -1] = placed[0, 0], placed[1, -1]
        # Auto is a property of the whole knot.
        moved |= (types == AUTO) & (moved & (types == AUTO)).any(axis=0)
        types = np.where(moved, _LOOSER[types], types)
        _write(
            spline.bezier_points, dict(zip((*TYPES, *POINTS[::2]), (*types, *wanted), strict=True))
        )
        if not moved.any():
            break


def _points_of(spline: Any) -> tuple[Any, dict[str, Any]]:
    return (spline.bezier_points, _BEZIER) if spline.type == "BEZIER" else (spline.points, _PLAIN)


def _write(points: Any, arrays: dict[str, Floats]) -> None:
    for name, values in arrays.items():
        # Blender 4.2 takes flags one by one, and only as Python's own.
        points.foreach_set(name, values.tolist() if values.dtype == bool else values.ravel())
