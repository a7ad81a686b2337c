"""What the window test does, as a user would, and what must come of it.

Each module here covers one feature. Its generators called `check_…` are found by name, and each
starts in an empty scene, in Object Mode.
"""

import importlib
import pkgutil
import traceback
from collections.abc import Callable, Iterator

from .. import driver as ui
from ..driver import Steps


def steps(*wanted: str) -> Steps:
    """Every check, or those whose `module.function` contains one of `wanted`."""
    chosen = [entry for entry in _checks() if any(word in entry[0] for word in wanted or [""])]
    assert chosen, f"No check matches {wanted}"
    yield from ui.start()
    for name, check in chosen:
        print("ok  ---", name, flush=True)
        try:
            yield from check()
        except AssertionError:
            traceback.print_exc()  # which fails the run, once the other checks have had their turn
            yield from ui.screenshot(f"failure-{name}")
            yield from ui.press("ESC")
        yield from ui.clear_scene()


def _checks() -> Iterator[tuple[str, Callable[[], Steps]]]:
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        for name, function in vars(module).items():
            if name.startswith("check_"):
                yield f"{found.name}.{name}", function
