"""Telling the caller how far a reduction has come."""

from collections.abc import Callable

Progress = Callable[[float], None]


def unreported(_share: float) -> None:
    pass
