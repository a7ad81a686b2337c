"""The cascade, and the order of drawing, by the rules of CSS and SVG."""

import pytest

from curvesmith.core.svg.document import Document


def outline(sheet, own="", prolog=""):
    path = f'<path id="p" class="c d" {own} d="M0 0 1 1"/>'
    body = f'<g class="a" fill="gray"><g class="b">{path}</g></g>'
    return Document(f"{prolog}<svg><style>{sheet}</style>{body}</svg>").outlines[0]


@pytest.mark.parametrize(
    ("sheet", "own", "fill"),
    [
        ("", "", "gray"),
        ("* {fill: red}", 'fill="blue"', "red"),
        ("#p {fill: red}", 'style="fill: blue"', "blue"),
        ("path {fill: red !important}", 'style="fill: blue"', "red"),
        ("#p {fill: red} .c.d {fill: blue}", "", "red"),
        (".c {fill: red} g path {fill: blue}", "", "red"),
        ("g path {fill: red} path {fill: blue}", "", "red"),
        (".d {fill: red} .c {fill: blue}", "", "blue"),
        (".a .c {fill: red}", "", "red"),
        (".a > .c, .c.e, .b .a .c {fill: red}", "", "gray"),
        ("rect, .a > .b > path {fill: red}", "", "red"),
        ("path {fill: inherit} /* path {fill: red} */", 'fill="blue"', "gray"),
        ("path:hover {fill: red} @media print {path {fill: red}}", "", "gray"),
    ],
)
def test_the_rule_that_wins(sheet, own, fill):
    assert outline(sheet, own).styles[0].values["fill"] == fill


@pytest.mark.parametrize(
    ("sheet", "own", "prolog", "expected"),
    [
        (".a:hover {stroke-dasharray: 1}", "", "", True),
        (".a:hover {stroke-dasharray: 1}", 'stroke-dasharray="none"', "", False),
        (".a:hover {stroke-dasharray: none}", "", "", False),
        (".e:hover {stroke-dasharray: 1}", "", "", False),
        ("@keyframes k {to {stroke-dasharray: 1}}", "", "", True),
        ("@keyframes k {to {marker-end: url(#m)}}", "", "", False),
        ("@import url(more.css);", "", "", True),
        ("@import url(fonts.css);", "", "", False),
        ("", "", '<?xml-stylesheet href="more.css"?>', True),
        ("", "", "<?other?>", False),
    ],
)
def test_what_may_come_to_hang_on_an_outlines_start(sheet, own, prolog, expected):
    assert outline(sheet, own, prolog).needs_start == expected


@pytest.mark.parametrize(
    ("motion", "is_timed"),
    [("", False), ('calcMode="linear"', True), ('calcMode="linear" keyPoints="0;1"', False)],
)
def test_a_motion_that_is_timed_by_its_knots_keeps_them(motion, is_timed):
    motion = f'<animateMotion {motion}><mpath href="#p"/></animateMotion>'
    text = f'<svg><path id="p" d="M0 0 1 1"/>{motion}</svg>'
    (guide,) = Document(text).outlines
    assert guide.is_guide and ("timed" in guide.obstacle) == is_timed


def test_elements_are_drawn_in_their_order_and_the_first_of_an_id_is_used():
    text = (
        '<svg><g><rect id="a"/><circle id="a"/></g><symbol><line/></symbol><use href="#a"/></svg>'
    )
    tags = [copy.element.tag for copy in Document(text).copies]
    assert tags == ["svg", "g", "rect", "circle", "use", "rect"]
