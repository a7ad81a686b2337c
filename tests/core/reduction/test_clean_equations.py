"""CLEAN's fit, against the objective that it states, and against brute force."""

from dataclasses import replace

import numpy as np
import pytest
from drawings import drawing_of, ring, samples_of
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly

from curvesmith.core.reduction.methods.clean.draw import equations, gauss_newton, knots
from curvesmith.core.reduction.methods.clean.draw.finish import softened, straightened
from curvesmith.core.reduction.methods.clean.draw.insertion import with_more_freedom
from curvesmith.core.reduction.methods.clean.draw.mirrors import Mirrors
from curvesmith.core.reduction.methods.clean.draw.removal import _apart, _may_go
from curvesmith.core.reduction.methods.clean.draw.residuals import Residuals
from curvesmith.core.reduction.methods.clean.drawing import NATURAL

norm = np.linalg.norm


@pytest.fixture(params=[2, 3])
def loop(request):
    """A first guess of five segments, one of which passes the seam."""
    return drawing_of(samples_of(ring(request.param), True), [0.07, 0.2, 0.45, 0.6, 0.86])


def test_residuals_are_the_gaps_to_the_nearest_places(loop):
    found = Residuals.of(loop, np.arange(5), steps=4)
    for segment, cubic in enumerate(loop.cubics(np.arange(5)).transpose(2, 0, 1)):
        own, curve = np.flatnonzero(found.owner == segment), BPoly(cubic[:, None], [0, 1])
        assert (own[0], own[-1]) == (found.heads[segment], found.tails[segment])
        assert_allclose(found.along[own[[0, -1]]], [0, loop.lengths[segment]])
        assert 0 < np.diff(found.along[own]).min() <= np.diff(found.along[own]).max() < 1.5
        points = loop.samples.point_at(0 * own, loop.at[segment] + found.along[own]).T
        t, dense = found.t[own], curve(np.linspace(0, 1, 2000))
        assert_allclose(found.gap.T[own], points - curve(t), atol=1e-6)
        assert_allclose(found.tangent.T[own], curve(t, 1) / norm(curve(t, 1), axis=1)[:, None])
        assert_allclose(
            found.distance[own], norm(points[:, None] - dense, axis=2).min(1), atol=0.02
        )
        assert found.is_end[own].tolist() == [True, *[False] * (len(own) - 2), True]
        assert found.best(found.distance)[segment] == own[found.distance[own].argmax()]


def test_samples_that_run_back_count_by_half_of_how_far():
    x = np.r_[0:31, 29:23:-1, 25:61]
    drawing = drawing_of(samples_of(np.c_[x, 0 * x]), [0, 1], is_line=np.array([True, False]))
    found = Residuals.of(drawing.tidied(), np.array([0]), steps=4)
    assert found.retraces.max() == pytest.approx(6 / 60 * drawing.lengths[0] / 2, rel=0.01)
    assert_allclose(found.errors, found.retraces / found.room, atol=1e-6)


def blend(t):
    """What knot, handle, handle and knot add to a place, if a knot takes its handle along."""
    a, b, c, d = BPoly(np.eye(4)[:, None], [0, 1])(t).T
    return np.c_[a + b, b, c, c + d]


