"""Lengths, transforms and colors, against svgelements."""

import io

import numpy as np
import pytest
import svgelements
from numpy.testing import assert_allclose

from curvesmith.core.svg.colors import plain_color
from curvesmith.core.svg.document import Document
from curvesmith.core.svg.styles import Style
from curvesmith.core.svg.transforms import pixels, stretches, transform

PIXEL = 0.0254 / 96


def as_array(matrix):
    return [[matrix.a, matrix.c, matrix.e], [matrix.b, matrix.d, matrix.f], [0, 0, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "matrix(1 2 3 -4 5 6)",
        "translate(3)",
        "translate(3,4) scale(2)",
        "scale(2 -3) rotate(20)",
        "rotate(20 3 4)",
        "skewX(20) skewY(-35)",
    ],
)
def test_a_transform_and_how_much_it_stretches(text):
    matrix = transform(f"{text} scale() rotate(1e999) unknown(3)")
    assert_allclose(matrix, as_array(svgelements.Matrix(text)), atol=1e-12)
    assert_allclose(stretches(matrix), np.linalg.svd(matrix[:2, :2])[1][::-1])


@pytest.mark.parametrize(
    "length", ["3", "3px", "3pt", "3pc", "3mm", "3cm", "3in", "3em", "3ex", "30%"]
)
def test_a_length(length):
    context = {"ppi": 96, "relative_length": 50, "font_size": 16, "font_height": 8}
    assert pixels(length, 50) == pytest.approx(svgelements.Length(length).value(**context), 1e-5)


@pytest.mark.parametrize(
    "aspect", ["none", "xMinYMax", "xMidYMid slice", "xMaxYMin slice", "xMaxYMid"]
)
@pytest.mark.parametrize("box", ["1 2 30 40", "-5 3 0.5 0.1"])
def test_a_view_box_is_fitted_to_the_page(aspect, box):
    text = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100" '
        f'viewBox="{box}" preserveAspectRatio="{aspect}"><path d="M0 0 1 1"/></svg>'
    )
    (path,) = svgelements.SVG.parse(io.StringIO(text), reify=False)
    assert_allclose(
        Document(text).outlines[0].matrix[:2] / PIXEL, as_array(path.transform)[:2], atol=1e-9
    )


@pytest.mark.parametrize(
    "fill",
    [
        "#1A2B3C",
        "#1a2b3c80",
        "#abc",
        "#abcd",
        "rgb(10, 200, 255)",
        "rgba(20%,40%,100%,.5)",
        "rgb(300,0,0)",
        "hsl(240, 100%, 50%)",
        "Teal",
    ],
)
def test_a_color_loses_only_its_opacity(fill):
    for values in {"fill": fill}, {"fill": "currentColor", "color": fill}:
        found = plain_color(Style(values))
        assert found.isalpha() or len(found) in (4, 7)
        assert svgelements.Color(found).hexrgb == svgelements.Color(fill).hexrgb


def test_hue_saturation_and_lightness():
    assert plain_color(Style({"fill": "hsl(210deg 50% 40%)"})) == "#336699"  # 0.4 ∓ 0.2, and 0.4


def test_what_is_no_plain_color():
    fills = "transparent", "url(#a)", "#12345"
    assert [plain_color(Style({"fill": fill})) for fill in fills] == ["none", None, None]
