"""An SVG file whose outlines can be replaced while every other byte stays as it is.

Each outline knows its scale: the real length of one of its units, through the viewBox and the
transforms above it. Where that differs by direction, or between copies made by <use>, it is the
largest, so that a tolerance divided by it holds everywhere.
"""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..quantities import METRES
from ..text import MEGABYTE, read_text
from .paths import NUMBER

PIXEL = float(METRES["px"])
PIXELS = {unit: float(METRES[unit]) / PIXEL for unit in ("px", "mm", "cm", "in", "pt")}
PIXELS |= {"": 1.0, "pc": 16.0, "em": 16.0, "ex": 8.0}  # the last two at CSS's default font size
DEFAULT_VIEWPORT = (300.0, 150.0)  # what CSS gives a picture with no size
MAX_FILE_BYTES = 200 * MEGABYTE  # room for embedded pictures
MAX_COPIES = 200_000  # of elements; <use> can repeat a drawing exponentially, or for ever

OUTLINE_TAGS = ("path", "polyline", "polygon")
GROUP_TAGS = ("svg", "g", "a", "switch")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_TAG = re.compile(rb"</?(?:[^\s/>:]+:)?([^\s/>]+)")


@dataclass(eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    start: int  # of its opening tag, in bytes
    end: int = 0  # of its closing tag, if it has one
    children: list["Element"] = field(default_factory=list)
    scale: float = 0.0  # metres per unit; 0 if it is never drawn
    obstacle: str = "it is not drawn, or only as a clip, mask, marker or pattern"

    @property
    def path_data(self) -> str:
        if self.tag == "path":
            return self.attributes.get("d", "")
        points = self.attributes.get("points", "").strip()
        return points and f"M{points}{'Z' if self.tag == 'polygon' else ''}"


class Document:
    def __init__(self, text: str) -> None:
        text = re.sub(
            r"""\A(<\?xml[^>]*encoding\s*=\s*["'])(?!(?i:utf-8))[^"']*""", r"\1UTF-8", text.lstrip()
        )
        self._source = text.encode()
        self._edits: list[tuple[int, int, bytes]] = []
        self._elements, style_sheet = _parse(self._source)
        self._rules = _rules(style_sheet)
        self.root = self._elements[0]
        if self.root.tag != "svg":
            raise CurvesmithError(f"it holds <{self.root.tag}>, not <svg>")
        self._measure()
        self.outlines = [e for e in self._elements if e.tag in OUTLINE_TAGS and e.path_data]

    def set_path_data(self, outline: Element, data: str) -> None:
        """Give an outline new path data; a polyline or polygon has to become a path for it."""
        if outline.tag == "path":
            self._replace_attribute(outline, "d", "d", data)
            return
        self._replace_attribute(outline, "points", "d", data)
        closes = self._source.startswith(b"</", outline.end) and not self._is_empty(outline)
        for position in (outline.start, outline.end) if closes else (outline.start,):
            if name := _TAG.match(self._source, position):
                self._edits.append((*name.span(1), b"path"))

    def state_size_in_millimetres(self) -> None:
        """Blender's importer gets the size wrong in every other real unit."""
        for name in ("width", "height"):
            value = self.root.attributes.get(name, "").strip()
            if value.endswith(("cm", "in", "pt", "pc")) and (pixels := _pixels(value, 0)):
                self._replace_attribute(self.root, name, name, f"{pixels / PIXELS['mm']:.9g}mm")

    def to_bytes(self) -> bytes:
        """The file with its changes, in UTF-8."""
        parts, position = [], 0
        for start, end, text in sorted(self._edits):
            parts += [self._source[position:start], text]
            position = end
        return b"".join([*parts, self._source[position:]])

    def _attributes_of(self, element: Element) -> list[re.Match[bytes]]:
        """None for an element that an entity stands for, which has no tag of its own."""
        matches = [_TAG.match(self._source, element.start)]
        while matches[-1]:
            matches.append(_ATTRIBUTE.match(self._source, matches[-1].end()))
        return [match for match in matches[1:] if match]

    def _is_empty(self, element: Element) -> bool:
        after = self._attributes_of(element)[-1].end()
        return self._source[after : self._source.index(b">", after)].endswith(b"/")

    def _replace_attribute(self, element: Element, name: str, new_name: str, value: str) -> None:
        for match in self._attributes_of(element):
            if match[1] == name.encode():
                self._edits.append((match.start(1), match.end(), f'{new_name}="{value}"'.encode()))

    def _measure(self) -> None:
        """Walk the drawing as a renderer would, noting each element's scale or obstacle."""
        by_id = {"#" + e.attributes.get("id", ""): e for e in reversed(self._elements)}
        stack = [(self.root, np.eye(2) * PIXEL, DEFAULT_VIEWPORT, "", {})]
        for _ in range(len(self._elements) + MAX_COPIES):
            if not stack:
                return
            element, matrix, viewport, obstacle, used_with = stack.pop()
            attributes = element.attributes
            if "transform" in attributes:
                matrix = matrix @ _linear_part(attributes["transform"])
            if element.tag in ("svg", "symbol"):
                zoom, viewport = _fit(attributes | used_with, viewport, element is self.root)
                matrix = matrix * zoom
            obstacle = obstacle or self._obstacle(element)

            if element.tag in OUTLINE_TAGS:
                element.obstacle = obstacle or (element.obstacle if element.scale else "")
                element.scale = max(element.scale, _stretch(matrix))
            elif element.tag == "use" and (target := by_id.get(attributes.get("href", ""))):
                size = {key: attributes[key] for key in ("width", "height") if key in attributes}
                stack.append((target, matrix, viewport, obstacle, size))
            elif element.tag in (*GROUP_TAGS, "symbol"):
                drawn = (child for child in element.children if child.tag != "symbol")
                stack += [(child, matrix, viewport, obstacle, {}) for child in drawn]
        raise CurvesmithError(f"<use> copies over {MAX_COPIES:,} elements, or itself")

    def _obstacle(self, element: Element) -> str:
        """Why changing the knots of this element, or of those in it, could change the picture."""
        attributes = element.attributes
        selectors = [element.tag, "*", "#" + attributes.get("id", "")]
        selectors += ["." + name for name in attributes.get("class", "").split()]
        style = ";".join(self._rules.get(selector, "") for selector in selectors)
        style += f";{attributes.get('style')};marker-mid:{attributes.get('marker-mid')}"
        if re.search(r"marker(-mid)?\s*:\s*url", style):
            return "markers sit on its knots"
        if re.search(r"(^|[;\s])transform\s*:(?!\s*none)", style):
            return "it is transformed by CSS"
        if any(c.attributes.get("attributeName") in ("d", "points") for c in element.children):
            return "its points are animated"
        if element.tag in OUTLINE_TAGS:
            if not _TAG.match(self._source, element.start):
                return "it is part of an XML entity"
            if element.tag != "path" and self._rules.get("path") != self._rules.get(element.tag):
                return "the style sheet tells it from a path"
        return ""


def read_document(path: Path) -> Document:
    return Document(read_text(path, MAX_FILE_BYTES))


def _parse(source: bytes) -> tuple[list[Element], str]:
    """All elements in order, and the text of the style sheets."""
    parser = expat.ParserCreate("UTF-8")
    elements: list[Element] = []
    parents: list[Element] = []
    style_sheet: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        attributes = {re.sub(r".*:href$", "href", key): value for key, value in attributes.items()}
        elements.append(Element(name.rpartition(":")[2], attributes, parser.CurrentByteIndex))
        if parents:
            parents[-1].children.append(elements[-1])
        parents.append(elements[-1])

    def end(_: str) -> None:
        parents.pop().end = parser.CurrentByteIndex

    def characters(text: str) -> None:
        if parents[-1].tag == "style":
            style_sheet.append(text)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    try:
        parser.Parse(source, True)
    except expat.ExpatError as error:
        raise CurvesmithError(f"it is not valid XML: {error}") from None
    return elements, "".join(style_sheet)


def _rules(style_sheet: str) -> dict[str, str]:
    """For each tag, .class and #id, the declarations of every rule whose selector mentions it."""
    rules: dict[str, str] = {}
    for rule in style_sheet.split("}"):
        selector, _, declarations = rule.rpartition("{")
        for name in set(re.findall(r"[.#]?[\w-]+|\*", selector)):
            rules[name] = f"{rules.get(name, '')};{declarations}"
    return rules


def _numbers(text: str) -> list[float]:
    return [float(word) for word in re.findall(NUMBER, text)]


def _pixels(length: str, whole: float) -> float:
    """A length in pixels, where 100 % is `whole`, as is anything that cannot be read."""
    match = re.fullmatch(rf"\s*({NUMBER})\s*(\S*)\s*", length.lower())
    unit = match and (PIXELS | {"%": whole / 100}).get(match[2])
    return float(match[1]) * unit if match and unit is not None else whole


def _fit(
    attributes: dict[str, str], outer: tuple[float, float], is_root: bool
) -> tuple[float, tuple[float, float]]:
    """The zoom that fits an element's viewBox to its size, and the viewport inside it."""
    width, height = attributes.get("width", ""), attributes.get("height", "")
    box = _numbers(attributes.get("viewBox", ""))[2:]
    if len(box) != 2 or min(box) <= 0:
        return 1.0, (_pixels(width, outer[0]), _pixels(height, outer[1]))
    whole = (0, 0) if is_root else outer  # the page around the root is unknown
    zooms = [_pixels(width, whole[0]) / box[0], _pixels(height, whole[1]) / box[1]]
    zooms = [zoom for zoom in zooms if zoom > 0] or [1.0]
    fills = re.search("none|slice", attributes.get("preserveAspectRatio", ""))
    return max(zooms) if fills else min(zooms), (box[0], box[1])


def _linear_part(transform: str) -> Floats:
    """A transform list without its translations, which change no length."""
    matrix = np.eye(2)
    for name, arguments in re.findall(r"(\w+)\s*\(([^)]*)\)", transform):
        values = _numbers(arguments)
        if not values or not all(map(math.isfinite, values)):
            continue
        angle = math.radians(values[0])
        cos, sin, tan = math.cos(angle), math.sin(angle), math.tan(angle)
        a, b, c, d = {
            "matrix": (*values, 0, 0, 1)[:4],
            "scale": (values[0], 0, 0, values[-1]),
            "rotate": (cos, sin, -sin, cos),
            "skewX": (1, 0, tan, 1),
            "skewY": (1, tan, 0, 1),
        }.get(name, (1, 0, 0, 1))
        matrix = matrix @ [[a, c], [b, d]]
    return matrix


def _stretch(matrix: Floats) -> float:
    """The largest singular value."""
    (a, c), (b, d) = matrix.tolist()
    return (math.hypot(a + d, b - c) + math.hypot(a - d, b + c)) / 2
