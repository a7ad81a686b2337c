"""Profiles swept into shapes, and their finish: a flat base, variation and the origin."""

from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from surfaces import (
    NAMES,
    TOPOLOGIES,
    as_trimesh,
    dense_points,
    largest_border_bend,
    shape_settings,
)

from curvesmith.core import CurvesmithError, shape
from curvesmith.core.geometry import chains
from curvesmith.core.shapes.editing import apply_edits
from curvesmith.core.shapes.revolve import lathe, outlines, rings
from curvesmith.core.shapes.revolve.drawings import read_pieces
from curvesmith.core.shapes.revolve.starts import STARTS, start
from curvesmith.core.shapes.solids.solid import swept

TURN = np.linspace(0, 2 * pi, 121)
CIRCLE = np.column_stack([np.cos(TURN), np.sin(TURN)])
BOTTLE = [(0, 0), (1, 0), (1, 3), (0.3, 4), (0.3, 5), (0, 5)]
CUP = [(0, 0), (1, 0), (1, 2), (0.8, 2), (0.8, 0.2), (0, 0.2), (0, 0)]
WHOLE_BOTTLE = BOTTLE[1:-1] + [(-x, z) for x, z in BOTTLE[-2:0:-1]] + BOTTLE[1:2]
BOTTLE_VOLUME = pi * (3 + (1 + 0.3 + 0.09) / 3 + 0.09)


def cleaned(corners, **options):
    return outlines.clean(chains.through(np.array(corners, float)), **options).profile


def make(name, **values):
    return swept(start(name), **values) if name in STARTS else shape(name, **values)


def assert_printable(mesh):
    solid = as_trimesh(mesh)
    assert solid.is_watertight and solid.is_winding_consistent and solid.volume > 0
    assert solid.area_faces.min() > 0
    return solid


@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize(
    ("corners", "options", "volume"),
    [
        (BOTTLE, {}, BOTTLE_VOLUME),
        (BOTTLE[::-1], {}, BOTTLE_VOLUME),
        (np.multiply(BOTTLE, (-1, 1)), {}, BOTTLE_VOLUME),
        (BOTTLE + BOTTLE[:1], {}, BOTTLE_VOLUME),
        (BOTTLE[2:] + BOTTLE[:3], {}, BOTTLE_VOLUME),
        (WHOLE_BOTTLE, {}, BOTTLE_VOLUME),
        (np.add(WHOLE_BOTTLE, (1.4, 7)), {}, BOTTLE_VOLUME),
        (np.add(BOTTLE, (9, 0)), {"on_page": True}, BOTTLE_VOLUME),
        (np.add(BOTTLE, (9, 0)), {"axis": "LEFT"}, BOTTLE_VOLUME),
        ([(-0.15, 0), *BOTTLE[1:-1], (-0.1, 5)], {}, BOTTLE_VOLUME),
        (np.add(CUP, (9, 0)), {"on_page": True}, pi * (2 - 0.64 * 1.8)),
        ([(0.15, 0), *BOTTLE[1:-1], (0.1, 5)], {}, BOTTLE_VOLUME),
        (np.add(BOTTLE, (9, 0)), {}, BOTTLE_VOLUME),
        (np.add(BOTTLE, (-9, 0)), {}, BOTTLE_VOLUME),
        (np.add(BOTTLE, (-0.5, 0)), {}, BOTTLE_VOLUME),
        (np.add(CUP[:-1], (9, 0)) * (-1, 1), {}, pi * (2 - 0.64 * 1.8)),
        (CIRCLE, {"tolerance": 0.005}, 4 / 3 * pi),
        (np.add(CIRCLE, (1.5, 0)), {"tolerance": 0.005}, 3 * pi**2),
        ([(1, 0), (2, 0), (2, 1), (1, 1), (1, 0)], {}, 3 * pi),
        ([(0, 0), (1, 0), (0, 3)], {}, pi),
        ([(0, 0), (5, 0), (0, 0.15)], {}, 1.25 * pi),
        ([(9, 0), (14, 0), (14, 0.1), (9, 0.1)], {"on_page": True}, 2.5 * pi),
    ],
)
def test_an_outline_gives_the_solid_that_was_meant(corners, options, volume, topology):
    surface = swept(cleaned(corners, **options))
    assert surface.volume == pytest.approx(volume, rel=0.006)
    assert len(surface.patches) <= 20
    mesh = assert_printable(surface.mesh(16, topology=topology))
    assert mesh.volume == pytest.approx(surface.volume, rel=0.01)


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_corners_and_nothing_else_are_sharp(topology):
    mesh = swept(cleaned(BOTTLE)).mesh(4, topology=topology)
    ends = mesh.vertices[mesh.layout.edges[mesh.layout.sharp_edges]]
    assert len(ends) == 4 * 16
    assert set(np.round(ends[..., 2].ravel().astype(float), 2)) == {0, 3, 4, 5}
    assert topology == "GRID" or {len(face) for face in mesh.faces} == {4}


