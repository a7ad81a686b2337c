"""The ordered list of what the extension adds to Blender."""

import atexit
import sys

import bpy

from . import cli, images, live, qcurves, reduction, shapes, tracing
from .registry import Registry

FEATURES = (live, shapes, qcurves, reduction, images, tracing, cli)

_registry = Registry()


def register() -> None:
    """Register every feature, or none if one fails. A second call starts afresh."""
    unregister()
    with Registry() as registry:
        for feature in FEATURES:
            feature.register(registry)
        _registry.push(registry.pop_all())


def unregister() -> None:
    _registry.close()


def _release_bpy() -> None:
    """Drop our references to `bpy`, which before 5.0 crashes at exit while any remain."""
    unregister()
    # Blender 4.2 never frees a property group's class, whose methods hold their module's globals.
    ours = [module for name, module in sys.modules.items() if name.startswith(f"{__package__}.")]
    for module in ours:
        vars(module).clear()


# Only the pip package's Blender has no executable.
if not bpy.app.binary_path and bpy.app.version < (5, 0, 0):
    atexit.register(_release_bpy)
