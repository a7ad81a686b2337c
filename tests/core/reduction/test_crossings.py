from dataclasses import replace

import numpy as np
from benchmarks import referee
from chains import circle, cut, sampled
from skimage.measure import points_in_poly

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