def test_rounding_along_a_straight_wall_is_no_crossing():
    for corners in BOTTLE + np.random.default_rng(0).uniform(0, 0.2, (30, 6, 2)):
        lathe.check(chains.through(corners).astype(np.float32).astype(float))


@pytest.mark.parametrize(
    ("drawing", "area"),
    [
        ('<circle cx="30" cy="50" r="4"/>', 16 * pi),
        ('<rect width="99" height="99"/><ellipse cx="30" cy="50" rx="3" ry="6"/>', 18 * pi),
        ('<path d="M0 0V99"/><circle transform="translate(30)" r="4"/>', 16 * pi),
        ('<rect x="27" width="6" height="8"/>', 48),
        ('<rect x="27" width="6" height="8" rx="2"/>', 32 + 4 * pi),
        ('<path d="M27 0h6v8h-6z"/><g display="none"><path d="M0 0h5v5"/></g>', 48),
    ],
)
def test_a_drawn_section_gives_a_ring(tmp_path, drawing, area):
    path = tmp_path / "ring.svg"
    path.write_text(f'<svg width="99mm" height="99mm" viewBox="0 0 99 99">{drawing}</svg>')
    profile = 1000 * outlines.profile_of(read_pieces(path), "ORIGIN", on_page=True).profile
    assert swept(profile).volume == pytest.approx(2 * pi * 30 * area, rel=0.005)


def test_a_cleaned_ball_is_round_at_its_poles():
    profile = cleaned(CIRCLE, tolerance=0.005)
    assert np.array_equal(profile[[0, -1], 1], profile[[1, -2], 1])


@pytest.mark.parametrize(
    ("corners", "options", "openings"),
    [
        (BOTTLE[:-1], {}, [0.3]),
        ([*BOTTLE[:3], (0.1, 4), (0.1, 5)], {}, [0.1]),  # a narrow neck
        ([(0.5, 0), *BOTTLE[1:]], {}, [0.5]),  # a pot with a drain
        ([(0.15, 0), *BOTTLE[1:]], {"axis": "ORIGIN"}, [0.15]),
        (np.add(BOTTLE, (9, 0)), {"axis": "ORIGIN"}, [9, 9]),
        ([(5, 0), (6, 0), (6, 1), (5, 1)], {}, [5, 5]),  # a tire
        ([(5, 0), (4, 2), (3.9, 4)], {}, [3.9, 5]),  # a lampshade
    ],
)
def test_an_opening_that_was_meant_stays(corners, options, openings):
    radii = [radius for radius, _ in lathe.open_ends(cleaned(corners, **options))]
    assert sorted(radii) == pytest.approx(openings, abs=0.01)


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([(0, 0), (1, 1), (-0.5, 2), (0, 3)], "crosses its axis"),
        ([(0, 0), (2, 2), (2, 1), (0.5, 2), (0, 3)], "crosses itself"),
        ([(1, 0), (2, 1), (2, 0), (1, 1), (1, 0)], "crosses itself"),
        ([(0, 0), (1, 0), (1, 2), (1, 1)], "crosses itself"),
        ([(0, 0), (0, 1)], "lies on its axis"),
        ([(0, 0), (1, 0)], "no height"),
        ([(0, 0), (1, np.nan)], "finite"),
    ],
)
def test_a_bad_profile_is_refused(corners, message):
    with pytest.raises(CurvesmithError, match=message):
        cleaned(corners)


