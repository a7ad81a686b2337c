"""NURBS splines, and loose splines that are joined."""

import itertools

import bpy
import numpy as np
import pytest
from benchmarks import referee
from chains import CUBIC, cut, polyline, wave
from curve_objects import add_curve, add_points, chain_of, drawn, knot_count

FLAGS = list(itertools.product([False, True], repeat=3))


def reduce(**options):
    bpy.ops.curvesmith.reduce_knots(**{"tolerance": 0.01} | options)


@pytest.mark.parametrize("order", [2, 3, 4, 5])
def test_nurbs_become_the_curves_that_blender_draws(order):
    rng = np.random.default_rng(order)
    angles = np.linspace(0, 5.5, 12)
    ring = np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    objects = [add_curve() for _ in FLAGS]
    for obj, flags in zip(objects, FLAGS, strict=True):
        spline = add_points(obj.data, "NURBS", ring + rng.normal(0, 0.1, ring.shape))
        spline.use_cyclic_u, spline.use_endpoint_u, spline.use_bezier_u = flags
        spline.order_u, spline.resolution_u = order, 200
        spline.points[4].weight = 3
    before = [drawn(obj) for obj in objects]
    reduce(convert_nurbs=True)
    for obj, flags, points in zip(objects, FLAGS, before, strict=True):
        edges = polyline(np.vstack([points, points[: int(flags[0])]]))
        assert referee.distance(edges, chain_of(obj.data.splines[0]), 0.01) < 0.012, flags


def test_a_nurbs_circle_is_left_alone_until_asked_for(capfd):
    bpy.ops.curve.primitive_nurbs_circle_add()
    obj = bpy.context.object
    reduce()
    report = capfd.readouterr().out
    assert "1 NURBS spline left alone: turn on Convert NURBS" in report
    assert "Knots" not in report
    assert obj.data.splines[0].type == "NURBS"

    radius = np.linalg.norm(drawn(obj), axis=1).mean()
    reduce(convert_nurbs=True, tolerance=0.001)
    assert f"Knots: 8 to {knot_count(obj)}," in capfd.readouterr().out
    assert knot_count(obj) <= 4
    np.testing.assert_allclose(np.linalg.norm(drawn(obj), axis=1), radius, atol=0.0011)


def test_a_nurbs_splines_radius_follows_it():
    obj = add_curve()
    spline = add_points(obj.data, "NURBS", [(x, 0, 0) for x in range(9)])
    spline.points[4].radius, obj.data.extrude = 4, 1

    def profile():
        x, _, z = drawn(obj)[::2].T
        return np.interp(np.linspace(1, 7, 7), x, abs(z))

    before = profile()
    reduce(convert_nurbs=True)
    np.testing.assert_allclose(profile(), before, atol=0.07)


def test_a_hooked_nurbs_spline_is_skipped_with_the_reason():
    obj = add_curve()
    add_points(obj.data, "NURBS", wave(4))
    obj.modifiers.new("Hook", "HOOK").vertex_indices_set([3])
    with pytest.raises(RuntimeError, match="rigged"):
        reduce(convert_nurbs=True)
    assert obj.data.splines[0].type == "NURBS"


def loose_segments():
    chain = cut(CUBIC, np.arange(1, 8) / 8)
    return [chain[3 * at : 3 * at + 4][:: (-1) ** at] for at in (4, 1, 0, 7, 2, 6, 3, 5)]


def test_loose_ends_are_hinted_at_and_joined_on_request(capfd):
    obj = add_curve(*loose_segments(), CUBIC + 20)
    reduce()
    assert "turn on Join Ends" in capfd.readouterr().out
    reduce(join=True)
    assert "Knots: 18 to 4" in capfd.readouterr().out
    joined, other = map(chain_of, obj.data.splines)
    assert referee.distance(joined, CUBIC, 0.01) < 0.01
    np.testing.assert_array_equal(other, CUBIC + 20)


def test_loose_lines_close_into_a_shape_of_one_material():
    obj = add_curve()
    obj.data.materials.append(None)
    obj.data.materials.append(None)
    corners = np.array([(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 0)])
    for line in itertools.pairwise(corners):
        add_points(obj.data, "POLY", line)
    add_points(obj.data, "POLY", [(0, 0, 0), (-1, -1, 0)]).material_index = 1
    reduce(join=True)
    found = [(len(s.bezier_points), s.use_cyclic_u, s.material_index) for s in obj.data.splines]
    assert found == [(4, True, 0), (2, False, 1)]
    assert len(drawn(obj)) == 6


def test_loose_objects_are_hinted_at(capfd):
    for segment in loose_segments():
        add_curve(segment)
    reduce()
    assert "Ctrl J" in capfd.readouterr().out
