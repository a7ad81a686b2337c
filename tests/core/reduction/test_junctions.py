"""Clean moves the junctions of a rough map, so that what runs on through one stays smooth."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from benchmarks import referee
from chains import polyline, segment_count, turns
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage.measure import find_contours

from curvesmith.core.geometry.cubics import flatness
from curvesmith.core.reduction import Options, chains_of, guess_of, reduce_splines, splines_of

CLEAN = Options(method="CLEAN")
Z = np.mgrid[:120, :120].T @ [1, 1j] + 0.5 + 0.5j


def outline(mask):
    """As a tracer has it: along the pixels, with one edge for each straight run."""
    fine = max(find_contours(np.kron(np.pad(mask, 1).T, np.ones((2, 2))), 0.5), key=len)
    corners = np.round((fine[:-1] + 0.5) / 2 + 1e-6) - 1
    corners = corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)]
    is_turn = (np.roll(corners, 1, axis=0) != np.roll(corners, -1, axis=0)).all(axis=1)
    return polyline(corners[is_turn], closed=True), True


def traced(labels):
    return splines_of([outline(labels == label) for label in np.unique(labels)])


def wheel(turn=0.3, center=60.2 + 59.7j):
    sector = np.floor((np.angle(Z - center) + turn) / np.pi * 3) % 6
    return traced(np.where(abs(Z - center) < 35, -1, sector))


def knots(chain):
    return set(map(tuple, chain[::3]))


def assert_proved(before, after, tolerances):
    assert (after.deviation <= tolerances).all()
    for old, new, bound in zip(*map(chains_of, (before, after)), after.deviation, strict=True):
        assert referee.distance(old, new, 0.05) <= bound + 0.03


@pytest.mark.parametrize("turn", [0.03, 0.3, 0.7])
def test_a_hub_stays_round_among_its_sectors_and_shares_its_knots(turn):
    before = wheel(turn)
    after = reduce_splines(before, CLEAN)
    assert_proved(before, after, guess_of(before, CLEAN).tolerances)
    hub, *sectors = chains_of(after)
    assert segment_count(hub) <= 10 and turns(hub, closed=True).max() < 1
    assert abs(np.hypot(*(hub[::3, :2] - (60.2, 59.7)).T) - 35).max() < 0.3
    assert knots(hub) <= set.union(*map(knots, sectors))
    assert np.linalg.norm(np.diff(hub[::3], axis=0), axis=1).min() > 4  # no slivers


def test_objects_with_origins_of_their_own_fare_alike():
    world = wheel()
    placement = np.tile(np.eye(4), (7, 1, 1))
    placement[:, :2, 3] = np.random.default_rng(0).uniform(0, 120, (7, 2))
    points = (world.points - placement[world.owner, None, :3, 3]).astype(np.float32)
    after = reduce_splines(replace(world, points=points, placement=placement), CLEAN)
    moved = after.points + placement[after.owner, None, :3, 3]
    np.testing.assert_allclose(moved, reduce_splines(world, CLEAN).points, atol=0.05)


def test_cells_become_polygons_with_one_knot_at_each_junction():
    seeds = np.array([20 + 25j, 70 + 15j, 105 + 50j, 60 + 62j, 18 + 85j, 75 + 105j])
    labels = abs(Z[..., None] - seeds).argmin(axis=2)
    after = reduce_splines(traced(labels), CLEAN)
    assert flatness(after.cubics).max() < 1e-6
    # Every knot is a corner of the page, or is equally far from its cells' seeds.
    cells = list(map(knots, chains_of(after)))
    for a, b in combinations(range(6), 2):
        shared = np.array([complex(*knot[:2]) for knot in cells[a] & cells[b]])
        assert len(shared) in (0, 2)
        assert abs(abs(shared - seeds[a]) - abs(shared - seeds[b])).max(initial=0) < 1


@settings(max_examples=12)
@given(st.integers(0, 10_000), st.sampled_from([0.8, 1.25, 3]), st.booleans())
def test_any_map_keeps_its_bound_and_has_no_gap(seed, tolerance, one_fill):
    random = np.random.default_rng(seed)
    seeds, weights = random.uniform(10, 110, (7, 2)) @ [1, 1j], random.uniform(0, 8, 7)
    before = traced((abs(Z[..., None] - seeds) + weights).argmin(axis=2))
    before.fill[:] = 0 if one_fill else -1
    after = reduce_splines(before, replace(CLEAN, tolerance=tolerance))
    assert_proved(before, after, tolerance)
    assert len(after.points) < len(before.points) / 3

    def area(splines):
        lines = (referee.polyline(chain, 0.2) for chain in chains_of(splines))
        return sum(abs(np.cross(line[:-1], line[1:])[:, 2].sum()) / 2 for line in lines)

    assert area(after) == pytest.approx(area(before), abs=tolerance * 3)


@pytest.mark.parametrize(("center", "radius"), [(62 + 62j, 45), (60 + 48j, 33)])
def test_discs_that_have_a_few_steps_in_common_both_come_out_round(center, radius):
    before = splines_of([outline(abs(Z - 60 - 60j) < 45), outline(abs(Z - center) < radius)])
    assert reduce_splines(before, CLEAN).counts.tolist() == [4, 4]


def test_a_layer_that_ends_on_the_same_rim_as_the_one_below_still_shares_it():
    disc = abs(Z - 60 - 60j) < 45
    before = splines_of([outline(disc), outline(disc & (Z.imag < 30))])
    below, cap = chains_of(reduce_splines(before, CLEAN))
    assert knots(cap) <= knots(below) and turns(below, closed=True).max() < 1


@pytest.mark.parametrize("tolerance", [None, 0.1])
def test_a_wall_of_bricks_is_left_as_it_is(tolerance):
    brick = np.array([(0, 0), (4, 0), (4, 2), (0, 2)])
    places = [(4 * x + 2 * (y % 2), 2 * y) for x, y in np.ndindex(3, 3)]
    before = splines_of([(polyline(brick + place, True), True) for place in places])
    after = reduce_splines(before, replace(CLEAN, tolerance=tolerance))
    assert not after.changed.any()


def test_a_junction_stays_if_its_knot_is_pinned_or_knots_are_kept():
    before = wheel()
    common = set.intersection(*map(knots, chains_of(before)[1:3]))
    junction = min(common, key=lambda knot: abs(complex(*knot[:2]) - 60 - 60j))
    assert junction not in knots(chains_of(reduce_splines(before, CLEAN))[1])
    assert junction in knots(chains_of(reduce_splines(before, replace(CLEAN, keep_knots=True)))[1])
    before.pinned[(before.points[:, 1] == junction).all(axis=1)] = True
    after = reduce_splines(before, CLEAN)
    assert all(junction in knots(chain) for chain in chains_of(after)[1:3])
    assert after.pinned.sum() == before.pinned.sum()
