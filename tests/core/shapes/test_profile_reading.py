"""From a drawing or a table to a profile: what stays exact, what is guessed, and what is said."""

from math import pi

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from profiles import PIN

from curvesmith.core import CurvesmithError
from curvesmith.core.geometry import chains
from curvesmith.core.shapes.revolve import lathe, outlines
from curvesmith.core.shapes.revolve.drawings import read_pieces
from curvesmith.core.shapes.revolve.pieces import Piece
from curvesmith.core.shapes.revolve.tables import read_points
from curvesmith.core.shapes.solids.solid import swept


def lines(corners):
    return chains.through(np.array(corners, float))


def said(cleaned, scale=1):
    return cleaned.report(lambda length: f"{scale * length:.3g}")


def farthest(chain, other, steps=40):
    """From `chain` to `other`, by brute force."""
    points, line = (chains.samples(c, n) @ (1, 1j) for c, n in ((chain, 5), (other, steps)))
    edges = np.diff(line) + 1e-300
    offsets = ((point - line[:-1]) / edges for point in points)
    return max(np.abs((z - z.real.clip(0, 1)) * edges).min() for z in offsets)


def apart(a, b):
    return max(farthest(a, b), farthest(b, a))


def thread(turns, pitch):
    teeth = np.array([(4, 0), (4, 0.25), (4.54, 0.56), (4.54, 0.69)]) - (4, 0)
    points = (teeth + np.arange(turns)[:, None, None] * (0, 1)).reshape(-1, 2) * pitch
    return np.vstack([(0, 0), points + np.array([8 * pitch, 0]), (0, points[-1, 1])])


@seed(20)
@settings(max_examples=25)
@given(st.integers(0, 2**31), st.floats(5, 2000), st.integers(1, 30))
def test_a_turned_part_is_exact(number, height, count):
    """Steps, tapers, chamfers and flattened beads, from a hair's breadth up."""
    random, corners, r, z = np.random.default_rng(number), [(0, 0), (10, 0)], 10, 0
    for kind in random.integers(0, 4, count):
        z += random.uniform(0.2, 10)
        step = random.choice([-1, 1]) * 10 ** random.uniform(-1.5, 0.5)
        step = step if r + step > 3 else -step
        corners += [(r, z)] * int(kind != 1)
        if kind == 3:
            turn = np.linspace(0, pi, 13)[1:]
            corners += list(np.c_[np.sin(turn), 1 - np.cos(turn)] * (step, abs(step)) + (r, z))
            z += 2 * abs(step)
        else:
            r, z = r + step, z + abs(step) * (kind == 2)
            corners.append((r, z))
    drawn = lines([*corners, (r, z + 30), (0, z + 30)]) * height / (z + 30)
    cleaned = outlines.clean(drawn, on_page=bool(number % 2))
    assert apart(drawn, cleaned.profile) < 0.01
    assert "moved" not in said(cleaned)


@pytest.mark.parametrize("on_page", [False, True])
@pytest.mark.parametrize(
    "corners",
    [
        thread(100, 1.25),
        np.c_[np.sin(np.linspace(0, pi, 100)), 1 - np.cos(np.linspace(0, pi, 100))] * 500,
        [(0, 0), *((20 + i % 2, 5 * i) for i in range(60)), (0, 295)],  # kinks of 23°
        [(0, 0.05), (500, 0), (500, 2000), (0, 1999.9)],  # poles that are nearly level
        [(0.2, 0), (10, 0), (10, 400), (6, 400), (6, 500), (0.2, 500), (0.2, 0)],  # a narrow bore
        [(0.2, 0), (10, 0), (10, 400), (6, 500), (0.3, 500), (0.2, 499), (0.2, 0)],
        [(3, 0), (15, 0), (15, 30), (14, 30), (14, 40), (3, 40), (3, 0)],  # nearly a rectangle
        [(0.5, 0), (30, 0), (40, 100), (38, 100), (28, 2), (0.5, 2)],  # a drain through a floor
        [(0, 0), (50, 0), (50, 200), (49.9, 200), (49.9, 0.1), (0, 0.1)],  # ends that nearly meet
    ],
)
def test_what_only_looks_like_a_slip_stays(corners, on_page):
    cleaned = outlines.profile_of([Piece(lines(corners))], on_page=on_page)
    assert apart(lines(corners), cleaned.profile) < 0.01


