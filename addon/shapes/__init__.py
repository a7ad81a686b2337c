"""Shapes and patch files in Blender."""

import bpy

from .. import live
from ..registry import Registry
from . import add, files, panel
from .definition import CurvesmithOffset, CurvesmithShape


def register(registry: Registry) -> None:
    registry.add_classes(CurvesmithOffset)
    live.add_definition(registry, bpy.types.Mesh, CurvesmithShape)
    for module in (add, files, panel):
        module.register(registry)
