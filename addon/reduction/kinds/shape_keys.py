"""A Curve's shape keys.

Blender cannot resize a key. So each is made again beside the old one, within the same Key
data-block, which keeps the animation and whatever else refers to it.
"""

from typing import Any

import numpy as np

from ....core.arrays import Bools, Floats
from ....core.curves.attributes import Role
from ....core.curves.reduce import Result
from ....core.curves.strands import BEZIER, Strands
from ....core.errors import CurvesmithError
from ...arrays import read_array
from ..spline_data import POINTS, SplineData

_ROLES = {"radius": Role.SIZE, "tilt": Role.ANGLE}
# The limits come before the value that they clamp, and one twice, as they clamp each other.
_SETTINGS = ("slider_min", "slider_max", "slider_min", "value", "interpolation", "vertex_group")
_SETTINGS += ("mute", "lock_shape")


def read_keys(
    curve: Any, splines: list[SplineData]
) -> tuple[Floats, dict[str, Floats], dict[str, Role]]:
    """The (points, keys, 3, 3) places, and each key's radius and tilt as attributes."""
    is_bezier = np.repeat([s.type == "BEZIER" for s in splines], [len(s) for s in splines])
    blocks = curve.shape_keys.key_blocks if curve.shape_keys else ()
    keys, values, roles = np.empty((len(is_bezier), len(blocks), 3, 3), np.float32), {}, {}
    for index, block in enumerate(blocks):
        if len(block.data) != len(is_bezier):
            raise CurvesmithError(f'its shape key "{block.name}" does not fit its points')
        for side, name in enumerate(POINTS):
            keys[:, index, side] = _get(block, name, is_bezier)
        for name, role in _ROLES.items():
            values[f"{name} {index}"], roles[f"{name} {index}"] = _get(block, name, is_bezier), role
    return keys, values, roles


def write_keys(obj: Any, stored: Strands, result: Result) -> None:
    """Make the keys fit the object's splines, which have been replaced already."""
    merged = result.merged_into(stored)
    is_bezier = (merged.kinds == BEZIER)[merged.owner]
    splines = [SplineData.read(spline) for spline in obj.data.splines]
    for index, block in enumerate(_remade(obj)):
        for side, name in enumerate(POINTS):
            _set(block, name, merged.keys[:, index, side], is_bezier)
        for name in _ROLES:
            _set(block, name, merged.attributes.values[f"{name} {index}"], is_bezier)
    # Removing the first key has copied the next one onto the curve.
    for data, spline in zip(splines, obj.data.splines, strict=True):
        data.write_to(spline)


def _remade(obj: Any) -> list[Any]:
    key, active = obj.data.shape_keys, obj.active_shape_key_index
    old = list(key.key_blocks)
    names = [block.name for block in old]
    # Only a key that is made from the mix gets the curve's new size.
    new = [obj.shape_key_add(name="Curvesmith", from_mix=True) for _ in old]
    for block, original in zip(new, old, strict=True):
        for name in _SETTINGS:
            setattr(block, name, getattr(original, name))
        block.relative_key = new[old.index(original.relative_key)]

    # Blender removes a key's drivers with it, unless it cannot recognise them.
    drivers = list(key.animation_data.drivers) if key.animation_data else []
    paths = [driver.data_path for driver in drivers]
    for driver in drivers:
        driver.data_path = "eval_time"
    for block in reversed(old):
        block.lock_shape = False
        obj.shape_key_remove(block)
    for block, name in zip(new, names, strict=True):
        block.name = name
    for driver, path in zip(drivers, paths, strict=True):
        driver.data_path = path
    obj.active_shape_key_index = active
    return new


def _get(block: Any, name: str, is_bezier: Bools) -> Floats:
    """A point of a poly or NURBS spline stands in for its own handles."""
    if is_bezier.any() and not is_bezier.all():  # no one property serves both kinds of point
        rows = [getattr(point, name, point.co) for point in block.data]
        return np.array(rows, dtype=np.float32)
    if name in _ROLES:
        return read_array(block.data, name, np.float32)
    return read_array(block.data, name if is_bezier[0] else "co", np.float32, 3)


def _set(block: Any, name: str, values: Floats, is_bezier: Bools) -> None:
    if is_bezier.all():
        block.data.foreach_set(name, values.ravel())
        return
    for point, value in zip(block.data, values.tolist(), strict=True):
        if hasattr(point, name):
            setattr(point, name, value)
