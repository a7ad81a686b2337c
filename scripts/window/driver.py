"""A user's hands, inside Blender. Each action is a generator that yields while Blender works.

Nothing depends on speed: an action waits for turns of the event loop, or for a condition. Nor on
layout: Ctrl+C over a button copies its value or its Python command, so buttons are found by that.
"""

import importlib
import os
import re
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Generator
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d

Steps = Generator[None, None, Any]

PATIENCE_TURNS = 1000  # ten seconds if Blender is idle, and longer on a busy machine
TURNS_PER_EVENT = 3  # to handle it, to update and draw, and for what that sets off
ROW_HEIGHT = 18  # just under a button's, so that a scan meets each one
MAX_MENU_ITEMS = 12

context: Any = bpy.context
operators: Any = cast(Any, bpy.ops).curvesmith
_mouse = [0, 0]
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


def extension(module: str) -> Any:
    return importlib.import_module(f"bl_ext.user_default.curvesmith.{module}")


def window() -> Any:
    return context.window_manager.windows[0]


def area(kind: str) -> Any:
    return next(area for area in window().screen.areas if area.type == kind)


def viewports() -> list[Any]:
    """The 3D viewports of all workspaces."""
    areas = (area for screen in bpy.data.screens for area in screen.areas)
    return [area.spaces.active for area in areas if area.type == "VIEW_3D"]


def region(area_kind: str, kind: str = "WINDOW") -> Any:
    return next(region for region in area(area_kind).regions if region.type == kind)


def inside(area_kind: str) -> Any:
    """A context in which operators run as they would from that editor."""
    return context.temp_override(window=window(), area=area(area_kind), region=region(area_kind))


def active() -> Any:
    return window().view_layer.objects.active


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


def undo() -> Steps:
    yield from move_to_viewport()
    yield from press("Z", ctrl=True)


def redo() -> Steps:
    yield from move_to_viewport()
    yield from press("Z", ctrl=True, shift=True)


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


def start() -> Steps:
    """An empty scene, and only a viewport beside a tall Properties editor."""
    yield from settle(10)
    for kind in ("OUTLINER", "PROPERTIES", "DOPESHEET_EDITOR"):
        with inside(kind):
            bpy.ops.screen.area_close()
        yield from settle()
    with inside("VIEW_3D"):
        bpy.ops.screen.area_split(direction="VERTICAL", factor=0.72)
    yield from settle()
    max(window().screen.areas, key=lambda area: area.x).type = "PROPERTIES"
    area("VIEW_3D").spaces.active.region_3d.view_distance = 5
    yield from move_to_viewport()
    yield from clear_scene()


def run(operator: Any, **options: Any) -> Steps:
    """Run an operator as its button in the viewport does, with its undo step."""
    with inside("VIEW_3D"):
        operator("EXEC_DEFAULT", True, **options)
    yield from settle()


def pick_up_a_brush() -> Steps:
    """For Sculpt Mode. Debian's Blender comes without any, so make one."""
    if window().scene.tool_settings.sculpt.brush:
        return
    brush: Any = bpy.data.brushes.get("Draw") or bpy.data.brushes.new("Draw", mode="SCULPT")
    brush.asset_mark()

    def activate() -> bool:
        with inside("VIEW_3D"), suppress(RuntimeError):  # until the assets have been listed
            cast(Any, bpy.ops.brush).asset_activate(
                asset_library_type="LOCAL", relative_asset_identifier=f"Brush/{brush.name}"
            )
        return window().scene.tool_settings.sculpt.brush is not None

    yield from wait_for("a brush", activate)


def stroke(point: Any) -> Steps:
    """Drag the brush a short way from a point of the scene."""
    yield from move_to_point(point)
    yield from send("LEFTMOUSE", "PRESS")
    yield from move_by(12, 12)
    yield from send("LEFTMOUSE", "RELEASE")


def clear_scene() -> Steps:
    if active() and active().mode != "OBJECT":
        with inside("VIEW_3D"):
            bpy.ops.object.mode_set(mode="OBJECT")
        yield from settle()
    for name in dir(operators):  # each would start from the values that it was last given
        last = context.window_manager.operator_properties_last(f"curvesmith.{name}")
        for key in last.bl_rna.properties.keys()[1:]:
            last.property_unset(key)
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes, *bpy.data.curves])
    yield from push_undo()


def push_undo() -> Steps:
    with inside("VIEW_3D"):
        bpy.ops.ed.undo_push()
    yield from settle()


def show_data_tab() -> Steps:
    yield from settle()
    area("PROPERTIES").spaces.active.context = "DATA"
    yield from settle()


def screenshot(name: str) -> Steps:
    """Draw everything, and keep the screen as `name`.xwd."""
    for editor in window().screen.areas:
        editor.tag_redraw()
    yield from settle(10)
    shutil.copy(_folder / "Xvfb_screen0", _folder / f"{name}.xwd")


def _copy() -> Steps:
    context.window_manager.clipboard = "-"
    yield from press("C", ctrl=True)
    return context.window_manager.clipboard
