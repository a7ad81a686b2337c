"""What each of Blender's undo steps showed, to compare when the walk comes back to it."""

import ctypes
import os
import re
import tempfile
from typing import Any

import bpy

from .. import driver as ui
from ..driver import Steps
from ..state import same
from . import rules


class History:
    def __init__(self) -> None:
        self._shown: dict[str, dict[str, Any]] = {}  # by the step's address
        self._file = _file_mark()

    def before_action(self) -> None:
        """The steps ahead may be freed now, and their addresses used again."""
        steps, active = undo_steps()
        behind = steps[: steps.index(active) + 1] if active else []
        self._shown = {step: self._shown[step] for step in behind if step in self._shown}
        self._file = _file_mark()

    def after_action(self) -> None:
        if self._file != _file_mark():
            self._shown.clear()
        if active := undo_steps()[1]:
            self._shown.setdefault(active, rules.scene_state())

    def travel(self, direction: str) -> Steps:
        operator = getattr(bpy.ops.ed, direction)
        with ui.inside("VIEW_3D"):
            if operator.poll():
                operator()
        yield from ui.settle(4)

    def compare(self) -> bool:
        """Whether this step is known. It must then show what it did."""
        expected = self._shown.get(undo_steps()[1])
        if expected is None:
            return False
        found = rules.scene_state()
        assert found.keys() == expected.keys(), f"These differ: {found.keys() ^ expected.keys()}"
        for key, value in expected.items():
            assert same(found[key], value), f"{key} is not what it was"
        return True


def _file_mark() -> float:
    """It changes when a file is opened, which starts a new history."""
    return bpy.app.driver_namespace.setdefault("walk", os.times().elapsed)


def undo_steps() -> tuple[list[str], str]:
    """The addresses of all steps, and of the present one. Blender only prints them."""
    flush = ctypes.CDLL(None).fflush
    with tempfile.TemporaryFile() as file:
        flush(None)
        console = os.dup(1)
        os.dup2(file.fileno(), 1)
        ui.context.window_manager.print_undo_steps()
        flush(None)
        os.dup2(console, 1)
        os.close(console)
        file.seek(0)
        rows = re.findall(r"^\[(.{4})\].*?\{(\w+)\}", file.read().decode(), re.MULTILINE)
    return [step for _, step in rows], next((step for flags, step in rows if "*" in flags), "")
