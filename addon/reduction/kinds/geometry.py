"""The attribute arrays in which both Curves and Grease Pencil drawings keep their splines."""

from typing import Any

import bpy
import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.curves.attributes import Attributes, Role
from ....core.curves.reduce import Result
from ....core.curves.strands import BEZIER, CATMULL_ROM, Strands
from ....core.errors import CurvesmithError
from ...arrays import read_array

# For each data type: the property of an item that holds it, its dtype and its shape.
_LAYOUTS: dict[str, tuple[str, Any, tuple[int, ...]]] = {
    "FLOAT": ("value", np.float32, ()),
    "FLOAT2": ("vector", np.float32, (2,)),
    "FLOAT_VECTOR": ("vector", np.float32, (3,)),
    "FLOAT4": ("vector", np.float32, (4,)),
    "FLOAT_COLOR": ("color", np.float32, (4,)),
    "BYTE_COLOR": ("color", np.float32, (4,)),
    "QUATERNION": ("value", np.float32, (4,)),
    "FLOAT4X4": ("value", np.float32, (16,)),
    "BOOLEAN": ("value", bool, ()),
    "INT": ("value", np.int32, ()),
    "INT8": ("value", np.int32, ()),
    "INT16_2D": ("value", np.int32, (2,)),
    "INT32_2D": ("value", np.int32, (2,)),
    "STRING": ("value", object, ()),
}

_POINTS = ("handle_left", "position", "handle_right")
_TYPES = ("handle_type_left", "handle_type_right")
_ROLES = {
    "radius": Role.SIZE,
    "tilt": Role.ANGLE,
    "rotation": Role.ANGLE,
    "opacity": Role.SHARE,
    "id": Role.LABEL,
    "nurbs_weight": Role.LABEL,
}

# The values of `knots_mode`.
_ENDPOINT, _BEZIER_KNOTS, _CUSTOM = 1, 2, 4


def require_writable(what: str) -> None:
    if bpy.app.version < (4, 5):  # before that, setting a spline's type can crash Blender
        version = ".".join(map(str, bpy.app.version[:2]))
        raise CurvesmithError(f"reducing {what} needs Blender 4.5 or newer, and this is {version}")


