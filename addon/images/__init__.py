"""Image enlargement in Blender."""

from ..registry import Registry


def register(registry: Registry) -> None:
    pass
