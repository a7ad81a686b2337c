"""The user's settings that an open control net borrows. Undo leaves them alone, so they are here.

It needs vertex selection, and X-Ray, without which a box misses the points behind others.
Relationship lines go, as the one from a net to its curve looks like a part of the net.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import bpy

_NET_SHADING = {"show_xray": True, "xray_alpha": 1.0, "show_xray_wireframe": True}  # still opaque

_select_modes: dict[int, list[bool]] = {}  # by the scene's session_uid
_shadings: dict[int, dict[str, Any]] = {}  # by the viewport's address
_relationship_lines: dict[int, bool] = {}  # likewise


def borrow(scene: Any, users_select_mode: Sequence[int]) -> None:
    """Set what has not been set since `give_back`, so the user can still change it."""
    if scene.session_uid not in _select_modes:
        _select_modes[scene.session_uid] = [bool(on) for on in users_select_mode]
        scene.tool_settings.mesh_select_mode = (True, False, False)
    for space in _viewports():
        if space.as_pointer() not in _shadings:
            own = {name: getattr(space.shading, name) for name in _NET_SHADING}
            _shadings[space.as_pointer()] = own
            _relationship_lines[space.as_pointer()] = space.overlay.show_relationship_lines
            space.overlay.show_relationship_lines = False
            if not own["show_xray"]:
                _set(space.shading, _NET_SHADING)


def give_back() -> None:
    if not _select_modes:
        return
    for scene in bpy.data.scenes:
        if mode := _select_modes.get(scene.session_uid):
            scene.tool_settings.mesh_select_mode = mode  # type: ignore
    for space in _viewports():
        _set(space.shading, _shadings.get(space.as_pointer(), {}))
        if _relationship_lines.pop(space.as_pointer(), False):
            space.overlay.show_relationship_lines = True
    _select_modes.clear()
    _shadings.clear()


def _viewports() -> Iterator[Any]:
    for screen in bpy.data.screens:
        for area in screen.areas:
            yield from (space for space in area.spaces if space.type == "VIEW_3D")


def _set(shading: Any, values: dict[str, Any]) -> None:
    for name, value in values.items():
        setattr(shading, name, value)
