"""The outline of a profile in an SVG file."""

from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import CurvesmithError
from ..svg.document import read_document
from ..svg.paths import as_chain
from .outlines import only_outline


def read_outline(path: Path) -> Floats:
    """A chain of (x, up) in meters, with x = 0 at the left edge of the page."""
    document, found = read_document(path), []
    for outline in document.outlines:
        for subpath in outline.subpaths:
            if len(subpath.cubics):
                matrix = outline.matrices[0]
                found.append(
                    (as_chain(subpath.cubics) @ matrix[:2, :2].T + matrix[:2, 2]) * (1, -1)
                )
    try:
        if not found:
            raise CurvesmithError("it has no path; convert circles, rectangles and text to paths")
        return np.array(only_outline(found))
    except CurvesmithError as error:
        raise CurvesmithError(f"{path.name}: {error}") from None
