"""Work that must wait until no operator is running. Without a window, timers never run."""

from typing import Any

import bpy


def start(function: Any, seconds: float = 0) -> None:
    if not (bpy.app.background or bpy.app.timers.is_registered(function)):
        bpy.app.timers.register(function, first_interval=seconds)


def cancel(function: Any) -> None:
    if bpy.app.timers.is_registered(function):
        bpy.app.timers.unregister(function)


def windows() -> list[Any]:
    return [window for manager in bpy.data.window_managers for window in manager.windows]


def in_window() -> Any:
    """A context for operators, which a timer lacks."""
    context: Any = bpy.context
    return context.temp_override(window=windows()[0])
