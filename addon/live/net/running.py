"""Whether a handler was called from the middle of an operator, which may hold on to an object."""

import traceback
from typing import Any

import bpy
from bpy.props import BoolProperty

from ...registry import Registry


class WM_OT_curvesmith_outermost(bpy.types.Operator):
    """A probe that finishes only outside other operators, where Blender recalls its last values"""

    bl_idname = "wm.curvesmith_outermost"
    bl_label = "Is Outermost"
    bl_options = {"INTERNAL"}

    is_recalled: BoolProperty()

    def execute(self, context: Any) -> set[Any]:
        return {"FINISHED" if self.is_recalled else "CANCELLED"}


def register(registry: Registry) -> None:
    if bpy.app.background:  # a window has timers, which run between operators
        registry.add_classes(WM_OT_curvesmith_outermost)


def may_be_switching_modes() -> bool:
    if bpy.app.version >= (5, 1):
        return not _is_outermost()
    # Before 5.1 `bpy.ops` is Python, and an operator that is running shows as its `__call__`.
    for frame, _ in traceback.walk_stack(None):
        if frame.f_globals.get("__name__") == "bpy.ops":
            is_running = frame.f_code.co_name == "__call__"
            return is_running and "mode" in frame.f_locals["self"].idname_py()
    return False


def _is_outermost() -> bool:
    manager: Any = bpy.context.window_manager
    manager.operator_properties_last(WM_OT_curvesmith_outermost.bl_idname).is_recalled = True
    # Without the True, for undo, a script's call counts as nested itself.
    return bpy.ops.wm.curvesmith_outermost("EXEC_DEFAULT", True) == {"FINISHED"}  # type: ignore
