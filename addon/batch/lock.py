"""One run at a time in a folder. The system lifts the lock however the run ends."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...core.errors import CurvesmithError

NAME = ".curvesmith-lock"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = _lock(folder)
    except OSError as error:
        raise CurvesmithError(f"cannot write to {folder}: {error.strerror}") from None
    if handle is None:
        hint = f"; after a power cut, delete {NAME} there" * (sys.platform == "win32")
        raise CurvesmithError(f"another run is writing to {folder}; wait, or use another{hint}")
    try:
        yield
    finally:
        os.close(handle)


def _lock(folder: Path) -> int | None:
    if sys.platform == "win32":  # it cannot open a folder, but deletes this file with its handle
        try:
            return os.open(folder / NAME, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            return None
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(handle)
        return None
    except OSError:  # some network disks have no locks, which is no reason to do nothing
        pass
    return handle
