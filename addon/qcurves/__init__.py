"""q-curves in Blender: a definition on the curve data, drawn as an exact NURBS spline."""

from ..registry import Registry
from . import add, definition, from_spline, menus, panel, tools


def register(registry: Registry) -> None:
    for module in (definition, add, from_spline, tools, menus, panel):
        module.register(registry)
