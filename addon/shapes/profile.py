"""The profile of a revolved shape as a control net, and the operators for its rings."""

from contextlib import suppress
from typing import Any

import bpy
import numpy as np
from bpy.props import IntProperty

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError
from ...core.geometry import chains
from ...core.shapes import placement
from ...core.shapes.revolve import lathe, rings
from ...core.shapes.solids.catalogue import REVOLVED
from ...core.shapes.surface.revolution import gather, number, sweep
from .. import live
from ..registry import Registry


def control_net(settings: Any) -> tuple[Floats, Ints]:
    """In the shape's own XZ plane. A loop shows its first point once."""
    profile = _sized(settings)
    count = len(profile) - chains.is_loop(profile)
    steps = np.arange(len(profile) - 1)
    return np.insert(profile[:count], 1, 0, axis=1), np.column_stack([steps, (steps + 1) % count])


def move_points(settings: Any, points: Floats) -> None:
    """The sizes follow, so that they stay the outer ones and the other points stay put."""
    before, shown_by = _sized(settings), settings.net_matrix()
    after = points[np.arange(len(before)) % len(points)][:, ::2]
    profile = rings.dragged(before, after, settings.keep_smooth)
    sizes = REVOLVED.complete(lathe.sizes_of(profile))
    settings.width, settings.height = sizes["width"], sizes["height"]
    shift = placement.moved_back(np.zeros(3), shown_by[:3, 3], settings.net_matrix())
    _replace(settings, lathe.in_halves(np.add(profile, (0, shift[2]))), np.identity(len(profile)))


def _sized(settings: Any) -> Floats:
    return lathe.in_halves(settings.read_profile()) * (settings.width / 2, settings.height / 2)


def _replace(settings: Any, profile: Floats, from_old_rows: Floats) -> None:
    """Store a profile, and carry the offsets over to its control points."""
    old, offsets = number(sweep(settings.read_profile())), settings.read_offsets()
    rows = offsets[old] if len(offsets) == old.max() + 1 else np.zeros((*old.shape, 3))
    settings.write_profile(profile)
    new = number(sweep(settings.read_profile()))
    settings.write_offsets(gather(np.tensordot(from_old_rows, rows, 1), new))


class RingOperator(live.DefinitionOperator):
    data_type = bpy.types.Mesh

    index: IntProperty(
        name="Index",
        description="Which ring, counted from the profile's start; −1 goes by the selection",
        default=-1,
        min=-1,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def why_not(cls, context: Any) -> str:
        reason = super().why_not(context)
        if not reason and live.active_object(context).data.curvesmith.shape != REVOLVED.name:
            return "Only a revolved shape has rings to add and remove"
        return reason

    def change(self, profile: Floats, rows: set[int]) -> Floats:
        """The matrix from the old rows to the new, given those that are selected."""
        raise NotImplementedError

    def run(self, context: Any) -> None:
        settings = self.definition(context)
        profile, rows = settings.read_profile(), set(live.selected_points(context.object))
        if not settings.edit_profile:
            is_selected = np.isin(number(sweep(profile)), list(rows))
            rows = set(np.flatnonzero(is_selected.any(axis=1)).tolist())
        if self.index > len(profile) // 3:
            raise CurvesmithError(f"The rings are numbered from 0 to {len(profile) // 3}")
        matrix = self.change(_sized(settings), rows if self.index < 0 else {3 * self.index})
        saved = live.inputs.snapshot(settings)
        try:
            with live.editing(settings.id_data):
                base = settings.base()  # with the moves that Keep Smooth adds, or they would change
                moves = settings.edited_surface().points - base.points
                settings.write_offsets(moves / base.half_extents)
                resized = matrix @ _sized(settings)
                settings.width, settings.height = lathe.sizes_of(resized).values()
                _replace(settings, lathe.in_halves(resized), matrix)
        except CurvesmithError:
            with suppress(CurvesmithError), live.editing(settings.id_data):
                live.inputs.restore(settings, saved)
            raise


class CURVESMITH_OT_add_ring(RingOperator):
    """Add a ring after the selected point, or in the longest segment. The shape stays as it is"""

    bl_idname = "curvesmith.add_ring"
    bl_label = "Add Ring"

    def change(self, profile: Floats, rows: set[int]) -> Floats:
        count = len(profile) // 3
        if chains.is_loop(profile) and 0 in rows:
            rows = rows | {3 * count}
        spanned = [cubic for cubic in range(count) if {3 * cubic, 3 * cubic + 3} <= rows]
        first = [min(min(rows) // 3, count - 1)] if rows else []
        return rings.adding(profile, spanned or first)


class CURVESMITH_OT_remove_ring(RingOperator):
    """Remove the rings of the selected points, or the ring that matters least"""

    bl_idname = "curvesmith.remove_ring"
    bl_label = "Remove Ring"

    def change(self, profile: Floats, rows: set[int]) -> Floats:
        count = len(profile) // 3 + (not chains.is_loop(profile))
        return rings.removing(profile, sorted({(row + 1) // 3 % count for row in rows}))


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_OT_add_ring, CURVESMITH_OT_remove_ring)
