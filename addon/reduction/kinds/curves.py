"""Curves objects: hair, and whatever else Geometry Nodes and importers make."""

from typing import Any

import bpy
import numpy as np

from ....core.curves.reduce import Choices, Result
from ....core.curves.strands import BEZIER
from .geometry import Geometry, require_writable
from .nodes import new_tree
from .source import Source, Survey, placed, world_matrix

FOLLOW_HANDLES = "Follow Handles"


def read_curves(obj: Any, survey: Survey, choices: Choices) -> list[Source]:
    require_writable("Curves")
    return [CurvesSource(obj, survey, choices)] if len(obj.data.points) else []


class CurvesSource(Source):
    def __init__(self, obj: Any, survey: Survey, choices: Choices) -> None:
        self.name, self.users, curves = obj.name, survey.users_of(obj), obj.data
        self.geometry = Geometry(curves, curves.curve_offset_data, curves.resize_curves)
        self.strands = self.geometry.read(
            {},
            selected=self.geometry.selection() | (not choices.selected_only),
            scene=np.full(len(self.geometry.counts), -1),
            **placed([world_matrix(user) for user in self.users]),
        )

    def write(self, result: Result, choices: Choices) -> list[str]:
        self.geometry.write(self.strands, result)
        self.geometry.data.update_tag()
        if choices.adjust_resolution and np.any(result.before.kinds[result.changed] != BEZIER):
            for user in self.users:
                _follow_handles(user)
        return []


def _follow_handles(obj: Any) -> None:
    """Cycles draws hair through its points and ignores handles, and so do most hair modifiers.

    This modifier, first in the stack, gives them the points that Blender evaluates instead.
    """
    groups = [getattr(modifier, "node_group", None) for modifier in obj.modifiers]
    if obj.library or obj.override_library:
        return
    if any(group and group.get(FOLLOW_HANDLES) for group in groups):
        return
    trees: Any = bpy.data.node_groups
    tree = next((tree for tree in trees if tree.get(FOLLOW_HANDLES)), None) or _resampler()
    obj.modifiers.new(FOLLOW_HANDLES, "NODES").node_group = tree
    obj.modifiers.move(len(obj.modifiers) - 1, 0)


def _resampler() -> Any:
    tree, start, end = new_tree(FOLLOW_HANDLES)
    tree[FOLLOW_HANDLES] = tree.is_modifier = True
    tree.description = "Replace Bézier splines by their evaluated points, which renderers follow"
    kind, is_bezier, resample = (
        tree.nodes.new(name)
        for name in (
            "GeometryNodeInputNamedAttribute",
            "ShaderNodeMath",
            "GeometryNodeResampleCurve",
        )
    )
    kind.inputs["Name"].default_value = "curve_type"
    is_bezier.operation = "COMPARE"
    is_bezier.inputs[1].default_value, is_bezier.inputs[2].default_value = BEZIER, 0.5
    if "Mode" in resample.inputs:  # from Blender 5.0
        resample.inputs["Mode"].default_value = "Evaluated"
    else:
        resample.mode = "EVALUATED"
    tree.links.new(kind.outputs["Attribute"], is_bezier.inputs[0])
    tree.links.new(is_bezier.outputs[0], resample.inputs["Selection"])
    tree.links.new(start, resample.inputs[0])
    tree.links.new(resample.outputs[0], end)
    kind.location, is_bezier.location = (-400, -120), (-200, -120)
    return tree
