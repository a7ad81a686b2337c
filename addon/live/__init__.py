"""Live objects: keeping a mesh or spline in step with its definition."""

from ..registry import Registry


def register(registry: Registry) -> None:
    pass
