"""FIT: the fewest knots."""

from .method import Fit

__all__ = ["Fit"]
