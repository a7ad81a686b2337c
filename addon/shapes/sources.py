"""The selected curves, strokes or hair as chains, for the shapes that are made from them."""

from dataclasses import replace
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...core.arrays import Floats, offsets
from ...core.curves.conversion import as_bezier, is_convertible
from ...core.curves.reduce import Choices
from ...core.curves.strands import POLY, Strands
from ...core.errors import CurvesmithError
from ...core.reduction import chains_of
from .. import live
from ..reduction.kinds import READERS
from ..reduction.kinds.curve import CurveSource
from ..reduction.kinds.source import Survey

_FREEHAND_POINTS = 32  # a stroke with fewer was clicked or typed, corner by corner


class Spline(NamedTuple):
    chain: Floats  # in its own space
    placement: Floats  # from there into the world
    number: int  # among those of its object
    is_chosen: bool  # the user pointed it out in Edit Mode, or pointed out none
    is_freehand: bool


def selected_picks(context: Any) -> list[live.Pick]:
    """The active one first. Alone, if it is not part of the selection or is being edited."""
    active = live.active_object(context) or context.object
    objects = selected_curves(context)
    if active and active.type in READERS:
        is_alone = active not in objects or active.mode != "OBJECT"
        objects = [active, *(obj for obj in objects if obj != active and not is_alone)]
    return picks_of(context, objects)


def selected_curves(context: Any) -> list[Any]:
    return [obj for obj in context.selected_objects if obj.type in READERS]


def picks_of(context: Any, objects: list[Any]) -> list[live.Pick]:
    context.view_layer.update()
    return [live.Pick(obj, _choice(obj)) for obj in objects]


def read_splines(pick: live.Pick, with_points: bool = False) -> list[Spline]:
    """Lone points count only `with_points`. A choice lists those to use, and those pointed out."""
    found, parts = [], _strands(pick.obj, selected_only=False)
    firsts = offsets(np.array([len(strands.counts) for strands in parts], np.intp))
    for strands, first in zip(parts, firsts, strict=False):
        index = first + np.arange(len(strands.counts))
        used, chosen = pick.choice or (index, index)
        if not (is_used := (strands.counts > 1 - with_points) & np.isin(index, used)).any():
            continue
        is_dense = (strands.kinds == POLY) & (strands.counts >= _FREEHAND_POINTS)
        is_dense &= pick.obj.type == "GREASEPENCIL"
        facts = (each[is_used].tolist() for each in (index, np.isin(index, chosen), is_dense))
        for chain, *rest in zip(_chains(strands.only(is_used)), *facts, strict=True):
            found.append(Spline(chain, strands.placement[0], *rest))
    return found


def _choice(obj: Any) -> list[list[int]] | None:
    if obj.mode != "EDIT" or not (parts := _strands(obj, selected_only=True)):
        return None
    is_selected = np.concatenate([strands.any(strands.selected) for strands in parts])
    if obj.type == "CURVE" and obj.data.splines.active:
        is_active = np.array([spline == obj.data.splines.active for spline in obj.data.splines])
        return [np.flatnonzero(each).tolist() for each in (is_selected | is_active, is_active)]
    return [np.flatnonzero(is_selected).tolist()] * 2 if is_selected.any() else None


def _strands(obj: Any, selected_only: bool) -> list[Strands]:
    choices = Choices(selected_only=selected_only)
    if obj.type == "CURVE":
        # Nothing is written back, so no rig is in the way.
        return [CurveSource(obj, Survey(), choices).strands] if obj.data.splines else []
    if obj.type not in READERS:
        raise CurvesmithError(f'"{obj.name}" is no longer a curve')
    if bpy.app.version < (4, 5):
        raise CurvesmithError("Reading Grease Pencil or Curves needs Blender 4.5 or newer")
    try:
        sources = READERS[obj.type](obj.original, Survey(), choices)
    except CurvesmithError as error:
        raise CurvesmithError(f'Cannot read "{obj.name}": {error}') from None
    return [source.strands for source in sources if source.is_shown]


def _chains(strands: Strands) -> list[Floats]:
    if not strands.is_finite().all():
        raise CurvesmithError("The curve has points that are not finite")
    strands = replace(strands, kinds=np.where(strands.counts == 1, POLY, strands.kinds))
    nurbs = strands.nurbs.copy()
    nurbs[:, 0] = np.minimum(nurbs[:, 0], strands.counts)
    strands = replace(
        strands, points=strands.points.astype(float), nurbs=nurbs, held=np.zeros_like(strands.held)
    )
    # A q-curve's weights may be negative, and it converts all the same.
    if not is_convertible(replace(strands, weights=np.ones_like(strands.weights))).all():
        raise CurvesmithError("The NURBS spline has too few points for its order, or custom knots")
    return chains_of(as_bezier(strands).splines())
