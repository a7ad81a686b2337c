"""Finding and using menu entries, buttons and fields."""

import re
from collections.abc import Callable
from typing import Any

import bpy

from .editors import context, inside, region
from .hands import click, move, move_to_viewport, press
from .loop import Steps, expect, settle, wait

ROW_HEIGHT = 18  # just under a button's, so that a scan meets each one
MAX_MENU_ITEMS = 24  # a menu opens on its last choice, so finding that again takes a whole round


def search_add_menu(text: str) -> Steps:
    """Shift+A, and type to find an entry anywhere below it."""
    yield from move_to_viewport()
    yield from press("A", shift=True)
    yield from _type_and_confirm(text)


def search(text: str) -> Steps:
    """F3, and run the first entry that `text` finds."""
    yield from move_to_viewport()
    yield from press("F3")
    yield from _type_and_confirm(text)


def _type_and_confirm(text: str) -> Steps:
    for letter in text:
        yield from press("SPACE" if letter == " " else letter.upper(), unicode=letter)
    yield from press("RET")


def choose(menu: str, operator: str, in_submenu: bool = False, editor: str = "VIEW_3D") -> Steps:
    """Open a menu of an editor and choose an operator near its end, or in its last submenu."""
    view = region(editor)
    yield from move(view.x + 0.6 * view.width, view.y + 0.8 * view.height)
    with inside(editor):
        bpy.ops.wm.call_menu(name=menu)
    yield from settle()
    if in_submenu:
        yield from press("UP_ARROW")
        yield from press("RIGHT_ARROW")
    for _ in range(MAX_MENU_ITEMS):
        yield from press("UP_ARROW")
        if f".{operator}(" in (yield from _copy()):
            yield from press("RET")
            return
    raise AssertionError(f"{menu} has no entry for {operator}")


def hover(panel: Any, across: float, is_wanted: Callable[[str], bool]) -> Steps:
    """Go down a region, `across` its width, to the first button whose copied text is wanted."""
    for y in range(panel.y + panel.height - ROW_HEIGHT, panel.y, -ROW_HEIGHT):
        yield from move(panel.x + across * panel.width, y)
        if is_wanted((yield from _copy())):
            return
    raise AssertionError("The button was not found")


def click_button(operator: str, across: float = 0.3) -> Steps:
    yield from hover(region("PROPERTIES"), across, lambda text: f".{operator}(" in text)
    yield from click()


def hover_number(panel: Any, old: float) -> Steps:
    """Go to the first field that shows `old`."""

    def shows_old(text: str) -> bool:
        is_number = re.fullmatch(r"-?[\d.]+( ?[cm]?m)?", text) is not None
        return is_number and abs(bpy.utils.units.to_value("METRIC", "LENGTH", text) - old) < 1e-5

    yield from hover(panel, 0.65, shows_old)


def replace_number(panel: Any, old: float, new: float) -> Steps:
    yield from hover_number(panel, old)
    context.window_manager.clipboard = str(new)
    yield from press("V", ctrl=True)


def open_redo_panel() -> Steps:
    """Expand the panel of the last operator, and return its region."""
    yield from expect("a redo panel", lambda: region("VIEW_3D", "HUD").width > 1)
    panel = region("VIEW_3D", "HUD")
    if panel.height < 3 * ROW_HEIGHT:
        yield from move(panel.x + 40, panel.y + panel.height / 2)
        yield from click()
        yield from expect("it opens", lambda: region("VIEW_3D", "HUD").height > 3 * ROW_HEIGHT)
    yield from wait(0.5)  # while it slides open
    return region("VIEW_3D", "HUD")


def _copy() -> Steps:
    context.window_manager.clipboard = "-"
    yield from press("C", ctrl=True)
    return context.window_manager.clipboard
