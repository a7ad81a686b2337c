"""A profile that is being edited, drawn as Blender draws a Bézier curve, with its rings."""

from typing import Any

import bpy
import gpu
import numpy as np

from ...core.arrays import Floats
from ...core.errors import CurvesmithError
from ...core.geometry import chains
from ...core.shapes.placement import placed
from ...core.shapes.revolve import rings
from ...core.shapes.surface.revolution import circles
from .. import live
from ..drawing import Lines, Points
from ..registry import Registry

RING_OPACITY, HIDDEN_OPACITY = 0.5, 0.15


def register(registry: Registry) -> None:
    if not bpy.app.background:
        space: Any = bpy.types.SpaceView3D
        handle = space.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW")
        registry.callback(space.draw_handler_remove, handle, "WINDOW")


def _draw() -> None:
    context: Any = bpy.context
    wire, owner, space = context.object, live.active_object(context), context.space_data
    if owner in (None, wire) or owner.type != "MESH" or not space.overlay.show_overlays:
        return
    settings = owner.data.curvesmith
    if not (settings.shows_profile() and wire.visible_get(viewport=space)):
        return
    try:
        profile, selected = settings.outside(), live.selected_points(wire)
    except CurvesmithError:  # the panel says why there is none
        return
    is_selected = np.isin(
        np.arange(len(profile)) % (len(profile) - chains.is_loop(profile)), selected
    )
    gpu.state.blend_set("ALPHA")
    _draw_profile(
        profile,
        is_selected,
        np.array(owner.matrix_world) @ settings.net_matrix(),
        context.preferences.themes[0],
    )
    gpu.state.blend_set("NONE")


def _draw_profile(profile: Floats, is_selected: Floats, matrix: Floats, theme: Any) -> None:
    view = theme.view_3d
    colors = getattr(getattr(theme, "common", None), "curves", view)  # since Blender 5.0
    points, rows = placed(np.insert(profile, 1, 0, axis=1), matrix), np.arange(len(profile))
    is_knot, knot = rows % 3 == 0, 3 * ((rows + 1) // 3)

    for is_chosen, color in (False, view.wire_edit), (True, view.vertex_select):
        ends = _edges(circles(profile[is_knot & (is_selected == is_chosen)], 64))
        for test, opacity in ("LESS_EQUAL", RING_OPACITY), ("NONE", HIDDEN_OPACITY):
            gpu.state.depth_test_set(test)  # type: ignore
            Lines(placed(ends, matrix)).draw((*color[:3], opacity * (1 + is_chosen)))
    Lines(_edges(chains.samples(points, 24)[None])).draw((*view.object_active[:3], 1), 2)

    is_smooth, is_lit = rings.is_smooth(profile)[knot // 3], is_selected | is_selected[knot]
    for kind, is_kind in ("align", is_smooth), ("free", ~is_smooth):
        for prefix, is_state in ("handle_", ~is_lit), ("handle_sel_", is_lit):
            handles = np.flatnonzero(~is_knot & is_kind & is_state)
            color = (*getattr(colors, prefix + kind)[:3], 1)
            Lines(_edges(points[np.column_stack([knot[handles], handles])])).draw(color, 2)
            Points(points[handles]).draw(color, 2 * view.vertex_size)
    for is_chosen, color in (False, view.vertex), (True, view.vertex_select):
        Points(points[is_knot & (is_selected == is_chosen)]).draw(
            (*color[:3], 1), 3 * view.vertex_size
        )
    Points(points[~is_knot & is_selected]).draw((*view.vertex_select[:3], 1), 2 * view.vertex_size)


def _edges(lines: Floats) -> Floats:
    """Both ends of each edge of (lines, points, xyz)."""
    return np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 3)
