"""STEP files, read back by Open CASCADE."""

import numpy as np
import pytest

from curvesmith.core.shapes import Surface, shape
from curvesmith.core.shapes.editing import apply_edits, transformed
from curvesmith.core.shapes.files.step import format_step
from curvesmith.core.shapes.revolve.starts import STARTS, start
from curvesmith.core.shapes.solids.catalogue import SHAPES
from curvesmith.core.shapes.solids.solid import swept


def assert_same_solid(part, surface, millimeters=1000):
    assert part.is_valid
    assert (part.solids, part.shells, part.faces) == (1, 1, len(surface.patches))
    assert part.volume == pytest.approx(surface.volume * millimeters**3, rel=1e-5)
    assert part.tolerance < 1e-5 * np.ptp(surface.points) * millimeters


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("unit", [1, 0.0001])
def test_every_shape_is_one_valid_solid(exported, name, unit):
    assert_same_solid(exported(shape(name), meters_per_unit=unit), shape(name), 1000 * unit)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("smooth", [True, False])
def test_edited_shapes(exported, name, smooth):
    base = shape(name)
    offsets = np.random.default_rng(1).normal(0, 0.03, base.points.shape)
    edited = apply_edits(base, offsets, smooth=smooth, symmetric=False)
    assert_same_solid(exported(edited), edited)


@pytest.mark.parametrize("name", [*SHAPES, *STARTS])
def test_flat_based_and_varied_shapes(exported, name):
    finish = {"flat_base": 0.03, "variation": 0.5, "seed": 3, "origin": "BASE"}
    solid = shape(name, **finish) if name in SHAPES else swept(start(name), **finish)
    assert_same_solid(exported(solid), solid)


def test_a_mirrored_shape_lies_where_it_was_put(exported):
    matrix = np.diag([-1.0, 2, 1, 1])
    matrix[:3, 3] = 3, 4, 5
    surface = transformed(shape("sphere"), matrix)
    part = exported(surface)
    assert_same_solid(part, surface)
    assert part.center == pytest.approx([3000, 4000, 5000])


def test_patches_may_face_either_way(exported):
    patches = shape("egg").patches
    patches[::3], patches[1] = patches[::3].swapaxes(1, 2).copy(), patches[1, ::-1].copy()
    assert_same_solid(exported(Surface(patches)), shape("egg"))


def test_an_open_surface_is_a_shell(exported):
    dome = Surface(shape("egg").patches[:4])
    part = exported(dome)
    assert part.is_valid
    assert (part.solids, part.shells, part.faces) == (0, 1, 4)
    assert part.area == pytest.approx(dome.area * 1e6, rel=1e-4)


def test_each_piece_is_a_solid_or_a_shell(exported):
    egg = shape("egg")
    part = exported(Surface(np.vstack([egg.patches, egg.patches + 3, egg.patches[:2] - 3])))
    assert part.is_valid
    assert (part.solids, part.shells, part.faces) == (2, 3, 18)


def test_a_patch_without_area_is_left_out(exported):
    egg = shape("egg")
    line = np.repeat(egg.patches[:1, -1:], 4, axis=1)
    assert_same_solid(exported(Surface(np.vstack([egg.patches, line]))), egg)


def test_any_name_stays_text(exported):
    name = "Bob's \\ œuf 🥚');\n"
    assert_same_solid(exported(shape("egg"), name), shape("egg"))
    assert r"'Bob\X2\0027\X0\s \X2\005C\X0\ \X2\0153\X0\uf \X4\0001F95A\X0" in format_step(
        shape("egg"), name
    )
