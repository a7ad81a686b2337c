"""Reasons why a curve's knots cannot be removed without harming something."""

from typing import Any

import bpy

from ..live.animation import is_animated


def obstacle(curve: Any, users: list[Any], children: list[Any]) -> str | None:
    """Why the curve has to be left alone. `users` are its objects, `children` theirs."""
    if curve.library or curve.override_library:
        return "it is linked from another file; make it local first"
    if curve.shape_keys:
        return "it has shape keys"
    if any(modifier.type == "HOOK" for user in users for modifier in user.modifiers):
        return "it has hooks; apply or remove them first"
    if any(user.soft_body for user in users):
        return "it is a soft body"
    if any(child.parent_type in {"VERTEX", "VERTEX_3"} for child in children):
        return "another object is parented to its points"
    if is_animated(curve, "splines["):
        return "its points are animated"
    return None


def read_by_drivers() -> set[Any]:
    """Curves and curve objects whose points a driver reads."""
    owners = (*bpy.data.objects, *bpy.data.curves, *bpy.data.meshes, *bpy.data.shape_keys)
    return {
        target.id
        for owner in owners
        if owner.animation_data
        for driver in owner.animation_data.drivers
        if driver.driver
        for variable in driver.driver.variables
        for target in variable.targets
        if "splines[" in target.data_path
    }
