"""Files saved by earlier releases open whole, with the extension and without it."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from numpy.testing import assert_allclose
from PIL import Image
from q_objects import assert_follows, drawn

import curvesmith

FIXTURE = Path(__file__).parents[2] / "fixtures" / "format-1.blend"
SHAPES = ["Sphere", "Ellipsoid", "Egg", "Apple", "Peach", "Patches"]
CURVES = ["q-Bezier", "Lupas", "Spans"]


@pytest.fixture(autouse=True)
def opened(empty_scene):
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE))


def activate(name):
    bpy.context.view_layer.objects.active = bpy.data.objects[name]
    return bpy.context.object, bpy.context.object.data.curvesmith


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_is_still_live_and_rebuilds_to_what_was_saved(name):
    obj, settings = activate(name)
    saved = drawn(obj)
    settings.refresh()
    assert (settings.status, settings.edited) == ("", False)
    bpy.ops.curvesmith.rebuild()
    assert_allclose(drawn(obj), saved, atol=1e-5)
    settings.deviation, settings.resolution = 0, 9
    assert len(drawn(obj)) > len(saved)


@pytest.mark.parametrize("name", CURVES)
def test_a_q_curve_is_still_live_and_rebuilds_to_what_was_saved(name):
    obj, settings = activate(name)
    saved, rows = [point.co[:] for point in obj.data.splines[0].points], settings.rows()
    obj.data.bevel_depth = 0
    assert_follows(obj)
    bpy.ops.curvesmith.rebuild()
    assert_allclose([point.co[:] for point in obj.data.splines[0].points], saved, atol=1e-5)
    assert_allclose(settings.rows(), rows, rtol=0)


def test_edits_are_kept():
    assert np.abs(activate("Apple")[1].read_offsets()).max() > 0.25
    obj, settings = activate("Edited")
    settings.radius = 0.5
    assert settings.edited
    assert drawn(obj)[:, 2].max() == 1.5


def test_keyframes_and_drivers_play():
    bpy.context.scene.frame_set(11)
    assert drawn(bpy.data.objects["Sphere"]).max() == pytest.approx(1.5)
    for name, middle in (("q-Bezier", (412 / 159, 304 / 159)), ("Lupas", (697 / 282, 247 / 141))):
        obj, settings = activate(name)
        obj.data.bevel_depth = 0
        assert_allclose(settings.get_curve().evaluate(0.5)[:2], middle, rtol=1e-6)
        assert_follows(obj)


def test_every_object_renders_without_the_extension(tmp_path):
    curvesmith.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE))
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 2, False
    scene.render.resolution_x, scene.render.resolution_y = 160, 60  # ten pixels to the metre
    scene.render.film_transparent, scene.render.filepath = True, str(tmp_path / "all.png")
    bpy.ops.render.render(write_still=True)
    alpha = np.array(Image.open(tmp_path / "all.png"))[:, 5:-5, 3]
    assert alpha.reshape(2, 30, 5, 30).any(axis=(1, 3)).all()  # the objects stand 3 m apart


@pytest.mark.parametrize("name", SHAPES)
def test_format_1_is_raised_and_takes_over_a_transform(name):
    obj, settings = activate(name)
    expected = np.add(drawn(obj), (0, 0, 1))
    obj.data.transform(Matrix.Translation((0, 0, 1)))
    settings.refresh()
    assert (settings.version, settings.status) == (3, "")
    assert_allclose(drawn(obj), expected, atol=1e-5)


def test_format_2():
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE.with_name("format-2.blend")))
    obj, settings = activate("Placed")
    saved = drawn(obj)
    bpy.ops.curvesmith.rebuild()
    assert_allclose(drawn(obj), saved, atol=1e-5)
    assert saved[:, 0].min() > 1 and settings.length == pytest.approx(4)

    obj, settings = activate("Waiting")
    obj.data.transform(Matrix.Translation((0, 0, 1)))
    settings.resolution = 2
    assert (settings.status, obj.data.color_attributes.keys()) == ("", ["Paint"])

    bpy.context.scene.frame_set(2)
    obj, settings = activate("Keyed")
    assert settings.q == pytest.approx(0.5)
    assert_follows(obj)
    assert not bpy.context.scene.render.use_lock_interface


@pytest.mark.parametrize("name", ["Vase", "Ring", "Standing", "Fitted", "Spline"])
def test_format_2_rebuilds_to_what_was_saved(name):
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE.with_name("format-2.blend")))
    obj, settings = activate(name)

    def points():  # Blender 5 samples a spline that Blender 4 saved less finely
        if obj.type == "MESH":
            return drawn(obj)
        return np.array([point.co[:] for point in obj.data.splines[0].points])

    saved = points()
    settings.refresh()
    assert (settings.status, settings.edited) == ("", False)
    bpy.ops.curvesmith.rebuild()
    assert_allclose(points(), saved, atol=1e-5)
    if name == "Spline":
        settings.q = 1
    else:
        settings.variation = 0.3
    assert np.abs(points() - saved).max() > 1e-3


@pytest.mark.parametrize("name", ["Vase", "Cup", "Orphan", "Loft"])
def test_format_3_rebuilds_to_what_was_saved_and_follows(name):
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE.with_name("format-3.blend")))
    obj, settings = activate(name)
    saved = drawn(obj)
    settings.refresh()
    assert (settings.status, settings.edited, settings.hand_work()) == ("", False, [])
    bpy.ops.curvesmith.rebuild()
    assert_allclose(drawn(obj), saved, atol=1e-5)
    bpy.data.objects["Cup Profile"].data.splines[0].points[1].co.x = 2
    assert np.ptp(drawn(obj)[:, 0]) == pytest.approx(8 if name == "Cup" else np.ptp(saved[:, 0]))
    bpy.data.objects.remove(bpy.data.objects["Cup Profile"])
    assert bool(settings.followed_objects()) == (name == "Loft")


def test_a_shape_of_format_2_gets_no_creases():
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE.with_name("format-2.blend")))
    obj, settings = activate("Vase")
    settings.resolution += 1
    assert "sharp_edge" in obj.data.attributes and "crease_edge" not in obj.data.attributes
