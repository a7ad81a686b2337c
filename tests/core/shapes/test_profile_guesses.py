"""Each guess about a drawing that is 100 high, just inside its limit and just outside."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from curvesmith.core import CurvesmithError
from curvesmith.core.geometry import chains
from curvesmith.core.shapes.revolve import (
    axis,
    cleaning,
    lathe,
    measures,
    outlines,
    pieces,
    rings,
    sides,
    starts,
)
from curvesmith.core.shapes.revolve.pieces import Piece, Rank
from curvesmith.core.shapes.revolve.silhouette import silhouette


def lines(*corners):
    return chains.through(np.array(corners, float))


def loop(*corners):
    return lines(*corners, corners[0])


def box(left, bottom, right, top):
    return loop((left, bottom), (right, bottom), (right, top), (left, top))


def cone(x=0.0, up=0.0, lean=0.0, half=30.0):
    return loop((-half, 0), (half, 0), (lean, 100)) + np.array([x, up])


def vase(x=0.0, up=0.0, floor=25.0):
    return lines((0, 0), (floor, 0), (50, 80), (30, 100)) + np.array([x, up])


def bush(x, up, bore=100):
    return loop((0, 0), (30, 0), (30, 10), (9, 100), (5, 100), (0, bore)) + np.array([x, up])


def bracket(gap, x=0.0):
    return lines((x, 0), (30, 0), (30, 100), (x + gap, 100))


def mug(foot=20):
    handle = [(30, 40), (60, 40), (60, 60), (30, 60)]
    left = [(-25, 100), (-30, 90), (-29, 50), (-30, 5), (-foot, 0)]
    return loop((foot, 0), (30, 5), *handle, (30, 90), (25, 100), *left) + np.array([200, 50])


def found_axis(chain, choice="AUTO", on_page=False):
    try:
        return axis.find_axis(chain, choice, on_page).name
    except CurvesmithError:
        return "refused"


def says(words, notes):
    return any(words in note.text for note in notes)


def left_out(words, *found, on_page=False):
    found = [p if isinstance(p, Piece) else Piece(p, n) for n, p in enumerate(found)]
    try:
        return says(words, pieces.outline_of(found, on_page)[1])
    except CurvesmithError as error:
        return words in str(error)


def is_capped(corner, end, radius=40):
    drawn = lines((0, 0), (radius, 0), corner, end)
    return sides.drawn_side(drawn, True)[0][-1, 0] == 0


def on_page(name, chain):
    return name in found_axis(chain, on_page=True)


# What is guessed from one number; a number for which it holds, and one for which it does not.
GUESSES = {
    "halves are alike": (lambda v: measures.is_symmetric(cone(lean=v)), 1.8, 2.2),
    "narrow halves are alike": (lambda v: measures.is_symmetric(cone(lean=v, half=5)), 0.9, 1.1),
    "a sliver is no whole": (lambda v: axis._is_whole(cone(half=v)), 2.2, 1.8),
    "open ends match": (
        lambda v: axis._is_whole(
            lines((0, 100), (-30, 0), (30, 0), (0, 100), (v, 100 - v * 10 / 3))
        ),
        22,
        26,
    ),
    "a step is no slip": (
        lambda v: axis._is_whole(
            loop((0, 0), (50, 0), (50, 60), (50 - v, 60), (50 - v, 100), (0, 100))
        ),
        0.4,
        0.6,
    ),
    "the origin is the middle": (lambda v: "middle" in found_axis(cone(v), "ORIGIN"), 3.6, 4.4),
    "the origin is at the left": (lambda v: "origin" in found_axis(vase(-v), "ORIGIN"), 0.9, 1.1),
    "the origin is at the right": (
        lambda v: "origin" in found_axis(vase(-v) * (-1, 1), "ORIGIN"),
        0.9,
        1.1,
    ),
    "a floor astride": (lambda v: "floor" in found_axis(vase(-v)), 1.1, 0.9),
    "a floor far off": (lambda v: "floor" in found_axis(vase(v)), 53, 47),
    "a floor far left": (lambda v: "floor" in found_axis(vase(v)[::-1] * (-1, 1)), 53, 47),
    "a floor is wide": (lambda v: axis._has_floor(vase(7, 9, floor=v)), 11, 8),
    "a floor is level": (lambda v: axis._has_floor(lines((0, 0), (10, v), (50, 100))), 1.5, 2.5),
    "a floor is to one side": (
        lambda v: axis._has_floor(lines((0, 0), (40, 0), (-v, 100))),
        0.9,
        1.3,
    ),
    "a far cone is a ring": (lambda v: "origin" in found_axis(cone(30 + v)), 105, 95),
    "a box astride is whole": (lambda v: "middle" in found_axis(box(-v, 0, 40, 100)), 1.1, 0.9),
    "a box near the edge is whole": (lambda v: on_page("middle", box(v, 50, v + 40, 150)), 18, 22),
    "a side runs along the origin": (
        lambda v: axis._runs_along_origin(lines((0.9, 0), (0.9, v), (100.9, v))),
        13,
        9,
    ),
    "a side is near the origin": (lambda v: axis._runs_along_origin(box(v, 0, 40, 100)), 0.9, 1.1),
    "a side is tall": (
        lambda v: axis._is_section(loop((0, 0), (60, 0), (60, v), (30, 100), (0, v))),
        92,
        88,
    ),
    "a page was fitted": (lambda v: on_page("edge", bush(10, v)), 0.008, 0.012),
    "a fitted page shows a bore": (lambda v: on_page("edge", bush(v, 0)), 26, 28),
    "a bore is ruled": (lambda v: on_page("edge", bush(10, 0, v)), 63, 57),
    "a margin is even": (lambda v: on_page("left side", bush(0.6, v)), 0.75, 0.85),
    "a margin is a share": (lambda v: on_page("left side", bush(0.3 * v, v)), 2.8, 3.2),
    "an end is at the edge": (lambda v: on_page("edge", vase(v, 50)), 0.9, 1.1),
    "both ends rest": (
        lambda v: axis._rests_on(lines((0, 0), (0, 30), (40, 50), (v, 70), (v, 100)), 0, 1),
        0.9,
        1.1,
    ),
    "an end heads for the side": (
        lambda v: axis._rests_on(lines((0, 0), (40, v), (30, 100)), 0, 1),
        36,
        44,
    ),
    "a loop rests on its floor": (
        lambda v: axis._rests_on(loop((0, 0), (40, 0), (30, 100), (0, v)), 0, 1),
        1.1,
        0.9,
    ),
    "a loop rests on its side": (
        lambda v: axis._rests_on(loop((0, 0), (40, 0), (30, 100), (0.5, v)), 0, 1),
        63,
        56,
    ),
    "a mug has a base": (lambda v: on_page("base", mug(foot=v)), 6, 3),
    "a handle hides little": (
        lambda v: on_page(
            "base",
            loop(
                (-20, 0),
                (20, 0),
                (30, 20),
                (70, 20 + v / 2),
                (30 + v / 8, 20 + v),
                (40, 100),
                (-40, 100),
                (-30, 20),
            ),
        ),
        30,
        70,
    ),
    "an overshoot shows": (
        lambda v: says("Cut", sides.without_overshoot(bracket(v, -v))[1]),
        1.1,
        0.9,
    ),
    "an overshoot is short": (
        lambda v: says("Cut", sides.without_overshoot(bracket(v, -v) * (-1, 1))[1]),
        4.6,
        5.4,
    ),
    "an overshoot is slight": (
        lambda v: says("Cut", sides.without_overshoot(lines((-v, 0), (10, 0), (0, 100)))[1]),
        1.8,
        2.2,
    ),
    "an end heads for the axis": (lambda v: is_capped((30, v), (3, 100)), 76, 70),
    "a heading end is near": (lambda v: is_capped((30, 100), (v, 100)), 4.6, 5.4),
    "a heading end is near for its radius": (
        lambda v: is_capped((10, 100), (v, 100), 10),
        1.8,
        2.2,
    ),
    "a neck is shut": (lambda v: is_capped((v, 50), (v, 100)), 0.9, 1.1),
    "a neck is shut for its radius": (lambda v: is_capped((v, 50), (v, 100), 10), 0.46, 0.54),
    "two ends differ": (
        lambda v: says("Closed", sides.drawn_side(bracket(v, 2), True)[1]),
        1.5e-4,
        0.5e-4,
    ),
    "a side wavers": (
        lambda v: says("Closed", sides.drawn_side(loop((v, 0), (30, 0), (v / 2, 100)), True)[1]),
        0.09,
        0.11,
    ),
    "a thin side wavers": (
        lambda v: says("Closed", sides.drawn_side(loop((v, 0), (1, 0), (v / 2, 100)), True)[1]),
        0.046,
        0.054,
    ),
    "ends meet": (
        lambda v: chains.is_loop(pieces.closed(lines((0, 0), (50, 0), (0, 100), (0, v)))[0]),
        0.09,
        0.11,
    ),
    "a gap is told": (
        lambda v: says("gap", pieces.closed(lines((0, 0), (50, 0), (0, 100), (0, v)))[1]),
        1.5e-4,
        0.5e-4,
    ),
    "ends face each other": (
        lambda v: chains.is_loop(pieces.closed(lines((0, 0), (v, 100), (0, 100), (0, 0.05)))[0]),
        55,
        42,
    ),
    "a line is bent": (lambda v: pieces._is_bent(lines((0, 0), (v, 50), (0, 100))), 0.013, 0.007),
    "pieces meet": (
        lambda v: left_out("Joined 2", vase(), lines((30 - v, 100), (25, 100), (20, 95))),
        0.09,
        0.11,
    ),
    "a joint's gap is told": (
        lambda v: left_out("across", vase(), lines((30 - v, 100), (25, 100), (20, 95))),
        1.5e-4,
        0.5e-4,
    ),
    "a guide touches nothing": (
        lambda v: left_out("guide", cone(), lines((0, v), (0, 100))),
        0.11,
        0.09,
    ),
    "a frame surrounds": (
        lambda v: left_out("background", box(-40, v, 40, 100), cone()),
        0.09,
        0.11,
    ),
    "a frame is square": (
        lambda v: left_out("background", loop((-50, 0), (50, 0), (50, 100), (v - 50, 100)), cone()),
        0.015,
        0.025,
    ),
    "a page starts at the corner": (
        lambda v: left_out("background", Piece(box(v, 0, 100, 100)), Piece(cone(50)), on_page=True),
        0.09,
        0.11,
    ),
    "a page is the larger": (
        lambda v: left_out("background", box(0, 0, 100, 100), cone(50, half=v), on_page=True),
        48,
        52,
    ),
    "a cap floats near": (
        lambda v: left_out("silhouette", box(-30, 0, 30, 70), box(-20, 70 + v, 20, 100)),
        9,
        11,
    ),
    "a cap is centered": (
        lambda v: left_out(
            "silhouette", box(-30, 0, 30, 70), box(v - 20, 75, v + 20, 100), box(-1, 9, 1, 11)
        ),
        1.5,
        2.2,
    ),
    "a cap adds area": (
        lambda v: left_out("silhouette", box(-30, 0, 30, 90), box(-v, 90, v, 100)),
        3,
        2.4,
    ),
    "a detail is no rival": (lambda v: left_out("1 other", vase(), vase(200) * v), 0.68, 0.73),
    "a rival lies inside": (lambda v: left_out("1 other", vase(), vase() * 0.9 - (v, 0)), 0.9, 1.1),
    "a center line is alongside": (
        lambda v: left_out("guide", vase(), lines((0, 0), (0, v))),
        55,
        45,
    ),
    "a turn is a kink": (lambda v: len(cleaning._kinks(lines((0, 0), (0, 100), (v, 200)))), 2, 1.5),
    "a turn is no corner": (
        lambda v: len(cleaning._kinks(lines((0, 0), (0, 100), (v, 200)))),
        55,
        60,
    ),
    "a drawing lies flat": (
        lambda v: outlines.flattened([lines((0, 0, 0), (40, 9, v), (0, 100, 0))])[1][2, 2] == 0,
        0.09,
        0.11,
    ),
    "a drawing stands": (
        lambda v: len(outlines.flattened([lines((0, v, 0), (40, 0, 50), (0, -v, 100))])[0][0]) == 7,
        4.6,
        5.4,
    ),
    "halves differ": (lambda v: says("differs", outlines.clean(cone(lean=-v)).notes), 0.06, 0.045),
}


@pytest.mark.parametrize("name", GUESSES)
def test_a_guess_holds_up_to_its_limit(name):
    guess, inside, outside = GUESSES[name]
    assert (bool(guess(inside)), bool(guess(outside))) == (True, False)


@pytest.mark.parametrize("way", [1, -1])
def test_a_mug_turns_about_its_base_on_the_side_without_the_handle(way):
    found = axis.find_axis(mug() * (way, 1), "AUTO", True)
    assert (found.x, found.half) == (pytest.approx(200 * way), -way)


def test_measures_of_a_bracket():
    drawn = lines((2, 1), (32, 1), (32, 41), (29, 45))
    assert_allclose(measures.box_of(drawn), [(2, 1), (32, 45)])
    assert_allclose(measures.headings(drawn), [(-1, 0), (-0.6, 0.8)], atol=1e-9)
    assert_allclose(measures.distances(np.array([(-1, 5), (30, 20)]), drawn), [5, 2])
    steps = np.linalg.norm(np.diff(measures.spread(drawn), axis=0), axis=1)
    assert steps.sum() == pytest.approx(75, abs=0.1) and np.ptp(steps) < steps.max() / 3
    assert [*map(measures.area_of, (cone(70, 9), cone()[::-1]))] == pytest.approx([3000] * 2)


def test_the_active_outline_or_the_better_kind_is_taken():
    first, second = vase(), vase(200)
    for chosen in Piece(second, 1, is_active=True), Piece(second, 1):
        rival = Piece(first, rank=Rank.PATH if chosen.is_active else Rank.OTHER)
        assert_allclose(pieces.outline_of([rival, chosen])[0], second)


def test_a_silhouette_is_the_outermost_point_at_each_height():
    bulb = np.array([(0, 5), (60, 5), (35, 70), (0, 70), (-20, 70), (-70, 5), (0, 5)], float)
    parts = [bulb, cone(3), box(-20, 80, 25, 90)]

    def reach(chain, up):
        x, y = chains.samples(chain, 300).T
        at = np.flatnonzero((y[:-1] < up) != (y[1:] < up))
        return x[at] + (x[at + 1] - x[at]) * (up - y[at]) / (y[at + 1] - y[at])

    found = silhouette(parts)
    assert chains.is_loop(found) and len(found) // 3 <= 18
    for up in np.arange(0.37, 100, 1.7):
        every = np.concatenate([reach(part, up) for part in parts])
        assert_allclose(np.sort(reach(found, up)), [every.min(), every.max()], atol=0.1)


@pytest.mark.parametrize(("tolerance", "reach"), [(0.5, 1.5 / np.arctan(0.25)), (9, 16)])
def test_a_kink_is_rounded_evenly_and_the_move_is_told(tolerance, reach):
    drawn = lines((10, 0), (10, 40), (25, 100))
    rounded, moved = cleaning._without_kinks(drawn, tolerance)
    assert chains.turns(rounded)[1:-1].max() < 1e-4
    assert_allclose(np.linalg.norm(rounded[[3, 6]] - drawn[3], axis=1), reach)
    handles = np.linalg.norm(rounded[[4, 5]] - rounded[[3, 6]], axis=1)
    assert_allclose(handles, np.linalg.norm(rounded[6] - rounded[3]) / 3)
    nearest = np.linalg.norm(chains.samples(rounded, 400) - drawn[3], axis=1).min()
    assert moved == pytest.approx(nearest, rel=1e-3)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("handle", "is_leveled"),
    [((20, 1.8), True), ((20, 2.2), False), ((4, -0.9), True), ((4, -1.1), False)],
)
def test_a_pole_is_leveled_within_the_tolerance_if_it_is_no_tip(handle, is_leveled, way):
    drawn = lines((0, 0), (40, 10), (30, 100))
    drawn[1] = handle
    result, moved = cleaning._with_poles(drawn[::way], 1)
    assert result[::way][1].tolist() == [handle[0], 0 if is_leveled else handle[1]]
    gaps = chains.samples(result, 30) - chains.samples(drawn[::way], 30)
    assert moved == pytest.approx(abs(gaps).max())


@pytest.mark.parametrize("degrees", [25, 115, -60])
def test_a_standing_drawing_is_laid_flat_and_its_frame_takes_it_back(degrees):
    (x, up), turn = vase(5, 7).T, np.radians(degrees)
    for drawn in np.c_[x * np.cos(turn), x * np.sin(turn), up], np.c_[x, up, 0 * x + degrees]:
        ((flat,), frame) = outlines.flattened([drawn])
        assert_allclose(abs(flat), vase(5, 7), atol=1e-9)
        assert_allclose(
            np.c_[flat[:, 0], 0 * x, flat[:, 1], 1 + 0 * x] @ frame[:3].T, drawn, atol=1e-9
        )
        assert np.linalg.det(frame) == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "corners", "poles"),
    [("pear", 0, [25, 180]), ("lemon", 0, [0, 180]), ("vase", 1, [0, 180]), ("bowl", 2, [0, 180])],
)
def test_a_start_is_a_centered_solid_that_is_widest_at_a_knot(name, corners, poles):
    profile = starts.start(name)
    lathe.check(profile)
    assert not lathe.open_ends(profile) and (chains.turns(profile)[1:-1] > 1e-3).sum() == corners
    assert sum(chains.extent(profile[:, 1])) == pytest.approx(0, abs=1e-9)
    assert profile[::3, 0].max() == pytest.approx(1, abs=0.005)
    ways = (profile[[1, -1]] - profile[[0, -2]]) @ (1, 1j)
    assert_allclose(abs(np.angle(ways, deg=True)), poles, atol=1e-6)
    # Handles that reach past each other, or a knot out of place, would make a cubic wave or loop.
    cubics = chains.cubics_of(profile) @ (1, 1j)
    progress = (np.diff(cubics) / (cubics[:, 3:] - cubics[:, :1])).real
    assert progress.min() > -0.05


@pytest.mark.parametrize(("r", "snaps"), [(5.5, True), (6.5, False)])
def test_an_end_that_is_dragged_near_the_axis_snaps_to_it_with_its_handle(r, snaps):
    before, after = vase(), vase()
    after[-1] = r, 103
    moves = rings.dragged(before, after, False) - before
    assert_allclose(moves[-2:], [(-30 if snaps else r - 30, 3)] * 2)
    assert not moves[:-2].any()


@pytest.mark.parametrize("t", [0.13, 0.5, 0.77])
def test_the_ring_that_is_missed_least_goes_and_leaves_the_cubic_that_was_cut(t):
    whole = np.array([(0, 0), (20, 0), (45, 10), (40, 50), (30, 70), (9, 80), (12, 120)], float)
    cut = np.vstack(
        [whole[:3], chains.between(whole, 1, 1 + t), chains.between(whole, 1 + t, 2)[1:]]
    )
    assert_allclose(rings.removing(cut, []) @ cut, whole, atol=1e-9)


def test_a_line_in_a_rectangle_is_the_profile_and_no_guide():
    line, frame = lines((10, 10), (30, 90)), Piece(box(0, 0, 100, 100), 1, Rank.RECTANGLE)
    assert_allclose(pieces.outline_of([frame, Piece(line)])[0], line)
