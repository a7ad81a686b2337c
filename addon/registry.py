"""Registration that remembers how to undo itself, so that nothing is left behind."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import bpy


class Registry(ExitStack):
    """Adds things to Blender; `close` removes them in reverse order.

    For anything without a method here, add it and pass its removal to `callback`.
    """

    def add_classes(self, *classes: Any) -> None:
        for cls in classes:
            bpy.utils.register_class(cls)
            self.callback(bpy.utils.unregister_class, cls)

    def add_property(self, owner: type, name: str, definition: Any) -> None:
        setattr(owner, name, definition)
        self.callback(delattr, owner, name)

    def add_to_menu(self, menu: Any, draw: Callable[..., None]) -> None:
        menu.append(draw)
        self.callback(menu.remove, draw)

    def add_handler(self, handlers: list[Any], handler: Callable[..., None]) -> None:
        """Add to one of `bpy.app.handlers`, for every file that is opened."""
        handlers.append(bpy.app.handlers.persistent(handler))
        self.callback(handlers.remove, handler)
