"""The profile of a revolved shape as a control net, and the operators for its rings."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import bpy
import numpy as np
from bpy.props import IntProperty

from ...core.arrays import Floats, Ints
from ...core.errors import CurvesmithError, PlacedError
from ...core.geometry import chains
from ...core.shapes import placement
from ...core.shapes.revolve import lathe, rings
from ...core.shapes.solids.catalogue import REVOLVED
from ...core.shapes.surface.revolution import circles, gather, number, sweep
from .. import live
from ..registry import Registry
from . import surfaces
from .drawing import read_drawing

# A scale this near to 1 differs only because sizes are stored in single precision.
ROUNDING = 1e-5
MOST_MARKS = 8


def control_net(settings: Any) -> tuple[Floats, Ints]:
    """In the shape's own XZ plane, with an edge for each handle. A loop's ends are one."""
    profile = settings.outside()
    count = len(profile) - chains.is_loop(profile)
    steps = np.flatnonzero(np.arange(len(profile) - 1) % 3 != 1)
    return np.insert(profile[:count], 1, 0, axis=1), np.column_stack([steps, (steps + 1) % count])


def move_points(settings: Any, points: Floats) -> None:
    """The sizes follow, so that they stay the outer ones and the other points stay put."""
    before, shown_by = settings.outside(), settings.net_matrix()
    after = points[np.arange(len(before)) % len(points)][:, ::2]
    profile = rings.dragged(before, after, settings.keep_smooth)
    _resize(settings, profile)
    shift = placement.moved_back(np.zeros(3), shown_by[:3, 3], settings.net_matrix())
    _replace(settings, np.add(profile, (0, shift[2])), np.identity(len(profile)))


def follow(settings: Any, picks: list[live.Pick]) -> None:
    """The shape keeps the scale and the height that it has against its drawing."""
    drawing, options = read_drawing(picks), (settings.axis, settings.tolerance)
    if drawing.checksum(*options) == settings.followed:
        return
    *sizes, middle = measures(settings.outside())
    scale = np.divide(sizes, settings.drawn[:2])
    scale[abs(scale - 1) < ROUNDING] = 1
    shift = np.array([0, middle - settings.drawn[2] * scale[1]])
    with marking(settings, scale, shift):
        profile = drawing.cleaned(*options).profile
    count = len(settings.profile)
    if len(profile) != count and settings.read_offsets().any():
        raise CurvesmithError(
            "The curve has other knots now: Reset the control points to follow it"
        )
    _resize(settings, profile * scale + shift)
    _replace(settings, profile * scale + shift, np.eye(len(profile), count))
    settings.drawn, settings.followed = measures(profile), drawing.checksum(*options)


def measures(profile: Floats) -> tuple[float, ...]:
    """Its width, its height, and the middle of that."""
    return *lathe.sizes_of(profile).values(), lathe.centered(profile)[1]


def check(settings: Any) -> None:
    with marking(settings, np.array([settings.width, settings.height]) / 2):
        surfaces.check_profile(settings.read_profile().tobytes())


@contextmanager
def marking(settings: Any, scale: Floats | float = 1, shift: Floats | float = 0) -> Iterator[None]:
    """Turn the places of a fault in a profile into rings round the shape."""
    try:
        yield
    except PlacedError as error:
        dots = circles(np.reshape(error.places, (-1, 2))[:MOST_MARKS] * scale + shift, 32)
        places = placement.placed(dots.reshape(-1, 3), settings.net_matrix())
        raise PlacedError(str(error), places) from None


def _resize(settings: Any, outside: Floats) -> None:
    sizes = REVOLVED.complete(settings.wall().sizes_of(outside))
    settings.width, settings.height = sizes["width"], sizes["height"]


def _replace(settings: Any, outside: Floats, from_old_rows: Floats) -> None:
    """Store a profile of real size, and carry the offsets over to its control points."""
    old, offsets = number(sweep(settings.read_profile())), settings.read_offsets()
    rows = offsets[old] if len(offsets) == old.max() + 1 else np.zeros((*old.shape, 3))
    settings.write_profile(settings.wall().stored(outside))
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
        if reason:
            return reason
        settings = live.active_object(context).data.curvesmith
        if settings.shape != REVOLVED.name:
            return "Only a revolved shape has rings to add and remove"
        return "It follows a curve: add and remove knots there" * bool(settings.followed_objects())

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
        matrix = self.change(settings.outside(), rows if self.index < 0 else {3 * self.index})
        saved = live.inputs.snapshot(settings)
        try:
            with live.editing(settings.id_data):
                base = settings.base()  # with the moves that Keep Smooth adds, or they would change
                moves = settings.edited_surface().points - base.points
                settings.write_offsets(moves / base.half_extents)
                resized = matrix @ settings.outside()
                _resize(settings, resized)
                _replace(settings, resized, matrix)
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