def test_curves_keep_their_knots():
    drawn = np.array([(0, 0), (20, 0), (45, 10), (40, 50), (37, 70), (9, 80), (12, 120)], float)
    assert_allclose(outlines.clean(drawn).profile, drawn[::-1], atol=1e-9)


def test_closing_an_end_moves_nothing_and_is_reported():
    drawn = lines([(0, 0), (5, 0), (5, 90), (0.2, 100)])
    cleaned = outlines.clean(drawn)
    assert farthest(drawn, cleaned.profile) < 1e-3 and not lathe.open_ends(cleaned.profile)
    assert "Closed a gap of 0.2 to the axis" in said(cleaned)
    assert "open at the top" in said(outlines.clean(drawn, "ORIGIN"))


@pytest.mark.parametrize(
    ("corners", "words"),
    [
        ([(-3, 0), (30, 0), (30, 100), (0, 100)], "Cut off 3 beyond"),
        ([(-0.3, 0), (30, 0), (30, 100), (0, 100)], "Cut off 0.3 beyond"),
        (
            [(0.05, 0), (30, 0), (9, 100), (0.02, 100), (0.05, 0)],
            "a solid, about the origin. Closed",
        ),
        (
            [(50, 0), (60, 0), (55, 9), (50.002, 0.003)],
            "bore of 100, about the origin. Closed a gap",
        ),
        ([(-30, 0), (30, 0), (9, 100), (-10, 100), (-30, 0)], "the other differs by 0.9"),
    ],
)
def test_a_guess_is_reported(corners, words):
    assert words in said(outlines.clean(lines(corners)))


@pytest.mark.parametrize(
    ("left", "bottom", "bore"),
    [(0.15, 0.15, 0), (0.15, 0.4, 0), (0.15, 0, 0.3), (0.15, 90, 0.3), (3, 0, 6), (3, 3, 0)],
)
def test_a_margin_is_no_bore_and_a_bore_no_margin(left, bottom, bore):
    section = lines([(0, 0), (15, 0), (15, 5), (7, 5), (7, 40), (0, 40), (0, 0)])
    profile = outlines.clean(section + np.array([left, bottom]), on_page=True).profile
    assert chains.extent(profile[:, 0]) == pytest.approx((bore / 2, 15 + bore / 2))


def test_two_ends_on_one_line_near_the_edge_of_a_page_are_poles():
    cleaned = outlines.clean(lines(np.add(PIN, (0.5, 40))), on_page=True)
    assert cleaned.axis == 0.5 and not lathe.open_ends(cleaned.profile)


def reported_move(cleaned):
    return next(note.length for note in cleaned.notes if "moved by" in note.text)


@pytest.mark.parametrize("pixel", [0.5, 0.1])
def test_a_trace_is_smoothed_and_says_how_far(pixel):
    z = np.arange(0, 200, pixel)
    r = pixel * np.round((35 + 15 * np.sin(z / 35)) / pixel)
    stairs = np.column_stack([np.repeat(r, 2), np.repeat(z, 2) + np.tile([0, pixel], len(z))])
    drawn = lines([(0, 0), *stairs, (0, 200)])
    cleaned = outlines.clean(drawn)
    assert len(cleaned.profile) // 3 <= 8 and "pixels" in said(cleaned)
    moved = max(farthest(drawn, cleaned.profile, 400), farthest(cleaned.profile, drawn, 1))
    assert moved <= reported_move(cleaned) < 1.5


