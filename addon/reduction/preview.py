"""The last reduction, for as long as its redo panel is there: new knots over a faint original."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import bpy
import gpu
import numpy as np

from ...core.arrays import Floats
from ...core.curves.strands import Strands
from ..drawing import Lines, Points
from ..registry import Registry
from .objects import Outcome
from .summary import Summary

ORIGINAL_OPACITY = 0.4
# Of more knots than this, only every so many splines are shown, to keep the viewport quick.
MOST_KNOTS = 100_000


@dataclass(eq=False)
class Preview:
    """It holds arrays and words only, since undo frees whatever Blender had."""

    operator: str
    frame: int
    summary: Summary
    options: set[str]  # the operator's options that matter to this selection
    pairs: list[tuple[Strands, Strands]]  # before and after

    @cached_property
    def shapes(self) -> tuple[Lines, Points]:
        step = 1 + sum(len(before.points) for before, _ in self.pairs) // MOST_KNOTS
        lines, knots, seen = [], [], 0
        for pair in self.pairs:
            is_shown = (seen + np.arange(len(pair[0].counts))) % step == 0
            seen += len(is_shown)
            if is_shown.any():
                before, after = (strands.only(is_shown) for strands in pair)
                lines.append(before.in_world(_edges(before)))
                knots.append(after.in_world(after.points[:, 1]))
        return Lines(np.concatenate(lines)), Points(np.concatenate(knots))


_last: list[Preview] = []


def register(registry: Registry) -> None:
    registry.callback(forget)
    if bpy.app.background:  # nothing to draw, and a handler crashes the bpy 4 module at exit
        return
    for handlers in bpy.app.handlers.undo_pre, bpy.app.handlers.redo_pre, bpy.app.handlers.load_pre:
        registry.add_handler(handlers, forget)
    space: Any = bpy.types.SpaceView3D
    handle = space.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW")
    registry.callback(space.draw_handler_remove, handle, "WINDOW")


def remember(operator: Any, outcome: Outcome, summary: Summary, options: set[str]) -> None:
    context: Any = bpy.context
    pairs = [
        (result.before.only(result.changed), result.after.only(result.changed))
        for source, result in outcome.results
        if source.is_shown and result.changed.any() and not bpy.app.background
    ]
    _last[:] = [Preview(operator.bl_idname, context.scene.frame_current, summary, options, pairs)]


def forget(*_: Any) -> None:
    _last.clear()


def preview_of(operator: Any) -> Preview | None:
    return _last[0] if _last and operator and operator.bl_idname == _last[0].operator else None


def shown(context: Any) -> Preview | None:
    """The preview, if the viewport is to draw it."""
    # Any step after it, even a click that selects, takes the redo panel away.
    history = context.window_manager.operators
    operator: Any = history[-1] if history else None
    preview = preview_of(operator)
    if not (preview and preview.pairs and getattr(operator.properties, "show_original", False)):
        return None
    return preview if preview.frame == context.scene.frame_current else None


def _draw() -> None:
    context: Any = bpy.context
    if not (_last and context.space_data.overlay.show_overlays and (preview := shown(context))):
        return
    theme, (original, knots) = context.preferences.themes[0].view_3d, preview.shapes
    gpu.state.blend_set("ALPHA")
    gpu.state.depth_test_set("NONE")
    original.draw((1, 1, 1, ORIGINAL_OPACITY))
    knots.draw((0, 0, 0, 1), 2 * theme.vertex_size + 2)
    knots.draw((*theme.object_active, 1), 2 * theme.vertex_size)
    gpu.state.blend_set("NONE")


def _edges(strands: Strands) -> Floats:
    """Both ends of every edge. Dense splines need few for each segment."""
    resolution = np.minimum(strands.resolution, max(2, 2 * MOST_KNOTS // len(strands.points)))
    vertices, knot = replace(strands, resolution=resolution).vertices()
    is_last = np.diff(knot, append=-1) != 0
    ends = np.roll(vertices, -1, axis=0)
    ends[is_last] = strands.points[strands.following, 1]
    return np.stack([vertices, ends], axis=1).reshape(-1, 3)
