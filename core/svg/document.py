"""An SVG file as a renderer sees it: where each outline is drawn, and what hangs on it."""

import gzip
import io
import re
import zlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..quantities import METRES
from ..reduction import LARGEST
from ..text import MEGABYTE, decode, encoding_named, looks_western, read_bytes
from .markup import Edit, Element, Markup
from .paths import Subpath, parse_path
from .styles import INITIAL, MARKERS, OWN, Style, StyleSheet
from .transforms import affine, fit, offset, pixels, stretches, transform

PIXEL = float(METRES["px"])
DEFAULT_VIEWPORT = (300.0, 150.0)  # what CSS gives a picture with no size
MAX_FILE_BYTES = 200 * MEGABYTE  # room for embedded pictures
MAX_COPIES = 200_000  # of elements; <use> can repeat a drawing exponentially, or for ever
FLATTEST = 1e-6  # a transform that squashes more than this cannot be undone exactly enough

# The elements that path data can stand for, with the attributes that it then replaces.
GEOMETRY = {"path": ("d",), "polyline": ("points",), "polygon": ("points",)}
GEOMETRY |= {"line": ("x1", "y1", "x2", "y2")}
GROUP_TAGS = ("svg", "g", "a", "switch", "symbol")
MAX_HEAD = 1000  # bytes in which the declaration is looked for
_DECLARED = re.compile(rb"""\A((?:\xef\xbb\xbf)?\s*<\?xml[^>]*encoding\s*=\s*["'])([\w.:-]+)""")
_INKSCAPES_OWN = {"inkscape:path-effect", "inkscape:original-d", "sodipodi:type"}


class Copy(NamedTuple):
    """One of the places where the drawing has an element."""

    element: Element
    matrix: Floats  # from its units to meters on the page
    style: Style
    is_hidden: bool  # by `display`, or in a branch of a <switch> that is not taken


@dataclass(eq=False)
class Outline:
    """An element that is drawn never, once, or through <use> many times."""

    element: Element
    matrices: list[Floats] = field(default_factory=list)  # from its units to meters on the page
    styles: list[Style] = field(default_factory=list)
    obstacle: str = ""  # why its knots must stay as they are
    is_guide: bool = False  # whether text or a motion follows it

    @property
    def path_data(self) -> str:
        tag, attributes = self.element.tag, self.element.attributes
        if tag == "line":
            ends = (pixels(attributes.get(name, "0"), np.inf) for name in GEOMETRY[tag])
            return "M{} {} {} {}".format(*ends)
        data = attributes.get(GEOMETRY[tag][0], "").strip()
        return data and {"polyline": "M{}", "polygon": "M{}Z"}.get(tag, "{}").format(data)

    @cached_property
    def subpaths(self) -> list[Subpath]:
        """Empty if it is not drawn or cannot be read; the reason then becomes its obstacle."""
        try:
            if not self.matrices:
                raise CurvesmithError("it is not drawn, or only as a clip, mask, marker or pattern")
            least, most = stretches(self.matrices[0])
            if not 1 / LARGEST < FLATTEST * most < least or not abs(self.matrix).max() < LARGEST:
                raise CurvesmithError("its scale is out of range")
            return parse_path(self.path_data)
        except CurvesmithError as error:
            self.obstacle = str(error)
            return []

    @cached_property
    def matrix(self) -> Floats:
        """Its first copy's, scaled up to its largest copy, so that a tolerance holds in all."""
        first, *others = self.matrices
        growth = max([1, *(stretches(other @ np.linalg.inv(first))[1] for other in others)])
        return first if growth < 1 + 1e-9 else affine(growth, 0, 0, growth) @ first

    @property
    def scale(self) -> float:
        """The most meters that one of its units measures."""
        return stretches(self.matrix)[1]

    def may_have(self, *properties: str) -> bool:
        return any(style.may_have(*properties) for style in self.styles)

    @property
    def needs_start(self) -> bool:
        return self.is_guide or self.may_have("stroke-dasharray", *MARKERS)