@pytest.mark.parametrize("lean", [0, 9])
def test_a_doubtful_outline_is_rough_only_if_lopsided(lean):
    z = np.linspace(0, 1, 41)
    r = 90 + 40 * np.sin(5 * z)
    sides = np.c_[r + lean * z, 480 * z], np.c_[lean * z - r, 480 * z][::-1]
    cleaned = outlines.clean(lines(6 * np.round(np.vstack([*sides, sides[0][:1]]) / 6)))
    assert ("Smoothed" if lean else "Kept as drawn") in said(cleaned)


@pytest.mark.parametrize("lean", [0, 9])
def test_facets_are_a_trace_only_if_the_halves_differ(lean):
    turn = np.linspace(0, 2 * pi, 61)
    outline = np.c_[100 * np.sin(turn) + lean / 3 * np.cos(turn), 200 * np.cos(turn)]
    assert ("Smoothed" in said(outlines.clean(lines(outline)))) == bool(lean)


def test_a_bolt_drawn_whole_keeps_its_thread():
    right = thread(40, 1.25)[1:-1]
    left = (right * (-1, 1) + (0, 0.625))[::-1]
    profile = outlines.clean(lines([*right, *left, right[0]])).profile
    assert farthest(lines(right), profile) < 0.01


def test_a_dense_profile_is_thinned_but_a_long_thread_is_refused():
    z = np.linspace(0, 100, 2500)
    drawn = lines(np.c_[30 + 9 * np.sin(z / 9) + 0.002 * np.sin(1e3 * z * z), z])
    cleaned = outlines.clean(drawn, treat_as="EXACT")
    assert farthest(drawn, cleaned.profile, 200) <= reported_move(cleaned) < 0.02
    with pytest.raises(CurvesmithError, match="limit is 900"):
        outlines.clean(lines(thread(300, 1)))


@seed(20)
@settings(max_examples=20)
@given(st.randoms(use_true_random=False), st.booleans())
def test_loose_lines_join_in_any_order(random, is_closed):
    corners = PIN + PIN[:is_closed]
    ends = [corners[at : at + 2][:: random.choice([1, -1])] for at in range(len(corners) - 1)]
    ends += [ends[2][::-1], [(30, 400), (90, 400)]]  # a repeat, and a guide from a joint
    random.shuffle(ends)
    cleaned = outlines.profile_of([Piece(lines(pair)) for pair in ends])
    assert apart(lines(PIN), cleaned.profile) < 0.01
    assert f"Joined {len(corners) - 1} pieces. Left out 1 straight guide" in said(cleaned)


def from_svg(tmp_path, *shapes):
    body = "".join(s if s.startswith("<") else f'<path d="{s}"/>' for s in shapes)
    path = tmp_path / "a.svg"
    path.write_text(f'<svg width="100mm" height="100mm" viewBox="0 0 100 100">{body}</svg>')
    return outlines.profile_of(read_pieces(path), on_page=True)


CONE, CONE_VOLUME = "M30 90H70L50 30Z", 8000 * pi
HOLLOW = "M20 60H80V20H75V55H25V20H20Z"


@pytest.mark.parametrize(
    ("shapes", "volume", "words"),
    [
        (["M0 0H100V100H0Z", CONE], CONE_VOLUME, "the background"),
        (["M0 0H100V100H0Z" + CONE], CONE_VOLUME, "the background"),
        (["M5 5H95V95H5Z", CONE], CONE_VOLUME, "the background"),
        (["M10 5H90V95H10Z" + CONE], 144_000 * pi, "1 other outline"),  # a hole, and no frame
        (["M0 0H20V100H0Z", "M5 5L15 15"], 40_000 * pi, "1 straight guide"),
        ([CONE, "M80 5h5v5z"], CONE_VOLUME, "1 other outline"),
        ([CONE, "M50 0V100"], CONE_VOLUME, "1 straight guide"),
        ([HOLLOW, "M40 30h20v9h-20z"], pi * (36_000 - 625 * 35), "1 other outline"),
        (["M30 90H70V50H30Z", "M45 60H55V10H45Z"], 17_000 * pi, "silhouette of 2"),
        (["M30 90H70V50H30Z", "M40 48H60V40H40Z"], pi * (16_800 + 1400 / 3), "silhouette of 2"),
        (["M30 90H70L50 50Z", "M40 80H60V10H40Z"], pi * (6000 + 14_000 / 3), "silhouette of 2"),
        (["M50 90H70L50 30", "M50 90V5"], CONE_VOLUME, "1 straight guide"),
        (["M50 90H70", "M70.02 90L50 30"], CONE_VOLUME, "gaps of up to 0.02"),
        (["M30 90H50L54.5 45H75V35H55.5L56 30H24Z"], pi * 20 * (100 + 160 + 256), "left half"),
        (
            ["M10 90H40L41 30H39L38 88H10Z"],
            pi * (20 * 2791 - 58 * 2437 / 3),
            "left side",
        ),  # no handle
    ],
)
def test_a_drawing_of_several_parts(tmp_path, shapes, volume, words):
    cleaned = from_svg(tmp_path, *shapes)
    assert swept(1000 * cleaned.profile).volume == pytest.approx(volume, rel=0.002)
    assert words in said(cleaned, 1000)


