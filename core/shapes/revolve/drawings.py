"""The pieces of a drawing in an SVG file."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import CurvesmithError
from ...svg.document import PIXEL, Copy, Document, read_document
from ...svg.markup import Element
from ...svg.paths import NUMBER, Subpath, as_chain, parse_path
from ...svg.transforms import pixels
from .pieces import Piece, Rank

# Beside a path, a circle is likely a mark. Beside either, a rectangle is likely a frame.
_SHAPES = {"circle": Rank.OTHER, "ellipse": Rank.OTHER, "rect": Rank.RECTANGLE}


def read_pieces(path: Path) -> list[Piece]:
    """In meters, from the page's lower left corner."""
    document = read_document(path)
    shown = {copy.element: copy for copy in document.copies[::-1] if not copy.is_hidden}
    subpaths = {outline.element: outline.subpaths for outline in document.outlines}
    pieces = []
    try:
        for number, (element, copy) in enumerate(reversed(shown.items())):
            is_shape = element.tag in _SHAPES
            found = parse_path(_path_data(element)) if is_shape else subpaths.get(element, [])
            rank = _SHAPES.get(element.tag, Rank.PATH)
            pieces += [Piece(_on_page(s, copy), number, rank) for s in found if len(s.cubics)]
        if not pieces:
            raise CurvesmithError("it shows no path, circle or rectangle")
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None
    height = _page_height(document)
    return [replace(piece, chain=piece.chain + np.array([0, height])) for piece in pieces]


def _page_height(document: Document) -> float:
    """In meters; 0 if the file does not say."""
    root = document.copies[0]
    box = re.findall(NUMBER, root.element.attributes.get("viewBox", ""))
    if len(box) == 4:
        return float(root.matrix[1] @ (0, float(box[1]) + float(box[3]), 1))
    return PIXEL * pixels(root.element.attributes.get("height", ""), 0)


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


def _on_page(subpath: Subpath, copy: Copy) -> Floats:
    chain = as_chain(subpath.cubics)
    if subpath.closed:  # relative coordinates leave a rounding error
        chain[-1] = chain[0]
    return (chain @ copy.matrix[:2, :2].T + copy.matrix[:2, 2]) * (1, -1)
