"""A user's hands, inside Blender. Each action is a generator that yields while Blender works.

Nothing depends on speed: an action waits for turns of the event loop, or for a condition. Nor on
layout: Ctrl+C over a button copies its value or its Python command, so buttons are found by that.
"""

# ruff: noqa: F403
from .buttons import *
from .editors import *
from .hands import *
from .loop import *
from .scene import *