@pytest.mark.parametrize("is_line", [False, True])
def test_the_normal_equations_are_those_of_the_stated_objective(loop, is_line):
    loop, size = loop.moved(is_line=np.full(5, is_line)), len(loop.points)
    found = Residuals.of(loop, np.arange(5))
    assert 0.1 < np.mean(found.distance > equations.GOAL * found.room) < 0.9
    matrices, pulls = equations.segment_terms(loop, np.arange(5), found)
    for segment, length in enumerate(loop.lengths):
        own = np.flatnonzero(found.owner == segment)
        weights = np.gradient(found.along[own]) * ~found.is_end[own]
        matrix, pull, force, mass = np.zeros((4 * size, 4 * size)), np.zeros(4 * size), 0, 0
        for i, weight, shares in zip(own, weights, blend(found.t[own]), strict=True):
            moves, gap = np.kron(shares, np.eye(size)), found.gap[:, i]
            metric = weight * (np.eye(size) - np.outer(*[found.tangent[:, i]] * 2))
            push, excess = metric @ gap, norm(gap) - equations.GOAL * found.room[i]
            if excess > 0:
                metric = metric + length * np.outer(gap, gap) / (gap @ gap)
                push, mass = push + length * excess * gap / norm(gap), mass + length
            matrix, pull = matrix + moves.T @ metric @ moves, pull + push @ moves
            force, mass = force + norm(push), mass + weight

        t, quadrature = np.polynomial.legendre.leggauss(4)
        mean_square = blend((t + 1) / 2).T * quadrature / 2 @ blend((t + 1) / 2)
        damping = equations.DAMPING * force / (length + 1) + equations.LEAST_DAMPING * (mass + 100)
        matrix += damping * np.kron(mean_square, np.eye(size))
        variance = min(weights @ found.distance[own] ** 2 / (length + 1), equations.WORST_VARIANCE)
        spring = 9 * (equations.FAIRNESS**2 + variance) / (length + 1)
        p0, p1, p2, p3 = loop.cubics(np.array([segment]))[..., 0]
        for row, handle, chord in (1, p1 - p0, [-1, 0, 0, 1]), (2, p2 - p3, [1, 0, 0, -1]):
            if is_line:
                bend = np.kron(np.eye(4)[row] - np.divide(chord, 3), np.eye(size))
                matrix += equations.STIFF * (length + 1) * bend.T @ bend
            else:
                stretch = np.kron(np.eye(4)[row], handle / norm(handle))
                matrix += spring * np.outer(stretch, stretch)
                pull += spring * (NATURAL * length - norm(handle)) * stretch
        assert_allclose(matrices[..., segment], matrix, rtol=1e-7, atol=1e-6)
        assert_allclose(pulls[:, segment], pull, rtol=1e-7, atol=1e-6)


def test_the_springs_of_a_knot_charge_for_kinks_turned_locks_and_forbidden_moves(loop):
    size, random = len(loop.points), np.random.default_rng(0)
    is_locked, may_move = np.eye(5, dtype=bool)[[2, 3]], ~np.eye(5, dtype=bool)[[0, 4, 3]]
    loop = loop.moved(is_corner=np.arange(5) % 2 == 1, locks=loop.handles * is_locked[:, None])
    for knot, terms in enumerate(equations.knot_terms(loop, np.arange(5), may_move).T):
        move, sizes = random.normal(size=(3, size)), norm(loop.handles[..., knot], axis=1)
        way = loop.handles[1, :, knot] / sizes[1]
        sideways = move[::2] - np.outer(move[::2] @ way, way)
        kink = norm((sideways / sizes[:, None]).sum(axis=0)) * sizes.min() * (knot % 2 == 0)
        cost = kink**2 + norm(sideways[is_locked[:, knot]]) ** 2
        cost += norm(move[~may_move[:, knot]]) ** 2
        stiffness = equations.STIFF * (loop.lengths[knot - 1] + loop.lengths[knot] + 1)
        assert move.ravel() @ terms @ move.ravel() == pytest.approx(stiffness * cost, rel=1e-6)


