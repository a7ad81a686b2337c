import bpy
import numpy as np
import pytest
from benchmarks import referee
from chains import CUBIC, TWISTED, blob, circle, curvatures, cut, has_knot, wave
from curve_objects import add_curve, add_points, chain_of, edit, knot_count, link

from curvesmith.core.reduction import METHODS


def reduce(**options):
    assert bpy.ops.curvesmith.reduce_knots(**options) == {"FINISHED"}


@pytest.mark.parametrize("cuts", [[1], [10], [2, 2, 2], [100]])
@pytest.mark.parametrize(
    ("chain", "closed"), [(TWISTED, False), (circle(), True), (wave(4), False)]
)
def test_exact_undoes_blenders_subdivide(chain, closed, cuts):
    obj = add_curve(chain, closed=closed, handle_type="ALIGNED")
    edit(obj)
    for number in cuts:
        bpy.ops.curve.subdivide(number_cuts=number)
    reduce(method="EXACT")
    bpy.ops.object.mode_set(mode="OBJECT")
    np.testing.assert_allclose(chain_of(obj.data.splines[0]), chain, atol=2e-4)
    assert {p.handle_left_type for p in obj.data.splines[0].bezier_points} == {"ALIGNED"}


@pytest.mark.parametrize("cuts", [1, 2, 10])
def test_exact_gives_blenders_own_curve_back(cuts):
    bpy.ops.curve.primitive_bezier_curve_add(enter_editmode=True)
    splines = bpy.context.object.data.splines
    original = chain_of(splines[0])
    bpy.ops.curve.subdivide(number_cuts=cuts)
    reduce(method="EXACT")
    np.testing.assert_allclose(chain_of(splines[0]), original, atol=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["BEZIER", "POLY"])
def test_a_single_point_stays(method, kind):
    obj = add_curve()
    obj.data.splines.new(kind).use_cyclic_u = True
    reduce(method=method)
    assert knot_count(obj) == 1


def test_dissolving_a_whole_circle_keeps_opposite_knots():
    obj = add_curve(cut(circle(), [1 / 3, 2 / 3]), closed=True, handle_type="AUTO")
    edit(obj)
    bpy.ops.curvesmith.dissolve_knots()
    assert knot_count(obj) == 2
    assert referee.distance(circle(), chain_of(obj.data.splines[0]), 0.1) < 0.3


def test_exact_explains_why_a_subdivided_auto_circle_stays(capfd):
    bpy.ops.curve.primitive_bezier_circle_add(enter_editmode=True)
    bpy.ops.curve.subdivide()
    reduce(method="EXACT")
    assert "Auto handles" in capfd.readouterr().out


def test_a_ratio_out_of_reach_gets_one_piece_of_advice(capfd):
    add_curve(circle(), closed=True)
    reduce(method="CLEAN", ratio=0.25)
    report = capfd.readouterr().out
    assert "No more can go" in report
    assert report.count("Fit") == 1


@pytest.mark.parametrize("method", METHODS)
def test_only_selected_knots_go_in_edit_mode(method):
    chain = cut(wave(6), np.arange(1, 8) / 8).astype(np.float32)
    obj = add_curve(chain, chain + 5)
    edit(obj, range(10, 30))
    reduce(method=method, tolerance=0.01)
    bpy.ops.object.mode_set(mode="OBJECT")
    result = chain_of(obj.data.splines[0])
    assert len(result) < len(chain) - 3 * 15
    np.testing.assert_array_equal(result[:28], chain[:28])
    np.testing.assert_array_equal(result[-55:], chain[-55:])
    np.testing.assert_array_equal(chain_of(obj.data.splines[1]), chain + 5)


def test_hidden_knots_stay_and_stay_hidden():
    obj = add_curve(wave())
    edit(obj, [20, 21])
    bpy.ops.curve.hide()
    bpy.ops.curve.select_all(action="SELECT")
    reduce(tolerance=0.01)
    hidden = [p.co for p in obj.data.splines[0].bezier_points if p.hide]
    np.testing.assert_allclose(hidden, wave()[[60, 63]], atol=1e-6)
    assert knot_count(obj) < 10


@pytest.mark.parametrize("method", ["FIT", "EXTEND", "CURVATURE"])
@pytest.mark.parametrize("scale", [(1, 20, 1), (-0.01, 0.01, 0.01), (3, 1, 0)])
def test_the_tolerance_is_in_world_units(method, scale):
    obj = add_curve(wave())
    obj.scale, obj.rotation_euler = scale, (0.4, 0.2, 1)
    bpy.context.view_layer.update()
    before, tolerance = chain_of(obj.data.splines[0], obj.matrix_world), 0.01 * abs(scale[0])
    reduce(method=method, tolerance=tolerance)
    distance = referee.distance(before, chain_of(obj.data.splines[0], obj.matrix_world), tolerance)
    assert 0.05 * tolerance < distance <= 1.01 * tolerance


