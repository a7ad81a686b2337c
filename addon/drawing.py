"""Lines and points in the 3D viewport."""

from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ..core.arrays import Floats


class Lines:
    """A line for each two of `ends`. Make it while drawing; it can then be drawn many times."""

    def __init__(self, ends: Floats) -> None:
        self.shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        self.batch = _batch(self.shader, "LINES", ends)

    def draw(self, colour: tuple[float, ...], width: float = 1) -> None:
        self.shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
        self.shader.uniform_float("lineWidth", width * _pixel())
        self.shader.uniform_float("color", colour)
        if self.batch:
            self.batch.draw(self.shader)


class Points:
    def __init__(self, points: Floats) -> None:
        # Vulkan and Metal need the shader for points, which Blender has from 4.5.
        name: Any = "POINT_UNIFORM_COLOR" if bpy.app.version >= (4, 5) else "UNIFORM_COLOR"
        self.shader: Any = gpu.shader.from_builtin(name)
        self.batch = _batch(self.shader, "POINTS", points)

    def draw(self, colour: tuple[float, ...], size: float) -> None:
        self.shader.uniform_float("color", colour)
        gpu.state.point_size_set(size * _pixel())
        if self.batch:
            self.batch.draw(self.shader)
        gpu.state.point_size_set(1)


def _batch(shader: Any, kind: Any, points: Floats) -> Any:
    """Blender refuses an empty one."""
    positions: Any = np.ascontiguousarray(points, dtype=np.float32)
    return batch_for_shader(shader, kind, {"pos": positions}) if len(points) else None


def _pixel() -> float:
    preferences: Any = bpy.context.preferences
    return preferences.system.pixel_size
