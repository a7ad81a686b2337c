"""The active object's control net, drawn over the 3D viewport."""

from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ...core.errors import CurvesmithError
from ..registry import Registry
from .definition import FORMAT_VERSION, definition_of

LINE_OPACITY = 0.7
HIDDEN_OPACITY = 0.25  # of the part behind a surface


def register(registry: Registry) -> None:
    if bpy.app.background:  # nothing to draw, and a handler crashes the bpy 4 module at exit
        return
    space: Any = bpy.types.SpaceView3D
    handle = space.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW")
    registry.callback(space.draw_handler_remove, handle, "WINDOW")


def _draw() -> None:
    context: Any = bpy.context
    obj, space = context.object, context.space_data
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
    points = points.astype(np.float32, order="C")
    local_space: Any = gpu.matrix.push_pop()
    with local_space:
        gpu.matrix.multiply_matrix(obj.matrix_world)
        gpu.state.blend_set("ALPHA")
        gpu.state.depth_test_set("LESS_EQUAL")
        _draw_net(points, points[edges.ravel()], 1)
        gpu.state.depth_test_set("NONE")
        _draw_net(points, points[edges.ravel()], HIDDEN_OPACITY)
        gpu.state.blend_set("NONE")


def _draw_net(points: Any, line_ends: Any, opacity: float) -> None:
    preferences: Any = bpy.context.preferences
    theme, scale = preferences.themes[0].view_3d, preferences.system.pixel_size

    shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    shader.uniform_float("lineWidth", scale)
    shader.uniform_float("color", (*theme.object_active, LINE_OPACITY * opacity))
    batch_for_shader(shader, "LINES", {"pos": line_ends}).draw(shader)

    # Vulkan and Metal need the shader for points, which Blender has from 4.5.
    name: Any = "POINT_UNIFORM_COLOR" if bpy.app.version >= (4, 5) else "UNIFORM_COLOR"
    shader = gpu.shader.from_builtin(name)
    shader.uniform_float("color", (*theme.object_active, opacity))
    gpu.state.point_size_set(2 * theme.vertex_size * scale)
    batch_for_shader(shader, "POINTS", {"pos": points}).draw(shader)
    gpu.state.point_size_set(1)
