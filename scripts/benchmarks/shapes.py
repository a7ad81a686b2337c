"""Adding and resizing a shape, beside Blender's own spheres with as many faces."""

from itertools import count
from typing import Any

import bpy

import curvesmith
from curvesmith.core.shapes.meshing import grid
from curvesmith.core.shapes.solids import form

from .timing import best_time


def run() -> None:
    curvesmith.register()
    ops: Any = bpy.ops
    theirs = best_time(
        lambda: ops.mesh.primitive_uv_sphere_add(segments=128, ring_count=64), _empty_scene
    )
    print(f"{'Adding 8,192 faces':<34}{'ms':>8}{'times as fast':>16}   (target: 20)")
    print(f"{'  Add UV Sphere':<34}{theirs * 1e3:>8.1f}")
    for label, prepare in (("Add Sphere", _empty_scene), ("Add Sphere, nothing cached", _forget)):
        ours = best_time(lambda: ops.curvesmith.add_sphere(resolution=32), prepare)
        print(f"  {label:<32}{ours * 1e3:>8.1f}{theirs / ours:>16.1f}")

    # The node allocates a whole mesh at each update, which is several times quicker once the
    # process has large freed blocks to reuse. So it is timed before the shapes and after them.
    before = _resize_time(_node_sphere(), "default_value")
    times = {}
    for name, size in (("sphere", "radius"), ("apple", "width")):
        _empty_scene()
        getattr(ops.curvesmith, f"add_{name}")(resolution=256)
        context: Any = bpy.context
        times[name] = _resize_time(context.object.data.curvesmith, size)
    after = _resize_time(_node_sphere(), "default_value")
    print(f"{'Resizing 524,288 faces':<34}{'ms':>8}{'of their times':>16}   (target: 0.5)")
    print(f"{'  Geometry Nodes UV Sphere':<34}{before * 1e3:>8.1f}")
    print(f"{'  The same, reusing freed memory':<34}{after * 1e3:>8.1f}")
    for name, ours in times.items():
        print(f"  {name.title():<32}{ours * 1e3:>8.1f}{ours / before:>10.2f}{ours / after:>6.2f}")


def _empty_scene() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def _forget() -> None:
    _empty_scene()
    grid._layout.cache_clear()
    form.stretch_to_box.cache_clear()


def _resize_time(owner: Any, size: str) -> float:
    """From setting the size until the evaluated mesh is ready."""
    sizes = count(3)  # never the default, which would be no change
    context: Any = bpy.context

    def resize() -> None:
        setattr(owner, size, next(sizes))
        evaluated = context.object.evaluated_get(context.evaluated_depsgraph_get())
        assert len(evaluated.data.polygons) == 524_288

    return best_time(resize, repeats=15)


def _node_sphere() -> Any:
    """The radius socket of a UV Sphere node on a new active object."""
    _empty_scene()
    tree: Any = bpy.data.node_groups.new("Sphere", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    sphere = tree.nodes.new("GeometryNodeMeshUVSphere")
    sphere.inputs["Segments"].default_value = 1024
    sphere.inputs["Rings"].default_value = 512
    tree.links.new(sphere.outputs["Mesh"], tree.nodes.new("NodeGroupOutput").inputs[0])
    bpy.ops.mesh.primitive_plane_add()
    context: Any = bpy.context
    context.object.modifiers.new("Sphere", "NODES").node_group = tree
    return sphere.inputs["Radius"]
