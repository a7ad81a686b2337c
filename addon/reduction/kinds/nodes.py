"""Geometry Nodes, for the two things that Blender's Python cannot do to curves."""

from typing import Any

import bpy


def new_tree(name: str) -> tuple[Any, Any, Any]:
    """An empty tree, and the sockets at which its geometry comes in and goes out."""
    tree: Any = bpy.data.node_groups.new(name, "GeometryNodeTree")
    for side in "INPUT", "OUTPUT":
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    start, end = tree.nodes.new("NodeGroupInput"), tree.nodes.new("NodeGroupOutput")
    start.location.x, end.location.x = -200, 200
    return tree, start.outputs[0], end.inputs[0]
