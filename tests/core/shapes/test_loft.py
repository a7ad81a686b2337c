"""Lofts against exact answers, whatever the order, direction and start of their curves."""

from itertools import pairwise

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from lofts import points_of, polygon, ring, sharp_edges, shuffled, traced
from numpy import cos, pi, sin
from scipy.spatial.transform import Rotation

from curvesmith.core import CurvesmithError, loft, polyline
from curvesmith.core.shapes.loft import Lofted, Options, build_loft

SEEDS = pytest.mark.parametrize("seed", range(3))
CIRCLE = 6e-4  # twice what four cubics miss a circle by


def meridian(angle):
    return Rotation.from_euler("z", angle).apply(ring(0.3)[:, [0, 2, 1]] + (1, 0, 0))


def radii(points):
    return np.hypot(*points.T[:2])


def report(curves, **options):
    return build_loft([(f"c{k}", c) for k, c in enumerate(curves)], Options(**options)).report(str)


@SEEDS
def test_a_cone(seed):
    cone = loft(shuffled([ring(), [(0, 0, 2)]], seed))
    points = points_of(cone)
    side = points[points[:, 2] > 1e-6]
    assert abs(radii(side) - (1 - side[:, 2] / 2)).max() < CIRCLE
    assert cone.volume == pytest.approx(2 * pi / 3, rel=CIRCLE)


@SEEDS
@pytest.mark.parametrize("is_swept", [False, True])
def test_a_torus(seed, is_swept):
    if is_swept:
        torus = loft(shuffled([meridian(0), ring()], seed))
    else:
        torus = loft(shuffled([meridian(k * pi / 4) for k in range(8)], seed), ends="ring")
    points = points_of(torus)
    assert abs(np.hypot(radii(points) - 1, points[:, 2]) - 0.3).max() < 2e-3
    assert torus.volume == pytest.approx(2 * pi**2 * 0.09, rel=2e-3)
    assert not len(sharp_edges(torus))


@SEEDS
def test_an_ellipsoid_from_its_sections_and_guides(seed):
    sections = [ring(np.sqrt(1 - z * z / 4), z, 0, 0.6) for z in (-1.4, -0.5, 0.5, 1.4)]
    guides = [ring()[:, [0, 2, 1]] * (1, 1, 2), ring()[:, [2, 0, 1]] * (1, 0.6, 2)]
    ellipsoid = loft(shuffled(sections + guides, seed))
    assert abs(np.linalg.norm(points_of(ellipsoid) / (1, 0.6, 2), axis=1) - 1).max() < 5e-3
    assert ellipsoid.volume == pytest.approx(4 / 3 * pi * 1.2, rel=2e-3)


def wave(x, y):
    return x, y, 0.4 * sin(2 * x) * cos(1.5 * y)


def network(count):
    stations = np.linspace(0, 2, count)
    along = [traced(lambda t, x=x: wave(x, t), 0, 2) for x in stations]
    return along + [traced(lambda t, y=y: wave(t, y), 0, 2) for y in stations]


@SEEDS
def test_a_known_surface_from_its_network(seed):
    x, y, z = points_of(loft(shuffled(network(5), seed))).T
    assert abs(z - wave(x, y)[2]).max() < 0.01


@SEEDS
def test_four_sides_are_filled_with_their_saddle(seed):
    corners = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0), (0, 0, 0)])
    sides = shuffled([polyline(corners[k : k + 2]) for k in range(4)], seed)
    x, y, z = points_of(loft(sides)).T
    assert abs(z - x * y).max() < 1e-5
    assert "fills 4 sides" in report(sides)


@SEEDS
def test_three_arcs_are_filled_near_their_ball(seed):
    arcs = [traced(lambda t, k=k: np.roll((cos(t), sin(t), 0), k), 0, pi / 2, 2) for k in range(3)]
    assert abs(np.linalg.norm(points_of(loft(shuffled(arcs, seed))), axis=1) - 1).max() < 0.1


@SEEDS
def test_a_square_is_swept_round_mitered_corners_without_twisting(seed):
    path = polyline([(0, 0, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2)])
    beam = loft(shuffled([polygon(4, 0.2 * 2**0.5, 0, pi / 4), path], seed))
    assert beam.volume == pytest.approx(0.16 * 6, rel=1e-4)
    assert beam.area == pytest.approx(1.6 * 6 + 0.32, rel=1e-4)


