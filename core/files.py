"""Files that appear whole or not at all."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from .errors import CurvesmithError

MESH_FORMATS = ("stl", "obj", "ply", "glb", "gltf", "fbx", "usd", "usda", "usdc", "usdz", "blend")
# Windows replaces no file that a viewer, an indexer or a virus scanner holds. Most soon let go.
PAUSES = (0.05, 0.1, 0.25, 0.6, 1, 2)


def partial_path(target: Path, is_locked: bool) -> Path:
    """Where a file is until it is whole.

    It lies beside the target, so that the rename is atomic and a .blend's relative paths hold.
    In a locked folder its name is fixed, so that what a killed run left of it goes when the job is
    run again. Elsewhere it is new each time, so that no two processes or threads share it, and
    short, so that there is room for it wherever the target's name fits.
    """
    name = target.name if is_locked else f"{target.name[:40]}-{os.urandom(6).hex()}"
    return target.absolute().with_name(f".{name}.part")


@contextmanager
def whole_file(target: Path, is_locked: bool = False) -> Iterator[Path]:
    """A path to write to, which takes the place of `target` if the block succeeds.

    If nothing was written there, the target stays as it is.
    """
    partial = partial_path(target, is_locked)
    new_folders = list(takewhile(lambda folder: not os.path.lexists(folder), partial.parents))
    try:
        for folder in reversed(new_folders):
            folder.mkdir(exist_ok=True)
        # Try the folder first: the system names the cause of a refusal better than Blender does.
        # The trial file must go again, since ext4 flushes a file that is written over another.
        partial.touch()
        partial.unlink()
        yield partial
        if not partial.exists():
            return
        with suppress(FileNotFoundError):
            shutil.copymode(target, partial)
        _replace(partial, target)
    except BaseException as error:
        with suppress(OSError):
            partial.unlink(missing_ok=True)
            for folder in new_folders:
                folder.rmdir()
        if isinstance(error, OSError):
            raise CurvesmithError(f"cannot write {target}: {error.strerror}") from None
        raise


def _replace(partial: Path, target: Path) -> None:
    for pause in PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            partial.replace(target)
            return
        time.sleep(pause)
    partial.replace(target)