@pytest.mark.parametrize("editing", [False, True])
def test_shared_data_is_reduced_once_and_suits_its_largest_user(editing):
    other, obj = add_curve(blob(), closed=True), add_curve(wave())
    giant = link(bpy.data.objects.new("Giant", obj.data))
    giant.scale = (10, 10, 10)
    giant.select_set(False)
    link(bpy.data.objects.new("Twin", obj.data))
    if editing:
        edit(obj)
    reduce(tolerance=0.01)
    assert knot_count(other) < 10
    assert knot_count(obj) < 20
    assert referee.distance(wave(), chain_of(obj.data.splines[0]), 0.001) <= 0.00101


def test_a_user_that_was_never_evaluated_counts_too():
    obj = add_curve(wave())
    unlinked = bpy.data.objects.new("Giant", obj.data)
    unlinked.scale = (10, 10, 10)
    reduce(tolerance=0.01)
    assert referee.distance(wave(), chain_of(obj.data.splines[0]), 0.001) <= 0.00101


def test_the_report_gives_counts_and_deviation(capfd):
    obj = add_curve(wave())
    add_points(obj.data, "NURBS", CUBIC)
    reduce(tolerance=0.01)
    report = capfd.readouterr().out
    assert f"Knots: 61 to {knot_count(obj)}, largest deviation" in report
    assert "1 NURBS spline left alone" in report
    reported = float(report.split("deviation ")[1].split()[0]) / 1000
    assert reported == pytest.approx(
        referee.distance(wave(), chain_of(obj.data.splines[0]), 0.01), rel=0.06
    )


def test_the_first_click_suits_a_logo_and_a_road():
    counts = []
    for scale in 0.002, 20:
        bpy.ops.object.select_all(action="DESELECT")
        obj = add_curve(wave() * scale)
        reduce()
        counts.append(knot_count(obj))
    assert counts[0] == counts[1] < 10


@pytest.mark.parametrize(("options", "count"), [({"count": 12}, 12), ({"ratio": 0.125}, 15)])
def test_a_count_or_ratio_is_shared_by_all_objects(options, count):
    objects = add_curve(wave(59)), add_curve(blob(), closed=True)
    reduce(**options)
    assert sum(map(knot_count, objects)) == count


def test_dissolve_keeps_curvature_at_any_distance():
    chain = cut(CUBIC, [0.2, 0.4, 0.6, 0.8])
    chain[5:11, 1] += 0.3
    obj = add_curve(chain)
    edit(obj, range(1, 5))
    bpy.ops.curvesmith.dissolve_knots()
    assert knot_count(obj) == 2
    np.testing.assert_allclose(
        curvatures(chain_of(obj.data.splines[0])), curvatures(chain), rtol=1e-3
    )


@pytest.mark.parametrize("editing", [False, True])
def test_one_undo_step_restores_everything(editing):
    add_curve(wave(), name="A")
    obj = add_curve(blob(), closed=True, name="B")
    if editing:
        edit(obj)
    bpy.ops.ed.undo_push()
    bpy.ops.curvesmith.reduce_knots("EXEC_DEFAULT", True)
    assert knot_count(obj) < 20
    bpy.ops.ed.undo()
    for name, chain in ("A", wave()), ("B", blob()):
        np.testing.assert_array_equal(
            chain_of(bpy.data.objects[name].data.splines[0]), chain.astype("f")
        )


def test_converted_text_keeps_its_fill_and_corners():
    bpy.ops.object.text_add()
    bpy.context.object.data.body = "Bag 8%"
    with pytest.raises(RuntimeError, match="Object > Convert > Curve"):
        reduce()
    bpy.ops.object.convert(target="CURVE")
    obj = bpy.context.object

    def fill():
        mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        return sum(face.area for face in mesh.polygons), len(mesh.vertices) - len(mesh.edges) + len(
            mesh.polygons
        )

    (area, euler), knots = fill(), knot_count(obj)
    corner = min(map(tuple, chain_of(obj.data.splines[0])[::3]))
    reduce(tolerance=0.003)
    assert knot_count(obj) < 0.85 * knots
    assert fill() == (pytest.approx(area, rel=0.02), euler)
    assert has_knot(chain_of(obj.data.splines[0]), corner)
    assert not any(chain_of(spline)[:, 2].any() for spline in obj.data.splines)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tolerance": float("nan")}, "tolerance must be"),
        ({"count": 5, "tolerance": 0.1}, "only one of"),
        ({"count": 5, "method": "EXACT"}, "cannot aim for a count"),
        ({"force": True}, "Only the CURVATURE"),
    ],
)
def test_a_scripts_contradictions_are_refused(options, message):
    obj = add_curve(wave())
    with pytest.raises(RuntimeError, match=message):
        reduce(**options)
    assert knot_count(obj) == 61


def test_an_empty_selection_is_named():
    with pytest.raises(RuntimeError, match="Select curve objects"):
        reduce()
    edit(add_curve(wave()), [])
    with pytest.raises(RuntimeError, match="Select knots"):
        reduce()
