import pytest
from hypothesis import given
from hypothesis import strategies as st

from curvesmith.core import CurvesmithError
from curvesmith.core.quantities import Notation


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("57mm", 0.057),
        (" 5,7 CM ", 0.057),
        ("57\u00a0millimetres", 0.057),
        ("0.057", 0.057),
        (".057m", 0.057),
        ("5.7E-2", 0.057),
        ("2.2 in", 0.05588),
        ('2.2"', 0.05588),
        ("2.2 in.", 0.05588),
        ("1ft", 0.3048),
        ("96px", 0.0254),
        ("40µm", 0.00004),
        ("−3mm", -0.003),
        ("1,234.5mm", 1.2345),
        ("1.234,5mm", 1.2345),
        ("1.234.000um", 1.234),
        ("1 234,5 mm", 1.2345),
        ("-1\u202f234\u00a0567 um", -1.234567),
        ("1 234,567mm", 1.234567),
        ("1'234.5mm", 1.2345),
        ("0,125", 0.125),
        ("1.125", 1.125),
    ],
)
def test_lengths_come_out_as_the_nearest_float(text, metres):
    assert Notation().length(text) == metres


def test_a_bare_length_takes_the_notations_unit():
    assert Notation("mm").length("57") == 0.057
    assert Notation("mm").length("1m") == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a number"),
        ("nan", "not a number"),
        ("inf", "not a number"),
        ("1.2.3", "not a number"),
        ("1 2", "not a number"),
        ("1 2345", "not a number"),
        ("1.5 234", "not a number"),
        ("5'10", "not a number"),
        ("1_000", "not a number"),
        ("9" * 5000, "not a number"),
        ("1e999", "too large"),
        ("5mmm", "nearest is 'mm'"),
        ("1,234", "ambiguous; write 1234 or 1.234"),
    ],
)
def test_bad_lengths_name_their_cause(text, cause):
    with pytest.raises(CurvesmithError, match=cause):
        Notation().length(text)


def test_the_decimal_mark_settles_three_decimals():
    assert Notation(decimal_mark=",").number("1,234") == 1.234
    with pytest.raises(CurvesmithError, match="write 1234 or 1,234"):
        Notation(decimal_mark=",").number("1.234")


def test_plain_numbers_take_a_percentage_and_no_unit():
    assert Notation().number("43 %") == Notation("%").number("43") == 0.43
    with pytest.raises(CurvesmithError, match="no unit"):
        Notation().number("43mm")


@pytest.mark.parametrize(
    "text",
    [
        "0,0 1.5,2 -3,0,1",
        "0, 0  1.5, 2  -3, 0, 1",
        "0 0; 1.5 2; -3 0 1;",
        "0,0;1.5,2;-3,0,1",
        "0 0; 1,5 2; -3 0 1",
        "0, 0; 150 cm, 2 m; -3, 0, 1",
        "(0, 0), (1.5, 2), (-3, 0, 1)",
        "[[0,0],[1.5,2],[-3,0,1]]",
        "0 0\n1.5 2\n-3 0 1",
    ],
)
def test_points_as_people_type_them(text):
    assert Notation().points(text) == ((0, 0, 0), (1.5, 2, 0), (-3, 0, 1))


def test_a_space_in_a_list_never_groups_thousands():
    assert Notation().numbers("1 200 1") == (1, 200, 1)
    assert Notation().points("0 100; 1 234") == ((0, 100, 0), (1, 234, 0))


def test_points_with_no_grouping_are_refused():
    with pytest.raises(CurvesmithError, match="2 or 3 coordinates"):
        Notation().points("0 0 1 2 3 0")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_survives_being_written(value):
    assert Notation().number(repr(value)) == value


@given(st.text("0123456789.,e-+ m%;", max_size=12))
def test_any_text_is_read_or_refused_clearly(text):
    for read in (Notation().length, Notation().number, Notation().points):
        try:
            assert "nan" not in repr(read(text))
        except CurvesmithError as error:
            assert "\n" not in str(error)
