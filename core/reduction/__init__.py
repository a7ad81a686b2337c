"""Knot reduction on cubic Bézier splines, with a proved bound on the deviation."""

from .chain import Reduction, reduce_knots

__all__ = ["Reduction", "reduce_knots"]
