"""Image enlargement in Blender."""

import bpy

from ..registry import Registry
from .operators import CURVESMITH_OT_enlarge_image, draw_menu


def register(registry: Registry) -> None:
    registry.add_classes(CURVESMITH_OT_enlarge_image)
    registry.add_to_menu(bpy.types.IMAGE_MT_image, draw_menu)
