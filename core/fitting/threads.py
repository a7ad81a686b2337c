"""Holding numpy's OpenBLAS to one thread, for which numpy has no setting.

A fit is thousands of small products. OpenBLAS shares each among threads that spin while they wait
for each other, so on a busy machine the fit takes many times as long.
"""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np


@contextmanager
def one_thread() -> Iterator[None]:
    counts = [(set_count, get_count()) for get_count, set_count in thread_controls()]
    for set_count, _ in counts:
        set_count(1)
    try:
        yield
    finally:
        for set_count, count in counts:
            set_count(count)


@cache
def thread_controls() -> list[tuple[Any, Any]]:
    """The getter and setter of the OpenBLAS that numpy's wheels bring. Other builds have none."""
    package, found = Path(np.__file__).parent, []
    folders = (package.with_name("numpy.libs"), package / ".dylibs")
    paths = [path for folder in folders for path in folder.glob("*openblas*")]
    for path, prefix, suffix in product(paths, ("scipy_", ""), ("64_", "")):
        with suppress(OSError, AttributeError):
            library = ctypes.CDLL(str(path))
            name = f"{prefix}openblas_{{}}_num_threads{suffix}"
            found.append((library[name.format("get")], library[name.format("set")]))
    return found