class Document:
    def __init__(self, text: str, encoding: str = "utf-8", is_declared: bool = False) -> None:
        self._encoding, self._is_declared = encoding, is_declared
        self._size = len(text.encode(encoding))
        self._load(text)

    def apply(self, edits: list[Edit]) -> None:
        """Change the text. Its elements and outlines are then new ones."""
        if edits:
            self._load(self.markup.edited(edits))

    def to_bytes(self) -> bytes:
        """In the encoding that it declares, or else in UTF-8 unless that would make it grow."""
        if not self._is_declared:
            text = self.text if self._encoding == "utf-8" else self.text.lstrip("\ufeff")
            data = re.sub(_DECLARED, _relabeled, text.encode(), count=1)
            if len(data) <= self._size:
                return data
        return self.text.encode(self._encoding)

    def rewriting(self, outline: Outline, data: str) -> list[Edit]:
        """Edits that give it new path data, for which it has to become a path."""
        element = outline.element
        stale = dict.fromkeys((*GEOMETRY[element.tag], "sodipodi:nodetypes"))
        edits = self.markup.setting(element, stale | {"d": data})
        return edits if element.tag == "path" else edits + self.markup.renaming(element, "path")

    def _load(self, text: str) -> None:
        self.text, self.markup = text, Markup(text)
        self.root = self.markup.elements[0]
        if self.root.tag != "svg":
            raise CurvesmithError(f"it holds <{self.root.tag}>, not <svg>")
        elements = self.markup.elements
        self._sheet = StyleSheet(self.markup.style_sheet)
        self._by_id = {"#" + e.attributes["id"]: e for e in elements[::-1] if "id" in e.attributes}
        self.copies: list[Copy] = []  # in the order of drawing, the root first
        outlines = {e: Outline(e) for e in elements if e.tag in GEOMETRY}
        with np.errstate(all="ignore"):  # absurd sizes become an outline's obstacle
            self._walk(outlines)
        self._find_followers(outlines)
        self.outlines = [outline for outline in outlines.values() if outline.path_data]

    def _target(self, element: Element) -> Element | None:
        return self._by_id.get(element.attributes.get("href", "").strip())

    def _walk(self, outlines: dict[Element, Outline]) -> None:
        """Go through the drawing as a renderer would, noting each place, style and obstacle."""
        animated: dict[Element | None, set[str]] = {}
        for element in self.markup.elements:
            if name := element.attributes.get("attributeName"):
                animated.setdefault(self._target(element) or element.parent, set()).add(name)

        page = Copy(self.root, affine(PIXEL, 0, 0, PIXEL), INITIAL, False)
        stack = [(self.root, page, DEFAULT_VIEWPORT, "", {})]
        for _ in range(len(self.markup.elements) + MAX_COPIES):
            if not stack:
                return
            element, (outer, matrix, style, is_hidden), viewport, obstacle, used_with = stack.pop()
            attributes, changing = element.attributes, animated.get(element, set())
            if "transform" in attributes:
                matrix = matrix @ transform(attributes["transform"])
            if element.tag in ("use", "svg") and element is not self.root:
                matrix = matrix @ offset(attributes, viewport)
            if element.tag in ("svg", "symbol"):
                zoom, viewport = fit(attributes | used_with, viewport, element is self.root)
                matrix = matrix @ zoom
            style = self._sheet.style(element, style)
            style = Style(style.values, style.possible | (changing - {"transform"}))
            is_hidden |= style.values.get("display") == "none" or not _is_taken(element, outer)
            self.copies.append(copy := Copy(element, matrix, style, is_hidden))
            obstacle = obstacle or self._obstacle(element, style)

            if outline := outlines.get(element):
                outline.matrices.append(matrix)
                outline.styles.append(style)
                own = style.may_have("marker-mid") and "markers sit on its knots"
                outline.obstacle = outline.obstacle or obstacle or own or ""
            elif element.tag == "use" and (target := self._target(element)):
                size = {key: attributes[key] for key in ("width", "height") if key in attributes}
                stack.append((target, copy, viewport, obstacle, size))
            elif element.tag in GROUP_TAGS:
                drawn = (child for child in element.children[::-1] if child.tag != "symbol")
                stack += [(child, copy, viewport, obstacle, {}) for child in drawn]
        raise CurvesmithError(f"<use> copies over {MAX_COPIES:,} elements, or itself")

    def _obstacle(self, element: Element, style: Style) -> str:
        """Why changing the knots of this element, or of those in it, could change the picture."""
        if style.may_have("d", "points", *GEOMETRY["line"]):
            return "its points are animated, or set by CSS"
        if style.may_have(*OWN):
            return "it is transformed by CSS"
        if element.tag in ("path", "g") and _INKSCAPES_OWN & element.attributes.keys():
            return "Inkscape redraws it from a live effect or shape; use Object to Path first"
        if element.tag in GEOMETRY:
            if not self.markup.is_written_out(element):
                return "it is part of an XML entity"
            if self._sheet.tells_from_path(element):
                return f"the style sheet treats a <{element.tag}> and a <path> differently"
        return ""

    def _find_followers(self, outlines: dict[Element, Outline]) -> None:
        styles = [self.markup.style_sheet]
        for element in self.markup.elements:
            styles.append(element.attributes.get("style", ""))
            guide = element.tag in ("textPath", "mpath") and self._target(element)
            if guide and (outline := outlines.get(guide)):
                outline.is_guide = True
                motion = element.parent.attributes if element.parent else {}
                if motion.get("calcMode", "paced") != "paced" and "keyPoints" not in motion:
                    outline.obstacle = "a motion is timed by its knots"
        pattern = r"""offset(?:-path)?\s*:[^;}]*url\(\s*["']?(#[^"')\s]+)"""
        for name in re.findall(pattern, ";".join(styles), re.IGNORECASE):
            if name in self._by_id and (outline := outlines.get(self._by_id[name])):
                outline.is_guide = True