@SEEDS
def test_corners_find_their_partners(seed):
    frustum = loft(shuffled([polygon(5, 2), polygon(5, 1, 3)], seed))
    assert frustum.volume == pytest.approx(2.5 * sin(2 * pi / 5) * 7)
    lengths = np.linalg.norm(np.diff(sharp_edges(frustum), axis=1), axis=2)
    assert lengths.sum() == pytest.approx(30 * sin(pi / 5) + 5 * 10**0.5, rel=1e-5)


@SEEDS
def test_a_neck_does_not_bulge_between_uneven_sections(seed):
    steps = (0.8, 0), (1, 0.1), (1, 4), (1, 4.3), (0.3, 4.8), (0.3, 6)
    points = points_of(loft(shuffled([ring(*each) for each in steps], seed), caps="none"))
    assert radii(points).max() < 1.03 and radii(points).min() > 0.27


def test_curvature_is_continuous_across_the_sections():
    vase = loft([ring(r, z) for r, z in ((0.5, 0), (1, 1), (0.4, 2.5), (0.6, 3))], caps="none")
    cubics = vase.patches[:: len(vase.patches) // 3, :, 0]

    def curvature(a, b, c):
        return np.linalg.norm(np.cross(b - a, c - b)) / np.linalg.norm(b - a) ** 3

    for before, after in pairwise(cubics):
        assert np.array_equal(before[3], after[0])
        assert curvature(*before[:0:-1]) == pytest.approx(curvature(*after[:3]), rel=1e-6)


def test_straight_between_sections_makes_frusta():
    sections = [polygon(4, r, z) for r, z in ((1, 0), (2, 1), (1, 2))]
    assert loft(sections, smoothness=0).volume == pytest.approx(2 * 14 / 3)
    assert loft(sections).volume > 10


def test_the_order_and_the_twist_can_be_corrected():
    cup = [ring(0.5, 0.2), ring(0.8, 2), ring(1, 2), ring(0.9, 0)]
    listed = loft(cup, section_order="listed", smoothness=0)
    outside, inside = 2 * (1 + 0.9 + 0.81), 1.8 * (0.64 + 0.4 + 0.25)
    assert listed.volume == pytest.approx(pi / 3 * (outside - inside), rel=CIRCLE)
    # With each corner going to the next, the middle section has half the area.
    twisted = loft([polygon(4), polygon(4, 1, 3)], twist=0.25)
    assert twisted.volume == pytest.approx(3 * (2 + 4 * 1 + 2) / 6, rel=1e-5)
    assert loft([polygon(4), polygon(4, 1, 3)], twist=-0.25).volume == pytest.approx(4, rel=1e-5)


def test_shaky_curves_are_cleaned_and_exact_ones_are_not():
    angles = np.linspace(0, 2 * pi, 150, endpoint=False)
    noise = np.random.default_rng(0).normal(0, 0.002, (2, 150, 3)) * (1, 1, 0)
    shaky = [polyline(np.c_[cos(angles), sin(angles), [z] * 150] + noise[z], True) for z in (0, 1)]
    assert "Cleaned 2 curves within" in report(shaky)
    assert abs(radii(points_of(loft(shaky, caps="none"))) - 1).max() < 0.01
    assert len(loft(shaky, caps="none").patches) < 30
    faceted = [polygon(24), polygon(24, 1, 1)]
    assert "Cleaned" not in report(faceted)
    assert loft(faceted).volume == pytest.approx(12 * sin(pi / 12))


def test_a_guide_that_misses_by_a_little_counts_and_is_reported():
    rails = [traced(lambda z, k=k: (k * (1.02 + z * (2 - z) / 2), 0, z), 0, 2, 2) for k in (-1, 1)]
    curves = [ring(), ring(1, 2), *rails]
    assert "2 guides" in report(curves) and "miss the sections by up to 0.0" in report(curves)
    assert points_of(loft(curves))[:, 0].max() == pytest.approx(1.51, abs=0.02)


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        ([ring()], "two curves or more"),
        ([ring(), ring()], "Section [12]"),
        ([ring(), [(0, 0, 1)], ring(1, 2)], "Section 2 is a point between"),
        ([ring(), ring(1, 1)[:7]], "Section 2 is open"),
        ([ring(), ring(1, 1) * np.nan], "Section 2"),
        (
            [ring(), traced(lambda t: (0.5 - 0.5 * cos(t), 0, 0.5 * sin(t)), 0, 1.2)],
            "through itself where Section 2 bends",
        ),
        ([ring(), np.add(ring(), (3, 0, 0))], "lie in one plane"),
        ([ring(1, z) for z in range(201)], "up to 200 curves"),
    ],
)
def test_curves_that_make_no_surface_are_named(curves, message):
    with pytest.raises(CurvesmithError, match=message):
        loft(curves)


