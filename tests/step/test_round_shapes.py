"""Revolved shapes as true planes, cylinders, cones, tori and spheres, read by Open CASCADE."""

from math import pi

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from step_files import read_circles

from curvesmith.core.geometry import chains
from curvesmith.core.shapes import Surface
from curvesmith.core.shapes.editing import apply_edits, transformed
from curvesmith.core.shapes.revolve.starts import STARTS, start
from curvesmith.core.shapes.solids.solid import swept

FREE = "SurfaceOfRevolution"


def lines(*corners):
    return chains.through(np.array(corners, dtype=float))


def arc(center, radius, first, last, count=1):
    """From one angle to another, in degrees."""
    angles = np.radians(np.linspace(first, last, count + 1))
    knots, handle = np.exp(1j * angles), 4j / 3 * np.tan((angles[1] - angles[0]) / 4)
    rows = np.column_stack([knots[:-1], knots[:-1] * (1 + handle), knots[1:] * (1 - handle)])
    chain = radius * np.append(rows, knots[-1])
    return np.round(np.column_stack([chain.real, chain.imag]) + center, 12)


def path(*steps):
    """Points and chains, with a line across each gap."""
    chain = np.atleast_2d(steps[0])
    for step in map(np.atleast_2d, steps[1:]):
        gap = [] if np.array_equal(chain[-1], step[0]) else lines(chain[-1], step[0])[1:]
        chain = np.vstack([chain, *gap, step[1:]])
    return chain.astype(float)


def pappus(profile):
    """π ∮ r² dz, exactly."""
    t, total = Polynomial([0, 1]), 0
    basis = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]
    for cubic in chains.cubics_of(profile):
        r, z = (sum(b * value for b, value in zip(basis, axis, strict=True)) for axis in cubic.T)
        total += (r**2 * z.deriv()).integ()(1)
    return pi * abs(total)


def stored(profile):
    """As Blender keeps it."""
    return swept(profile.astype(np.float32).astype(float))


def random_matrix(rng):
    """Moved, turned, perhaps mirrored, scaled evenly and along the axis; its determinant."""
    matrix, (even, along) = np.identity(4), rng.uniform(0.3, 3, 2)
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0] * rng.choice([-1, 1])
    matrix[:3] = np.column_stack([turn * (even, even, along), rng.normal(0, 500, 3)])
    return matrix.astype(np.float32).astype(float), even**2 * along


@pytest.fixture
def solid(exported):
    """In millimeters, and checked."""

    def export(surface):
        part = exported(surface, meters_per_unit=0.001)
        assert part.is_valid and (part.solids, part.shells) == (1, 1)
        assert part.tolerance < 1e-5
        return part

    return export


SPACER = lines((3, 10), (8, 10), (8, 0), (3, 0), (3, 10))
BALL = arc((0, 0), 7, 90, -90, 2)
RING = arc((10, 0), 2, 0, -360, 4)


def filleted(radius):
    return path((0, 20), arc((10 - radius, 20 - radius), radius, 90, 0), (10, 0), (0, 0))


def filleted_volume(radius):
    corner, center = (1 - pi / 4) * radius**2, 10 - radius * (10 - 3 * pi) / (12 - 3 * pi)
    return pi * 2000 - 2 * pi * center * corner


EXACT = {
    "spacer": (SPACER, {"Plane": 2, "Cylinder": 2}, pi * 550),
    "rod": (lines((0, 900), (1, 900), (1, 0), (0, 0)), {"Plane": 2, "Cylinder": 1}, pi * 900),
    "shim": (SPACER * (10, 0.001), {"Plane": 2, "Cylinder": 2}, pi * 55),
    "cone": (lines((0, 9), (4, 0), (0, 0)), {"Plane": 1, "Cone": 1}, pi * 48),
    "spindle": (lines((0, 9), (4, 0), (0, -3)), {"Cone": 2}, pi * 64),
    "funnel": (
        lines((0, 3), (4, 9), (4, 0), (0, 0)),
        {"Plane": 1, "Cylinder": 1, "Cone": 1},
        pi * 112,
    ),
    "in steps": (
        lines((8, 4), (8, 1), (8, 0), (5, 0), (2, 0), (3, 5), (4, 10), (8, 10), (8, 4)),
        {"Plane": 2, "Cylinder": 1, "Cone": 1},
        pi * (640 - 280 / 3),
    ),
    "ball": (BALL, {"Sphere": 1}, 4 / 3 * pi * 343),
    "dome": (path(BALL[:4], (0, 0)), {"Sphere": 1, "Plane": 1}, 2 / 3 * pi * 343),
    "ring": (RING, {"Torus": 1}, 80 * pi**2),
    "ring from above": (arc((10, 0), 2, 50, -310, 5), {"Torus": 1}, 80 * pi**2),
    **{
        f"fillet {r}": (filleted(r), {"Plane": 2, "Cylinder": 1, "Torus": 1}, filleted_volume(r))
        for r in (0.2, 2, 5, 7)
    },
    "groove": (
        path((0, 9), (10, 9), arc((10, 0), 2, 90, 270, 2), (10, -9), (0, -9)),
        {"Plane": 2, "Cylinder": 2, "Torus": 1},
        pi * 1800 - 4 * pi**2 * (10 - 8 / (3 * pi)),
    ),
    "round cup": (
        path(arc((0, 0), 8, -90, 0), arc((9, 0), 1, 180, 0, 2), arc((0, 0), 10, 0, -90)),
        {"Sphere": 2, "Torus": 1},
        2 / 3 * pi * 488 + 9 * pi**2,
    ),
}


