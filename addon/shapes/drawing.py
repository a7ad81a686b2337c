"""What Revolve reads: the selected curves or strokes, as pieces in the active object's plane."""

from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...core.arrays import Bools, Floats
from ...core.curves.conversion import as_bezier, is_convertible
from ...core.curves.reduce import Choices
from ...core.curves.strands import POLY, Strands
from ...core.errors import CurvesmithError
from ...core.reduction import chains_of
from ...core.shapes.revolve.outlines import flattened
from ...core.shapes.revolve.pieces import Piece, Rank
from .. import live
from ..reduction.kinds import READERS
from ..reduction.kinds.curve import CurveSource
from ..reduction.kinds.source import Survey

_FREEHAND_POINTS = 32  # a stroke with fewer was clicked or typed, corner by corner


@dataclass(frozen=True)
class Drawing:
    name: str
    pieces: list[Piece]
    frame: Any  # the matrix that takes (x, 0, up) into the world
    on_page: bool
    is_freehand: bool


def read_drawing(context: Any) -> Drawing:
    objects = _objects(context)
    active = objects[0]
    context.view_layer.update()
    location, rotation, _ = active.matrix_world.decompose()
    place = Matrix.LocRotScale(location, rotation, None)
    # Blender's importer names a collection after the file, and puts origins at the page's corner.
    on_page = any(".svg" in collection.name.lower() for collection in active.users_collection)

    pieces, is_freehand = [], False
    for number, obj in enumerate(objects):
        # An SVG's elements are one drawing, whichever of them was clicked last.
        rank = Rank.PATH if obj == active or on_page else Rank.OTHER
        for strands in _strands(obj):
            is_used, is_chosen = _chosen(obj, strands)
            if not is_used.any():
                continue
            found = _chains(strands.only(is_used), _into(active, obj, strands))
            pieces += [
                Piece(chain, number, rank if chosen else Rank.OTHER, obj == context.object)
                for chain, chosen in zip(found, is_chosen[is_used], strict=True)
            ]
            is_dense = (strands.kinds == POLY) & (strands.counts >= _FREEHAND_POINTS)
            is_freehand |= obj.type == "GREASEPENCIL" and bool(is_dense[is_used].any())
    if not pieces:
        raise CurvesmithError("The curve has no spline of two points or more")
    flat, frame = flattened([piece.chain for piece in pieces])
    pieces = [replace(piece, chain=chain) for piece, chain in zip(pieces, flat, strict=True)]
    return Drawing(active.name, pieces, place @ Matrix(frame.tolist()), on_page, is_freehand)


def _objects(context: Any) -> list[Any]:
    """The active one first. Alone, if it is not part of the selection or is being edited."""
    active = live.active_object(context) or context.object
    selected = [obj for obj in context.selected_objects if obj.type in READERS]
    if active and active.type in READERS:
        is_alone = active not in selected or active.mode != "OBJECT"
        return [active, *(obj for obj in selected if obj != active and not is_alone)]
    if not selected:
        raise CurvesmithError("Select a curve to revolve: its profile, beside its Z axis")
    return selected


def _strands(obj: Any) -> list[Strands]:
    if obj.type == "CURVE":
        # Nothing is written back, so no rig is in the way.
        choices = Choices(selected_only=True)
        return [CurveSource(obj, Survey(), choices).strands] if obj.data.splines else []
    if bpy.app.version < (4, 5):
        raise CurvesmithError("Revolving Grease Pencil or Curves needs Blender 4.5 or newer")
    try:
        sources = READERS[obj.type](obj, Survey(), Choices(selected_only=obj.mode == "EDIT"))
    except CurvesmithError as error:
        raise CurvesmithError(f'Cannot read "{obj.name}": {error}') from None
    return [source.strands for source in sources if source.is_shown]


def _chosen(obj: Any, strands: Strands) -> tuple[Bools, Bools]:
    """The splines to read, and those that the user pointed out in Edit Mode, or else all."""
    is_used = strands.counts > 1
    if obj.mode != "EDIT":
        return is_used, is_used
    is_selected = strands.any(strands.selected)
    if obj.type == "CURVE" and obj.data.splines.active:
        is_active = np.array([spline == obj.data.splines.active for spline in obj.data.splines])
        return is_used & (is_selected | is_active), is_active
    return is_used & (is_selected | ~is_selected.any()), is_used


def _into(active: Any, obj: Any, strands: Strands) -> Floats:
    """The map from the strands into the active object's frame, without its scale."""
    location, rotation, scale = active.matrix_world.decompose()
    if obj == active and obj.type != "GREASEPENCIL":  # free of the rounding of a round trip
        return np.diag([*scale, 1])
    return np.array(Matrix.LocRotScale(location, rotation, None).inverted()) @ strands.placement[0]


def _chains(strands: Strands, matrix: Floats) -> list[Floats]:
    if not strands.is_finite().all():
        raise CurvesmithError("The curve has points that are not finite")
    nurbs = strands.nurbs.copy()
    nurbs[:, 0] = np.minimum(nurbs[:, 0], strands.counts)
    strands = replace(
        strands, points=strands.points.astype(float), nurbs=nurbs, held=np.zeros_like(strands.held)
    )
    # A q-curve's weights may be negative, and it converts all the same.
    if not is_convertible(replace(strands, weights=np.ones_like(strands.weights))).all():
        raise CurvesmithError("The NURBS spline has too few points for its order, or custom knots")
    splines = as_bezier(strands).splines()
    return [chain @ matrix[:3, :3].T + matrix[:3, 3] for chain in chains_of(splines)]
