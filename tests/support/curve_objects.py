"""Curve objects for the tests of knot reduction, made and read point by point."""

import bpy
import numpy as np
from benchmarks import referee
from chains import polyline


def add_curve(*chains, closed=False, handle_type="FREE", name="Curve"):
    data = bpy.data.curves.new(name, "CURVE")
    data.dimensions = "3D"
    for chain in chains:
        add_spline(data, chain, closed, handle_type)
    return link(bpy.data.objects.new(name, data))


def link(obj):
    bpy.context.collection.objects.link(obj)
    bpy.context.view_layer.objects.active = obj
    obj.select_set(True)
    return obj


def add_spline(data, chain, closed=False, handle_type="FREE"):
    outer = (
        (chain[-2], chain[1]) if closed else (2 * chain[0] - chain[1], 2 * chain[-1] - chain[-2])
    )
    triples = np.vstack([outer[0], chain, outer[1]]).reshape(-1, 3, 3)[: -1 if closed else None]
    spline = data.splines.new("BEZIER")
    spline.bezier_points.add(len(triples) - 1)
    spline.use_cyclic_u = closed
    for point, triple in zip(spline.bezier_points, triples, strict=True):
        point.handle_left, point.co, point.handle_right = triple
    for point in spline.bezier_points:
        point.handle_left_type = point.handle_right_type = handle_type
    return spline


def add_points(data, kind, points):
    spline = data.splines.new(kind)
    spline.points.add(len(points) - 1)
    for point, co in zip(spline.points, points, strict=True):
        point.co = (*co, 1)
    return spline


def chain_of(spline, matrix=None):
    points = list(spline.bezier_points)
    points += points[: spline.use_cyclic_u]
    vectors = [v for p in points for v in (p.handle_left, p.co, p.handle_right)][1:-1]
    return np.array([matrix @ v for v in vectors] if matrix else vectors)


def knot_count(obj):
    return sum(len(spline.bezier_points) for spline in obj.data.splines)


def handle_types(spline):
    return [(p.handle_left_type, p.handle_right_type) for p in spline.bezier_points]


def edit(obj, selected=None):
    """Enter Edit Mode with these knots of the first spline selected, or with all."""
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT" if selected is None else "DESELECT")
    for index in selected or ():
        obj.data.splines[0].bezier_points[index].select_control_point = True


def drawn(obj):
    """The vertices that Blender evaluates, in order."""
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    vertices = np.array([vertex.co[:] for vertex in evaluated.to_mesh().vertices])
    evaluated.to_mesh_clear()
    return vertices


def apart(first, second, tolerance, closed=False):
    """The Hausdorff distance between two polylines."""
    chains = (polyline(np.vstack([points, points[: int(closed)]])) for points in (first, second))
    return referee.distance(*chains, tolerance)
