"""Edges to Curve, and the same reading of poly splines."""

import bmesh
import bpy
import numpy as np
import pytest
from curve_objects import add_curve, add_points, chain_of, drawn, edit, knot_count, link

from curvesmith.core.reduction import METHODS


def edges_to_curve(**options):
    bpy.ops.curvesmith.edges_to_curve(**options)
    obj = bpy.context.active_object
    assert (obj.type, bpy.context.selected_objects) == ("CURVE", [obj])
    return obj


def layout(obj):
    return sorted((len(s.bezier_points), s.use_cyclic_u) for s in obj.data.splines)


def add_mesh(vertices, edges):
    mesh = bpy.data.meshes.new("Mesh")
    mesh.from_pydata(vertices, edges, [])
    return link(bpy.data.objects.new("Mesh", mesh))


@pytest.mark.parametrize("fill", ["NOTHING", "NGON", "TRIFAN"])
@pytest.mark.parametrize("sides", [24, 32])
def test_a_circle_gets_four_knots_and_the_mesh_stays(sides, fill):
    bpy.ops.mesh.primitive_circle_add(vertices=sides, fill_type=fill, location=(1, 2, 3))
    mesh = bpy.context.object
    mesh.rotation_euler, before = (1, 0, 0), drawn(mesh)
    obj = edges_to_curve()
    assert layout(obj) == [(4, True)]
    np.testing.assert_allclose(np.linalg.norm(drawn(obj), axis=1), 1, atol=0.003)
    np.testing.assert_allclose(obj.matrix_world, mesh.matrix_world, atol=1e-6)
    np.testing.assert_array_equal(drawn(mesh), before)


@pytest.mark.parametrize("method", METHODS)
def test_a_grids_border_is_a_square(method):
    bpy.ops.mesh.primitive_grid_add()
    corners = sorted(map(tuple, drawn(edges_to_curve(method=method)).round(5)))
    assert corners == [(-1, -1, 0), (-1, 1, 0), (1, -1, 0), (1, 1, 0)]


def test_splines_end_at_a_junction():
    arms = [(k * x, k * y, 0) for x, y in ((1, 0), (0, 1), (-1, -1)) for k in (1, 2, 3)]
    edges = [(0 if at % 3 == 1 else at - 1, at) for at in range(1, 10)]
    add_mesh([(0, 0, 0), *arms], edges)
    obj = edges_to_curve()
    assert layout(obj) == [(2, False)] * 3
    assert all((chain_of(s)[[0, -1]] == 0).all(axis=1).any() for s in obj.data.splines)


def test_edit_mode_takes_the_selected_edges_and_one_undo_goes_back():
    bpy.ops.mesh.primitive_cylinder_add()
    bpy.ops.ed.undo_push()
    with pytest.raises(RuntimeError, match="no loose edges or open borders"):
        edges_to_curve()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    for edge in bmesh.from_edit_mesh(bpy.context.object.data).edges:
        if all(vertex.co.z > 0 for vertex in edge.verts):
            edge.select = True
    bpy.ops.ed.undo_push()
    bpy.ops.curvesmith.edges_to_curve("EXEC_DEFAULT", True)
    assert layout(bpy.context.object) == [(4, True)]
    np.testing.assert_allclose(drawn(bpy.context.object)[:, 2], 1, atol=1e-6)
    bpy.ops.ed.undo()
    assert (bpy.context.mode, len(bpy.data.objects)) == ("EDIT_MESH", 1)


def test_vertices_that_are_not_finite_make_nothing():
    add_mesh([(0, 0, 0), (np.nan, 0, 0)], [(0, 1)])
    with pytest.raises(RuntimeError, match="not finite"):
        edges_to_curve()
    assert not bpy.data.curves


def polygon():
    angles = np.arange(32) * np.pi / 16
    obj, points = add_curve(), np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    add_points(obj.data, "POLY", points).use_cyclic_u = True
    return obj


@pytest.mark.parametrize(("samples", "counts"), [(True, range(3, 5)), (False, range(10, 33))])
def test_a_poly_spline_is_read_as_samples_on_request(samples, counts):
    obj = polygon()
    bpy.ops.curvesmith.reduce_knots(samples=samples)
    assert knot_count(obj) in counts


def test_edges_that_are_not_selected_stay_edges():
    obj = polygon()
    edit(obj, [])
    for point in obj.data.splines[0].points[1:16]:
        point.select = True
    before = [point.co.xyz for point in obj.data.splines[0].points[16:]]
    bpy.ops.curvesmith.reduce_knots(samples=True)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert knot_count(obj) < 20
    np.testing.assert_array_equal(drawn(obj)[-16:], before)
