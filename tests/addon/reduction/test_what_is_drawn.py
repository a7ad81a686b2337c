"""What Blender evaluates after a reduction, not what is stored."""

import bpy
import numpy as np
import pytest
from benchmarks import referee
from chains import blob, circle, cut, polyline, wave
from curve_objects import add_curve, add_points, apart, chain_of, drawn, edit, handle_types

from curvesmith.core.reduction import METHODS


def reduce(**options):
    bpy.ops.curvesmith.reduce_knots(**{"tolerance": 0.01} | options)


def stray(obj, tolerance):
    spline, vertices = obj.data.splines[0], drawn(obj)
    edges = polyline(np.vstack([vertices, vertices[: int(spline.use_cyclic_u)]]))
    return referee.distance(chain_of(spline), edges, tolerance)


@pytest.mark.parametrize("method", METHODS)
def test_edges_stray_by_a_quarter_of_the_tolerance_and_not_by_far_less(method):
    obj = add_curve(cut(circle(), np.arange(1, 16) / 16), closed=True)
    obj.data.resolution_u = 4
    reduce(method=method, tolerance=0.004)
    assert 0.7e-3 < stray(obj, 0.002) <= 1e-3


def test_a_coarse_curve_gets_no_finer_than_it_was():
    obj = add_curve(cut(circle(), [0.5]), closed=True)
    obj.data.resolution_u = 2
    before = stray(obj, 0.001)
    reduce(method="EXACT", tolerance=1e-4)
    assert obj.data.splines[0].resolution_u in (4, 5)
    assert stray(obj, 0.001) <= 1.01 * before


@pytest.mark.parametrize("adjust", [True, False])
def test_a_poly_spline_at_resolution_one_stays_where_it_was(adjust):
    obj = add_curve()
    add_points(obj.data, "POLY", wave(200)[::3]).resolution_u = 1
    before = drawn(obj)
    reduce(adjust_resolution=adjust)
    assert (apart(before, drawn(obj), 0.01) <= 0.0126) == adjust


def test_a_render_resolution_is_raised_only_if_it_is_set():
    plain, rendered = add_curve(blob(), closed=True), add_curve(blob() + 9, closed=True)
    rendered.data.resolution_u, rendered.data.render_resolution_u = 64, 3
    reduce()
    assert plain.data.render_resolution_u == 0
    assert rendered.data.splines[0].resolution_u == 64
    rendered.data.resolution_u = rendered.data.render_resolution_u
    assert 0.0015 < stray(rendered, 0.001) <= 0.0025


def test_neighbors_in_two_objects_draw_their_border_alike():
    border = wave()
    above = add_curve(
        np.vstack([border, polyline([border[-1], (5, 9, 0), border[0]])[1:]]), closed=True
    )
    below = np.vstack([border[::-1], polyline([border[0], (5, -9, 0), border[-1]])[1:]])
    below = add_curve(below / 2, closed=True)
    below.scale, below.data.resolution_u = (2, 2, 2), 40
    above.data.resolution_u = 2
    reduce()
    first, second = (
        np.unique(v[abs(v[:, 1]) < 2], axis=0) for v in (drawn(above), 2 * drawn(below))
    )
    assert len(above.data.splines[0].bezier_points) < 12
    np.testing.assert_allclose(first, second, atol=1e-4)


def square():
    return cut(polyline([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]), [0.2, 0.7])


@pytest.mark.parametrize("method", METHODS)
def test_a_straight_segment_is_one_edge(method):
    obj = add_curve(square(), closed=True)
    reduce(method=method)
    assert set(handle_types(obj.data.splines[0])) == {("VECTOR", "VECTOR")}
    assert len(drawn(obj)) == 4


def test_under_a_taper_a_straight_segment_keeps_its_edges():
    taper = add_curve(wave(4))
    taper.select_set(False)
    obj = add_curve(square(), closed=True)
    obj.data.taper_object = taper
    reduce()
    assert len(drawn(obj)) == 4 * 12


