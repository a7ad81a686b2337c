"""The fields of the panels, in the Properties editor and in the sidebar."""

import numpy as np

from .. import driver as ui
from ..driver import Steps, expect
from ..state import drawn, settings


def check_reset_to_default() -> Steps:
    yield from ui.run(ui.operators.add_apple, width=3, height=1)
    yield from ui.show_data_tab()
    yield from ui.hover_number(ui.region("PROPERTIES"), 3)
    yield from ui.press("BACK_SPACE")
    yield from expect("an apple gets its own width", lambda: settings().width == 2)


def check_dragging_q() -> Steps:
    yield from ui.run(ui.operators.add_q_curve, degree=8)
    yield from ui.show_data_tab()
    yield from _drag_far_right(ui.region("PROPERTIES"))
    yield from ui.press("I")
    yield from expect("I keys q itself", lambda: _keyed() == ["curvesmith.q"])
    yield from ui.screenshot("q-slider")
    yield from ui.clear_scene()

    yield from ui.run(ui.operators.add_q_curve, degree=8)
    yield from _drag_far_right((yield from ui.open_redo_panel()))


def check_the_sidebar() -> Steps:
    yield from ui.run(ui.operators.add_egg)
    yield from ui.move_to_viewport()
    yield from ui.press("N")
    yield from ui.wait(0.5)  # while it slides in
    ui.region("VIEW_3D", "UI").active_panel_category = "Curvesmith"
    yield from ui.screenshot("sidebar")
    yield from ui.replace_number(ui.region("VIEW_3D", "UI"), 1.5, 1)
    yield from expect("the sidebar narrows it", lambda: abs(np.ptp(drawn()[:, 0]) - 1) < 1e-4)
    ui.area("VIEW_3D").spaces.active.show_region_ui = False


def _drag_far_right(panel: object) -> Steps:
    yield from ui.hover_number(panel, 0.5)
    yield from ui.send("LEFTMOUSE", "PRESS")
    for _ in range(6):
        yield from ui.move_by(60, 0)
    yield from ui.send("LEFTMOUSE", "RELEASE")
    yield from ui.move_by(-360, 0)
    yield from expect("dragging raises q", lambda: settings().q > 1)
    yield from expect("and the curve stays at hand", lambda: np.ptp(drawn()) < 6)


def _keyed() -> list[str]:
    data = ui.active().data
    animation = ui.extension("addon.live.animation")
    return [curve.data_path for curves in animation.fcurve_collections(data) for curve in curves]
