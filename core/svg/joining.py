"""Joining the loose lines of a document into paths.

Only lines that look alike are joined: those of one element, and of siblings whose attributes
differ in nothing but geometry and ids. Fills, dashes and markers would change, so those stay.
"""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ..arrays import offsets
from ..geometry.cubics import bulge
from ..reduction import join_ends
from .document import GEOMETRY, Document, Outline
from .markup import Edit, Element
from .page import Page, is_line
from .paths import CLOSING_ERROR, Subpath
from .writing import format_path

GAP_SHARE = 0.25  # of a given tolerance, for closing the gaps between loose ends
LOOSE_SHARE = 0.1  # of the knots that are left: more loose ends than this are worth a hint
_NOT_LOOKS = {"id", "sodipodi:nodetypes", *(name for names in GEOMETRY.values() for name in names)}


class Joining(NamedTuple):
    edits: list[Edit]
    joints: int = 0
    gap: float = 0.0  # the widest that was closed, in meters


def joining(document: Document, tolerance: float | None) -> Joining:
    widest_gap = GAP_SHARE * (tolerance or np.inf)
    styles = _styles(document)
    if not styles:
        return Joining([])
    page = Page.of(list(styles), closing_fills=False)
    groups = np.array(list(styles.values()))[page.outline]
    joined = join_ends(page.splines, groups)
    if joined.splines.deviation.max() > widest_gap:
        joined = join_ends(page.splines, groups, widest_gap)

    # Each joined line goes to the element of its earliest part.
    new: dict[Outline, list[Subpath]] = {outline: [] for outline in styles}
    touched: set[Outline] = set()
    cuts = offsets(joined.sizes)[1:-1]
    walks = np.split(joined.parts, cuts), np.split(joined.flipped, cuts), joined.splines.closed
    for parts, flipped, closed in zip(*walks, strict=True):
        subpaths = [page.subpaths[part] for part in parts]
        new[page.outlines[page.outline[parts.min()]]].append(
            _concatenated(
                [s.reversed() if f else s for s, f in zip(subpaths, flipped, strict=True)],
                bool(closed),
            )
        )
        if len(parts) > 1 or closed != subpaths[0].closed:
            touched.update(page.outlines[number] for number in page.outline[parts])

    edits = []
    for outline in touched:
        subpaths = new[outline] + [s for s in outline.subpaths if not len(s.cubics)]
        if not subpaths:
            edits += document.markup.removing(_wrappers(outline.element)[-1])
            continue
        edits += document.rewriting(outline, format_path(subpaths))
        if outline.may_have("fill"):  # straight lines showed no fill, and joined ones would
            style = outline.element.attributes.get("style", "").strip("; ")
            unfilled = f"{style};fill:none".lstrip(";")
            edits += document.markup.setting(outline.element, {"style": unfilled})
    return Joining(edits, joined.joints, float(joined.splines.deviation.max()))


def _styles(document: Document) -> dict[Outline, int]:
    """The outlines that may be joined, numbered so that those that look alike share a number."""
    referred = set(re.findall(r"#([^\s\"'),;{.>]+)", document.text))
    loose = {o.element: o for o in document.outlines if _is_loose(o)}
    filled = {copy.element for copy in document.copies if copy.style.may_have("fill")}
    numbers: dict[object, int] = {}
    styles, covers = {}, Counter[Element | None]()
    for element in document.markup.elements:
        wrappers = _wrappers(element)
        parent = wrappers[-1].parent
        if element in loose:
            look = [(w.tag == "g", *sorted(_look(w))) for w in wrappers]
            is_named = any(w.attributes.get("id") in referred for w in wrappers)
            key = element if is_named or element.children else (parent, covers[parent], *look)
            styles[loose[element]] = numbers.setdefault(key, len(numbers))
        elif element in filled:
            is_wrapper = element.tag == "g" and len(element.children) == 1
            # Lines drawn before a fill must not join lines drawn after it, which lie on top.
            covers[parent] += element.tag not in ("text", "title") and not is_wrapper
    return styles


def _is_loose(outline: Outline) -> bool:
    drawn = [subpath for subpath in outline.subpaths if len(subpath.cubics)]
    if outline.obstacle or outline.needs_start or all(subpath.closed for subpath in drawn):
        return False
    return not outline.may_have("fill") or all(map(is_line, drawn))


def _look(element: Element) -> list[tuple[str, str]]:
    return [item for item in element.attributes.items() if item[0] not in _NOT_LOOKS]


def _wrappers(element: Element) -> list[Element]:
    """The element, and the groups around it that hold nothing else."""
    wrappers = [element]
    while (parent := wrappers[-1].parent) and parent.tag == "g" and len(parent.children) == 1:
        wrappers.append(parent)
    return wrappers


def _concatenated(parts: list[Subpath], closed: bool) -> Subpath:
    """As in `join_ends`, a joint is where the later part starts."""
    cubics = np.concatenate([part.cubics for part in parts])
    starts = offsets(np.array([len(part.cubics) for part in parts]))
    ends = starts[1 : len(parts) + closed] - 1
    lines = ends[bulge(np.moveaxis(cubics[ends], 0, -1)) <= CLOSING_ERROR * abs(cubics).max()]
    cubics[ends, 2:] += cubics[(ends + 1) % len(cubics), :1] - cubics[ends, 3:]
    cubics[lines] = np.linspace(cubics[lines, 0], cubics[lines, 3], 4, axis=1)
    arcs = {
        start + index: words
        for start, part in zip(starts.tolist(), parts, strict=False)
        for index, words in part.arcs.items()
    }
    return Subpath(parts[0].start, cubics, closed, arcs)
