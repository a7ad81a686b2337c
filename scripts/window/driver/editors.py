"""The parts of Blender's window, and the installed extension."""

import importlib
from typing import Any, cast

import bpy

context: Any = bpy.context
operators: Any = cast(Any, bpy.ops).curvesmith


def extension(module: str) -> Any:
    return importlib.import_module(f"bl_ext.user_default.curvesmith.{module}")


def window() -> Any:
    return context.window_manager.windows[0]


def area(kind: str) -> Any:
    return next(area for area in window().screen.areas if area.type == kind)


def viewports() -> list[Any]:
    """The 3D viewports of all workspaces."""
    areas = (area for screen in bpy.data.screens for area in screen.areas)
    return [area.spaces.active for area in areas if area.type == "VIEW_3D"]


def region(area_kind: str, kind: str = "WINDOW") -> Any:
    return next(region for region in area(area_kind).regions if region.type == kind)


def inside(area_kind: str) -> Any:
    """A context in which operators run as they would from that editor."""
    return context.temp_override(window=window(), area=area(area_kind), region=region(area_kind))


def active() -> Any:
    return window().view_layer.objects.active
