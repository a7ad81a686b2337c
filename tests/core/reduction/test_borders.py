"""Outlines that share a border still share it, point for point."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from benchmarks import referee
from chains import blob, cut, from_knot, has_knot, polyline, sampled, turns, wave
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from curvesmith.core.reduction import (
    METHODS,
    Guess,
    Options,
    Splines,
    chains_of,
    reduce_splines,
    splines_of,
)
from curvesmith.core.reduction.rules.borders import with_borders

AIMS = [Options(method=name, tolerance=0.02) for name in METHODS if METHODS[name].approximates]
AIMS += [Options(count=60), Options(tolerance=0.02, keep_knots=True)]


def countries(seed=0, side=2, steps=12):
    """A grid of outlines with wavy borders, each with a seam and a direction of its own."""
    random, t = np.random.default_rng(seed), np.arange(steps) / steps
    outlines = []
    for x, y in np.ndindex(side, side):
        corners = complex(x, y) + np.array([0, 1, 1 + 1j, 1j, 0])
        z = np.concatenate([a + (b - a) * t for a, b in itertools.pairwise(corners)])
        z = np.round(z + 0.05 * np.sin(5 * z.imag + seed) + 0.05j * np.sin(4 * z.real), 6)
        z = np.roll(z, random.integers(len(z)))[:: random.choice([1, -1])]
        outlines.append((polyline(np.c_[z.real, z.imag], closed=True), True))
    return splines_of(outlines)


def segments(chain):
    """The set of its cubics, whichever way they run."""
    rows = [tuple(map(tuple, chain[i : i + 4] + 0.0)) for i in range(0, len(chain) - 1, 3)]
    return {min(row, row[::-1]) for row in rows}


def shared_length(a, b):
    return sum(np.linalg.norm(np.subtract(s[0], s[3])) for s in segments(a) & segments(b))


def assert_within(before, after, tolerance):
    for old, new, deviation in zip(*map(chains_of, (before, after)), after.deviation, strict=True):
        assert referee.distance(old, new, 0.01) - 1e-4 <= deviation <= tolerance


@pytest.mark.parametrize("options", AIMS, ids=lambda o: f"{o.method}-{o.count}-{o.keep_knots}")
def test_a_map_keeps_its_borders_and_junctions(options):
    before = countries()
    after = reduce_splines(before, options)
    assert len(after.points) < len(before.points) or options.method in ("EXTEND", "CURVATURE")
    assert len(after.points) <= (options.count or np.inf)
    assert_within(before, after, options.tolerance or 1)
    old, new = chains_of(before), chains_of(after)
    for a, b in (0, 1), (0, 2), (1, 3), (2, 3):
        assert shared_length(new[a], new[b]) > 0.95 * 1.0
    (was,), (now,) = (set.intersection(*[set(map(tuple, c[::3])) for c in s]) for s in (old, new))
    assert math.dist(was, now) <= (0.02 if options.method == "CLEAN" else 0)
    assert not after.pinned.any()


@settings(max_examples=8)
@given(st.integers(0, 1000), st.booleans())
def test_sources_tell_where_each_knot_was(seed, one_fill):
    before = replace(countries(seed), fill=np.full(4, 0 if one_fill else -1))
    before.pinned[seed % 192] = True
    after = reduce_splines(before, Options(tolerance=0.01))
    assert len(after.points) < len(before.points) / 2
    knot, t = before.offsets[after.owner] + after.source.astype(int), after.source[:, None] % 1
    expected = (1 - t) * before.points[knot, 1] + t * before.points[before.following[knot], 1]
    np.testing.assert_allclose(after.points[:, 1], expected, atol=1e-9)
    assert knot[after.pinned].tolist() == [seed % 192]
    assert (np.diff(after.source + before.offsets[after.owner]) > 0).all()


@pytest.mark.parametrize("way", [1, -1])
def test_a_whole_loop_is_shared_wherever_its_seams_are(way):
    before = splines_of([(blob(), True), (from_knot(blob(), 17)[::way], True)])
    after = reduce_splines(before, Options(), guess=Guess.plain(np.array([0.1, 0.001])))
    assert_within(before, after, 0.001)
    first, second = chains_of(after)
    assert segments(first) == segments(second)
    assert len(first) < len(blob()) / 2


@settings(max_examples=10)
@given(st.integers(0, 2**32))
def test_any_tangle_of_paths_keeps_its_bound_and_what_it_shares(seed):
    """Walks to and fro on one ring: they stop, turn back, repeat points and go round twice."""
    random, ring = np.random.default_rng(seed), blob(16)[:-1:3]
    knots, closed = [], random.random(3) < 0.5
    for _ in closed:
        steps = random.choice([1, 0, -1], random.choice([1, 2, 9, 16, 32]), p=[0.92, 0.04, 0.04])
        knots.append(ring[(random.integers(16) + random.choice([1, -1]) * steps.cumsum()) % 16])
    counts = np.array([len(path) for path in knots])
    points = np.vstack(knots)[:, None].repeat(3, axis=1).astype(np.float32)
    before = Splines.of(points, counts, closed & (counts > 1)).straightened(np.ones(3, dtype=bool))
    after = reduce_splines(before, Options(tolerance=0.1, corner_angle=1.2))
    assert (after.counts >= np.minimum(counts, 2)).all()
    assert (after.deviation <= 0.1).all()
    for old, new, deviation in zip(*map(chains_of, (before, after)), after.deviation, strict=True):
        assert len(old) == 1 or referee.distance(old, new, 0.01) <= deviation + 0.006
    was_shared = with_borders(before).border[before.offsets[after.owner] + after.source.astype(int)]
    is_solid = (after.points[:, 1] != after.points[after.following, 1]).any(axis=1)
    assert (with_borders(after).border >= 0)[(was_shared >= 0) & is_solid].all()


def test_a_border_with_a_pinned_outline_stays_on_both_sides():
    before = countries()
    before.pinned[before.owner == 3] = True
    after = reduce_splines(before, Options(tolerance=0.02))
    assert after.changed.tolist() == [True, True, True, False]
    for neighbor in chains_of(after)[1:3]:
        knots = set(map(tuple, neighbor[::3])) & set(map(tuple, chains_of(before)[3][::3]))
        assert len(knots) == 13


def test_borders_are_shared_between_objects_with_other_transforms():
    world = countries()
    placement = np.tile(np.eye(4), (4, 1, 1))
    scales = [[(1, 1, 1)], [(2, 3, 1)], [(-0.1, 0.1, 0.1)], [(5, 5, 5)]]
    placement[:, :3, :3] = Rotation.random(4, random_state=0).as_matrix() * scales
    placement[:, :3, 3] = [(0, 0, 0), (1, 2, 3), (-4, 0, 1), (0.3, 0, 0)]

    def moved(splines, matrices):
        matrices = matrices[splines.owner]
        points = splines.points @ matrices[:, :3, :3].swapaxes(1, 2) + matrices[:, None, :3, 3]
        return replace(splines, points=points)

    local = moved(world, np.linalg.inv(placement)).points.astype(np.float32)
    before = replace(world, points=local, placement=placement, metric=placement[:, :3, :3])
    after = moved(reduce_splines(before, Options(tolerance=0.01)), placement)
    assert_within(world, after, 0.01)
    assert len(after.points) < len(world.points) / 2
    for a, b in (0, 1), (0, 2), (1, 3), (2, 3):
        old, new = (
            np.linalg.norm(s.points[s.owner == a, 1][:, None] - s.points[s.owner == b, 1], axis=2)
            for s in (world, after)
        )
        assert (old < 1e-9).sum() == 13
        assert (new < 1e-5).sum() == (new < 0.03).sum() >= 2


def test_a_stricter_metric_of_a_follower_counts():
    before = splines_of([(wave(), False)] * 2)
    before.metric[1] *= 50
    after = reduce_splines(before, Options(tolerance=0.05))
    assert after.changed.all()
    assert 50 * referee.distance(wave(), chains_of(after)[1], 1e-3) <= after.deviation[1] <= 0.05


def test_a_smooth_outline_gets_no_kink_at_a_junction():
    branch = np.vstack([wave()[:91], polyline([wave()[90], (5, 3, 0)])[1:]])
    after = reduce_splines(splines_of([(wave(), False), (branch, False)]), Options(tolerance=0.05))
    chain = chains_of(after)[0]
    assert has_knot(chain, wave()[90])
    assert turns(chain).max() <= 1


@pytest.mark.parametrize("shift", [0, 0.7])
@pytest.mark.parametrize("method", ["FIT", "CLEAN"])
def test_an_edge_stays_straight_where_another_runs_along_it_with_other_knots(method, shift):
    def outline(side, knots, shift):
        arch = [(2 + 2 * np.cos(a), side * 2 * np.sin(a)) for a in np.linspace(0, np.pi, 30)[1:-1]]
        return polyline(np.add([(x, 0) for x in knots] + arch, (shift, 0)), closed=True), True

    before = splines_of([outline(1, [0, 4], 0), outline(-1, [0, 1, 1.5, 3, 4], shift)])
    after = reduce_splines(before, Options(method=method, tolerance=0.3, corner_angle=np.pi))
    for chain, x in zip(chains_of(after), (0, shift), strict=True):
        assert len(chain) < 30
        np.testing.assert_allclose(chain[:4], polyline([(x, 0), (x + 4, 0)]), atol=1e-6)


def test_lines_are_shared_wherever_their_handles_are_and_through_repeated_points():
    points = np.repeat(wave(30)[::3], 2, axis=0)
    before = splines_of([(polyline(points), False), (polyline(points[::-1], handles=0), False)])
    first, second = chains_of(reduce_splines(before, Options(tolerance=0.05)))
    assert len(first) < 40
    np.testing.assert_array_equal(first, second[::-1])


def test_the_radius_of_a_follower_keeps_its_knots():
    line = sampled(lambda t: (t, 0.1 * t * t), 0, 1, 20)
    before = splines_of([(line, False)] * 2)
    before.channels[21 + 7, 0], before.unseen[:, 0] = 1, 0.02
    after = reduce_splines(before, Options(tolerance=0.01))
    assert after.source.tolist() == [0, 6, 7, 8, 20] * 2
    assert after.channels[:, 0].tolist() == [0] * 7 + [1, 0, 0]


@pytest.mark.parametrize(("scene", "shared"), [([0, 0], 120), ([0, 1], 0), ([-1, -1], 0)])
def test_only_splines_of_one_scene_share(scene, shared):
    splines = replace(splines_of([(blob(), True)] * 2), scene=np.array(scene))
    assert (with_borders(splines).border >= 0).sum() == shared


def test_touching_or_running_alongside_is_no_border():
    in_line = [
        (polyline([(x, 0), (x + 1, 0), (x + 2, 0), (x + 1, 1)], True), True) for x in (0, 2, 5)
    ]
    assert (with_borders(splines_of(in_line)).border < 0).all()
    bowed = wave() + np.array([0, 0.01, 0]) * (np.arange(181) % 3 == 1)[:, None]
    chains = [wave(), wave() * [1, -1, 1], wave() + np.array([0, 0, 1e-6]), bowed]
    assert (with_borders(splines_of([(chain, False) for chain in chains])).border < 0).all()


def test_what_parts_two_sides_already_comes_out_of_the_tolerance():
    chain = (wave(200) + 256).astype(np.float32)
    before = splines_of([(chain, False), (np.nextafter(chain, np.float32(999)), False)])
    after = reduce_splines(before, Options(tolerance=5e-4))
    assert after.changed.all()
    assert after.deviation[0] < after.deviation[1] <= 5e-4


def test_a_loop_with_one_junction_keeps_two_knots():
    drop = cut(
        np.array([(0, 0, 0), (3, 2, 0), (3, -2, 0), (0, 0, 0)], dtype=float), [0.2, 0.5, 0.7]
    )
    after = reduce_splines(splines_of([(drop, True), (drop, False)]), Options(method="EXACT"))
    assert after.counts.tolist() == [2, 3]
    assert after.source[:2].tolist() == [0, 2]  # the one across from the junction


def test_the_unused_handle_of_a_shared_end_stays_in_line():
    before = splines_of([(wave(), False)] * 2)
    before.points[[0, 61], 0] = 2 * wave()[0] - wave()[1]
    after = reduce_splines(before, Options(tolerance=0.05))
    for left, knot, right in after.points[after.offsets[:-1]]:
        assert np.linalg.norm(np.cross(right - knot, wave()[1] - knot)) > 1e-4
        assert np.linalg.norm(np.cross(right - knot, left - knot)) < 1e-12


def test_the_two_sides_of_a_border_in_one_fill_do_not_count_as_crossing():
    apart, options = countries(), Options(tolerance=0.01)
    together = reduce_splines(replace(apart, fill=np.zeros(4, dtype=int)), options)
    np.testing.assert_array_equal(together.points, reduce_splines(apart, options).points)