@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize("share", [0.02, 0.1, 0.6])
@pytest.mark.parametrize("name", [*NAMES, *STARTS])
def test_a_flat_base_stands_at_the_typed_size(name, share, topology):
    whole = make(name).mesh(6).vertices
    surface = make(name, flat_base=share, origin="BASE", variation=0.5, seed=3)
    solid = assert_printable(surface.mesh(6, topology=topology))
    assert_allclose(solid.extents, np.ptp(whole, axis=0), rtol=1e-5)
    assert solid.bounds[0, 2] == pytest.approx(0, abs=1e-6)
    on_floor = np.abs(solid.triangles[..., 2]).max(axis=1) < 1e-6
    assert solid.area_faces[on_floor].sum() > 0.015
    assert np.all(solid.face_normals[on_floor, 2] < -0.999)


def test_the_cut_is_that_of_a_plane():
    cap = pi * 0.5**2 * (3 - 0.5) / 3
    volume = shape("sphere", flat_base=0.25).volume
    assert volume == pytest.approx((4 / 3 * pi - cap) / 0.75, rel=1e-3)


def test_an_edited_shape_stands_too():
    egg = shape("egg")
    offsets = np.random.default_rng(1).normal(0, 0.08, egg.points.shape)
    edited = apply_edits(egg, offsets, smooth=True, symmetric=False)
    solid = assert_printable(edited.finished(flat_base=0.15, origin="BASE").mesh())
    assert np.sum(np.abs(solid.vertices[:, 2]) < 1e-6) == 1 + 8 * 32
    assert solid.bounds[0, 2] > -1e-6


@settings(max_examples=15)
@given(shape_settings(), st.integers(0, 2**31 - 1))
def test_variation_is_smooth_and_keeps_the_size(chosen, seed):
    name, values = chosen
    plain, varied = shape(name, **values), shape(name, **values, variation=1, seed=seed)
    assert largest_border_bend(varied) < 2 * largest_border_bend(plain) + 0.05
    assert_allclose(np.ptp(dense_points(varied), axis=0), 2 * plain.half_extents, rtol=1e-3)


def test_seeds_differ_a_little():
    plain = shape("apple").mesh().vertices
    apples = [shape("apple", variation=0.5, seed=seed).mesh().vertices for seed in range(20)]
    assert all(0.01 < np.abs(apple - plain).max() < 0.25 for apple in apples)
    assert len({apple.tobytes() for apple in apples}) == 20


@pytest.mark.parametrize("name", STARTS)
def test_a_ring_comes_and_goes_without_a_trace(name):
    profile = start(name)
    lathe.check(profile)
    more = rings.adding(profile, [1]) @ profile
    assert len(more) == len(profile) + 3
    assert swept(more).volume == pytest.approx(swept(profile).volume, rel=1e-9)
    assert_allclose(rings.removing(more, []) @ more, profile, atol=1e-12)


def test_a_loop_can_lose_its_first_ring():
    loop = cleaned([(1, 0), (2, 0), (2, 1), (1, 1), (1, 0)])
    fewer = rings.removing(loop, [0]) @ loop
    assert len(fewer) == 10 and chains.is_loop(fewer)


def test_dragging_keeps_a_profile_smooth_and_closed():
    before = start("lemon")
    after = before.copy()
    after[[0, 5]] += (0.05, 0.1)
    result = rings.dragged(before, after, smooth=True)
    assert_allclose(result[[0, 5]], [before[0] + (0, 0.1), after[5]])
    assert chains.turns(result)[1:-1].max() < 1e-4
    assert result[1, 1] == result[0, 1]