def _is_taken(element: Element, outer: Element) -> bool:
    """A switch draws only its first child that asks for nothing special."""
    if outer.tag != "switch":
        return True
    conditions = {"requiredExtensions", "systemLanguage"}
    branches = (c for c in outer.children if c.tag not in ("title", "desc", "metadata"))
    return element is next((c for c in branches if not conditions & c.attributes.keys()), None)


def read_document(path: Path) -> Document:
    return parse_document(read_bytes(path, MAX_FILE_BYTES), path.name)


def parse_document(data: bytes, title: str) -> Document:
    """From an SVG file's contents, compressed or not, in the encoding that it declares."""
    data = unpacked(data)
    # Without its zero bytes, a declaration in UTF-16 reads as any other.
    declared = _DECLARED.match(data[:MAX_HEAD].replace(b"\0", b"").lstrip(b"\xfe\xff"))
    try:
        name = declared and encoding_named(declared[2].decode())
        text, encoding, _ = decode(data, title, name)
    except CurvesmithError:  # an editor may have saved it in another
        name = None
        text, encoding, guessed = decode(data, title)
        if guessed and declared and not looks_western(text):
            raise
    is_declared = bool(name and (encoding.startswith(name) or "utf" not in encoding + name))
    return Document(text, encoding, is_declared)


def _relabeled(declared: re.Match[bytes]) -> bytes:
    return declared[0] if declared[2].lower() == b"utf-8" else declared[1] + b"UTF-8"


def unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise CurvesmithError("it is compressed, and damaged") from None
    if len(data) > MAX_FILE_BYTES:
        raise CurvesmithError(f"unpacked, it is over the limit of {MAX_FILE_BYTES // MEGABYTE} MB")
    return data


def packed(data: bytes, file_format: str) -> bytes:
    """As a file of this format, svg or svgz, holds it."""
    return gzip.compress(data, mtime=0) if file_format == "svgz" else data
