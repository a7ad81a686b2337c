import bpy
import numpy as np
import pytest
from benchmarks import referee
from chains import CUBIC, blob, cut, polyline, sampled, wave
from curve_objects import (
    add_curve,
    add_points,
    add_spline,
    chain_of,
    edit,
    handle_types,
    knot_count,
    link,
)

from curvesmith.core.reduction import METHODS


def reduce(**options):
    return bpy.ops.curvesmith.reduce_knots(**{"tolerance": 0.01} | options)


def everything(struct):
    """The values of all plain properties, those of the points included."""
    values = {}
    for prop in struct.bl_rna.properties:
        value = getattr(struct, prop.identifier)
        if prop.type == "COLLECTION":
            values[prop.identifier] = [everything(item) for item in value]
        elif prop.type != "POINTER":
            values[prop.identifier] = tuple(value) if getattr(prop, "is_array", False) else value
    return values


@pytest.mark.parametrize("editing", [False, True])
def test_settings_order_and_other_splines_are_kept(editing):
    obj = add_curve(wave())
    for name in "AB":
        obj.data.materials.append(bpy.data.materials.new(name))
    nurbs = add_points(obj.data, "NURBS", wave(2))
    nurbs.use_endpoint_u, nurbs.order_u, nurbs.points[2].weight = True, 5, 3
    add_points(obj.data, "NURBS", wave(2)).use_cyclic_u = True
    add_spline(obj.data, CUBIC, handle_type="AUTO").bezier_points[0].tilt = 1
    add_spline(obj.data, CUBIC[:1].repeat(4, axis=0))
    obj.data.splines.new("BEZIER")
    for spline in obj.data.splines:
        spline.material_index, spline.resolution_u, spline.use_smooth = 1, 5, False
        spline.tilt_interpolation, spline.radius_interpolation = "EASE", "BSPLINE"
    obj.data.splines.active = obj.data.splines[1]
    if editing:
        edit(obj)
    before = [everything(spline) for spline in obj.data.splines]

    reduce(adjust_resolution=False)
    after = [everything(spline) for spline in obj.data.splines]
    assert after[1:] == before[1:]
    assert len(after[0]["bezier_points"]) < 10
    for name in "bezier_points", "point_count_u":
        del before[0][name], after[0][name]
    assert after[0] == before[0]
    assert obj.data.splines.active == obj.data.splines[1]


def test_a_poly_spline_becomes_a_bezier_spline_with_true_handle_types():
    points = [(0, -1, 0), *wave(100)[::3]]
    obj = add_curve()
    add_points(obj.data, "POLY", points).points[1].radius = 1.01
    reduce()
    (spline,) = obj.data.splines
    assert spline.type == "BEZIER"
    assert referee.distance(polyline(points), chain_of(spline), 0.01) <= 0.0101
    assert handle_types(spline)[:3] == [
        ("VECTOR", "VECTOR"),
        ("VECTOR", "FREE"),
        ("ALIGNED", "ALIGNED"),
    ]
    assert spline.bezier_points[1].radius == pytest.approx(1.01)


@pytest.mark.parametrize("handle_type", ["AUTO", "ALIGNED", "VECTOR", "FREE"])
@pytest.mark.parametrize("closed", [False, True])
def test_blender_finds_nothing_to_correct_in_the_handles(handle_type, closed):
    obj = add_curve(blob(), closed=closed, handle_type=handle_type)
    reduce()
    spline = obj.data.splines[0]
    result = chain_of(spline)
    spline.bezier_points[1].co = spline.bezier_points[1].co  # makes Blender place all handles
    np.testing.assert_allclose(chain_of(spline), result, atol=2e-4)
    if handle_type != "FREE":
        assert set(handle_types(spline)[1:-1]) == {("ALIGNED", "ALIGNED")}


@pytest.mark.parametrize(("offset", "tolerance"), [(0, 0.01), (1e4, 0.002), (5e5, 0.2)])
def test_the_next_edit_does_not_take_the_curve_past_its_tolerance(offset, tolerance):
    points = (wave(200)[::3] * 20 + [offset, offset, 0]).astype(np.float32)
    obj = add_curve()
    add_points(obj.data, "POLY", points)
    reduce(tolerance=tolerance)
    edit(obj)
    bpy.ops.transform.translate()
    assert knot_count(obj) < 200
    assert (
        referee.distance(polyline(points), chain_of(obj.data.splines[0]), tolerance)
        <= 1.01 * tolerance
    )


