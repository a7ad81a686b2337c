"""Matching typed names to known ones, whatever their case and spacing."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

from .errors import CurvesmithError

MAX_QUOTED = 60  # characters of a user's text that a one-line message repeats
# Chinese and Japanese keyboards type ASCII's characters in wide forms.
NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
SLIP = 0.75  # difflib's likeness of 'widht' to 'width' is 0.8, and of 'notes' to 'points' 0.55


def quoted(text: str) -> str:
    """A user's text, made safe to show on one line."""
    return repr(text if len(text) <= MAX_QUOTED else text[:MAX_QUOTED] + "…")


@lru_cache(maxsize=1024)
def plain(name: str) -> str:
    """The form in which names are compared: ' Radius X' and 'radius-x' give 'radius_x'."""
    return re.sub(r"[\s_-]+", "_", name.translate(NARROW).strip().casefold())


def nearest(text: str, names: Collection[str]) -> str:
    return get_close_matches(plain(text)[:MAX_QUOTED], sorted(names), n=1, cutoff=0)[0]


def is_close(text: str, names: Collection[str]) -> bool:
    """Whether `text` looks like a slip in typing one of the names."""
    return bool(get_close_matches(plain(text)[:MAX_QUOTED], names, n=1, cutoff=SLIP))


def unknown(text: str, names: Collection[str], noun: str) -> CurvesmithError:
    return CurvesmithError(
        f"unknown {noun} {quoted(text)}; the nearest is '{nearest(text, names)}'"
    )


def choose(text: str, names: Collection[str], noun: str) -> str:
    """The one of the plain `names` that `text` spells; else an error that offers the nearest."""
    if plain(text) in names:
        return plain(text)
    raise unknown(text, names, noun)
