"""Live objects: a mesh or a spline that follows a definition stored beside it.

The definition is the only truth. The geometry is derived from it and saved too, so undo,
duplicating and appending need no code here, and files open without the extension. A kind of live
object subclasses `Definition` and calls `add_definition`; the rest serves all kinds.

The modules here store a definition and build from it, whenever `handlers` see a change. `net` lets
the user move control points with Blender's own tools, and `ui` has the operators and panels.
"""

from ..registry import Registry
from . import animation, following, handlers, inputs
from .access import definition_of, why_read_only
from .arrays import foreach_set
from .building import editing, is_being_edited
from .definition import Definition, add_definition, make_plain
from .following import CurvesmithSource, Follower, Pick, checksum
from .handlers import INPUT, setting_changed
from .net import lifetime
from .net.sync import active_object
from .net.wire import selected_points
from .ui import operators, overlay, panel
from .ui.add import AddOperator, enter_object_mode
from .ui.operators import DefinitionOperator
from .ui.panel import DefinitionPanel, add_panels, draw_control_points, draw_figure, draw_message

__all__ = [
    "INPUT",
    "AddOperator",
    "Definition",
    "DefinitionOperator",
    "DefinitionPanel",
    "Follower",
    "Pick",
    "active_object",
    "add_definition",
    "add_panels",
    "animation",
    "checksum",
    "definition_of",
    "draw_control_points",
    "draw_figure",
    "draw_message",
    "editing",
    "enter_object_mode",
    "following",
    "foreach_set",
    "inputs",
    "is_being_edited",
    "make_plain",
    "selected_points",
    "setting_changed",
    "why_read_only",
]


def register(registry: Registry) -> None:
    registry.add_classes(CurvesmithSource)
    for module in (lifetime, operators, handlers, overlay, panel):
        module.register(registry)
