"""The command line."""

from ..registry import Registry


def register(registry: Registry) -> None:
    pass
