"""Dragging q keeps the curve at hand."""

import bpy
import numpy as np
import pytest
from q_objects import add, assert_follows, drawn

from curvesmith.addon.qcurves import sliders


@pytest.mark.parametrize("family", ["Q_BEZIER", "LUPAS"])
@pytest.mark.parametrize("degree", [2, 3, 5, 8, 20])
def test_both_ends_of_the_slider_give_a_curve_near_its_points(family, degree):
    obj, settings = add(family=family, degree=degree)
    name = sliders.field("q", settings)
    described = settings.bl_rna.properties[name]
    assert described.soft_max > 1
    for q in (described.soft_min, described.soft_max):
        setattr(settings, name, q)
        assert (settings.q, settings.status) == (q, "")
        assert np.ptp(drawn(obj), axis=0).max() < 6.1


def test_the_default_curve_shows_q_itself():
    assert sliders.field("q", add()[1]) == "q"


def test_keyframes_on_a_stand_in_go_to_q():
    obj, settings = add(degree=8)
    name = sliders.field("q", settings)
    for frame, q in ((1, 0.25), (3, 0.75)):
        bpy.context.scene.frame_set(frame)
        setattr(settings, name, q)
        settings.keyframe_insert(name)
        bpy.context.view_layer.update()
    bpy.context.scene.frame_set(2)
    assert settings.q == pytest.approx(0.5)
    assert_follows(obj)
    assert obj.data.keyframe_delete("curvesmith.q", frame=3)
