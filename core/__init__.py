"""Curvesmith's mathematics on plain numpy arrays. The names in `__all__` are the public API."""

from .errors import CurvesmithError

__all__ = ["CurvesmithError"]
