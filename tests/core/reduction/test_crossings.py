from dataclasses import replace

import numpy as np
import pytest
from benchmarks import referee
from chains import circle, cut, polyline, sampled
from narrow_integers import narrow_integers
from skimage.measure import points_in_poly

from curvesmith.core.reduction import reduce, spoiled_knots
from curvesmith.core.reduction.chains import chains_of, splines_of
from curvesmith.core.reduction.options import Options
from curvesmith.core.reduction.reduce import reduce_splines


def ring(scale, ripple=0.02):
    def outline(t):
        radius = scale * (1 + ripple * np.cos(9 * t))
        return radius * np.cos(t), radius * np.sin(t)

    return sampled(outline, 0, 2 * np.pi, 72)


def reduced(chains, filled, tolerance=0.05):
    splines = splines_of([(chain, True) for chain in chains])
    splines = replace(splines, fill=np.full(len(chains), 0 if filled else -1))
    return chains_of(reduce_splines(splines, Options(tolerance=tolerance)))


def is_inside(inner, outer):
    inner, outer = (referee.polyline(chain, 0.01)[:, :2] for chain in (inner, outer))
    return points_in_poly(inner, outer).all()


def test_a_thin_ring_keeps_its_hole_inside():
    chains = [ring(1), ring(0.99)[::-1]]
    outer, inner = reduced(chains, filled=False)
    assert not is_inside(inner, outer)
    outer, inner = reduced(chains, filled=True)
    assert is_inside(inner, outer)
    assert len(outer) + len(inner) < len(chains[0])


def test_an_outline_does_not_jump_over_a_small_hole():
    tips = 1.012 * np.exp(2j * np.pi * np.arange(9) / 9)
    holes = [cut(circle(0.001), [0.5]) + np.array([tip.real, tip.imag, 0]) for tip in tips]
    outer, *inner = reduced([ring(1), *holes], filled=False)
    assert not all(is_inside(hole, outer) for hole in inner)
    outer, *inner = reduced([ring(1), *holes], filled=True)
    assert all(is_inside(hole, outer) for hole in inner)


def test_the_two_sides_of_a_thin_stroke_do_not_cross():
    def side(gap):
        return sampled(lambda x: (x, 0.05 * np.sin(7 * x) + gap * np.sin(x)), 0, np.pi, 40)

    upper, lower = side(0.004), side(0)
    lower[[0, -1]] = upper[[0, -1]]
    (result,) = reduced([np.vstack([upper, lower[-2::-1]])], filled=False, tolerance=0.03)
    assert len(result) < len(upper)
    line = referee.polyline(result, 0.002)
    turn = line[:, 0].argmax()
    x = np.linspace(0.2, 2.9, 500)
    assert (np.interp(x, *line[:turn, :2].T) > np.interp(x, *line[:turn:-1, :2].T)).all()


def test_outlines_that_already_cross_cost_nothing():
    chains = [ring(1), ring(1) + np.array([0.5, 0, 0])]
    assert list(map(len, reduced(chains, filled=True))) == list(
        map(len, reduced(chains, filled=False))
    )


def filled(chains, fill=0):
    splines = splines_of([(chain, True) for chain in chains])
    return replace(splines, fill=np.zeros(len(chains), dtype=np.int32) + fill)


def turned(chain, angle):
    return chain @ [
        [np.cos(angle), np.sin(angle), 0],
        [-np.sin(angle), np.cos(angle), 0],
        [0, 0, 1],
    ]


@pytest.mark.parametrize(("shift", "crosses"), [(0.0005, False), (0.0016, True)])
def test_a_crossing_far_shallower_than_the_tolerance_is_told_from_none(shift, crosses):
    hole = turned(cut(circle(0.999), [0.3]), 0.1)
    before, after = (filled([circle(), hole + np.array([x, 0, 0])]) for x in (0, shift))
    assert bool(len(spoiled_knots(before, after, np.full(2, 0.1)))) == crosses


def test_outlines_that_still_cross_after_the_last_retry_are_left_as_they_were(monkeypatch):
    monkeypatch.setattr(reduce, "RETRIES", (1e3,))
    outer, inner = reduced([ring(1), ring(0.99)[::-1]], filled=True)
    assert is_inside(inner, outer)


def test_crossings_are_found_among_more_edges_than_32_bits_can_pair():
    square = polyline([(0, 0), (1, 0), (1, 1), (0, 1)], closed=True)
    count = 48_000
    before = filled([square, 0.5 * square + [0.25, 0.25, 0]]).take(np.arange(count) % 2)
    before = replace(before, fill=np.arange(count, dtype=np.int32) // 2 * 4)
    after = replace(before, points=before.points + np.array([1e-3, 0, 0]))
    after.points[-4:] += [0.4, 0, 0]  # across its outline
    after.points[-12:-8] += [2, 0, 0]  # out of it
    with narrow_integers():
        knots = spoiled_knots(before, after, np.full(count, 0.1))
    assert set(before.owner[knots]) == set(range(count - 4, count))


@pytest.mark.parametrize("strokes", [True, False])
def test_a_method_may_let_an_open_stroke_cross_itself(strokes):
    before, after = (
        splines_of([(polyline([(0, 0), (2, 0), (2, 1), (1, y)]), False)]) for y in (0.1, -0.1)
    )
    assert bool(len(spoiled_knots(before, after, np.ones(1), strokes))) == strokes


def test_a_straight_border_is_not_blamed_when_its_neighbor_comes_to_cross_it(monkeypatch):
    x = np.linspace(0, 1, 41)
    border, coast = np.c_[x, 0 * x][:-1], np.c_[x, np.sin(np.pi * x) / 2][:0:-1]
    sides = [np.vstack([border, coast * [1, way]]) for way in (1, -1)]
    splines = splines_of([(polyline(side, closed=True), True) for side in sides])
    # The first result is said to cross at the junction, where knot 39 is the border's last.
    answers = iter([np.array([39, 40])])
    monkeypatch.setattr(reduce, "spoiled_knots", lambda *_: next(answers, np.zeros(0, dtype=int)))
    for chain in chains_of(reduce_splines(splines, Options(tolerance=0.01))):
        assert np.count_nonzero(abs(chain[:-1:3, 1]) < 1e-9) == 2


def test_only_the_segments_within_reach_of_a_crossing_are_blamed():
    x = np.arange(41.0)
    floor, nail = [*np.c_[x, 0.3 * (x % 2)], (40, -9), (0, -9)], [(30, 0.1), (31, 5), (29, 5)]
    before = filled([polyline(floor, True), polyline(nail, True)])
    after = reduce_splines(
        replace(before, fill=np.arange(2)), Options(method="CLEAN", tolerance=0.4)
    )
    everywhere, near = (
        spoiled_knots(before, after, np.full(2, 0.4), reach=reach) for reach in (None, np.ones(2))
    )
    assert set(range(40)) <= set(everywhere)
    assert {29, 30} <= set(near[near < 43]) <= {28, 29, 30, 31}
