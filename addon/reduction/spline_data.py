"""Reading a curve's splines into arrays, and writing them back.

Blender cannot remove points from a spline, or reorder splines. So from the first spline that
changes onward, all are made again in order, those that are left alone as exact copies.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints

FREE, AUTO, VECTOR, ALIGNED = range(4)  # the values of Blender's handle types

# A handle that moves by less than this share of the largest coordinate has only been rounded.
SLACK = 1e-6

HANDLES = ("handle_left", "handle_right")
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

    def is_finite(self) -> bool:
        return bool(np.isfinite(np.concatenate(list(self.arrays.values()), axis=None)).all())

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


def is_filled(curve: Any) -> bool:
    """Whether Blender fills the curve's closed splines."""
    return curve.dimensions == "2D" and curve.fill_mode != "NONE"


def replace_splines(curve: Any, splines: list[SplineData], changed: dict[int, Ints]) -> None:
    """Make the curve hold `splines`.

    `changed` has those that differ from its own, with each knot's fallback handle type.
    """
    old = list(curve.splines)
    active = old.index(curve.splines.active) if curve.splines.active else -1
    for spline in old[min(changed) :]:
        curve.splines.remove(spline)
    for index in range(min(changed), len(splines)):
        spline = splines[index].append_to(curve)
        if index in changed:
            _loosen_untrue_handles(spline, splines[index], changed[index])
        if index == active:
            curve.splines.active = spline
    curve.update_tag()


def _loosen_untrue_handles(spline: Any, data: SplineData, fallback: Ints) -> None:
    """Let Blender place the Auto and Vector handles. Those that move get their fallback type."""
    types = np.stack([data.arrays[name] for name in TYPES])
    is_placed = (types == AUTO) | (types == VECTOR)
    if not is_placed.any():
        return
    wanted = np.stack([data.arrays[name] for name in HANDLES])
    placed = np.empty_like(wanted)
    spline.use_cyclic_u = spline.use_cyclic_u  # any change of this places them
    for name, handles in zip(HANDLES, placed, strict=True):
        spline.bezier_points.foreach_get(name, handles.ravel())

    moved = is_placed & (abs(placed - wanted).max(axis=2) > SLACK * abs(wanted).max())
    if not spline.use_cyclic_u:
        # The outer handle of an end shapes nothing, so it follows the inner one.
        for outer, inner in ((0, 0), (1, 0)), ((1, -1), (0, -1)):
            moved[outer] = moved[inner] and is_placed[outer]
            if is_placed[outer] and not moved[outer]:
                wanted[outer] = placed[outer]
    moved |= (types == AUTO) & moved.any(axis=0)  # Auto belongs to a whole knot
    types = np.where(moved, fallback, types).astype(np.int32)
    _write(spline.bezier_points, dict(zip((*TYPES, *HANDLES), (*types, *wanted), strict=True)))


def _points_of(spline: Any) -> tuple[Any, dict[str, Any]]:
    return (spline.bezier_points, _BEZIER) if spline.type == "BEZIER" else (spline.points, _PLAIN)


def _write(points: Any, arrays: dict[str, Floats]) -> None:
    for name, values in arrays.items():
        # Blender 4.2 takes flags one by one, and only as Python's own.
        points.foreach_set(name, values.tolist() if values.dtype == bool else values.ravel())
