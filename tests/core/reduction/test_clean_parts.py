"""CLEAN's numerical tools, against plain linear algebra."""

from itertools import pairwise, product

import numpy as np
import pytest
from scipy.linalg import block_diag

from curvesmith.core.reduction.methods.clean.draw.tridiagonal import solve
from curvesmith.core.reduction.methods.clean.read.moments import Moments
from curvesmith.core.reduction.methods.clean.read.shortest_path import cheapest


def solved(diagonal, upper, right, counts):
    return solve(diagonal.transpose(1, 2, 0), upper.transpose(1, 2, 0), right[..., 0].T, counts).T


@pytest.mark.parametrize("untied", [0, 1])
def test_rings_of_any_length_are_solved_together(untied):
    random, counts, size = np.random.default_rng(0), np.array([1, 2, 3, 8, 13]), 4
    corner = random.normal(size=(counts.sum(), size - untied, size - untied))
    upper = np.pad(corner, [(0, 0), (untied, 0), (0, untied)])
    diagonal = upper @ upper.swapaxes(1, 2) + 12 * np.eye(size)
    right = random.normal(size=(counts.sum(), size, 1))
    following = np.concatenate([np.roll(r, -1) for r in np.split(np.arange(27), counts.cumsum())])
    ties = block_diag(*upper) @ np.kron(np.eye(27)[following], np.eye(size))
    expected = np.linalg.solve(block_diag(*diagonal) + ties + ties.T, right.ravel())
    np.testing.assert_allclose(
        solved(diagonal, corner, right, counts).ravel(), expected, atol=1e-12
    )


def test_weak_pulls_survive_beside_stiff_springs():
    random, count, size = np.random.default_rng(0), 10, 6
    springs = 2e3 * random.normal(size=(count, 4, 2 * size))
    terms, weak = springs.swapaxes(1, 2) @ springs, 0.01 * np.eye(size)
    diagonal = terms[:, :size, :size] + np.roll(terms[:, size:, size:], 1, axis=0) + weak
    upper, right = terms[:, :size, size:], random.normal(size=(count, size, 1))
    ties = block_diag(*upper) @ np.kron(np.roll(np.eye(count), 1, axis=1), np.eye(size))
    expected = np.linalg.solve(block_diag(*diagonal) + ties + ties.T, right.ravel())
    x = solved(diagonal, upper, right, np.array([count])).ravel()
    assert abs(x - expected).max() < 1e-4 * abs(expected).max()


def test_the_cheapest_runs_are_those_of_a_full_search():
    prices, is_cut = np.random.default_rng(1).uniform(1, 3, (3, 9)), np.isin(range(9), [0, 5])

    def price(heads):
        runs = list(pairwise([*heads, 9]))
        return sum(prices[b - a - 1, a] if b - a <= 3 else np.inf for a, b in runs)

    choices = (np.flatnonzero(is_cut | more) for more in product([False, True], repeat=9))
    assert cheapest(prices, is_cut).tolist() == min(choices, key=price).tolist()


@pytest.mark.parametrize("dimensions", [2, 3])
def test_moments_of_two_halves_know_the_whole_arc(dimensions):
    angles = np.linspace(0, 2, 2001)
    plane = np.linalg.qr(np.random.default_rng(2).normal(size=(dimensions, 2)))[0]
    points = 1000 + plane @ [30 * np.cos(angles), 30 * np.sin(angles)]
    halves = Moments.of_edges(points[:, :-1], points[:, 1:], np.ones(2000), np.array([700, 1300]))
    whole = halves[np.array([0])] + halves[np.array([1])]

    line, circle = whole.misfits()
    middles = (points[:, :-1] + points[:, 1:]) / 2
    spread = np.linalg.svd(middles - middles.mean(axis=1, keepdims=True), compute_uv=False) ** 2
    assert line[0] == pytest.approx(spread[0] * spread[1] / spread.sum(), rel=1e-4)
    assert circle[0] < 1e-9 * line[0]
    ends = points.T[[0, -1], :, None]
    tangents = (plane @ [-np.sin([0, 2]), np.cos([0, 2])]).T
    np.testing.assert_allclose(whole.circle(ends, ends[1] - ends[0])[..., 0], tangents, atol=1e-5)