SECTION = st.tuples(st.sampled_from([0, 3, 4, 6]), st.floats(0.6, 1.2), st.floats(0, 6))


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(SECTION, min_size=2, max_size=4), st.integers(0, 99))
def test_any_stack_is_watertight_and_faces_outwards(sections, seed):
    curves = [
        polygon(sides, radius, 2 * z, turn) if sides else ring(radius, 2 * z, turn)
        for z, (sides, radius, turn) in enumerate(sections)
    ]
    surface = loft(shuffled(curves, seed))
    mesh = surface.mesh(4)
    other = trimesh.Trimesh(mesh.vertices, mesh.triangles, process=False)
    assert other.is_volume and other.volume == pytest.approx(surface.volume, rel=0.04)
    assert -1e-6 <= mesh.layout.corner_uvs.min() <= mesh.layout.corner_uvs.max() <= 1 + 1e-6
    assert np.array_equal(Lofted.from_text(surface.as_text()).patches, surface.patches)


def test_circles_in_one_plane_make_a_washer():
    washer = loft([ring(2), ring(1)])
    assert washer.volume is None and washer.area == pytest.approx(3 * pi, rel=CIRCLE)


def stroke(z, turns, is_closed=False, rise=0.0):
    angles = np.linspace(0, 2 * pi * turns, 140)
    points = np.c_[cos(angles), sin(angles), z + rise * angles]
    return polyline(points + np.random.default_rng(z).normal(0, 0.002, points.shape), is_closed)


@pytest.mark.parametrize("is_closed", [False, True])
@pytest.mark.parametrize("turns", [0.99, 1, 1.02, 1.1])
def test_a_stroke_may_miss_or_overshoot_its_start(turns, is_closed):
    tube = loft([stroke(z, turns, is_closed) for z in (0, 1)])
    assert tube.volume == pytest.approx(pi, rel=0.02) and len(tube.patches) < 60
    assert np.ptp(sharp_edges(tube)[..., 2], axis=1).max() < 0.05  # only round the caps


def test_what_only_looks_like_an_overshoot_stays_open():
    coils = [stroke(z, 1.1, rise=0.1) for z in (0, 2)]
    assert "open sections" in report([coils[0], coils[0] * (1.5, 1.5, 1)])


def test_a_small_gap_is_closed_and_reported():
    wing = polyline([(1, 0.002, 0), (0.3, 0.1, 0), (0, 0, 0), (0.3, -0.1, 0), (1, -0.002, 0)])
    assert "Closed 2 curves" in report([wing, np.add(wing, (0, 0, 2))])


@SEEDS
@pytest.mark.parametrize("has_keel", [False, True])
def test_a_hull_may_end_in_its_stem(seed, has_keel):
    def hull(x, angle):
        return x, (1 - x * x / 16) * sin(angle), 1 - cos(angle)

    ribs = [traced(lambda a, x=x: hull(x, a), -pi / 2, pi / 2, 2) for x in (0, 1, 2, 3)]
    lines = [traced(lambda x, k=k: hull(x, k * pi / 2), 0, 4, 2) for k in (-1, 1, 0)]
    stem = polyline([(4, 0, 1), (4, 0, 0)])
    x, y, z = points_of(loft(shuffled([*ribs, stem, *lines[: 2 + has_keel]], seed))).T
    assert x.max() == pytest.approx(4) and abs(y[x > 3.999]).max() < 1e-3
    assert (
        abs(abs(y) - (1 - x * x / 16) * np.sqrt((1 - (1 - z) ** 2).clip(0)))[z > 0.2].max() < 0.03
    )