@pytest.mark.parametrize("stretch", [1, 0.2, 2.5])
def test_a_step_solves_all_equations_together_and_is_shortened_to_its_limits(loop, stretch):
    loop, size = loop.moved(handles=loop.handles * stretch), len(loop.points)
    every, may_move = np.arange(5), np.ones((3, 5), dtype=bool)
    found, places = Residuals.of(loop, every), np.arange(15 * size).reshape(5, 3, size)
    whole, right = np.zeros((15 * size, 15 * size)), np.zeros(15 * size)
    terms = (
        *equations.segment_terms(loop, every, found),
        equations.knot_terms(loop, every, may_move),
    )
    for knot, (matrix, pull, springs) in enumerate(zip(*(a.T for a in terms), strict=True)):
        own = np.r_[places[knot, 1:], places[(knot + 1) % 5, :2]].ravel()
        whole[np.ix_(own, own)] += matrix
        whole[np.ix_(*[places[knot].ravel()] * 2)] += springs
        right[own] += pull
    moves = gauss_newton._moves(loop, every, may_move, found)
    for knot, full in enumerate(np.linalg.solve(whole, right)[places]):
        sides = gauss_newton.LONGEST_MOVE * loop.lengths[[knot - 1, knot]]
        handles = gauss_newton.HANDLE_MOVE * norm(loop.handles[..., knot], axis=1)
        limits = np.insert(np.minimum(sides, handles), 1, sides.min() + 1)
        share = min(1, *(limits / norm(full, axis=1)))
        assert_allclose(moves[..., knot], share * full, atol=2e-3)


@pytest.mark.parametrize(
    ("segments", "counts"), [([0, 2, 3], [2, 3]), ([1, 4], [4]), ([0, 1, 2, 3, 4], [5])]
)
def test_runs_of_segments_are_solved_apart_unless_one_passes_the_seam(loop, segments, counts):
    back, on = loop.on_sides(np.isin(range(5), segments))
    assert gauss_newton._rings(loop, np.flatnonzero(back | on), back).tolist() == counts


@pytest.mark.parametrize("way", [-1, 1])
def test_a_place_follows_its_knot_but_only_so_far(way):
    samples = samples_of([(x, 0) for x in range(101)])

    def slid(by, is_corner=False, times=1):
        drawing = drawing_of(samples, [0, 0.3, 1], is_corner=np.full(3, is_corner))
        drawing.points[0, 1] += way * by
        for _ in range(times):
            drawing = gauss_newton._followed(drawing, np.array([1]))
        assert drawing.slid[1] == pytest.approx(drawing.at[1] - samples.start[0] - 30, abs=1e-3)
        return way * drawing.slid[1]

    assert slid(7.3) == pytest.approx(7.3, abs=1e-3)
    assert slid(29) == pytest.approx(12 if way < 0 else 28, abs=1e-3)
    assert slid(0.3, True) == pytest.approx(0.3, abs=1e-3)
    assert slid(2, True, times=3) == pytest.approx(0.5, abs=1e-3)


def test_splitting_keeps_the_curve(loop):
    halves = loop.split(np.array([1]), np.array([0.3]), np.array([False]))
    old = BPoly(loop.cubics(np.array([1]))[..., 0][:, None], [0, 1])
    new = BPoly(halves.cubics(np.array([1, 2])).transpose(0, 2, 1), [0, 0.3, 1])
    assert_allclose(new(np.linspace(0, 1, 9)), old(np.linspace(0, 1, 9)), atol=1e-9)
    assert_allclose(halves.lengths[1:3], loop.lengths[1] * np.array([0.3, 0.7]))
    assert np.flatnonzero(halves.is_interior).tolist() == [2]


def test_knots_are_spread_again_by_the_fifth_root_of_the_errors():
    samples = samples_of([(x, 0) for x in range(101)])
    drawing = drawing_of(samples, [0, 0.5, 1], is_interior=np.array([False, True, False]))
    spread = knots.respread(drawing.moved(error=np.array([2.4**5, 1.2**5, 0])))
    assert_allclose(spread.at - samples.start, [0, 18.75, 37.5, 62.5, 100], atol=1e-3)


@pytest.mark.parametrize(
    ("errors", "is_off"),
    [([0.9] * 7, False), ([2] + [0.9] * 6, False), ([2, 2] + [0.9] * 5, True), ([0.1] * 7, True)],
)
def test_a_path_is_misjudged_by_two_knots_either_way(errors, is_off):
    drawing = drawing_of(samples_of(ring(), True), np.arange(7) / 7, is_interior=np.ones(7, bool))
    assert knots.is_misjudged(drawing.moved(error=np.array(errors))).tolist() == [is_off] * 7


