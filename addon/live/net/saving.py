"""Saving while a control net is open. The file gets no wire, so its owner is active there."""

from typing import Any

from . import sync, viewport
from .finding import open_wires

_put_aside: list[tuple[Any, Any]] = []  # each view layer and its wire, while a file is written


def before_save() -> None:
    for layer, obj in open_wires():
        sync.follow(obj)
        _put_aside.append((layer, obj))
        layer.objects.active = obj.parent
        obj.parent.select_set(True, view_layer=layer)
    viewport.give_back()


def after_save() -> None:
    while _put_aside:
        layer, obj = _put_aside.pop()
        viewport.borrow(obj.users_scene[0], obj.data["select_mode"])
        sync.activate(obj, layer)
