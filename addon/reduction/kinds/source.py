"""What every kind of curve data offers the reducer."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ....core.arrays import Floats
from ....core.curves.reduce import Choices, Result
from ....core.curves.strands import Strands
from ....core.errors import CurvesmithError
from ....core.reduction import common_metric
from ...live.animation import fcurve_collections

# The modifiers that bend what is drawn, or cut it up.
_DEFORMING = {"ARMATURE", "CAST", "CURVE", "LATTICE", "SHRINKWRAP", "SIMPLE_DEFORM", "WARP", "WAVE"}
_DEFORMING |= {f"GREASE_PENCIL_{name}" for name in (*_DEFORMING, "HOOK", "NOISE", "DASH")}


class Source:
    """One Curve, one Curves, or one Grease Pencil drawing. Reading it changes nothing."""

    name: str  # of its object
    strands: Strands
    is_shown = True  # at the current frame
    note = ""  # a hint for the user about how it was read or written

    def write(self, result: Result, choices: Choices) -> list[str]:
        """Store the splines that changed. Returns a warning for each thing that was not kept."""
        raise NotImplementedError


class Survey:
    """Who refers to what in the file, found once for all objects."""

    @cached_property
    def users(self) -> dict[Any, list[Any]]:
        """The objects of each piece of data."""
        users = defaultdict(list)
        for obj in bpy.data.objects:
            users[obj.data].append(obj)
        return users

    def users_of(self, obj: Any) -> list[Any]:
        """`obj`, and then the other objects that have its data."""
        return [obj, *(user for user in self.users[obj.data] if user != obj)]

    @cached_property
    def vertex_children(self) -> dict[Any, list[Any]]:
        """The objects that are parented to points of each piece of data."""
        children = defaultdict(list)
        for obj in bpy.data.objects:
            if obj.parent and obj.parent_type in {"VERTEX", "VERTEX_3"}:
                children[obj.parent.data].append(obj)
        return children

    @cached_property
    def driver_targets(self) -> dict[Any, list[Any]]:
        """The targets of drivers' variables, by the data-block that they read."""
        data: Any = bpy.data
        owners = [owner for name in _animated_collections() for owner in getattr(data, name)]
        owners += [owner.node_tree for owner in owners if getattr(owner, "node_tree", None)]
        targets = defaultdict(list)
        for owner in owners:
            for fcurve in owner.animation_data.drivers if owner.animation_data else ():
                for variable in fcurve.driver.variables if fcurve.driver else ():
                    for target in variable.targets:
                        targets[target.id].append(target)
        return targets


# Raises a CurvesmithError with the reason why an object has to be left alone.
Reader = Callable[[Any, Survey, Choices], list[Source]]


def placed(matrices: list[Any]) -> dict[str, Floats]:
    """The `placement` of the first of these world matrices, and a `metric` that suits them all."""
    stack = np.array(matrices, dtype=float)
    if not np.isfinite(stack).all():
        raise CurvesmithError("its transform is not finite")
    return {"placement": stack[0], "metric": common_metric(stack[:, :3, :3])}


def world_matrix(obj: Any) -> Any:
    """An object that has been hidden since its file was opened has no `matrix_world` yet."""
    if obj.visible_get() or obj.matrix_world != Matrix():
        return obj.matrix_world
    parent = world_matrix(obj.parent) @ obj.matrix_parent_inverse if obj.parent else Matrix()
    return parent @ obj.matrix_basis


def is_deformed(users: list[Any]) -> bool:
    return any(modifier.type in _DEFORMING for user in users for modifier in user.modifiers)


def animated_paths(data: Any) -> list[str]:
    return [fcurve.data_path for fcurves in fcurve_collections(data) for fcurve in fcurves]


@cache
def _animated_collections() -> list[str]:
    data: Any = bpy.data
    return [
        prop.identifier
        for prop in data.bl_rna.properties
        if prop.type == "COLLECTION" and "animation_data" in prop.fixed_type.properties
    ]
