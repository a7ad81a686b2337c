"""Timing that one busy moment on the machine does not spoil."""

import time
from collections.abc import Callable


def best_time(
    action: Callable[[], object], prepare: Callable[[], object] = lambda: None, repeats: int = 5
) -> float:
    """The least of several runs of `action`, in seconds; `prepare` runs before each, untimed."""
    times = []
    for _ in range(repeats):
        prepare()
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)
