"""An SVG put in the few terms that Blender's importer knows."""

import re

from .document import GEOMETRY, Document
from .markup import Edit, Element
from .transforms import PIXELS, pixels

SHAPE_TAGS = (*GEOMETRY, "rect", "circle", "ellipse")
_COLOR = re.compile(r"#(?:[0-9a-f]{3}){1,2}|rgb\(\s*\d+\s*,\s*\d+\s*,\s*\d+\s*\)|[a-z]+")


def for_blender(document: Document) -> tuple[bytes, list[str]]:
    """The file in UTF-8, and notes on what the importer will lose all the same."""
    markup, root = document.markup, document.root
    edits = markup.undeclaring()
    for name in ("width", "height"):  # it gets the size wrong in every other real unit
        value = root.attributes.get(name, "").strip()
        if value.endswith(("cm", "in", "pt", "pc")) and (size := pixels(value, 0)):
            edits += markup.setting(root, {name: f"{size / PIXELS['mm']:.9g}mm"})

    unpainted = texts = 0
    for element, styles in document.styles.items():
        if element.tag in ("a", "switch"):  # it skips them, with all that they hold
            edits += markup.renaming(element, "g") + _other_branches(document, element)
        elif element.tag in SHAPE_TAGS:  # it reads no style sheet, and inherits little
            fills = {style.values["fill"].lower() for style in styles}
            fill = fills.pop().replace("currentcolor", styles[0].values.get("color", "black"))
            if not _COLOR.fullmatch(fill):
                unpainted += 1
            elif not fills:  # else each <use> gives its own
                edits += markup.setting(element, {"style": f"fill:{fill}"})
        texts += element.tag == "text"
    notes = [f"{unpainted} fill(s) lost: Blender imports only plain colors"] * bool(unpainted)
    notes += [f"{texts} text(s) left out: convert them to paths first"] * bool(texts)
    return markup.edited(edits).lstrip("\ufeff").encode(), notes


def _other_branches(document: Document, element: Element) -> list[Edit]:
    """A switch draws only its first child that asks for nothing special."""
    if element.tag != "switch":
        return []
    conditions = {"requiredExtensions", "systemLanguage"}
    branches = [c for c in element.children if c.tag not in ("title", "desc", "metadata")]
    chosen = next((c for c in branches if not conditions & c.attributes.keys()), None)
    return [edit for c in branches if c is not chosen for edit in document.markup.removing(c)]
