"""Choosing the next action. Each says where it is offered, and how often it is chosen there."""

from collections.abc import Callable
from random import Random
from typing import Any

import bpy

from .. import driver as ui
from ..driver import Steps
from .rules import is_net

Action = Callable[[Random], Steps]

MAX_OBJECTS = 8
BRUSH_MODES = ("SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT")

ops: Any = bpy.ops
_actions: list[tuple[Action, dict[str, float]]] = []


def place() -> str:
    """Where the user is: with no active object, or in Object Mode, a net, Edit Mode or a brush."""
    obj = ui.active()
    if obj is None:
        return "nothing"
    if is_net(obj):
        return "net"
    return "brush" if obj.mode in BRUSH_MODES else obj.mode.lower()


def choose(chance: Random) -> Action:
    weights = [by_place.get(place(), 0) for _, by_place in _actions]
    return chance.choices([action for action, _ in _actions], weights)[0]


def offered(**weights: float) -> Callable[[Action], Action]:
    def add(action: Action) -> Action:
        _actions.append((action, weights))
        return action

    return add


def attempt(operator: Any, **options: Any) -> Steps:
    """As its button does: not if it is grayed out, and with a message if it refuses."""
    with ui.inside("VIEW_3D"):
        try:
            if operator.poll():
                operator("EXEC_DEFAULT", True, **options)
        except RuntimeError as error:
            if "Traceback" in str(error):
                raise
    yield


def owner() -> Any:
    return ui.active().parent if is_net(ui.active()) else ui.active()


def small_move(chance: Random, size: float = 0.5) -> list[float]:
    return [chance.uniform(-size, size) for _ in range(3)]
