"""Shapes and patch files in Blender."""

from ..registry import Registry


def register(registry: Registry) -> None:
    pass
