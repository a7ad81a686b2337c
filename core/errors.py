"""The one exception that users are meant to see."""

from typing import Any


class CurvesmithError(ValueError):
    """Input that cannot be used. The message is one line that names the cause."""


class PlacedError(CurvesmithError):
    """One whose cause can be pointed at. `places` has rows of coordinates."""

    def __init__(self, message: str, places: Any = ()) -> None:
        super().__init__(message)
        self.places = places
