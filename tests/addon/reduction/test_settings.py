"""What menus, scripts, presets and the redo panel get."""

from pathlib import Path
from types import SimpleNamespace

import bpy
import pytest
from benchmarks import spoiling
from chains import blob, circle, polyline
from curve_objects import add_curve, knot_count

from curvesmith.addon.reduction import operators
from curvesmith.addon.reduction.operators import CURVESMITH_OT_reduce_knots


@pytest.fixture
def settings(monkeypatch):
    """The settings that each call ends with, which are what the redo panel runs again."""
    calls, run = [], CURVESMITH_OT_reduce_knots.run

    def recording(operator, context):
        run(operator, context)
        names = set(operator.properties.bl_rna.properties.keys()) - {"rna_type", "automatic"}
        calls.append({name: getattr(operator, name) for name in names})

    monkeypatch.setattr(CURVESMITH_OT_reduce_knots, "run", recording)
    return calls


def reduce_two_sizes(**options):
    bpy.data.batch_remove(bpy.data.objects)
    objects = add_curve(blob(), closed=True), add_curve(blob() / 100 + 3, closed=True)
    bpy.ops.curvesmith.reduce_knots("EXEC_DEFAULT", True, **options)
    return [knot_count(obj) for obj in objects]


def test_clean_is_listed_first_and_released_methods_keep_their_numbers():
    method = bpy.ops.curvesmith.reduce_knots.get_rna_type().properties["method"]
    numbers = [(item.identifier, item.value) for item in method.enum_items]
    assert numbers[:5] == [("CLEAN", 4), ("FIT", 0), ("EXACT", 1), ("EXTEND", 2), ("CURVATURE", 3)]


def test_a_script_gets_fit_and_a_fresh_tolerance_whatever_was_used_last(settings):
    first = reduce_two_sizes()
    reduce_two_sizes(method="CLEAN", tolerance=0.3)
    assert reduce_two_sizes() == first
    assert settings[-1]["method"] == "FIT"


@pytest.mark.parametrize("name", ["keep_knots", "keep_straight"])
def test_clean_is_not_swayed_by_an_option_left_over_from_fit(name, monkeypatch):
    used, reduce = [], operators.reduce_objects
    monkeypatch.setattr(operators, "reduce_objects", lambda *a: used.append(a[1]) or reduce(*a))
    reduce_two_sizes(**{name: True})
    reduce_two_sizes(method="CLEAN")
    reduce_two_sizes()
    reduce_two_sizes(method="CLEAN", **{name: True})
    reduce_two_sizes(**{name: False})
    assert [getattr(options, name) for options in used] == [True, False, True, True, False]


def test_redo_keeps_each_splines_own_tolerance_until_one_is_typed(settings, capfd):
    large, small = reduce_two_sizes(method="CLEAN")
    assert abs(large - small) <= 1
    assert " µm to " in capfd.readouterr().out
    shown = settings[-1]
    assert reduce_two_sizes(**shown) == [large, small]
    assert reduce_two_sizes(**shown | {"tolerance": 1.01 * shown["tolerance"]})[1] < small


def test_a_preset_of_the_first_release_means_its_tolerance(settings):
    reduce_two_sizes(method="CLEAN")
    stored = {"method": "FIT", "target": "TOLERANCE", "tolerance": 0.05, "count": 16}
    assert reduce_two_sizes(**settings[-1] | stored) == reduce_two_sizes(tolerance=0.05)


def test_the_shipped_presets_are_found_and_run():
    (folder,) = bpy.utils.preset_paths("operator/curvesmith.reduce_knots")
    paths = sorted(Path(folder).glob("*.py"))
    assert len(paths) == 5
    for path in paths:
        values = SimpleNamespace()
        exec(path.read_text("utf-8").replace("bpy.context.active_operator", "op"), {"op": values})
        add_curve(circle(), closed=True)
        assert bpy.ops.curvesmith.reduce_knots(**vars(values)) == {"FINISHED"}
        assert values.method


@pytest.mark.parametrize(("tilt", "is_idle"), [(0, True), (0.0005, False)])
def test_there_is_nothing_to_clean_only_if_no_knot_moved(capfd, tilt, is_idle):
    add_curve(polyline([(0, 0), (1, tilt), (1.3, 1), (0, 1)], closed=True), closed=True)
    bpy.ops.curvesmith.reduce_knots(method="CLEAN")
    report = capfd.readouterr().out
    assert "Knots: 4 to 4" in report and ("Nothing to clean" in report) == is_idle


def test_the_report_says_what_was_guessed_and_that_shape_keys_stop_a_redraw(capfd):
    for is_keyed in False, True:
        bpy.data.batch_remove(bpy.data.objects)
        obj = add_curve(spoiling.pixels(circle(0.04), 0.001), closed=True)
        if is_keyed:
            obj.shape_key_add()
            obj.shape_key_add().data[0].co.z += 0.01
        bpy.ops.curvesmith.reduce_knots(method="CLEAN")
        report = capfd.readouterr().out
        assert "Traced from pixels of 1 mm" in report
        assert (
            ("with shape keys were thinned by Fit" in report) == is_keyed == (knot_count(obj) > 4)
        )
