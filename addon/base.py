"""The base of every Curvesmith operator."""

from typing import Any

import bpy

from ..core.errors import CurvesmithError


class Operator(bpy.types.Operator):
    """Subclasses implement `run`; a `CurvesmithError` from it becomes a report, not a traceback."""

    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> set[Any]:
        try:
            self.run(context)
        except CurvesmithError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}
