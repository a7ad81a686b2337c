"""The outline of a profile in an SVG file."""

from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...svg.document import Copy, Outline, read_document
from ...svg.markup import Element
from ...svg.paths import as_chain, parse_path
from ...svg.transforms import pixels
from .outlines import is_bent, only_outline


def read_outline(path: Path) -> Floats:
    """A chain of (x, up) in meters, with x = 0 at the left edge of the page."""
    document = read_document(path)
    shown = {copy.element: copy for copy in document.copies[::-1] if not copy.is_hidden}
    try:
        # Beside a path, a circle is likely a mark. Beside either, a rectangle is the background.
        found = [chain for outline in document.outlines for chain in _of_path(outline, shown)]
        if not any(map(is_bent, found)):
            found = _of_shapes(shown, "circle", "ellipse") or found or _of_shapes(shown, "rect")
        if not found:
            raise CurvesmithError("it shows no path, circle or rectangle")
        return np.array(only_outline(found))
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None


def _of_path(outline: Outline, shown: dict[Element, Copy]) -> list[Floats]:
    copy = shown.get(outline.element)
    return [_on_page(s.cubics, copy) for s in outline.subpaths if copy and len(s.cubics)]


def _of_shapes(shown: dict[Element, Copy], *tags: str) -> list[Floats]:
    return [
        _on_page(subpath.cubics, copy)
        for element, copy in shown.items()
        if element.tag in tags
        for subpath in parse_path(_path_data(element))
    ]


def _path_data(element: Element) -> str:
    """Of a circle, an ellipse or a rectangle; none if it has no size."""

    def length(*names: str) -> float:
        return pixels(next(filter(None, map(element.attributes.get, names)), ""), 0)

    rx, ry = length("r", "rx", "ry"), length("r", "ry", "rx")
    if element.tag == "rect":
        x, y, width, height = map(length, ("x", "y", "width", "height"))
        rx, ry = min(rx, width / 2), min(ry, height / 2)
    else:
        x, y, width, height = length("cx") - rx, length("cy") - ry, 2 * rx, 2 * ry
    if min(width, height) <= 0:
        return ""
    if min(rx, ry) <= 0:
        return f"M{x} {y}h{width}v{height}h{-width}z"
    data = f"M{x + rx} {y}"
    for line, length_left, dx, dy in (
        ("h", width - 2 * rx, rx, ry),
        ("v", height - 2 * ry, -rx, ry),
        ("h", 2 * rx - width, -rx, -ry),
        ("v", 2 * ry - height, rx, -ry),
    ):
        data += (f"{line}{length_left}" if length_left else "") + f"a{rx} {ry} 0 0 1 {dx} {dy}"
    return data


def _on_page(cubics: Floats, copy: Copy) -> Floats:
    return (as_chain(cubics) @ copy.matrix[:2, :2].T + copy.matrix[:2, 2]) * (1, -1)
