"""Surfaces of Bézier patches: their points, how they hang together, and what they measure."""
