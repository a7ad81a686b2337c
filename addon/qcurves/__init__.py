"""q-curves in Blender: a definition on the curve data, drawn as an exact NURBS spline."""

from ..registry import Registry
from . import add, add_spline, definition, panel, tools


def register(registry: Registry) -> None:
    for module in (definition, add, add_spline, tools, panel):
        module.register(registry)
