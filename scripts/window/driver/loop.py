"""Taking steps in Blender's event loop, waiting there, and keeping what the screen shows."""

import os
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import bpy

from .editors import context, window

Steps = Generator[None, None, Any]

PATIENCE_TURNS = 1000  # ten seconds if Blender is idle, and longer on a busy machine
TURNS_PER_EVENT = 3  # to handle it, to update and draw, and for what that sets off

_folder = Path()


def play(steps: Steps, folder: str, last_words: str) -> None:
    """Take one step at each turn of the event loop, then quit."""
    global _folder
    _folder = Path(folder)
    context.preferences.view.show_splash = context.preferences.view.show_tooltips = False
    context.preferences.view.smooth_view, context.preferences.system.viewport_aa = 0, "OFF"
    context.preferences.use_preferences_save = context.preferences.view.use_save_prompt = False

    def turn() -> float | None:
        try:
            next(steps)
        except StopIteration:
            print(last_words, flush=True)
            if os.environ.get("GALLIUM_NOOP"):  # that driver crashes as it is shut down
                os._exit(0)
            bpy.ops.wm.quit_blender()
            return None
        except Exception:
            traceback.print_exc()
            sys.stdout.flush()
            shutil.copy(_folder / "Xvfb_screen0", _folder / "failure.xwd")
            os._exit(1)
        return 0.01

    bpy.app.timers.register(turn, first_interval=0.1, persistent=True)


def settle(turns: int = TURNS_PER_EVENT) -> Steps:
    for _ in range(turns):
        yield


def wait(seconds: float) -> Steps:
    """For what takes a fixed time, however many turns that is."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        yield
    yield from settle()


def wait_for(what: str, condition: Callable[[], Any]) -> Steps:
    for _ in range(PATIENCE_TURNS):
        if condition():
            return
        yield
    raise AssertionError(f"Expected: {what}")


def expect(what: str, condition: Callable[[], Any]) -> Steps:
    yield from wait_for(what, condition)
    print("ok ", what, flush=True)
    yield from settle()


def screenshot(name: str) -> Steps:
    """Draw everything, and keep the screen as `name`.xwd."""
    for editor in window().screen.areas:
        editor.tag_redraw()
    yield from settle(10)
    shutil.copy(_folder / "Xvfb_screen0", _folder / f"{name}.xwd")
