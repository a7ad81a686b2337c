"""A seeded random walk through an artist's day, which checks the scene after every action."""

import random
import traceback
from collections import Counter

import bpy

from .. import driver as ui
from ..driver import Steps
from . import choice, object_actions, rules, scene_actions  # noqa: F401 (they offer the actions)
from .history import History

ACTIONS_PER_SEED = 250
UNDO_SHARE = 0.12
LONGEST_BURST = 7


def steps(*seeds: int) -> Steps:
    yield from ui.settle(10)
    ui.context.preferences.edit.undo_steps = 256
    for seed in seeds:
        yield from _start()
        try:
            yield from _walk(seed)
        except AssertionError:
            traceback.print_exc()  # which fails the run, once the other seeds have had their turn


def _start() -> Steps:
    bpy.ops.wm.read_homefile(use_empty=True, load_ui=False)
    yield from ui.settle()
    ui.window().workspace = bpy.data.workspaces["Layout"]
    for view in ui.viewports():  # as cheap to draw as can be
        view.shading.type, view.show_gizmo, view.show_region_toolbar = "SOLID", False, False
        view.shading.light, view.overlay.show_floor = "FLAT", False
        view.overlay.show_axis_x = view.overlay.show_axis_y = False
    yield from ui.settle()


def _walk(seed: int) -> Steps:
    chance, history, done = random.Random(seed), History(), Counter()
    for number in range(ACTIONS_PER_SEED):
        if chance.random() < UNDO_SHARE:
            back = chance.randint(1, LONGEST_BURST)
            for direction in ["undo"] * back + ["redo"] * chance.randint(0, back):
                print(f"seed {seed}, action {number}: {direction}", flush=True)
                yield from history.travel(direction)
                rules.check()
                done["compared"] += history.compare()
            continue
        action = choice.choose(chance)
        print(f"seed {seed}, action {number}: {action.__name__} in {choice.place()}", flush=True)
        history.before_action()
        yield from action(chance)
        yield from ui.settle(2)
        rules.check()
        history.after_action()
        done[action.__name__] += 1
    compared = done.pop("compared")
    assert compared, "No undo step was compared"
    print(
        f"ok  seed {seed}: {done.total()} actions of {len(done)} kinds, {compared} undo steps",
        flush=True,
    )