@pytest.mark.parametrize("interpolation", ["LINEAR", "EASE", "CARDINAL", "BSPLINE"])
def test_a_step_in_a_bevel_keeps_its_shape(interpolation):
    obj = add_curve(polyline([(x, 0) for x in range(21)]))
    obj.data.bevel_depth, obj.data.splines[0].radius_interpolation = 1, interpolation
    for point in obj.data.splines[0].bezier_points[10:]:
        point.radius = 2

    def profile():
        mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        x, y, z = np.array(sorted(vertex.co[:] for vertex in mesh.vertices)).T
        return np.interp(np.linspace(0, 20, 400), x, np.hypot(y, z))

    before = profile()
    reduce()
    assert knot_count(obj) <= 6
    np.testing.assert_allclose(profile(), before, atol=0.04)


def test_a_handle_beside_a_repeated_point_is_not_aligned_to_nothing():
    obj = add_curve()
    add_points(obj.data, "POLY", np.repeat([(x, x * x, 0) for x in np.arange(5) / 4], 2, axis=0))
    reduce(method="EXACT", samples=True)
    spline = obj.data.splines[0]
    result = chain_of(spline)
    spline.bezier_points[0].co = spline.bezier_points[0].co
    np.testing.assert_allclose(chain_of(spline), result, atol=1e-5)


def test_auto_handles_stay_auto_away_from_the_change():
    obj = add_curve(wave(), handle_type="AUTO")
    edit(obj, range(30, 50))
    reduce()
    types = [left for left, _ in handle_types(obj.data.splines[0])]
    assert types[:30] == ["AUTO"] * 29 + ["ALIGNED"]
    assert types[-11:] == ["ALIGNED"] + ["AUTO"] * 10


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("channel", ["radius", "tilt"])
def test_a_knot_that_carries_a_value_stays(method, channel):
    obj = add_curve(cut(CUBIC, np.arange(1, 20) / 20))
    point = obj.data.splines[0].bezier_points[7]
    setattr(point, channel, 2)
    place = point.co.copy()
    reduce(method=method)
    points = obj.data.splines[0].bezier_points
    assert len(points) == 5
    assert (points[2].co, getattr(points[2], channel)) == (place, 2)


def test_a_smooth_taper_and_twist_survive_in_fewer_knots():
    obj = add_curve(sampled(lambda t: (t, 0.2 * np.sin(t)), 0, 10, 200))
    for point in obj.data.splines[0].bezier_points:
        point.radius, point.tilt = 1 + 0.5 * np.sin(point.co.x / 2), point.co.x / 10
    reduce()
    spline = obj.data.splines[0]
    assert len(spline.bezier_points) < 20
    t = np.linspace(0, 1, 9)[:, None]
    x = cut(chain_of(spline), t[1:-1, 0])[::3, 0]
    knots = np.arange(len(x)) / 8
    radius, tilt = (
        np.interp(
            knots,
            np.arange(len(spline.bezier_points)),
            [getattr(p, name) for p in spline.bezier_points],
        )
        for name in ("radius", "tilt")
    )
    np.testing.assert_allclose(radius, 1 + 0.5 * np.sin(x / 2), atol=0.032)
    np.testing.assert_allclose(tilt, x / 10, atol=np.radians(2.1))


def mesh_cache(obj):
    obj.modifiers.new("Cache", "MESH_CACHE")


def soft_body(obj):
    obj.modifiers.new("Softbody", "SOFT_BODY")


def not_finite(obj):
    obj.data.splines[0].bezier_points.foreach_set("co", np.full(183, np.nan, dtype="f"))


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (mesh_cache, "bound to all its points"),
        (soft_body, "soft body"),
        (not_finite, "not finite"),
    ],
)
def test_a_curve_that_would_be_harmed_is_skipped_with_the_reason(spoil, reason, capfd):
    obj = add_curve(wave())
    spoil(obj)
    with pytest.raises(RuntimeError, match=reason):
        reduce()
    other = add_curve(wave())
    capfd.readouterr()
    reduce()
    assert reason in capfd.readouterr().out
    assert knot_count(other) < knot_count(obj) == 61


def test_animation_of_anything_else_is_no_obstacle():
    obj = add_curve(wave())
    obj.data.keyframe_insert("bevel_depth")
    reduce()
    assert knot_count(obj) < 10


def test_linked_data_is_skipped(tmp_path):
    path = str(tmp_path / "library.blend")
    bpy.data.libraries.write(path, {add_curve(wave(), name="Shared").data})
    bpy.ops.object.delete()
    with bpy.data.libraries.load(path, link=True) as (_, loaded):
        loaded.curves = ["Shared"]
    obj = link(bpy.data.objects.new("User", loaded.curves[0]))
    with pytest.raises(RuntimeError, match="linked from another file"):
        reduce()
    assert knot_count(obj) == 61
