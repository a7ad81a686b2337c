"""Trace Image in Blender."""

import bpy

from ..registry import Registry
from .operators import CURVESMITH_OT_trace_image, draw_in_add_menu, draw_in_image_menu


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_OT_trace_image)
    registry.add_to_menu(bpy.types.VIEW3D_MT_curve_add, draw_in_add_menu)
    registry.add_to_menu(bpy.types.IMAGE_MT_image, draw_in_image_menu)