@pytest.mark.parametrize("name", EXACT)
@pytest.mark.parametrize("way", [1, -1])
def test_faces_and_volume_are_those_of_the_drawing(solid, name, way):
    profile, kinds, volume = EXACT[name]
    part = solid(stored(profile[::way]))
    assert part.kinds == kinds and part.borders <= {"Circle"}
    assert part.volume == pytest.approx(volume, rel=1e-6)


@pytest.mark.parametrize("name", [*EXACT, *STARTS])
def test_a_solid_can_be_meshed_and_cut(solid, name):
    part = solid(stored(EXACT[name][0] if name in EXACT else 10 * start(name)))
    half = part.without_box((-1e3, -1e3, -1e3), (0, 1e3, 1e3))
    assert half.is_valid and half.volume == pytest.approx(part.volume / 2, rel=1e-5)
    assert part.open_edges(0.1) == 0


@pytest.mark.parametrize(
    "name", ["spacer", "funnel", "in steps", "dome", "groove", "fillet 7", "oval"]
)
@pytest.mark.parametrize("mirror", [1, -1])
def test_faces_look_outwards_and_lie_left_of_their_circles(solid, tmp_path, name, mirror):
    profile = EXACT["round cup"][0] * (1, 2) if name == "oval" else EXACT[name][0]
    part = solid(transformed(swept(profile), np.diag([1.0, 1, mirror, 1])))
    uses = list(read_circles(tmp_path / "part.step"))
    assert uses and sum(way for _, _, way in uses) == pytest.approx([0, 0, 0], abs=1e-9)
    for point, normal, way in uses:
        on_face = point + 0.05 * np.cross(normal, way)
        assert part.contains(on_face - 0.01 * normal) and not part.contains(on_face + 0.01 * normal)


def test_radii_are_as_drawn(solid):
    assert sorted(c.Radius() for c in solid(swept(SPACER)).all("Cylinder")) == pytest.approx([3, 8])
    split = filleted(2)
    split = np.vstack([chains.between(split, 0, 1.3), chains.between(split, 1.3, 4)[1:]])
    (torus,) = solid(stored(split)).all("Torus")
    assert (torus.MajorRadius(), torus.MinorRadius()) == pytest.approx((8, 2), abs=1e-5)


def test_an_arc_that_was_cut_short_is_still_one(solid):
    part = solid(swept(path(chains.between(BALL, 0, 0.87), (0, -5))))
    assert part.kinds == {"Sphere": 1, "Cone": 1}
    assert part.all("Sphere")[0].Radius() == pytest.approx(7, rel=3e-4)


@pytest.mark.parametrize("name", STARTS)
def test_curved_walls_are_their_profile_turned(solid, name):
    part = solid(swept(10 * start(name)))
    assert part.kinds[FREE] and not part.kinds["BSplineSurface"] and part.borders == {"Circle"}
    assert part.volume == pytest.approx(pappus(10 * start(name)), rel=1e-5)


@pytest.mark.parametrize("name", STARTS)
@pytest.mark.parametrize("share", [0.035, 0.3])
def test_a_flat_base_is_one_plane(solid, name, share):
    surface = swept(10 * start(name), flat_base=share, origin="BASE")
    part = solid(surface)
    assert sum(abs(plane.Location().Z()) < 1e-4 for plane in part.all("Plane")) == 1
    assert part.volume == pytest.approx(surface.volume, rel=4e-4)


@pytest.mark.parametrize("seed", range(40))
def test_any_profile_anywhere(solid, seed):
    """Down a staircase of level, upright, sloping and curved steps, some of them split."""
    rng = np.random.default_rng(seed)
    steps, point = [], np.array([rng.uniform(5, 9), 0])
    kinds = [*rng.permutation(["Cylinder", "Cone", FREE, "Cone", FREE])[: rng.integers(1, 6)]]
    for kind in kinds:
        end = np.array([point[0] if kind == "Cylinder" else rng.uniform(5, 9), point[1] - 4])
        step = lines(point, end)
        if kind == FREE:
            step[1:3, 0] += rng.uniform(0.3, 1) * np.array([1, -1])
        elif rng.random() < 0.5:
            step = lines(point, point + rng.uniform(0.1, 0.9) * (end - point), end)
        steps.append(step)
        point = end
    bore = rng.choice([0, 2])
    profile = path((bore, 0), *steps, (bore, point[1]), *[(bore, 0)][:bore])
    matrix, growth = random_matrix(rng)
    part = solid(transformed(stored(profile), matrix))
    assert sorted(part.kinds.elements()) == sorted([*kinds, "Plane", "Plane", *["Cylinder"][:bore]])
    assert part.volume == pytest.approx(pappus(profile) * growth, rel=1e-5)
    offset = np.linalg.solve(matrix, [*part.center, 1])[:3]
    assert offset == pytest.approx(solid(swept(profile)).center, abs=1e-3)


