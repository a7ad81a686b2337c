"""Moving control points."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from surfaces import NAMES, as_trimesh, largest_border_bend, points_on

from curvesmith.core import CurvesmithError
from curvesmith.core.shapes import Surface, shape
from curvesmith.core.shapes.editing import apply_edits, drag

STEP = np.array([0.1, -0.05, 0.15])
TOP, EQUATOR = 0, 25
selections = st.lists(st.integers(0, 61), min_size=1, max_size=8, unique=True)


def move(base, selection, step=STEP, start=None, smooth=True, symmetric=False):
    before = (start or base).points
    after = before.copy()
    after[selection] += step
    offsets = drag(base, before, after, smooth=smooth, symmetric=symmetric)
    return apply_edits(base, offsets, smooth=smooth, symmetric=symmetric), offsets


@given(st.sampled_from(NAMES), selections)
def test_held_points_follow_and_borders_stay_smooth(name, selection):
    base = shape(name)
    edited, _ = move(base, selection)
    assert edited.points[selection] == pytest.approx(base.points[selection] + STEP)
    assert largest_border_bend(edited) < 0.05
    assert as_trimesh(edited.mesh(4)).is_watertight


@given(st.sampled_from(NAMES), selections, st.booleans())
def test_moving_back_restores_every_point(name, selection, symmetric):
    base = shape(name)
    edited, _ = move(base, selection, symmetric=symmetric)
    back = base.points[selection] - edited.points[selection]
    restored, _ = move(base, selection, back, start=edited, symmetric=symmetric)
    assert restored.points == pytest.approx(base.points, abs=1e-7)


@pytest.mark.parametrize(("point", "followers"), [(EQUATOR, 9), (TOP, 13)])
def test_a_corner_carries_its_handles_and_nothing_else(point, followers):
    base = shape("egg")
    shifts = move(base, [point])[0].points - base.points
    moved = np.abs(shifts).max(axis=1) > 1e-9
    assert moved.sum() == followers


def test_a_round_pole_stays_round():
    edited, _ = move(shape("sphere"), [2])
    assert np.linalg.matrix_rank(edited.points[1:13] - edited.points[TOP], tol=1e-8) == 2


def test_without_keep_smooth_one_point_moves_and_the_solid_stays_closed():
    edited, offsets = move(shape("egg"), [EQUATOR], smooth=False)
    assert np.flatnonzero(offsets.any(axis=1)).tolist() == [EQUATOR]
    assert largest_border_bend(edited) > 5
    assert as_trimesh(edited.mesh(topology="QUADS")).is_volume


@given(selections, st.booleans())
def test_symmetric_edits_keep_a_solid_of_revolution(selection, smooth):
    edited, _ = move(shape("apple"), selection, smooth=smooth, symmetric=True)
    t = np.linspace(0, 1, 7)
    for half in points_on(edited.patches, t, t).reshape(2, 4, 7, 7, 3):
        assert np.ptp(half[..., 2], axis=(0, 2)).max() < 1e-8
        assert np.ptp(np.hypot(half[..., 0], half[..., 1]), axis=(0, 2)).max() < 1e-3


def test_a_symmetric_ring_follows_the_held_point():
    edited, _ = move(shape("sphere"), [EQUATOR], (0.5, 0, 0), symmetric=True)
    assert as_trimesh(edited.mesh()).extents == pytest.approx((3, 3, 2))


def test_edits_scale_with_the_shape_and_stay_smooth_under_new_proportions():
    edited, offsets = move(shape("egg"), [14, 40])
    options = {"smooth": True, "symmetric": False}
    assert apply_edits(shape("egg", length=6), offsets, **options).points == pytest.approx(
        3 * edited.points
    )
    assert largest_border_bend(apply_edits(shape("egg", widest=0.7), offsets, **options)) < 0.05


def test_imported_patches_are_edited_the_same_way():
    imported = Surface(shape("sphere").patches)
    corner = np.argmax(imported.points @ (1, 0, 0) - np.abs(imported.points[:, 1:]).sum(axis=1))
    edited, _ = move(imported, [corner])
    assert edited.patches == pytest.approx(move(shape("sphere"), [EQUATOR])[0].patches)


@pytest.mark.parametrize("offsets", [np.zeros((61, 3)), np.full((62, 3), np.nan)])
def test_bad_offsets(offsets):
    with pytest.raises(CurvesmithError, match="ontrol points"):
        apply_edits(shape("egg"), offsets, smooth=True, symmetric=False)


@pytest.mark.parametrize("shift", [0, -1000, 1000])
def test_single_precision_holds_no_point_wherever_the_patches_lie(shift):
    base = Surface(shape("egg").patches + shift)
    point = np.linalg.norm(base.points - shift - shape("egg").points[EQUATOR], axis=1).argmin()
    after = base.points.astype(np.float32).astype(float)
    after[point] += STEP
    offsets = drag(base, base.points, after, smooth=True, symmetric=False)
    assert (abs(offsets) > 1e-3).any(axis=1).sum() == 9
