"""The ordered list of what the extension adds to Blender."""

from . import cli, images, live, qcurves, reduction, shapes
from .registry import Registry

FEATURES = (live, shapes, qcurves, reduction, images, cli)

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
