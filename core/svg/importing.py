"""An SVG put in the few terms that Blender's importer knows.

It reads no style sheet, skips <a> and <switch>, draws what is hidden, and loses or misplaces much
that <use> repeats. So it gets a flat list of shapes, each with its own place and color.
"""

from xml.etree import ElementTree

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..reduction import LARGEST
from .colors import plain_color
from .document import GEOMETRY, Document
from .markup import Element
from .transforms import PIXELS, pixels, stretches

SHAPE_TAGS = (*GEOMETRY, "rect", "circle", "ellipse")


def for_blender(document: Document) -> tuple[bytes, list[str]]:
    """The file in UTF-8, and notes on what the importer will lose all the same."""
    root = ElementTree.Element("svg", _plain_attributes(document.root))
    for name in ("width", "height"):  # it gets the size wrong in every other real unit
        value = root.get(name, "").strip()
        if value.endswith(("cm", "in", "pt", "pc")) and (size := pixels(value, 0)):
            root.set(name, f"{size / PIXELS['mm']:.9g}mm")

    to_page = document.copies[0].matrix
    if not stretches(to_page)[0] > 1 / LARGEST or not abs(to_page).max() < LARGEST:
        raise CurvesmithError("its scale is out of range")
    from_page = np.linalg.inv(to_page)
    unpainted = hidden = texts = 0
    for element, matrix, style, is_hidden in document.copies:
        if is_hidden or style.values.get("visibility", "visible") != "visible":
            hidden += element.tag in SHAPE_TAGS
        elif element.tag in SHAPE_TAGS:
            fill = plain_color(style)
            unpainted += fill is None
            shape = ElementTree.SubElement(root, element.tag, _plain_attributes(element))
            shape.attrib |= {"fill": fill or "unknown", "transform": _written(from_page @ matrix)}
        else:
            texts += element.tag == "text"
    notes = [f"{unpainted} fill(s) lost: Blender imports only plain colors"] * bool(unpainted)
    notes += [f"{texts} text(s) left out: convert them to paths first"] * bool(texts)
    notes += [f"{hidden} hidden shape(s) left out"] * bool(hidden)
    return ElementTree.tostring(root, "utf-8"), notes


def _plain_attributes(element: Element) -> dict[str, str]:
    return {k: v for k, v in element.attributes.items() if ":" not in k and k != "style"}


def _written(matrix: Floats) -> str:
    return "matrix({} {} {} {} {} {})".format(*matrix[:2].T.ravel().tolist())
