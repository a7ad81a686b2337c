"""Opening and saving .blend files, which an older Blender may not be able to open again."""

import itertools
import os
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import CurvesmithError

_ops: Any = bpy.ops
RELEASE = bpy.app.version[:2]

Version = tuple[int, ...]


def named(version: Version) -> str:
    return "Blender {}.{}".format(*version)


def open_blend(path: Path) -> Version:
    """Return the version that saved it. Its scripts and Python drivers do not run."""
    try:
        _ops.wm.open_mainfile(filepath=str(path), use_scripts=False)
    except RuntimeError:
        raise CurvesmithError(f"it is not a .blend file that {named(RELEASE)} can open") from None
    if bpy.context.mode != "OBJECT":  # in Edit Mode only the selected knots would go
        _ops.object.mode_set(mode="OBJECT")
    saved_by: Any = bpy.data.version
    return tuple(saved_by[:2])


def save_blend(path: Path) -> None:
    preferences: Any = bpy.context.preferences
    preferences.filepaths.save_version = 0  # no .blend1 beside it
    preferences.filepaths.file_preview_type = "NONE"
    _ops.wm.save_as_mainfile(filepath=str(path), copy=True)


def backup_path(path: Path, version: Version) -> Path:
    """Its .blend1, unless that may be the only copy that an older Blender can open.

    This opens the backups that there are, so the scene has to be saved first.
    """

    def is_free(backup: Path) -> bool:
        try:
            return not os.path.lexists(backup) or open_blend(backup) == version
        except CurvesmithError:
            return False

    return next(filter(is_free, (Path(f"{path}{number}") for number in itertools.count(1))))
