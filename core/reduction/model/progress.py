"""Telling the caller how far a reduction has come."""

from collections.abc import Callable

Progress = Callable[[float], None]


def unreported(_share: float) -> None:
    pass


def within(progress: Progress, start: float, end: float) -> Progress:
    """For a step that is this range of the whole."""
    return lambda share: progress(float(start + share * (end - start)))
