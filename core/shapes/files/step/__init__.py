"""STEP files (ISO 10303-21, AP214), in millimeters.

A revolved shape that is still round gives its axis and profile back (`roundness`). The profile is
cut into lines, arcs and cubics (`segments`), each of which sweeps one face (`round_faces`). Any
other surface keeps its patches (`patch_faces`). `document` makes named parts of the faces, and
`entities` has the syntax.
"""

from collections.abc import Sequence

from ...surface.surface import Surface
from .document import Document
from .patch_faces import patch_shells, patches_with_area
from .round_faces import round_shell
from .roundness import find_revolution
from .segments import segments_of

EXTENSIONS = ("step", "stp")


def format_step(surface: Surface, name: str, meters_per_unit: float = 1.0) -> str:
    """The text of a STEP file with one part called `name`."""
    return format_parts([(name, surface)], name, meters_per_unit)


def format_parts(parts: Sequence[tuple[str, Surface]], title: str, meters_per_unit: float) -> str:
    """The text of a STEP file with a named solid, in a part of its own, for each surface.

    A lone part has the file's `title`, as CAD programs name their document after it.
    """
    file, millimeters = Document(), 1000 * meters_per_unit
    for name, surface in parts:
        if revolution := find_revolution(surface):
            shells = [round_shell(file, revolution.scaled(millimeters))]
        else:
            shells = patch_shells(file, surface, millimeters)
        file.add_part(name if len(parts) > 1 else title, name, shells)
    return file.text(title)


def count_faces(surface: Surface) -> int:
    """How many its file has."""
    revolution = find_revolution(surface)
    return len(segments_of(revolution.profile) if revolution else patches_with_area(surface))
