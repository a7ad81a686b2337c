"""Drawn over the 3D viewport: the active object's control net, and warnings about it."""

import json
import textwrap
import time
from functools import lru_cache
from typing import Any

import blf
import bpy
import gpu
import numpy as np

from ....core.errors import CurvesmithError
from ....core.shapes.placement import placed
from ...drawing import Lines, Points
from ...registry import Registry
from .. import timers
from ..access import FORMAT_VERSION, definition_of
from ..following import followers
from ..net import sync
from ..net.wire import is_wire

LINE_OPACITY = 0.7
HIDDEN_OPACITY = 0.25  # of the part behind a surface

MARK_COLOR, MARK_SIZE = (1.0, 0.1, 0.1, 1.0), 7
WARNING_COLOR = (1.0, 0.75, 0.25, 1.0)
WARNING_SIZE = 15  # in pixels, before the interface's scale
NOTICE_SECONDS = 10  # the panel goes on showing it


def register(registry: Registry) -> None:
    if bpy.app.background:  # nothing to draw, and a handler crashes the bpy 4 module at exit
        return
    space: Any = bpy.types.SpaceView3D
    for draw, stage in ((_draw, "POST_VIEW"), (_draw_warning, "POST_PIXEL")):
        handle = space.draw_handler_add(draw, (), "WINDOW", stage)
        registry.callback(space.draw_handler_remove, handle, "WINDOW")
    registry.callback(timers.cancel, _bring_owners_along)


def warning(context: Any) -> str:
    """What the user must know while looking at the viewport, and not at a panel."""
    obj = context.object
    if is_wire(obj):
        return sync.problem(obj)
    if troubled := _troubled(obj):
        return f"{troubled[0].name}: {troubled[0].curvesmith.status}"
    definition = definition_of(obj.data) if obj and obj.mode == "OBJECT" else None
    if definition and (notice := definition.notice()):
        age = time.monotonic() - _first_seen(obj.data.session_uid, definition.inputs)
        return notice if age < NOTICE_SECONDS else ""
    return ""


def _troubled(obj: Any) -> list[Any]:
    """The meshes that cannot follow this curve as it is now."""
    return [data for data in followers([obj] if obj else []) if data.curvesmith.status]


@lru_cache(maxsize=64)
def _first_seen(*_key: Any) -> float:
    return time.monotonic()


def _draw_warning() -> None:
    context: Any = bpy.context
    if not (text := warning(context)):
        return
    size, region = WARNING_SIZE * context.preferences.system.ui_scale, context.region
    blf.size(0, size)
    blf.color(0, *WARNING_COLOR)
    blf.enable(0, blf.SHADOW)
    blf.shadow(0, 6, 0, 0, 0, 1)  # 6 is an outline
    lines = textwrap.wrap(text, max(int(region.width / size), 20))
    for row, line in enumerate(reversed(lines)):
        left = (region.width - blf.dimensions(0, line)[0]) / 2
        blf.position(0, left, (4 + 1.4 * row) * size, 0)
        blf.draw(0, line)
    blf.disable(0, blf.SHADOW)


def _draw() -> None:
    context: Any = bpy.context
    obj, space = context.object, context.space_data
    if _is_alone(obj, space):  # Local View fires no handler, so only drawing can notice it
        timers.start(_bring_owners_along)
    _draw_marks(context)
    definition = definition_of(obj.data) if obj else None
    if definition is None or definition.version > FORMAT_VERSION or obj.mode == "EDIT":
        return
    if not (definition.show_control_net and space.overlay.show_overlays):
        return
    if not obj.visible_get(viewport=space):
        return

    try:
        points, edges = definition.control_net()
    except CurvesmithError:  # the panel says why there is none
        return
    lines, dots = Lines(points[edges.ravel()]), Points(points)
    theme = context.preferences.themes[0].view_3d
    local_space: Any = gpu.matrix.push_pop()
    with local_space:
        gpu.matrix.multiply_matrix(obj.matrix_world)
        gpu.state.blend_set("ALPHA")
        for depth_test, opacity in (("LESS_EQUAL", 1), ("NONE", HIDDEN_OPACITY)):
            gpu.state.depth_test_set(depth_test)  # type: ignore
            lines.draw((*theme.object_active, LINE_OPACITY * opacity))
            dots.draw((*theme.object_active, opacity), 2 * theme.vertex_size)
        gpu.state.blend_set("NONE")


def _draw_marks(context: Any) -> None:
    """Where the trouble is, on the active object or on those that follow it."""
    active, troubled = sync.active_object(context), _troubled(context.object)
    objects = [obj for obj in context.visible_objects if obj.data in troubled] if troubled else []
    for obj in [active, *objects] if active else objects:
        if marks := obj.data.curvesmith.marks:
            places = placed(np.reshape(json.loads(marks), (-1, 3)), np.array(obj.matrix_world))
            Points(places).draw(MARK_COLOR, MARK_SIZE)


def _is_alone(obj: Any, space: Any) -> bool:
    """Whether Local View has taken a wire along, and left behind what it shapes."""
    if not (is_wire(obj) and obj.parent and space.local_view):
        return False
    return obj.visible_get(viewport=space) and not obj.parent.visible_get(viewport=space)


def _bring_owners_along() -> None:
    context: Any = bpy.context
    for window in timers.windows():
        objects = window.view_layer.objects
        for area in window.screen.areas:
            obj, space = objects.active, area.spaces.active
            if area.type == "VIEW_3D" and _is_alone(obj, space) and obj.parent.name in objects:
                with context.temp_override(window=window):
                    obj.parent.local_view_set(space, True)
