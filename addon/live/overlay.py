"""The active object's control net, drawn over the 3D viewport."""

from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ...core.errors import CurvesmithError
from ..registry import Registry
from .definition import FORMAT_VERSION, definition_of

LINE_OPACITY = 0.55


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
    theme, scale = context.preferences.themes[0].view_3d, context.preferences.system.pixel_size
    gpu.state.blend_set("ALPHA")
    local_space: Any = gpu.matrix.push_pop()
    with local_space:
        gpu.matrix.multiply_matrix(obj.matrix_world)

        shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
        shader.uniform_float("lineWidth", scale)
        shader.uniform_float("color", (*theme.object_active, LINE_OPACITY))
        batch_for_shader(shader, "LINES", {"pos": points[edges.ravel()]}).draw(shader)

        # Vulkan and Metal need the shader for points, which came with Blender 4.5.
        has_own_shader = bpy.app.version >= (4, 5)
        name: Any = "POINT_UNIFORM_COLOR" if has_own_shader else "UNIFORM_COLOR"
        shader = gpu.shader.from_builtin(name)
        shader.uniform_float("color", (*theme.object_active, 1))
        gpu.state.point_size_set(2 * theme.vertex_size * scale)
        batch_for_shader(shader, "POINTS", {"pos": points}).draw(shader)
    gpu.state.point_size_set(1)
    gpu.state.blend_set("NONE")