def test_noise_spoils_no_plane_or_cylinder(solid):
    noisy = SPACER + np.random.default_rng(0).uniform(-5e-7, 5e-7, SPACER.shape)
    noisy[-1] = noisy[0]
    assert solid(swept(noisy)).kinds == {"Plane": 2, "Cylinder": 2}


@pytest.mark.parametrize("taper", [1e-2, 1e-4, -2e-5])
def test_a_slight_taper_stays_a_cone(solid, taper):
    part = solid(stored(lines((0, 100 + 10 * taper), (10, 100), (10 + taper, 0), (0, 0))))
    assert part.kinds == {"Cone": 2, "Plane": 1}
    assert min(abs(c.SemiAngle()) for c in part.all("Cone")) == pytest.approx(abs(taper) / 100, 0.1)


def test_what_is_nearly_a_line_or_an_arc_stays_a_curve(solid):
    barrel = lines((0, 10), (5, 10), (5, 0), (0, 0))
    barrel[4, 0] += 0.002
    assert solid(swept(barrel)).kinds == {"Plane": 2, FREE: 1}
    for profile in (BALL * (1, 1.003), RING * (1, 1.003)):
        assert set(solid(swept(profile)).kinds) == {FREE}


@pytest.mark.parametrize("lean", np.linspace(0.1, 2, 8))
def test_an_s_curve_is_no_arc(solid, lean):
    profile = lines((0, 10), (5, 10), (5 + lean, 0), (0, 0))
    profile[4:6, 0] += 0.7, -0.7
    assert solid(swept(profile)).kinds == {"Plane": 2, FREE: 1}


def test_an_arc_that_comes_to_a_point_stays_a_curve(solid):
    for profile in (arc((-5, 0), 10, 60, -60, 2), arc((5, 0), 10, 120, -120, 4)):
        assert solid(swept(profile)).volume == pytest.approx(pappus(profile), rel=1e-5)


def test_a_segment_of_no_length_is_no_face(solid):
    assert solid(swept(lines((0, 9), (4, 9), (4, 9), (4, 0), (0, 0)))).faces == 3


@pytest.mark.parametrize(
    ("profile", "kinds", "area"),
    [
        (lines((4, 9), (4, 5), (4, 0)), {"Cylinder": 1}, pi * 72),
        (lines((4, 9), (4, 0), (0, 0)), {"Cylinder": 1, "Plane": 1}, pi * 88),
        (arc((0, 0), 7, 0, -90, 2), {"Sphere": 1}, pi * 98),
    ],
)
def test_an_open_profile_is_a_shell(exported, profile, kinds, area):
    part = exported(swept(profile), meters_per_unit=0.001)
    assert part.is_valid and (part.solids, part.shells, part.kinds) == (0, 1, kinds)
    assert part.area == pytest.approx(area, rel=1e-6)


def edited(surface, offsets):
    return apply_edits(surface, offsets, smooth=False, symmetric=False)


def only_look_round():
    spacer, shear = swept(SPACER), np.identity(4)
    shear[0, 2] = 1e-3
    dent = np.zeros_like(spacer.points)
    dent[50, 0] = 1e-3
    twist = np.zeros_like(spacer.points)
    twist[48:60] = 0.01 * np.cross((0, 0, 1), spacer.form.points[48:60])
    return {
        "oval": transformed(spacer, np.diag([1.0001, 1, 1, 1])),
        "leaning": transformed(spacer, shear),
        "dented": edited(spacer, dent),
        "twisted": edited(spacer, twist),
        "varied": swept(SPACER, variation=0.02),
        "imported": Surface(spacer.patches),
    }


@pytest.mark.parametrize("name", only_look_round())
def test_what_only_looks_round_keeps_its_patches(exported, name):
    surface = only_look_round()[name]
    part = exported(surface, meters_per_unit=0.001)
    assert part.is_valid and part.kinds == {"BSplineSurface": 16}
    assert part.volume == pytest.approx(surface.volume, rel=1e-5)


def test_a_ring_that_was_widened_evenly_is_still_round(solid):
    vase = swept(10 * start("vase"))
    offsets = np.random.default_rng(0).normal(0, 0.002, vase.points.shape)
    offsets = offsets.astype(np.float32).astype(float)
    assert solid(apply_edits(vase, offsets, smooth=True, symmetric=True)).borders == {"Circle"}
