"""Shapes and patch files in Blender."""

import bpy

from .. import live
from ..registry import Registry
from . import add, files, fit, gizmos, overlay, panel, profile
from .definition import CurvesmithShape
from .stored import CurvesmithOffset, CurvesmithProfilePoint


def register(registry: Registry) -> None:
    registry.add_classes(CurvesmithOffset, CurvesmithProfilePoint)
    live.add_definition(registry, bpy.types.Mesh, CurvesmithShape)
    for module in (add, files, fit, gizmos, overlay, profile, panel):
        module.register(registry)
