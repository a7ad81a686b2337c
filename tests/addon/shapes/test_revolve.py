"""Revolved shapes in Blender, and the finish that every shape has."""

from math import pi

import bmesh
import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from profiles import CASES, PIN, SIZES
from shape_objects import add, assert_solid, drag, positions, size

ops = bpy.ops.curvesmith
CUP = [(0, 0), (1, 0), (1, 2), (0.8, 2), (0.8, 0.2), (0, 0.2)]


def curve(points, kind="POLY", cyclic=False):
    data = bpy.data.curves.new("Profile", "CURVE")
    data.dimensions = "3D"
    spline = data.splines.new(kind)
    spline.points.add(len(points) - 1)
    for point, co in zip(spline.points, points, strict=True):
        point.co = (*co, 1)
    spline.use_cyclic_u, spline.use_endpoint_u = cyclic, True
    obj = bpy.data.objects.new("Profile", data)
    bpy.context.scene.collection.objects.link(obj)
    bpy.context.view_layer.objects.active = obj
    return obj


def world_box(obj):
    bpy.context.view_layer.update()
    points = np.array([obj.matrix_world @ vertex.co for vertex in obj.data.vertices])
    return [points.min(axis=0), points.max(axis=0)]


@pytest.mark.parametrize("origin", ["CENTER", "BASE"])
@pytest.mark.parametrize(
    ("place", "box"),
    [
        (lambda r, z: (r, 0, z), [(3, -2, 0), (7, 2, 4)]),
        (lambda r, z: (0, -r, z), [(3, -2, 0), (7, 2, 4)]),
        (lambda r, z: (r, z, 0), [(3, 0, -2), (7, 4, 2)]),
    ],
)
def test_the_shape_is_where_the_curve_was_and_needs_it_no_longer(place, box, origin):
    source = curve([place(*point) for point in CUP])
    source.location.x, source.scale = 5, (2, 2, 2)
    obj = add("revolved", origin=origin)
    bpy.data.curves.remove(source.data)
    obj.data.curvesmith.resolution = 3
    assert_solid(obj.data)
    assert_allclose(world_box(obj), box, atol=1e-4)
    assert obj.data.curvesmith.volume == pytest.approx(8 * pi * (2 - 0.64 * 1.8), rel=1e-3)
    assert sum(edge.use_edge_sharp for edge in obj.data.edges) == 4 * 12


@pytest.mark.parametrize("circle", ["bezier", "nurbs"])
def test_a_circle_about_the_axis_gives_a_ball(circle):
    getattr(bpy.ops.curve, f"primitive_{circle}_circle_add")()
    obj = add("revolved")
    assert_solid(obj.data)
    assert np.ptp(np.linalg.norm(positions(obj.data), axis=1)) < 0.012


def test_a_q_curve_is_a_profile():
    ops.add_q_curve()
    settings = bpy.context.object.data.curvesmith
    for point, co in zip(settings.points, [(0, 0), (1, 0), (1, 2), (0, 2)], strict=True):
        point.co = (co[0], 0, co[1])
    widest = settings.get_curve().evaluate(np.linspace(0, 1, 200))[:, 0].max()
    assert_allclose(size(add("revolved")), (2 * widest, 2 * widest, 2), rtol=4e-3)


def test_the_report_names_the_openings(capfd):
    for points, words in ((CUP, "a solid"), (CUP[:3], "at the top"), (CUP[1:], "at the bottom")):
        curve([(r, 0, z) for r, z in points])
        ops.add_revolved()
        assert words in capfd.readouterr().out


def test_a_refusal_leaves_nothing_behind():
    with pytest.raises(RuntimeError, match="Select a curve"):
        ops.add_revolved()
    curve([(0, 0, 0), (1, 0, 1), (-0.5, 0, 2), (0, 0, 3)])
    with pytest.raises(RuntimeError, match="crosses its axis"):
        ops.add_revolved()
    assert not bpy.data.meshes


@pytest.mark.parametrize("finish", [{}, {"origin": "BASE", "flat_base": 0.1}])
def test_dragging_the_profile_moves_one_ring_and_the_sizes_follow(finish):
    obj = add("revolved", profile="LEMON", **finish)
    settings = obj.data.curvesmith
    before = settings.control_net()[0]
    drag(0, (0, 0, 0.5))
    moves = settings.control_net()[0] - before
    assert_allclose(moves[:2], [(0, 0, 0.5)] * 2, atol=1e-5)
    assert_allclose(moves[2:], 0, atol=1e-5)
    assert size(obj)[2] == pytest.approx(settings.height) and settings.height > 3.2
    assert_solid(obj.data)