@pytest.mark.parametrize(
    ("turn", "corner_angle", "share", "is_corner"),
    [(120, 0.5, 0.25, True), (80, 0.5, 0.42, False), (120, 2, 0.42, False)],
)
def test_a_failing_curve_is_split_at_a_sharp_place_or_else_near_its_middle(
    turn, corner_angle, share, is_corner
):
    z = np.r_[-20:0, np.arange(61) * np.exp(1j * np.radians(turn))]
    samples = samples_of(np.c_[z.real, z.imag])
    drawing = drawing_of(samples, [0, 1], error=np.array([1.5, 0]))
    drawing = drawing.moved(samples=replace(samples, room=100 * samples.room))
    drawing = with_more_freedom(drawing, Mirrors.of(samples), corner_angle)
    assert drawing.lengths[0] / 80 == pytest.approx(share, abs=0.005)
    assert drawing.is_corner.tolist() == [False, is_corner, False]


def test_a_failing_line_tilts_before_it_bends():
    samples = samples_of([(x, x * (60 - x) / 300) for x in range(61)])
    locks = np.array([[[0, -1.0], [0, 0]], [[1, 0], [0, 0]]])
    given = {"is_line": np.array([True, False]), "error": np.array([1.5, 0]), "locks": locks}
    level = drawing_of(samples, [0, 1], **given).tidied()
    tilted = with_more_freedom(level, Mirrors.of(samples), 0.5)
    bent = with_more_freedom(tilted, Mirrors.of(samples), 0.5)
    states = [(len(d), d.is_line[0], d.is_level[0]) for d in (level, tilted, bent)]
    assert states == [(2, True, True), (2, True, False), (2, False, False)]


@pytest.mark.parametrize(
    ("length", "bow", "noise", "is_line"),
    [
        (60, 0.2, 0, True),
        (60, 0.45, 0, False),
        (60, 0.8, 0.01, True),
        (60, 1.3, 0.01, False),
        (10, 0.35, 0.01, True),
        (10, 0.7, 0.01, False),
    ],
)
def test_a_curve_between_corners_is_a_line_if_noise_could_have_bowed_it(
    length, bow, noise, is_line
):
    samples = samples_of([(x, 0) for x in range(length + 1)])
    samples = replace(samples, noise=samples.noise + noise)
    drawing = drawing_of(samples, [0, 1], is_corner=np.ones(2, bool))
    drawing.handles[:, 1] = 4 / 3 * bow
    assert straightened(drawing, Mirrors.of(samples)).is_line[0] == is_line


@pytest.mark.parametrize(
    ("noise", "corner_angle", "is_line", "stays"),
    [
        (0.01, 0.5, False, False),
        (0, 0.5, False, True),
        (0.01, 0.1, False, True),
        (0.01, 0.5, True, True),
    ],
)
def test_only_a_slight_kink_between_rough_curves_is_made_smooth(
    noise, corner_angle, is_line, stays
):
    samples = samples_of([(x, abs(x) / 10) for x in range(-20, 21)])
    samples = replace(samples, noise=samples.noise + noise)
    given = {"is_corner": np.ones(3, bool), "is_pinned": np.array([True, False, True])}
    drawing = drawing_of(samples, [0, 0.5, 1], is_line=np.array([is_line, False, False]), **given)
    drawing = softened(drawing, Mirrors.of(samples), corner_angle)
    assert (drawing.is_corner[1], drawing.is_interior[1]) == (stays, not stays)


@pytest.mark.parametrize(
    ("kinds", "free"),
    [("ii", []), ("iii", [0, 1, 2]), ("ieie", [0, 2]), ("ieiee", [0, 1, 2]), ("iLiic", [0, 3])],
)
def test_which_knots_of_a_loop_may_be_tried_without(kinds, free):
    """Knots are interior, extremes, corners, or the start of a Line."""
    samples, kinds = samples_of(ring(), True), np.array(list(kinds))
    given = {"is_interior": kinds == "i", "is_corner": kinds == "c", "is_line": kinds == "L"}
    drawing = drawing_of(samples, np.arange(len(kinds)) / len(kinds), **given)
    assert np.flatnonzero(_may_go(drawing, Mirrors.of(samples))).tolist() == free