class Geometry:
    """`data` is a Curves or a drawing. They have different names for `offsets` and `resize`."""

    def __init__(self, data: Any, offsets: Any, resize: Any) -> None:
        self.data, self.resize = data, resize
        starts = read_array(offsets, "value", np.int32) if len(offsets) else [0]
        self.counts = np.diff(starts).astype(np.intp)

    def get(self, name: str, domain: str, default: Any) -> Floats:
        attribute = self.data.attributes.get(name)
        if attribute and attribute.domain == domain:
            return read_attribute(attribute)
        size = self.counts.sum() if domain == "POINT" else len(self.counts)
        return np.full((size, *np.shape(default)), default)

    def selection(self) -> Bools:
        """Without the attribute, everything is selected."""
        by_spline = np.repeat(self.get(".selection", "CURVE", True) > 0, self.counts)
        return by_spline & (self.get(".selection", "POINT", True) > 0)

    def read(self, weights: dict[str, Floats], **given: Any) -> Strands:
        """`weights` are those of vertex groups, which Blender does not list as attributes."""
        values, roles = dict(weights), dict.fromkeys(weights, Role.SHARE)
        for attribute in self.data.attributes:
            if attribute.domain == "POINT" and attribute.name not in (*_POINTS, *_TYPES):
                values[attribute.name] = read_attribute(attribute)
                roles[attribute.name] = _role(attribute)

        kinds = self.get("curve_type", "CURVE", CATMULL_ROM)
        mode = self.get("knots_mode", "CURVE", 0)
        position = self.get("position", "POINT", (0, 0, 0))
        points = np.repeat(position[:, None], 3, axis=1)
        if (is_bezier := np.repeat(kinds == BEZIER, self.counts)).any():
            for side in 0, 2:
                points[is_bezier, side] = self.get(_POINTS[side], "POINT", (0, 0, 0))[is_bezier]
        order = self.get("nurbs_order", "CURVE", 4) * (mode != _CUSTOM)
        return Strands.of(
            points,
            self.counts,
            types=np.stack([self.get(name, "POINT", 0) for name in _TYPES], axis=1).astype(np.int8),
            weights=self.get("nurbs_weight", "POINT", np.float32(1)),
            attributes=Attributes(values, roles),
            kinds=kinds,
            closed=self.get("cyclic", "CURVE", False) & (self.counts > 1),
            resolution=self.get("resolution", "CURVE", 12).clip(min=1),
            nurbs=np.stack([order, mode & _ENDPOINT > 0, mode & _BEZIER_KNOTS > 0], axis=1),
            **given,
        )

    def write(self, stored: Strands, result: Result) -> Strands:
        """Returns what is now stored."""
        merged, changed = result.merged_into(stored), result.after.index[result.changed]
        self.resize(merged.counts[changed].tolist(), indices=changed.tolist())
        self.data.set_types(type="BEZIER", indices=changed.tolist())
        for name, values in merged.attributes.values.items():
            if name in self.data.attributes:
                self.set(name, values)
        for name, values in zip(_POINTS, merged.points.swapaxes(0, 1), strict=True):
            self.set(name, values, "FLOAT_VECTOR")
        for name, values in zip(_TYPES, merged.types.T, strict=True):
            self.set(name, values, "INT8")
        if (merged.resolution != stored.resolution).any():
            self.set("resolution", merged.resolution, "INT", "CURVE")
        if selection := self.data.attributes.get(".selection"):
            is_new = stored.kinds != merged.kinds
            self._select_handles(
                selection, is_new[merged.owner] if selection.domain == "POINT" else is_new
            )
        return merged

    def _select_handles(self, selection: Any, is_new: Bools) -> None:
        """New handles are selected with their points. With no attribute, they all would be."""
        values, layout = read_attribute(selection), (selection.data_type, selection.domain)
        for name in ".selection_handle_left", ".selection_handle_right":
            old = self.data.attributes.get(name)
            if not old or old.domain == layout[1]:
                self.set(
                    name, np.where(is_new, values, read_attribute(old) if old else values), *layout
                )

    def set(self, name: str, values: Floats, data_type: str = "", domain: str = "POINT") -> None:
        attributes = self.data.attributes
        attribute = attributes.get(name) or attributes.new(name, data_type, domain)
        prop, dtype, _ = _LAYOUTS[attribute.data_type]
        if attribute.data_type == "QUATERNION":  # a blend of two rotations is too short
            length = np.linalg.norm(values, axis=1, keepdims=True)
            values = values / np.where((abs(length - 1) > 1e-6) & (length > 0), length, 1)
        if dtype is object:
            for item, value in zip(attribute.data, values, strict=True):
                item.value = value
        else:
            attribute.data.foreach_set(prop, np.ascontiguousarray(values, dtype=dtype).ravel())


def read_attribute(attribute: Any) -> Floats | Ints:
    if attribute.data_type not in _LAYOUTS:
        raise CurvesmithError(f'its attribute "{attribute.name}" is of an unknown type')
    prop, dtype, shape = _LAYOUTS[attribute.data_type]
    if dtype is object:
        return np.array([item.value for item in attribute.data], dtype=object)
    return read_array(attribute.data, prop, dtype, *shape)


def _role(attribute: Any) -> Role:
    if attribute.name.startswith("."):  # Blender's own, such as the selection
        return Role.LABEL
    if _LAYOUTS[attribute.data_type][1] is not np.float32:
        return Role.LABEL if _ROLES.get(attribute.name) is Role.LABEL else Role.STEP
    if attribute.data_type == "FLOAT":
        return _ROLES.get(attribute.name, Role.VALUE)
    return Role.SHARE if attribute.data_type.endswith("COLOR") else Role.VALUE
