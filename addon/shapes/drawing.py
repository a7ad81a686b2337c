"""What Revolve reads: curves or strokes, as pieces in the first object's plane."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from mathutils import Matrix

from ...core.errors import CurvesmithError
from ...core.shapes.placement import placed
from ...core.shapes.revolve.outlines import Cleaned, flattened, profile_of
from ...core.shapes.revolve.pieces import Piece, Rank
from .. import live
from .sources import read_splines


@dataclass(frozen=True)
class Drawing:
    name: str
    pieces: list[Piece]
    frame: Any  # the matrix that takes (x, 0, up) into the world
    on_page: bool
    is_freehand: bool

    def cleaned(self, axis: str, tolerance: float) -> Cleaned:
        return profile_of(self.pieces, axis, tolerance, self.on_page, self.is_freehand)

    def checksum(self, axis: str, tolerance: float) -> str:
        return live.checksum((piece.chain for piece in self.pieces), axis, tolerance)


def read_drawing(picks: list[live.Pick], has_active: bool = True) -> Drawing:
    if not picks:
        raise CurvesmithError("Select a curve to revolve: its profile, beside its Z axis")
    first = picks[0].obj
    location, rotation, scale = first.matrix_world.decompose()
    place = Matrix.LocRotScale(location, rotation, None)
    # Blender's importer names a collection after the file, and puts origins at the page's corner.
    on_page = any(".svg" in each.name.lower() for each in first.original.users_collection)

    pieces, is_freehand = [], False
    for number, pick in enumerate(picks):
        # An SVG's elements are one drawing, whichever of them was clicked last.
        rank = Rank.PATH if on_page or not number else Rank.OTHER
        for spline in read_splines(pick):
            matrix = np.array(place.inverted()) @ spline.placement
            if not number and first.type != "GREASEPENCIL":  # free of a round trip's rounding
                matrix = np.diag([*scale, 1])
            own_rank = rank if spline.is_chosen else Rank.OTHER
            pieces.append(
                Piece(placed(spline.chain, matrix), number, own_rank, has_active and not number)
            )
            is_freehand |= spline.is_freehand
    if not pieces:
        raise CurvesmithError("The curve has no spline of two points or more")
    flat, frame = flattened([piece.chain for piece in pieces])
    pieces = [replace(piece, chain=chain) for piece, chain in zip(pieces, flat, strict=True)]
    return Drawing(first.name, pieces, place @ Matrix(frame.tolist()), on_page, is_freehand)
