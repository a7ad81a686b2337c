"""Recognizing the transform that Blender applied to a mesh."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from curvesmith.core.shapes import placement
from curvesmith.core.shapes.solids.catalogue import SHAPES

OWN = np.random.default_rng(0).uniform(-0.8, 1.2, (300, 3))
SAME = np.identity(4)


def affine(scales=(1, 1, 1), turn=(0, 0, 0), shift=(0, 0, 0)):
    return np.vstack([np.c_[Rotation.from_rotvec(turn).as_matrix() * scales, shift], (0, 0, 0, 1)])


def applied(matrix, points=OWN):
    return (np.c_[points, np.ones(len(points))] @ matrix.T)[:, :3].astype(np.float32)


@given(st.integers(0, 10_000), st.sampled_from([0.01, 1, 100]))
def test_a_transform_is_found_though_rounded_and_a_nudged_vertex_is_none(seed, scale):
    random = np.random.default_rng(seed)
    matrix = affine(
        scale * random.uniform(0.5, 2, 3), random.normal(size=3), 20 * scale * random.normal(size=3)
    )
    now = applied(matrix)
    assert_allclose(placement.find_matrix(OWN, now, SAME), matrix, atol=1e-5 * scale)
    assert_allclose(placement.moved_back(OWN + 1, now, matrix), OWN, atol=1e-4)
    now[7] += 0.002 * scale
    assert placement.find_matrix(OWN, now, SAME) is None


def test_a_mesh_that_was_far_away_brings_its_rounding_back():
    far = affine(shift=(3000, 0, 0))
    now = applied(np.linalg.inv(far), applied(far))
    assert placement.find_matrix(OWN, now, SAME) is None
    found = placement.find_matrix(OWN, now, far)
    assert placement.is_identity(placement.tidied(OWN, found, placement.slack(OWN, found, far)))


def test_tidying_leaves_a_small_change_that_was_meant():
    for matrix in affine(shift=(1e-4, 0, 0)), affine((1.0001, 1, 1)), affine((1e-7,) * 3):
        assert_allclose(placement.tidied(OWN, matrix, placement.slack(OWN, matrix, SAME)), matrix)


def test_a_flat_mesh_keeps_its_normal():
    flat, matrix = OWN * (1, 1, 0), affine((3, 3, 3), (1, 2, 0.5), (4, 5, 6))
    assert_allclose(placement.find_matrix(flat, applied(matrix, flat), SAME), matrix, atol=1e-5)


@pytest.mark.parametrize(
    ("own", "now"),
    [(OWN, OWN[1:]), (OWN, OWN * (1, 1, np.nan)), (OWN, OWN * (1, 0, 0)), (OWN * (1, 0, 0), OWN)],
)
def test_what_cannot_be_compared_or_is_only_a_line_has_no_transform(own, now):
    last = affine((2, 2, 2))
    assert placement.find_matrix(own, now, last) is None
    assert placement.guess_matrix(own, now, last) is last


def test_a_transform_is_guessed_under_hand_work_but_hand_work_is_none():
    matrix, sculpted = affine((2, 1, 3), (1, 0, 1), (1, 2, 3)), OWN.copy()
    sculpted[:60] *= 1.5
    assert_allclose(placement.guess_matrix(OWN, applied(matrix, sculpted), SAME), matrix, atol=1e-5)
    for edited in sculpted, OWN + np.random.default_rng(1).normal(0, 0.05, OWN.shape):
        assert placement.guess_matrix(OWN, applied(matrix, edited), matrix) is matrix


@pytest.mark.parametrize(
    ("scales", "expected"),
    [((1, 2, 3), False), ((-0.1, 0.2, 0.3), True), ((-1, -2, 3), False), ((-1e-7, 1, 1), False)],
)
def test_a_mirror_is_told_from_a_turn_and_from_a_flat_transform(scales, expected):
    assert placement.is_mirror(affine(scales, (1, 2, 3))) == expected


@pytest.mark.parametrize(
    ("scales", "fixed", "changed", "left"),
    [
        ((2, 2, 3), [], {"width": 4, "length": 15}, (1, 1, 1)),
        ((2, 2, 3), ["length"], {"width": 4}, (1, 1, 3)),
        ((2, 2.01, 0.5), [], {"length": 2.5}, (2, 2.01, 1)),
        ((1.0001, 1.0001, 1e30), [], {}, (1.0001, 1.0001, 1e30)),
        ((-2, 2, 1e-30), [], {"width": 4}, (-1, 1, 1e-30)),
    ],
)
def test_sizes_take_over_the_scales_that_they_can(scales, fixed, changed, left):
    sizes = {size.name: {"width": 2, "length": 5}[size.name] for size in SHAPES["egg"].sizes}
    found = placement.into_sizes(
        SHAPES["egg"], sizes, affine(scales, (1, 2, 3), (4, 5, 6)), fixed, 1e-3
    )
    assert found[0] == pytest.approx(changed)
    assert_allclose(found[1], affine(left, (1, 2, 3), (4, 5, 6)))
