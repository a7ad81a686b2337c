import pytest

from curvesmith.core import CurvesmithError
from curvesmith.core.svg.document import Document

PATH = '<path id="p" d="M0 0L1 1"/>'
MILLIMETRES = 'width="100mm" height="50mm" viewBox="0 0 100 50"'
PIXEL = 25.4 / 96


def svg(body, size=MILLIMETRES):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'


@pytest.mark.parametrize(
    ("text", "millimetres"),
    [
        (svg(PATH), 1),
        (svg(PATH, ""), PIXEL),
        (svg(PATH, 'width="10cm" height="10cm"'), PIXEL),
        (svg(PATH, 'width="100%" viewBox="0 0 10 10"'), PIXEL),
        (svg(PATH, 'width="2in" viewBox="0,0,10,10"'), 5.08),
        (svg(PATH, 'width="20mm" height="40mm" viewBox="0 0 10 10"'), 2),
        (svg(PATH, 'width="20mm" height="40mm" viewBox="0 0 10 10" preserveAspectRatio="none"'), 4),
        (
            svg(
                f'<g transform="translate(9) scale(2, -5)"><g transform="rotate(30)">{PATH}</g></g>'
            ),
            5,
        ),
        (svg(f'<g transform="scale(1 4) matrix(4 0 0 1 7 7)">{PATH}</g>'), 4),
        (svg(f'<g transform="skewX(45)">{PATH}</g>'), (1 + 5**0.5) / 2),
        (svg(f'<svg width="50%" viewBox="0 0 10 1">{PATH}</svg>'), 5),
        (svg(f'<defs>{PATH}</defs><use xlink:href="#p" transform="scale(.1)"/>'), 0.1),
        (svg(f'{PATH}<use href="#p" transform="scale(3)"/>'), 3),
        (svg(f'<symbol id="s" viewBox="0 0 2 2">{PATH}</symbol><use href="#s" width="14"/>'), 7),
    ],
)
def test_an_outline_knows_the_real_length_of_its_unit(text, millimetres):
    [outline] = Document(text).outlines
    assert not outline.obstacle
    assert outline.scale == pytest.approx(millimetres / 1000)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (svg(f"<clipPath>{PATH}</clipPath>"), "clip"),
        (svg(f'<g marker-mid="url(#m)">{PATH}</g>'), "markers"),
        (svg(f'<g style="transform: scale(9)">{PATH}</g>'), "CSS"),
        (svg(f'<style>.big {{transform: scale(9)}}</style><g class="a big">{PATH}</g>'), "CSS"),
        (svg(f"<style>#p, rect {{marker: url(#m)}}</style>{PATH}"), "markers"),
        (svg('<path d="M0 0L1 1"><animate attributeName="d"/></path>'), "animated"),
        (svg('<style>polygon {fill: red}</style><polygon points="0 0 1 1"/>'), "style sheet"),
        (f"<!DOCTYPE svg [<!ENTITY p '{PATH}'>]>" + svg("&p;"), "entity"),
    ],
)
def test_outlines_that_must_not_change_say_why(text, cause):
    assert cause in Document(text).outlines[0].obstacle


def test_only_path_data_changes():
    body = """<!-- d="é" --><text>a &amp; b</text>
      <path title='d="x" >' d = '{}'
            id="p"/><g><{} {} fill="red"/></g><{} {}><title>t</title></{}>"""
    points = 'points="0,0 1,1"'
    document = Document(svg(body.format("M0 0", "polygon", points, "polyline", points, "polyline")))
    assert [outline.path_data for outline in document.outlines] == ["M0 0", "M0,0 1,1Z", "M0,0 1,1"]
    for outline in document.outlines:
        document.set_path_data(outline, "X")
    expected = body.replace("d = '{}'", "{}").format(
        'd="X"', "path", 'd="X"', "path", 'd="X"', "path"
    )
    assert document.to_bytes().decode() == svg(expected)


def test_the_declaration_follows_the_new_encoding():
    document = Document('<?xml version="1.0" encoding="UTF-16"?>' + svg("é"))
    assert document.to_bytes().decode() == '<?xml version="1.0" encoding="UTF-8"?>' + svg("é")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<svg>\n<g></svg>", "line 2"),
        ("<html/>", "not <svg>"),
        (svg('<use id="u" href="#u"/>'), "itself"),
    ],
)
def test_unusable_documents_name_their_cause(text, cause):
    with pytest.raises(CurvesmithError, match=cause):
        Document(text)
