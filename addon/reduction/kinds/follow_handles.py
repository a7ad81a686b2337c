"""The modifier that turns reduced Curves back into points, first in their stack.

Cycles draws hair through its points and ignores handles, and most hair modifiers work point by
point. So evenly spaced hair gets back the very points it had, which keeps its noise and frizz.
Other Bézier splines give the points that Blender evaluates.
"""

from typing import Any

import bpy
import numpy as np

from ....core.curves.reduce import Result
from ....core.curves.strands import BEZIER, CATMULL_ROM, Strands
from .geometry import Geometry
from .nodes import new_tree

NAME = "Follow Handles"
# The attributes that say what each hair was. Both are 0 on other splines.
_POINTS, _RESOLUTION = "curvesmith_hair_points", "curvesmith_hair_resolution"


def is_ours(modifier: Any) -> bool:
    group = getattr(modifier, "node_group", None)
    return bool(group and group.get(NAME))


def remember_points(geometry: Geometry, stored: Strands, result: Result) -> None:
    """Store what the modifier needs to know of the hairs that have just been converted."""
    # Where this is not stored, Blender's nodes may take it for zero.
    geometry.set("resolution", geometry.get("resolution", "CURVE", 12), "INT", "CURVE")
    changed = np.isin(stored.index, result.after.index[result.changed])
    hairs = stored.only(changed & (stored.kinds == CATMULL_ROM))
    if not len(hairs.counts) or not (is_even := hairs.is_evenly_spaced()).any():
        return
    for name, values in (_POINTS, hairs.counts), (_RESOLUTION, hairs.resolution):
        known = geometry.get(name, "CURVE", 0)
        known[hairs.index] = values * is_even
        geometry.set(name, known, "INT", "CURVE")


def add_modifier(obj: Any) -> bool:
    """Whether it was added."""
    if obj.library or obj.override_library or any(map(is_ours, obj.modifiers)):
        return False
    trees: Any = bpy.data.node_groups
    tree = next((tree for tree in trees if tree.get(NAME)), None) or _resampler()
    modifier = obj.modifiers.new(NAME, "NODES")
    modifier.node_group = tree
    obj.modifiers.move(obj.modifiers.find(modifier.name), 0)  # a pinned one may come after it
    return True


def _resampler() -> Any:
    tree, geometry, end = new_tree(NAME)
    tree[NAME] = tree.is_modifier = True
    tree.description = "Replace Bézier splines by points along them, which renderers follow"
    start = geometry.node

    def node(kind: str, *inputs: Any, **named: Any) -> Any:
        """A node with these sockets or values at its first inputs, and at the named ones."""
        new = tree.nodes.new(kind)
        for key, value in (*enumerate(inputs), *named.items()):
            if isinstance(value, bpy.types.NodeSocket):
                tree.links.new(value, new.inputs[key])
            else:
                new.inputs[key].default_value = value
        return new

    kind, count, resolution = (
        node("GeometryNodeInputNamedAttribute", name).outputs["Attribute"]
        for name in ("curve_type", _POINTS, _RESOLUTION)
    )
    is_bezier = node("ShaderNodeMath", kind, BEZIER, 0.5)
    is_bezier.operation = "COMPARE"
    was_hair = node("FunctionNodeBooleanMath", is_bezier.outputs[0], count).outputs[0]

    chain = [start]

    def then(kind: str, **named: Any) -> Any:
        chain.append(node(f"GeometryNode{kind}", chain[-1].outputs[0], **named))
        return chain[-1]

    then("ResampleCurve", Selection=was_hair, Count=count)
    then("CurveSplineType", Selection=count).spline_type = "CATMULL_ROM"
    then("SetSplineResolution", Selection=count, Resolution=resolution)
    others = then("ResampleCurve", Selection=is_bezier.outputs[0])
    if "Mode" in others.inputs:  # from Blender 5.0
        others.inputs["Mode"].default_value = "Evaluated"
    else:
        others.mode = "EVALUATED"
    for name in _POINTS, _RESOLUTION:
        then("RemoveAttribute", Name=name)
    tree.links.new(chain[-1].outputs[0], end)

    fields = [each for each in tree.nodes if each not in (*chain, end.node)]
    for row, nodes in enumerate([[*chain, end.node], fields]):
        for column, each in enumerate(nodes):
            each.location = 200 * column, -250 * row
    return tree
