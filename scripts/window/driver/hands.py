"""The mouse and the keyboard."""

from typing import Any

from bpy_extras.view3d_utils import location_3d_to_region_2d

from .editors import region, window
from .loop import Steps, settle

_mouse = [0, 0]


def move(x: float, y: float) -> Steps:
    _mouse[:] = round(x), round(y)
    window().event_simulate("MOUSEMOVE", "NOTHING", x=_mouse[0], y=_mouse[1])
    yield from settle()


def move_by(x: float, y: float) -> Steps:
    yield from move(_mouse[0] + x, _mouse[1] + y)


def move_to_viewport() -> Steps:
    view = region("VIEW_3D")
    yield from move(view.x + 0.6 * view.width, view.y + 0.8 * view.height)


def move_to_point(point: Any) -> Steps:
    view = region("VIEW_3D")
    position: Any = location_3d_to_region_2d(view, view.data, point)
    yield from move(view.x + position.x, view.y + position.y)


def send(key: str, value: str, **options: Any) -> Steps:
    window().event_simulate(key, value, x=_mouse[0], y=_mouse[1], **options)
    yield from settle()


def press(key: str, unicode: str = "", **modifiers: Any) -> Steps:
    yield from send(key, "PRESS", **modifiers, **({"unicode": unicode} if unicode else {}))
    yield from send(key, "RELEASE", **modifiers)


def click() -> Steps:
    yield from press("LEFTMOUSE")


def select(point: Any) -> Steps:
    yield from move_to_point(point)
    yield from click()


def grab(finishing_key: str) -> Steps:
    yield from press("G")
    yield from move_by(20, 40)
    yield from move_by(20, 40)
    yield from press(finishing_key)


def drag_from(point: Any, x: float, y: float) -> Steps:
    """Take hold of what is at a point of the scene, and move it by some pixels."""
    yield from move_to_point(point)
    yield from move_by(1, 0)
    yield from send("LEFTMOUSE", "PRESS")
    for _ in range(4):
        yield from move_by(x / 4, y / 4)


def stroke(point: Any) -> Steps:
    """Drag the brush a short way from a point of the scene."""
    yield from move_to_point(point)
    yield from send("LEFTMOUSE", "PRESS")
    yield from move_by(12, 12)
    yield from send("LEFTMOUSE", "RELEASE")


def undo() -> Steps:
    yield from move_to_viewport()
    yield from press("Z", ctrl=True)


def redo() -> Steps:
    yield from move_to_viewport()
    yield from press("Z", ctrl=True, shift=True)
