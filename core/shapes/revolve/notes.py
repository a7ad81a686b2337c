"""What was guessed about a drawing, in words that wait for the reader's unit."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


class Note(NamedTuple):
    text: str  # with {} for its length
    length: float = 0.0


def sentences(notes: Iterable[Note], length: Callable[[float], str]) -> str:
    return ". ".join(note.text.format(length(note.length)) for note in notes)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
