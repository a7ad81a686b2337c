"""What the user sees of the scene, for checks to compare."""

from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from . import driver as ui
from .driver import Steps, expect


def undo_and_redo(what: str, state: Callable[[], Any], before: Any) -> Steps:
    after = state()
    yield from ui.undo()
    yield from expect(f"undo takes back {what}", lambda: same(state(), before))
    yield from ui.redo()
    yield from expect(f"redo repeats {what}", lambda: same(state(), after))


def same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray):
        return first.shape == second.shape and np.allclose(first, second, atol=1e-5)
    return first == second


def names() -> list[str]:
    return [obj.name for obj in bpy.data.objects]


def mode() -> str:
    return ui.active().mode


def live() -> Any:
    return ui.active().parent or ui.active()


def settings() -> Any:
    return live().data.curvesmith


def drawn() -> Any:
    """The vertices that the viewport shows for the live object."""
    evaluated = live().evaluated_get(ui.window().view_layer.depsgraph)
    vertices = np.array([vertex.co[:] for vertex in evaluated.to_mesh().vertices])
    evaluated.to_mesh_clear()
    return vertices


def warning() -> str:
    """What is written over the viewport."""
    with ui.inside("VIEW_3D"):
        return ui.extension("addon.live.ui.overlay").warning(ui.context)
