"""Curvesmith: Bézier patch shapes, q-curves and knot reduction.

`curvesmith.core` needs only numpy, so nothing here imports Blender until `register` is called.
"""

__version__ = "1.0.0"


def register() -> None:
    """Add Curvesmith's operators, panels and properties to Blender."""
    from .addon import features

    features.register()


def unregister() -> None:
    """Remove everything that `register` added."""
    from .addon import features

    features.unregister()