def test_trials_are_five_knots_apart_and_start_between_the_shortest_segments():
    samples, random = samples_of(ring(), True), np.random.default_rng(0)
    drawing = drawing_of(samples, np.sort(random.random(60)), is_interior=np.ones(60, bool))
    left, chosen = set(range(60)), []
    price = drawing.lengths * np.roll(drawing.lengths, 1)

    def near(knot):
        return {(knot + step) % 60 for step in range(-4, 5)}

    for _ in range(2):
        chosen += [k for k in left if price[k] == min(price[n] for n in near(k) & left)]
        left = left.difference(*map(near, chosen))
    found = _apart(drawing, np.ones(60, bool), Mirrors.of(samples))
    assert np.flatnonzero(found).tolist() == sorted(chosen)


def egg(bump=0.0, width=30, upright=True):
    t = 0.4 + np.arange(300) * 2 * np.pi / 300
    x = width * np.cos(t) * (1 + 0.3 * np.sin(t)) + bump * np.exp(-(((t - 6.2) / 0.15) ** 2))
    return np.c_[x, 45 * np.sin(t)][:, :: 1 if upright else -1]


@pytest.mark.parametrize("upright", [True, False])
def test_a_mirror_is_found_with_its_axis_and_crossings(upright):
    points, own = egg(upright=upright), 1 - upright
    samples = samples_of(points, True)
    mirrors = Mirrors.of(samples)
    assert mirrors.holds[:, 0].tolist() == [upright, not upright]
    assert mirrors.axis[own, 0] == pytest.approx(-points[0, own], abs=0.01)
    assert mirrors.gap[own, 0] < 0.03
    places = np.r_[mirrors.start[own], mirrors.end[own]]
    crossings = samples.point_at(np.zeros(2, np.intp), places).T + points[0]
    assert_allclose(crossings[:, :: 1 if upright else -1], [(0, 45), (0, -45)], atol=0.02)


@pytest.mark.parametrize(
    ("bump", "width", "holds"), [(1.1, 30, True), (1.6, 30, False), (0, 4.2, True), (0, 3.5, False)]
)
def test_a_mirror_needs_likeness_and_some_width(bump, width, holds):
    assert Mirrors.of(samples_of(egg(bump, width), True)).holds[0, 0] == holds


def test_the_knots_of_one_half_are_completed_with_their_images():
    samples = samples_of(egg(), True)
    mirrors = Mirrors.of(samples)
    start = (mirrors.start[0, 0] - samples.start[0]) / samples.length[0]
    drawing = drawing_of(samples, start + np.array([0.004, 0.13, 0.31, 0.44, 0.7]))
    whole = mirrors.completed(drawing)
    shares = (whole.at - mirrors.start[0]) / samples.length
    assert_allclose(shares, [0, 0.13, 0.31, 0.44, 0.56, 0.69, 0.87], atol=1e-3)
    twins = mirrors.twins(whole)
    assert twins.tolist() == [[0, 6, 5, 4, 3, 2, 1], list(range(7))]
    x, y = whole.points - [mirrors.axis[0], [0]]
    assert_allclose([x, y], [-x[twins[0]], y[twins[0]]], atol=1e-9)
    assert_allclose(whole.handles[::-1, :, twins[0]] * [[-1], [1]], whole.handles, atol=1e-9)
    assert mirrors.with_images(whole, np.arange(7)).tolist() == [6, 5, 4, 3, 4, 5, 6]

    nudged = whole.points + np.outer([2, 4], np.arange(7) == 1)
    moves = mirrors.evened(whole.moved(points=nudged), twins).points - whole.points
    assert_allclose(moves.T, [(0, 0), (1, 2), *[(0, 0)] * 4, (-1, 2)], atol=1e-9)