def test_a_profile_dragged_across_the_axis_says_so():
    settings = add("revolved", profile="LEMON").data.curvesmith
    drag(6, (-3, 0, 0))
    assert "crosses its axis" in settings.status
    drag(6, (3, 0, 0))
    assert not settings.status


def test_rings_are_added_and_removed_in_the_open_net():
    obj = add("revolved", profile="VASE")
    settings = obj.data.curvesmith
    settings.offsets[50].co.x = 0.05
    volume, faces, count = settings.volume, len(obj.data.polygons), len(settings.profile)
    ops.edit_control_points()

    def select(index):
        mesh = bmesh.from_edit_mesh(bpy.context.object.data)
        list(mesh.verts)[index].select = True
        return len(mesh.verts)

    select(6)
    ops.add_ring()
    assert select(9) == count + 3 and len(obj.data.polygons) == faces + 4 * 64
    assert settings.volume == pytest.approx(volume, rel=1e-5)
    ops.remove_ring()
    assert select(0) == count and settings.volume == pytest.approx(volume, rel=1e-5)
    with pytest.raises(RuntimeError, match="ends of a profile"):
        ops.remove_ring()
    settings.edit_profile = False
    assert select(0) == len(settings.offsets)


def test_a_ring_that_would_discard_paint_is_refused():
    obj = add("revolved", profile="PEAR")
    obj.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    before = obj.data.curvesmith.read_profile()
    with pytest.raises(RuntimeError, match="Paint"):
        ops.add_ring()
    assert_allclose(obj.data.curvesmith.read_profile(), before)
    assert not obj.data.curvesmith.status


@pytest.mark.parametrize("topology", ["GRID", "QUADS"])
def test_an_egg_stands_and_lies_down_again(topology):
    obj = add("egg", length=0.057, width=0.044, topology=topology)
    whole, settings = positions(obj.data), obj.data.curvesmith
    settings.flat_base, settings.origin, settings.variation = 0.1, "BASE", 0.5
    assert_solid(obj.data)
    assert_allclose(world_box(obj), [(-0.022, -0.022, 0), (0.022, 0.022, 0.057)], atol=1e-7)
    assert sum(edge.use_edge_sharp for edge in obj.data.edges) == 32
    settings.flat_base, settings.origin, settings.variation = 0, "CENTER", 0
    assert np.array_equal(positions(obj.data), whole)


def test_a_finished_shape_takes_over_an_applied_scale():
    obj = add("revolved", profile="PEAR", width=1, flat_base=0.1, origin="BASE", variation=0.5)
    obj.scale = (2, 2, 2)
    bpy.ops.object.transform_apply()
    bpy.context.view_layer.update()
    assert (obj.data.curvesmith.width, obj.data.curvesmith.status) == (pytest.approx(2), "")


def test_an_imported_svg_turns_about_its_own_side(tmp_path):
    path = tmp_path / "cup.svg"
    path.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99">'
        '<path d="M50 60h10v-20h-2v18h-8z"/></svg>'
    )
    bpy.ops.import_curve.svg(filepath=str(path))
    bpy.context.view_layer.objects.active = bpy.data.objects[0]
    ops.add_revolved()
    low, high = world_box(bpy.context.object)
    assert_allclose(high - low, 0.02, rtol=1e-3)


def select(objects, active):
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = active


def upright(corners):
    return [(r, 0, z) for r, z in corners]


@pytest.mark.parametrize("active", [None, 0, -1])
@pytest.mark.parametrize("name", [name for name in SIZES if name.endswith(".svg")])
def test_imported_files_that_users_bring(name, active, capfd):
    bpy.ops.import_curve.svg(filepath=str(CASES / name))
    curves = list(bpy.data.objects)
    select(curves, None if active is None else curves[active])
    ops.add_revolved()
    width, height, volume, words = SIZES[name]
    # The importer itself makes heights 0.02 % short.
    assert_allclose(1000 * size(bpy.context.object), (width, width, height), rtol=3e-4)
    if volume:
        assert 1e9 * bpy.context.object.data.curvesmith.volume == pytest.approx(volume, rel=0.002)
    assert words in capfd.readouterr().out


def test_selected_pieces_are_joined_in_the_frame_of_the_active_one():
    floor, wall = curve(upright(CUP[:2])), curve([(r, z - 1, 0) for r, z in CUP[1:]])
    floor.location = 5, 0, 0
    wall.location, wall.rotation_euler = (5, 0, 1), (pi / 2, 0, 0)
    select([floor, wall], floor)
    ops.add_revolved()
    assert_allclose(world_box(bpy.context.object), [(4, -1, 0), (6, 1, 2)], atol=1e-4)
    assert_solid(bpy.context.object.data)


