"""Matching typed names to known ones, whatever their case and spacing."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

from .errors import CurvesmithError

MAX_QUOTED = 60  # characters of a user's text that a one-line message repeats


def quoted(text: str) -> str:
    """A user's text, made safe to show on one line."""
    return repr(text if len(text) <= MAX_QUOTED else text[:MAX_QUOTED] + "…")


@lru_cache(maxsize=1024)
def plain(name: str) -> str:
    """The form in which names are compared: ' Radius X' and 'radius-x' give 'radius_x'."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def nearest(text: str, names: Collection[str]) -> str:
    return get_close_matches(plain(text)[:MAX_QUOTED], sorted(names), n=1, cutoff=0)[0]


def choose(text: str, names: Collection[str], noun: str) -> str:
    """The one of the plain `names` that `text` spells; else an error that offers the nearest."""
    if plain(text) in names:
        return plain(text)
    raise CurvesmithError(f"unknown {noun} {quoted(text)}; the nearest is '{nearest(text, names)}'")