def test_both_halves_of_a_section_are_not_filled_in(tmp_path):
    with pytest.raises(CurvesmithError, match="2 outlines"):
        from_svg(tmp_path, "M30 90h15V10h-9Z", "M70 90H55V10h9Z")


def test_a_whole_bottle_may_touch_the_edge_of_its_page(tmp_path):
    profile = from_svg(tmp_path, "M0 100H40V40H25V0H15V40H0Z").profile
    assert swept(1000 * profile).volume == pytest.approx(25_000 * pi, rel=0.002)


@pytest.mark.parametrize(
    "text",
    [
        "r,z\n0,0\n12.5,0\n5,40",
        "Knob, second try\n\nHeight;Radius;Remark\n0;0;pole\n0;12,5\n40;5",
        "Diameter [cm]\theight in m\n0\t0\n2.5\t0\n1\t0.04",
        "radius_cm,z\n0,0\n1.25,0\n5 mm,4cm",
        "x,y,z\n0,0,0\n12.5,0,0\n5,40,0",
        "Ø;h\n0;0\n25;0\n10;40",
        "0,0\n12.5,0\n5,40",
        "Knob\n0;0\n12,5;0\n5;40",
        "0 0\n12,5  0\n  5 40",
        '[{"r": 0, "z": 0}, {"r": 12.5, "z": 0}, {"r": 5, "z": 40}]',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_in_any_form(tmp_path, text, encoding):
    text = text if encoding == "cp1252" else text.replace("[cm]", "\uff08cm\uff09")
    (tmp_path / "a.csv").write_text(text, encoding)
    chain, _ = read_points(tmp_path / "a.csv", "mm")
    assert_allclose(1000 * chain[::3], [(0, 0), (12.5, 0), (5, 40)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("r,z\n0,0\n5,\n5,9", "row 3 has no z"),
        ("r,z\n0,0\n5,tall", "row 3: z: 'tall' is not a number"),
        ("r,z\n0,0\n5,5,9", "row 3: '9' is under no heading"),
        ("r,note\n0,0\n5,1", "no column has the height"),
        ("r,z", "holds no points"),
        ("Höhe;Weite\n0;0\n5;9", "no row names the columns, as in: radius,height"),
        ("0,0,0\n1,5,0", "no row names the columns"),
        ("0,30\n50,40\n100,20", "first column may be the height"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(tmp_path, text, message):
    (tmp_path / "a.csv").write_text(text, "utf-8")
    with pytest.raises(CurvesmithError, match=f"a.csv: .*{message}"):
        read_points(tmp_path / "a.csv", "mm")


def test_typed_points_are_never_taken_for_a_trace_or_moved_to_the_axis():
    z = np.arange(0, 200, 2)
    drawn = lines([(0.5, 0), *np.c_[np.round(35 + 15 * np.sin(z / 35)), z]])
    assert apart(drawn, outlines.profile_of_points(drawn, []).profile) < 0.01