@pytest.mark.parametrize("is_selected", [False, True])
def test_the_active_curve_wins_over_a_larger_one(is_selected):
    other, cup = curve(upright(3 * np.add(CUP, (0, 1)))), curve(upright(CUP))
    select([other, cup][: 1 + is_selected], cup)
    assert_allclose(size(add("revolved")), 2, atol=1e-4)


def test_a_rigged_curve_is_read():
    curve(upright(CUP)).modifiers.new("Soft", "SOFT_BODY")
    assert_allclose(size(add("revolved")), 2, atol=1e-4)


def test_edit_mode_takes_the_active_spline_and_what_is_selected_of_its_pieces():
    obj = curve(upright(CUP[:3]))
    for corners, is_selected in ((CUP[2:], True), ([(0, 0.2), (0.1, 9), (0, 9)], False)):
        points = obj.data.splines.new("POLY").points
        points.add(len(corners) - 1)
        for point, co in zip(points, upright(corners), strict=True):
            point.co, point.select = (*co, 1), is_selected
    select([obj], obj)
    bpy.ops.object.mode_set(mode="EDIT")
    obj.data.splines.active = obj.data.splines[0]
    obj = add("revolved")
    assert_solid(obj.data)
    assert_allclose(size(obj), 2, atol=1e-4)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_the_unit_makes_no_difference(scale):
    curve(upright(scale * np.array(PIN)))
    settings = add("revolved").data.curvesmith
    assert len(settings.profile) == 3 * len(PIN) - 2
    assert settings.volume == pytest.approx(290_000 * pi * scale**3, rel=1e-3)


def stroke(points):
    bpy.ops.object.grease_pencil_add(type="EMPTY")
    layer = bpy.context.object.data.layers[0]
    drawing = (layer.current_frame() or layer.frames.new(1)).drawing
    drawing.add_strokes([len(points)])
    drawing.attributes["position"].data.foreach_set("vector", np.ravel(points))
    return layer


needs_new_curves = pytest.mark.skipif(bpy.app.version < (4, 5), reason="needs Blender 4.5")


@needs_new_curves
def test_a_freehand_stroke_is_smoothed(capfd):
    turn = np.linspace(0.02, pi - 0.01, 400)
    shake = np.random.default_rng(0).normal(0, 0.001, (400, 2))
    stroke(upright(np.c_[np.sin(turn), 1.5 * np.cos(turn)] + shake)).translation.z = 4
    obj = add("revolved")
    assert_solid(obj.data)
    assert len(obj.data.curvesmith.profile) <= 19
    assert_allclose(world_box(obj), [(-1, -1, 2.5), (1, 1, 5.5)], atol=0.015)
    assert "moved by at most" in capfd.readouterr().out


@needs_new_curves
def test_a_clicked_stroke_is_exact_and_a_locked_one_is_named():
    layer = stroke(upright([(0, 0), (0.998, 0), (1, 0.002), (1, 2), (0, 2)]))
    layer.lock = True
    with pytest.raises(RuntimeError, match="locked or hidden"):
        ops.add_revolved()
    layer.lock = False
    assert len(add("revolved").data.curvesmith.profile) == 13


@needs_new_curves
def test_hair_curves_are_profiles():
    source = curve(upright(CUP))
    select([source], source)
    bpy.ops.object.convert(target="CURVES")
    assert bpy.context.object.type == "CURVES"
    assert add("revolved").data.curvesmith.volume == pytest.approx(pi * (2 - 0.64 * 1.8), rel=1e-3)


def test_a_thin_disc_is_not_taken_to_lie_flat():
    curve(upright([(0, 0), (1, 0), (1, 0.0005), (0, 0.0005)]))
    assert_allclose(size(add("revolved")), (2, 2, 0.0005), rtol=1e-4)


def test_of_two_imported_profiles_the_active_one_is_taken(tmp_path):
    path = tmp_path / "two.svg"
    path.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99">'
        '<path id="a" d="M10 60h10l-10-30z"/><path id="b" d="M50 60h12l-12-30z"/></svg>'
    )
    bpy.ops.import_curve.svg(filepath=str(path))
    select(list(bpy.data.objects), None)
    with pytest.raises(RuntimeError, match="2 outlines"):
        ops.add_revolved()
    select(list(bpy.data.objects), bpy.data.objects["a"])
    assert_allclose(size(add("revolved")), (0.02, 0.02, 0.03), rtol=1e-3)