def test_a_straight_ribbon_keeps_enough_edges_to_twist():
    obj = add_curve()
    spline = add_points(obj.data, "POLY", [(x, 0, 0) for x in range(61)])
    spline.points.foreach_set("tilt", np.radians(np.arange(61) * 15))
    obj.data.extrude = 1
    reduce()
    assert len(obj.data.splines[0].bezier_points) == 2
    rungs = np.diff(drawn(obj).reshape(-1, 2, 3), axis=1)[:, 0] / 2
    assert (rungs[1:] * rungs[:-1]).sum(axis=1).min() > np.cos(np.radians(23))


def uneven(offset=0.0):
    """A wave whose knots crowd at its start."""
    return cut(wave(3), (np.arange(1, 12) / 12) ** 3) + offset


def tips(obj):
    rings = drawn(obj).reshape(len(obj.data.splines), -1, 2, 3).mean(axis=2)
    return rings[:, [0, -1]]


@pytest.mark.parametrize("mapping", ["RESOLUTION", "SEGMENTS", "SPLINE"])
def test_bevel_start_and_end_stay_in_place(mapping, capfd):
    obj = add_curve(uneven())
    curve = obj.data
    curve.extrude, curve.bevel_factor_start, curve.bevel_factor_end = 0.1, 0.2, 0.55
    curve.bevel_factor_mapping_start = curve.bevel_factor_mapping_end = mapping
    before = tips(obj)
    reduce()
    assert np.linalg.norm(tips(obj) - before, axis=-1).max() < 0.021
    assert curve.bevel_factor_mapping_end == mapping
    assert "Bevel" not in capfd.readouterr().out


def test_tips_that_cannot_all_be_kept_are_named(capfd):
    obj = add_curve(uneven(), uneven(9)[::-1])
    obj.data.extrude, obj.data.bevel_factor_end = 0.1, 0.5
    reduce()
    assert '"Curve": its Bevel End moved by up to' in capfd.readouterr().out


def test_an_animated_bevel_keeps_its_pace_where_the_knots_were_even(capfd):
    obj = add_curve()
    angles = np.linspace(0, 3, 80)
    line = np.linspace([1, -3, 0], [1, 0, 0], 80)[:-1]
    add_points(obj.data, "POLY", [*line, *np.c_[np.cos(angles), np.sin(angles), 0 * angles]])
    obj.data.extrude = 0.1
    for frame, value in (1, 0), (11, 1):
        obj.data.bevel_factor_end = value
        obj.data.keyframe_insert("bevel_factor_end", frame=frame)
    bpy.context.scene.frame_set(7)
    before = tips(obj)
    reduce()
    assert np.linalg.norm(tips(obj) - before, axis=-1).max() < 0.021
    assert "Bevel" not in capfd.readouterr().out


def test_edit_mode_leaves_the_factor_that_its_undo_would_not_restore(capfd):
    obj = add_curve(uneven())
    obj.data.extrude, obj.data.bevel_factor_end = 0.1, 0.5
    edit(obj)
    reduce()
    assert obj.data.bevel_factor_end == 0.5
    assert "Object Mode can keep it" in capfd.readouterr().out


def textured(obj, texture):
    material = bpy.data.materials.new("Material")
    if not material.node_tree:
        material.use_nodes = True
    tree = material.node_tree
    tree.links.new(tree.nodes.new(texture).outputs[0], tree.nodes["Principled BSDF"].inputs[0])
    obj.data.materials.append(material)


def test_a_taper_and_uv_coordinates_that_moved_are_named(capfd):
    taper = add_curve(wave(4))
    taper.select_set(False)
    obj = add_curve(uneven())
    obj.data.bevel_depth, obj.data.taper_object = 0.1, taper
    textured(obj, "ShaderNodeTexImage")
    reduce()
    assert "its taper and its UV coordinates moved" in capfd.readouterr().out


def test_generated_coordinates_keep_their_box():
    plain, obj = add_curve(uneven(9)), add_curve(uneven())
    textured(obj, "ShaderNodeTexChecker")
    plain.data.bevel_depth = obj.data.bevel_depth = 0.1

    def box():
        mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        return [*mesh.texspace_location, *mesh.texspace_size]

    before = box()
    reduce()
    assert box() == pytest.approx(before)
    assert plain.data.use_auto_texspace
