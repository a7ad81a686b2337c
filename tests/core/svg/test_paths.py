import numpy as np
import pytest
import svgelements
from hypothesis import given
from hypothesis import strategies as st

from curvesmith.core import CurvesmithError
from curvesmith.core.svg.paths import parse_path
from curvesmith.core.svg.writing import format_path

COUNTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2}


def drawn(data):
    """Points along each segment that has any length, by another library's reading."""
    segments = [s for s in svgelements.Path(data) if not isinstance(s, svgelements.Move)]
    samples = [np.array(segment.npoint(np.linspace(0, 1, 5))) for segment in segments]
    return np.array([points for points in samples if np.ptp(points, axis=0).max() > 1e-9])


@pytest.mark.parametrize(
    "data",
    [
        "M1 2 3 4 5 7z",
        "m1,2 3,4-5-7zl2 3h4v-1Z m1 1 2 0",
        "M0 0C1 2 3 2 4 0S7-2 8 1s1 1 2 3",
        "M0 0Q1 2 3 0T6 1t2 2",
        "M.5.5l.5.25.25-.5 1e1-2E-1",
        "M0 0h1a2 1 30 011 1l2 2A3 3 0 1 0 9 9z",
        "\nM 0 0\n\tL 1,1 ,2 3\n",
    ],
)
def test_rewritten_data_draws_the_same(data):
    np.testing.assert_allclose(drawn(format_path(parse_path(data), 9)), drawn(data), atol=1e-7)


@given(st.text("MLHVCmlhvcQq", min_size=1, max_size=12), st.integers(0, 1000))
def test_random_data_draws_the_same(letters, seed):
    numbers = np.random.default_rng(seed)
    data = "M1 1L2 3" + "".join(
        letter + " ".join(f"{n:.3f}" for n in numbers.uniform(-9, 9, COUNTS[letter.upper()]))
        for letter in letters
    )
    np.testing.assert_allclose(drawn(format_path(parse_path(data), 9)), drawn(data), atol=1e-7)


def test_a_smooth_curve_mirrors_only_a_curve_of_its_own_degree():
    [subpath] = parse_path("M0 0Q1 2 3 0S5 5 6 0")
    assert subpath.cubics[1, 1].tolist() == [3, 0]


@pytest.mark.parametrize(
    ("data", "compact"),
    [
        ("M 0 0 L 10 0 L 10 10.50 L 0 10.5 Z", "M0 0h10v10.5H0z"),
        ("M100 100 L100.5 100.25 L100.25 100.75 L1 2", "M100 100l.5.25-.25.5L1 2"),
        ("M10 10 C11 12 13 12 15 10 C17 8 18 8 19 11", "M10 10c1 2 3 2 5 0s3-2 4 1"),
        ("M0 0Q1 1 2 0", "M0 0q1 1 2 0"),
        ("M1 1z M2 2", "M1 1zM2 2"),
    ],
)
def test_data_is_written_compactly(data, compact):
    assert format_path(parse_path(data)) == compact


@pytest.mark.parametrize("flags", ["0 0", "0 1", "1 0", "1 1"])
@pytest.mark.parametrize("radii", ["5 3 25", "1 .5 -70"])
def test_cubics_stand_in_for_an_arc_which_can_be_reversed(radii, flags):
    data = f"M1 1A{radii} {flags} 4 3"
    [subpath] = parse_path(data)
    arc = np.array(svgelements.Path(data)[1].npoint(np.linspace(0, 1, 9)))
    np.testing.assert_allclose(subpath.cubics[:, 0], arc[:-1:2], atol=1e-6)
    np.testing.assert_allclose(np.array([1, 3, 3, 1]) / 8 @ subpath.cubics, arc[1::2], atol=1e-6)
    backwards = drawn(format_path([subpath.reversed()]))
    np.testing.assert_allclose(backwards[0, ::-1], drawn(data)[0], atol=1e-6)


@pytest.mark.parametrize(
    "data", ["L1 1", "M1", "M12", "M0 0L1 x", "M0 0Z1 1", "M0 0A1 1 0 2 0 1 1"]
)
def test_broken_data_is_refused(data):
    with pytest.raises(CurvesmithError):
        parse_path(data)


@pytest.mark.parametrize("radii", ["-5 3", "5 -3"])
def test_the_signs_of_an_arcs_radii_do_not_count(radii):
    (found,), (plain,) = (parse_path(f"M1 1A{each} 25 0 1 4 3") for each in (radii, "5 3"))
    np.testing.assert_array_equal(found.cubics, plain.cubics)
