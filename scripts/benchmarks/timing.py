"""Timing that one busy moment on the machine does not spoil."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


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


@contextmanager
def silence() -> Iterator[None]:
    """Keep what Blender itself prints out of the tables."""
    sys.stdout.flush()
    terminal, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(terminal, 1)
        os.close(terminal)
        os.close(nowhere)
