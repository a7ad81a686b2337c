import io

import pytest
import svgelements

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
    [outline] = Document(text).outlines
    assert bool(outline.subpaths) == (cause != "clip")
    assert cause in outline.obstacle


@pytest.mark.parametrize(
    ("sheet", "differs"),
    [
        ("#other path {fill: red}", False),
        ("path, polygon {fill: red}", False),
        ("path:hover, polygon:hover {fill: red}", False),
        (".a path {stroke: red}", True),
        (".a polygon, .b path {fill: red}", True),
        (".a:hover polygon, .b:hover path {fill: red}", True),
        (":not(path) {fill: red}", True),
    ],
)
def test_a_polygon_may_become_a_path_if_the_same_rules_apply(sheet, differs):
    body = f'<style>{sheet}</style><g class="a"><polygon points="0 0 1 1"/></g>'
    assert bool(Document(svg(body)).outlines[0].obstacle) == differs


def test_only_path_data_changes():
    body = """<!-- d="é" --><text>a &amp; b</text>\r
      <path title='d="x" >' d = {}
            id="p"/><g><{} fill="red"{}/></g><{}{}><title>t</title></{}>"""
    points, new = ' points="0,0 1,1"', ' d="X"'
    text = body.format("'M0 0'", "polygon", points, "polyline", points, "polyline")
    document = Document(svg(text))
    assert [outline.path_data for outline in document.outlines] == ["M0 0", "M0,0 1,1Z", "M0,0 1,1"]
    document.apply([edit for o in document.outlines for edit in document.rewriting(o, "X")])
    assert document.to_bytes().decode() == svg(body.format('"X"', "path", new, "path", new, "path"))


@pytest.mark.parametrize(
    "body",
    [
        f'<g transform="translate(3 4) rotate(30 5 6) scale(2 3) skewY(9)">{PATH}</g>',
        f'<g transform="matrix(1 2 3 4 5 6) translate(7)">{PATH}</g>',
        f'<defs>{PATH}</defs><use href="#p" x="5" y="7" transform="scale(2)"/>',
        f'<svg x="5" y="7" width="40" height="10" viewBox="1 2 4 4">{PATH}</svg>',
    ],
)
def test_an_outline_lies_where_another_reader_puts_it(body):
    text = svg(body, 'width="200" height="100" viewBox="10 20 50 50"')
    page = svgelements.SVG.parse(io.StringIO(text))
    [path] = page.elements(lambda element: isinstance(element, svgelements.Path))
    place = Document(text).outlines[0].matrix @ (1, 1, 1)
    assert place[:2] * 1000 / PIXEL == pytest.approx(tuple(abs(path).current_point))


@pytest.mark.parametrize(
    ("body", "needs_start"),
    [
        (PATH, False),
        (f'<g stroke-dasharray="1 2"><g>{PATH}</g></g>', True),
        (f'<g stroke-dasharray="1 2"><g style="stroke-dasharray: none">{PATH}</g></g>', False),
        (
            f'<style>/* }} */ .a > path {{STROKE-DASHARRAY: 3}}</style><g class="b a">{PATH}</g>',
            True,
        ),
        (f'<style>.a > path {{stroke-dasharray: 3}}</style><g class="a"><g>{PATH}</g></g>', False),
        (f"<style>@media print {{ path:hover {{marker-end: url(#m)}} }}</style>{PATH}", True),
        (f"<style>@keyframes k {{ to {{stroke-dasharray: 1}} }}</style>{PATH}", True),
        (f"<style>@import url(more.css);</style>{PATH}", True),
        (
            f"<style>#p {{marker-end: none}} path {{marker-end: url(#m) !important}}</style>{PATH}",
            True,
        ),
        (f"<style>#p {{marker-end: none}} path {{marker-end: url(#m)}}</style>{PATH}", False),
        (f'{PATH}<use href="#p" marker-start="url(#m)"/>', True),
        (f'{PATH}<set href="#p" attributeName="stroke-dasharray" to="1"/>', True),
        (f'{PATH}<g><animateMotion><mpath xlink:href="#p"/></animateMotion></g>', True),
        (f"""{PATH}<g style="offset-path: url('#p')"/>""", True),
    ],
)
def test_an_outline_knows_whether_anything_hangs_on_its_start(body, needs_start):
    assert Document(svg(body)).outlines[0].needs_start == needs_start


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<svg>\n<g></svg>", "line 2"),
        ("<html/>", "not <svg>"),
        (svg('<use id="u" href="#u"/>'), "itself"),
    ],
)
def test_unusable_documents_name_their_cause(text, cause, monkeypatch):
    monkeypatch.setattr("curvesmith.core.svg.document.MAX_COPIES", 100)
    with pytest.raises(CurvesmithError, match=cause):
        Document(text)
